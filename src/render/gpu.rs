//! The graphics device: what it can do, submitting to it, and its errors.

use super::adapters::{Describe, choose, name_of};
use crate::texture::memo::lock;
use anyhow::{Context, Result, bail};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use wgpu::{DeviceType, Features};

/// What an adapter can do beyond what every one can.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Abilities {
    pub max_side: u32,
    pub unorm16: bool,
    pub float32: bool,
    /// The sampler filters anisotropically along explicit gradients. Software rasterisers claim
    /// to, but some ignore the gradients, so there the shader takes the probes itself.
    pub anisotropy: bool,
    pub software: bool,
}

#[derive(Default)]
struct Health {
    lost: AtomicBool,
    error: Mutex<Option<String>>,
    /// Configuring a surface needs an idle queue, so submissions wait for it.
    quiet: RwLock<()>,
}

#[derive(Clone)]
pub struct Gpu {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub abilities: Abilities,
    health: Arc<Health>,
}

impl Gpu {
    /// Opens the adapter of the given number or name, or else the best one.
    pub fn headless(choice: Option<&str>) -> Result<Self> {
        Self::open(choice, &wgpu::InstanceDescriptor::new_without_display_handle_from_env, |_, _| true)
    }

    /// Like [`Self::headless`], among the adapters that are `usable`.
    pub fn open(
        choice: Option<&str>,
        describe: Describe<'_>,
        usable: impl FnMut(&wgpu::Instance, &wgpu::Adapter) -> bool,
    ) -> Result<Self> {
        let (instance, adapter) = choose(choice, describe, usable)?;
        let optional = Features::TEXTURE_FORMAT_16BIT_NORM | Features::FLOAT32_FILTERABLE | Features::TIMESTAMP_QUERY;
        let features = adapter.features() & optional;
        let descriptor = wgpu::DeviceDescriptor {
            required_features: features,
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .with_context(|| format!("cannot open the adapter {}", name_of(&adapter)))?;
        let health = Arc::<Health>::default();
        let (on_error, on_loss) = (Arc::clone(&health), Arc::clone(&health));
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            lock(&on_error.error).get_or_insert_with(|| error.to_string());
        }));
        device.set_device_lost_callback(move |_, _| on_loss.lost.store(true, Ordering::Relaxed));
        let software = adapter.get_info().device_type == DeviceType::Cpu;
        let downlevel = adapter.get_downlevel_capabilities().flags;
        let abilities = Abilities {
            max_side: device.limits().max_texture_dimension_2d,
            unorm16: features.contains(Features::TEXTURE_FORMAT_16BIT_NORM),
            float32: features.contains(Features::FLOAT32_FILTERABLE),
            anisotropy: !software && downlevel.contains(wgpu::DownlevelFlags::ANISOTROPIC_FILTERING),
            software,
        };
        Ok(Self { instance, adapter, device, queue, abilities, health })
    }

    pub fn name(&self) -> String {
        name_of(&self.adapter)
    }

    pub fn is_lost(&self) -> bool {
        self.health.lost.load(Ordering::Relaxed)
    }

    /// The first error since the last check, if there was one.
    pub fn check(&self) -> Result<()> {
        let error = lock(&self.health.error).take();
        if error.is_some() {
            // A loss first shows as other errors, and is itself reported at the next poll.
            self.device.poll(wgpu::PollType::wait_indefinitely()).ok();
        }
        match error {
            _ if self.is_lost() => bail!("the graphics device was lost"),
            Some(error) => bail!("the graphics device reported: {error}"),
            None => Ok(()),
        }
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    pub fn submit(&self, commands: impl IntoIterator<Item = wgpu::CommandBuffer>) -> wgpu::SubmissionIndex {
        let _no_configuring = self.health.quiet.read().unwrap_or_else(PoisonError::into_inner);
        self.queue.submit(commands)
    }

    /// Submits commands and waits until they have run.
    pub fn run(&self, encoder: wgpu::CommandEncoder) -> Result<()> {
        self.wait(self.submit([encoder.finish()]))
    }

    pub fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        self.check()?;
        self.device.poll(wgpu::PollType::Wait { submission_index: Some(submission), timeout: None })?;
        self.check()
    }

    /// Runs `work` while no other thread submits.
    pub fn exclusively<T>(&self, work: impl FnOnce() -> T) -> T {
        let _no_submitting = self.health.quiet.write().unwrap_or_else(PoisonError::into_inner);
        work()
    }

    /// Submits commands that end by filling `buffer`, and shows its bytes to `read`.
    pub fn read_buffer<T>(
        &self,
        encoder: wgpu::CommandEncoder,
        buffer: &wgpu::Buffer,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let submission = self.submit([encoder.finish()]);
        let (mapped, is_mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| drop(mapped.send(outcome)));
        self.wait(submission)?;
        is_mapped.recv()??;
        let result = read(&buffer.get_mapped_range(..)?);
        buffer.unmap();
        Ok(result)
    }

    pub fn readable_buffer(&self, size: u64) -> wgpu::Buffer {
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    }

    pub fn uniform_buffer(&self, bytes: &[u8]) -> wgpu::Buffer {
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let descriptor =
            wgpu::BufferDescriptor { label: None, size: bytes.len() as u64, usage, mapped_at_creation: false };
        let buffer = self.device.create_buffer(&descriptor);
        self.queue.write_buffer(&buffer, 0, bytes);
        buffer
    }
}
