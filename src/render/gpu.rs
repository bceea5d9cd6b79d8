//! The graphics device: what it can do, submitting to it, and its errors.

use super::adapters::{Describe, name_of, open_best};
use crate::panics;
use anyhow::{Result, bail, ensure};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock};
use wgpu::{DeviceType, ErrorFilter, Features};

/// What an adapter can do beyond what every one can.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capabilities {
    pub max_side: u32,
    pub unorm16: bool,
    pub float32: bool,
    /// The sampler filters anisotropically along explicit gradients. Software rasterisers claim
    /// to, but some ignore the gradients, so there the shader takes the probes itself.
    pub anisotropy: bool,
    pub software: bool,
    /// How many pixels to draw in one submission, so that others who draw soon get their turn.
    pub pixels_at_once: u32,
}

#[derive(Default)]
struct Health {
    lost: AtomicBool,
    /// Configuring a surface needs an idle queue, so submissions wait for it.
    quiet: RwLock<()>,
}

#[derive(Clone)]
pub struct Gpu {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub capabilities: Capabilities,
    /// A warning for each better adapter that did not open.
    pub skipped_adapters: Vec<String>,
    health: Arc<Health>,
}

impl Gpu {
    /// Opens the adapter of the given number or name, or else the best one.
    pub fn headless(choice: Option<&str>) -> Result<Self> {
        Self::open(choice, &wgpu::InstanceDescriptor::new_without_display_handle_from_env, |_, _| Ok(()))
    }

    /// Like [`Self::headless`], among the adapters that pass `check`.
    pub fn open(
        choice: Option<&str>,
        describe: Describe<'_>,
        mut check: impl FnMut(&wgpu::Instance, &wgpu::Adapter) -> Result<()>,
    ) -> Result<Self> {
        let (gpu, skipped_adapters) = open_best(choice, describe, |instance, adapter| {
            check(&instance, &adapter)?;
            Self::on(instance, adapter)
        })?;
        skipped_adapters.iter().for_each(|warning| crate::terminal::say(&format!("warning: {warning}")));
        Ok(Self { skipped_adapters, ..gpu })
    }

    fn on(instance: wgpu::Instance, adapter: wgpu::Adapter) -> Result<Self> {
        let optional = Features::TEXTURE_FORMAT_16BIT_NORM | Features::FLOAT32_FILTERABLE | Features::TIMESTAMP_QUERY;
        let features = adapter.features() & optional;
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("lapblend"),
            required_features: features,
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let health = Arc::<Health>::default();
        let on_error = Arc::clone(&health);
        let on_loss = Arc::clone(&health);
        // An error outside `checked` is logged, where wgpu's own handler would panic.
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            if !on_error.lost.load(Ordering::Relaxed) {
                crate::terminal::say(&format!("warning: the graphics device reported: {error}"));
            }
        }));
        device.set_device_lost_callback(move |_, _| on_loss.lost.store(true, Ordering::Relaxed));
        let software = adapter.get_info().device_type == DeviceType::Cpu;
        let downlevel = adapter.get_downlevel_capabilities().flags;
        let capabilities = Capabilities {
            max_side: device.limits().max_texture_dimension_2d,
            unorm16: features.contains(Features::TEXTURE_FORMAT_16BIT_NORM),
            float32: features.contains(Features::FLOAT32_FILTERABLE),
            anisotropy: !software && downlevel.contains(wgpu::DownlevelFlags::ANISOTROPIC_FILTERING),
            software,
            pixels_at_once: if software { 1 << 18 } else { 1 << 22 },
        };
        Ok(Self { instance, adapter, device, queue, capabilities, skipped_adapters: Vec::new(), health })
    }

    pub fn name(&self) -> String {
        name_of(&self.adapter)
    }

    pub fn is_lost(&self) -> bool {
        self.health.lost.load(Ordering::Relaxed)
    }

    /// Runs `work`, and fails with the first GPU error that it causes on this thread, or if the
    /// device is lost. Other threads' errors stay with their own work.
    pub fn checked<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let outcome = panics::catch(work);
        let errors: Vec<wgpu::Error> =
            scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        if !errors.is_empty() {
            // A loss can first show as other errors, and is then itself reported at the next poll.
            panics::catch(|| Ok(self.device.poll(wgpu::PollType::wait_indefinitely()))).ok();
        }
        ensure!(!self.is_lost(), "the graphics device was lost");
        if let Some(error) = errors.first() {
            bail!("the graphics device reported: {error}");
        }
        outcome
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("lapblend") })
    }

    pub fn submit(&self, commands: impl IntoIterator<Item = wgpu::CommandBuffer>) -> wgpu::SubmissionIndex {
        let _no_configuring = self.health.quiet.read().unwrap_or_else(PoisonError::into_inner);
        self.queue.submit(commands)
    }

    /// Submits the commands that `record` encodes, and waits until they have run.
    pub fn run(&self, record: impl FnOnce(&mut wgpu::CommandEncoder) -> Result<()>) -> Result<()> {
        self.wait(self.checked(|| {
            let mut encoder = self.encoder();
            record(&mut encoder)?;
            Ok(self.submit([encoder.finish()]))
        })?)
    }

    pub fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        let until = wgpu::PollType::Wait { submission_index: Some(submission), timeout: None };
        self.checked(|| Ok(self.device.poll(until).map(drop)?))
    }

    /// Runs `work` while no other thread submits.
    pub fn exclusively<T>(&self, work: impl FnOnce() -> T) -> T {
        let _no_submitting = self.health.quiet.write().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    /// Runs the commands with which `record` fills a buffer of `size` bytes, and shows those to `read`.
    pub fn read_back<T>(
        &self,
        size: u64,
        record: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer) -> Result<()>,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        self.checked(|| {
            let buffer = self.buffer("readback", size, wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST);
            let (mapped, is_mapped) = std::sync::mpsc::channel();
            self.run(|encoder| {
                record(encoder, &buffer)?;
                encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |done| drop(mapped.send(done)));
                Ok(())
            })?;
            is_mapped.recv()??;
            Ok(read(&buffer.get_mapped_range(..)?))
        })
    }

    pub fn buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn uniform_buffer(&self, label: &str, contents: &[impl bytemuck::Pod]) -> wgpu::Buffer {
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let buffer = self.buffer(label, size_of_val(contents) as u64, usage);
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(contents));
        buffer
    }
}
