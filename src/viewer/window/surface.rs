//! The window's surface, and egui's drawing on it.

use crate::cache::lock;
use crate::render::Gpu;
use crate::viewer::canvas::{Painter, painter};
use anyhow::{Context, Result};
use std::sync::Arc;
use wgpu::CurrentSurfaceTexture as Acquired;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

pub struct WindowSurface {
    surface: Option<wgpu::Surface<'static>>,
    /// Its size is 0 when the surface needs configuring.
    configuration: wgpu::SurfaceConfiguration,
    pub painter: Painter,
    pub gpu: Gpu,
    input: egui_winit::State,
    pub window: Arc<Window>,
    title: String,
}

impl WindowSurface {
    pub fn new(
        event_loop: &ActiveEventLoop,
        window: Arc<Window>,
        context: egui::Context,
        adapter: Option<&str>,
    ) -> Result<Self> {
        let describe =
            || wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(event_loop.owned_display_handle()));
        let mut surface = None;
        let gpu = Gpu::open(adapter, &describe, |instance, adapter| {
            // Some systems allow a window one surface at a time.
            surface = None;
            let created = surface.insert(instance.create_surface(Arc::clone(&window))?);
            anyhow::ensure!(adapter.is_surface_supported(created), "it cannot draw in this window");
            Ok(())
        })?;
        let surface = surface.context("the adapter cannot draw in a window")?;
        let mut configuration =
            surface.get_default_config(&gpu.adapter, 0, 0).context("the adapter cannot draw in this window")?;
        // The picture is already sRGB-encoded, and must reach the screen as it is.
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        let plain = formats
            .into_iter()
            .find(|format| matches!(format, wgpu::TextureFormat::Bgra8Unorm | wgpu::TextureFormat::Rgba8Unorm));
        (configuration.format, configuration.present_mode) =
            (plain.unwrap_or(configuration.format), wgpu::PresentMode::AutoVsync);
        let (scale, max_side) = (window.scale_factor() as f32, gpu.capabilities.max_side as usize);
        let input = egui_winit::State::new(context, egui::ViewportId::ROOT, &window, Some(scale), None, Some(max_side));
        Ok(Self {
            surface: Some(surface),
            painter: painter(&gpu, configuration.format),
            configuration,
            gpu,
            input,
            window,
            title: String::new(),
        })
    }

    pub fn take_event(&mut self, event: &WindowEvent) {
        if self.input.on_window_event(&self.window, event).repaint {
            self.window.request_redraw();
        }
    }

    pub fn set_title(&mut self, title: String) {
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }

    /// Runs one frame of the UI, and paints it if `show` returns true. Returns whether the frame was presented.
    pub fn draw(&mut self, mut show: impl FnMut(&mut egui::Ui) -> bool) -> Result<bool> {
        let (size, limit) = (self.window.inner_size(), self.gpu.capabilities.max_side);
        if size.width == 0 || size.height == 0 {
            return Ok(false);
        }
        let context = self.input.egui_ctx().clone();
        let mut is_wanted = false;
        let mut output = context.run_ui(self.input.take_egui_input(&self.window), |ui| is_wanted = show(ui));
        self.input.handle_platform_output(&self.window, output.platform_output);
        let (textures, gpu) = (&mut output.textures_delta, self.gpu.clone());
        let (changed, freed) = (std::mem::take(&mut textures.set), std::mem::take(&mut textures.free));
        let shown = gpu.checked(|| {
            for (id, deltas) in changed {
                deltas.iter().for_each(|delta| lock(&self.painter).update_texture(&gpu.device, &gpu.queue, id, delta));
            }
            let size_in_pixels = [size.width.min(limit), size.height.min(limit)];
            let Some(frame) = (if is_wanted { self.acquire(size_in_pixels)? } else { None }) else { return Ok(false) };
            let screen = egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point: output.pixels_per_point };
            self.paint(frame, &context.tessellate(output.shapes, output.pixels_per_point), &screen);
            Ok(true)
        });
        freed.iter().for_each(|id| lock(&self.painter).free_texture(id));
        shown
    }

    /// The texture to draw the next frame in, or `None` to skip the frame.
    fn acquire(&mut self, [width, height]: [u32; 2]) -> Result<Option<wgpu::SurfaceTexture>> {
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost => lost.insert(self.gpu.instance.create_surface(Arc::clone(&self.window))?),
        };
        if [self.configuration.width, self.configuration.height] != [width, height] {
            let (gpu, resized) =
                (&self.gpu, wgpu::SurfaceConfiguration { width, height, ..self.configuration.clone() });
            gpu.checked(|| {
                gpu.exclusively(|| surface.configure(&gpu.device, &resized));
                Ok(())
            })?;
            self.configuration = resized;
        }
        match surface.get_current_texture() {
            Acquired::Success(frame) => return Ok(Some(frame)),
            // This frame can still be shown. The surface is configured again before the next one.
            Acquired::Suboptimal(frame) => {
                self.configuration.width = 0;
                return Ok(Some(frame));
            }
            // The window is redrawn when it is seen again.
            Acquired::Occluded => return Ok(None),
            Acquired::Timeout => {}
            Acquired::Outdated | Acquired::Validation => self.configuration.width = 0,
            Acquired::Lost => (self.surface, self.configuration.width) = (None, 0),
        }
        self.input.egui_ctx().request_repaint_after_secs(0.05);
        Ok(None)
    }

    fn paint(
        &self,
        frame: wgpu::SurfaceTexture,
        meshes: &[egui::ClippedPrimitive],
        screen: &egui_wgpu::ScreenDescriptor,
    ) {
        let (mut painter, mut encoder) = (lock(&self.painter), self.gpu.encoder());
        let uploads = painter.update_buffers(&self.gpu.device, &self.gpu.queue, &mut encoder, meshes, screen);
        let view = frame.texture.create_view(&Default::default());
        let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store };
        let attachments =
            [Some(wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops })];
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("window"),
            color_attachments: &attachments,
            ..Default::default()
        });
        painter.render(&mut pass.forget_lifetime(), meshes, screen);
        self.gpu.submit(uploads.into_iter().chain([encoder.finish()]));
        self.window.pre_present_notify();
        self.gpu.queue.present(frame);
    }
}
