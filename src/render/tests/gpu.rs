use crate::render::Gpu;
use crate::testing::{error_text, gpu};
use std::sync::Barrier;

#[test]
fn a_gpu_error_goes_to_the_work_that_caused_it() {
    let (gpu, meet) = (gpu(), Barrier::new(2));
    let usage = wgpu::BufferUsages::COPY_DST;
    let vast = wgpu::BufferDescriptor { label: Some("vast"), size: 1 << 60, usage, mapped_at_creation: false };
    std::thread::scope(|scope| {
        let guilty = scope.spawn(|| {
            gpu.checked(|| {
                let buffer = gpu.device.create_buffer(&vast);
                meet.wait();
                meet.wait();
                Ok(buffer)
            })
        });
        meet.wait();
        let innocent = gpu.run(|_| Ok(()));
        meet.wait();
        assert!(innocent.is_ok() && error_text(guilty.join().unwrap()).contains("vast"));
    });
}

#[test]
fn a_panic_inside_wgpu_is_an_error_that_names_a_lost_device() {
    let gpu = Gpu::headless(None).unwrap();
    let fatal = || gpu.checked::<()>(|| panic!("Error in Device::poll"));
    assert!(error_text(fatal()).contains("Device::poll"));
    gpu.device.destroy();
    gpu.device.poll(wgpu::PollType::wait_indefinitely()).ok();
    assert_eq!(error_text(fatal()), "the graphics device was lost");
}
