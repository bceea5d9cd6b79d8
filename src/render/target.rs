//! Textures to draw into, and reading them back.

use super::gpu::Gpu;
use crate::scene::Size;
use anyhow::Result;
use wgpu::TextureUsages;

/// Neither format is sRGB: the shader encodes, so that the window and the files hold the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Precision {
    Bytes,
    Floats,
}

impl Precision {
    pub fn format(self) -> wgpu::TextureFormat {
        match self {
            Self::Bytes => wgpu::TextureFormat::Rgba8Unorm,
            Self::Floats => wgpu::TextureFormat::Rgba32Uint,
        }
    }

    /// The function in `targets.wgsl` that draws to this format.
    pub(super) fn entry_point(self) -> &'static str {
        match self {
            Self::Bytes => "draw_bytes",
            Self::Floats => "draw_floats",
        }
    }

    pub fn bytes_per_pixel(self) -> u32 {
        match self {
            Self::Bytes => 4,
            Self::Floats => 16,
        }
    }
}

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: u32,
    pub y: u32,
    pub size: Size,
}

impl Rect {
    pub fn new(x: u32, y: u32, width: u32, height: u32) -> Self {
        Self { x, y, size: Size::new(width, height) }
    }

    pub fn right(self) -> u32 {
        self.x + self.size.width
    }

    pub fn bottom(self) -> u32 {
        self.y + self.size.height
    }

    pub fn intersect(self, other: Self) -> Option<Self> {
        let x = self.x.max(other.x);
        let y = self.y.max(other.y);
        let right = self.right().min(other.right());
        let bottom = self.bottom().min(other.bottom());
        (x < right && y < bottom).then(|| Self::new(x, y, right - x, bottom - y))
    }

    /// Cuts the rectangle into tiles of at most this size, in reading order.
    pub fn tiles(self, max: Size) -> impl Iterator<Item = Self> {
        (self.y..self.bottom()).step_by(max.height as usize).flat_map(move |y| {
            let columns = (self.x..self.right()).step_by(max.width as usize);
            columns.filter_map(move |x| self.intersect(Self { x, y, size: max }))
        })
    }
}

impl From<Size> for Rect {
    fn from(size: Size) -> Self {
        Self { x: 0, y: 0, size }
    }
}

pub(super) fn extent(size: Size) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.width, height: size.height, depth_or_array_layers: 1 }
}

pub(super) fn create_texture(
    gpu: &Gpu,
    label: &str,
    size: Size,
    levels: u32,
    format: wgpu::TextureFormat,
    usage: TextureUsages,
) -> Result<wgpu::TextureView> {
    let descriptor = wgpu::TextureDescriptor {
        label: Some(label),
        size: extent(size),
        mip_level_count: levels,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: usage | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    gpu.checked(|| Ok(gpu.device.create_texture(&descriptor).create_view(&Default::default())))
}

#[derive(Clone, Debug)]
pub struct Target {
    pub view: wgpu::TextureView,
    pub size: Size,
    precision: Precision,
}

impl Target {
    pub fn new(gpu: &Gpu, size: Size, precision: Precision) -> Result<Self> {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        Ok(Self { view: create_texture(gpu, "pane target", size, 1, precision.format(), usage)?, size, precision })
    }

    /// Begins a pass that draws in `area`, and keeps what is outside it.
    pub(super) fn begin_pass<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        area: Rect,
        timestamp_writes: Option<wgpu::RenderPassTimestampWrites<'_>>,
    ) -> wgpu::RenderPass<'a> {
        let load =
            if area.size == self.size { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { wgpu::LoadOp::Load };
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let color_attachments =
            &[Some(wgpu::RenderPassColorAttachment { view: &self.view, depth_slice: None, resolve_target: None, ops })];
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("pane"),
            color_attachments,
            timestamp_writes,
            ..Default::default()
        });
        pass.set_scissor_rect(area.x, area.y, area.size.width, area.size.height);
        pass
    }

    /// Runs the commands that `draw` records, then shows `take` each row's index and bytes.
    pub fn read_rows(
        &self,
        gpu: &Gpu,
        draw: impl FnOnce(&mut wgpu::CommandEncoder) -> Result<()>,
        mut take: impl FnMut(usize, &[u8]),
    ) -> Result<()> {
        let row_bytes = self.size.width * self.precision.bytes_per_pixel();
        let padded = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(padded), rows_per_image: None };
        let record = |encoder: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer| -> Result<()> {
            draw(encoder)?;
            let from = self.view.texture().as_image_copy();
            let to = wgpu::TexelCopyBufferInfo { buffer, layout };
            encoder.copy_texture_to_buffer(from, to, extent(self.size));
            Ok(())
        };
        gpu.read_back(u64::from(padded) * u64::from(self.size.height), record, |bytes| {
            bytes.chunks_exact(padded as usize).enumerate().for_each(|(y, row)| take(y, &row[..row_bytes as usize]));
        })
    }
}
