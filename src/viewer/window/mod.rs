//! The event loop. It sleeps until input arrives or egui asks for a frame.

mod icon;
mod last_size;
mod losses;
mod surface;

use super::app::App;
use super::document::session::{Launch, Session};
use super::style;
use crate::render::Renderer;
use crate::scene::TextureKind;
use crate::texture::Library;
use anyhow::{Result, anyhow};
use losses::Losses;
use std::sync::Arc;
use std::time::{Duration, Instant};
use surface::WindowSurface;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

/// The first paint waits this long for the picture, which painting an empty window would delay.
const FIRST_PAINT_WAIT: Duration = Duration::from_millis(400);

/// A run that quits by itself, to time the start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimedStart {
    FirstPicture,
    EmptyWindow,
}

/// Asks for a frame at this time.
struct Repaint(Instant);

/// Everything that is recreated with the graphics device. The app is dropped first, as its workers use the device.
struct Running {
    app: App,
    surface: WindowSurface,
    since: Instant,
}

struct EventHandler {
    /// The session is held here while there is no graphics device.
    session: Option<Session>,
    running: Option<Running>,
    adapter: Option<String>,
    timed_start: Option<TimedStart>,
    library: Arc<Library>,
    proxy: EventLoopProxy<Repaint>,
    next_frame: Option<Instant>,
    /// Noted as it changes, since a window that has been destroyed cannot be asked.
    size: Option<LogicalSize<u32>>,
    losses: Losses,
    outcome: Result<()>,
}

pub fn run(launch: Launch, adapter: Option<String>, timed_start: Option<TimedStart>) -> Result<()> {
    crate::terminal::leave_own_console();
    let event_loop = EventLoop::<Repaint>::with_user_event().build().map_err(|error| {
        // winit starts its message with the place in its own source.
        let cause = error.to_string();
        anyhow!(
            "cannot open a window: {}\nWithout a display, `lapblend render -o picture.png` writes the same picture to a file.",
            cause.split_once(": ").map_or(cause.as_str(), |(_, cause)| cause)
        )
    })?;
    let library = Arc::<Library>::default();
    if timed_start != Some(TimedStart::EmptyWindow) {
        preload(&library, &launch);
    }
    let mut handler = EventHandler {
        adapter,
        timed_start,
        session: Some(Session::new(launch, crate::viewer::document::recent::default_folder())),
        running: None,
        library,
        proxy: event_loop.create_proxy(),
        next_frame: None,
        size: None,
        losses: Losses::default(),
        outcome: Ok(()),
    };
    event_loop.run_app(&mut handler)?;
    handler.outcome
}

/// Decodes built-in layers while the device opens. Files are not decoded until their sizes have been checked.
fn preload(library: &Arc<Library>, launch: &Launch) {
    let (library, layers) = (Arc::clone(library), launch.scene.look.layers.clone());
    std::thread::spawn(move || {
        for layer in layers.iter() {
            if let crate::scene::Source::Builtin(builtin) = layer.source {
                library.image(&crate::texture::Material::builtin(builtin), TextureKind::Color).ok();
            }
        }
    });
}

impl EventHandler {
    fn start(&mut self, event_loop: &ActiveEventLoop, window: Option<Arc<Window>>) -> Result<()> {
        let attributes = Window::default_attributes()
            .with_title("lapblend")
            .with_window_icon(Some(icon::load()?))
            .with_inner_size(last_size::read(event_loop));
        let window = window.map_or_else(|| event_loop.create_window(attributes).map(Arc::new), Ok)?;
        let context = egui::Context::default();
        style::apply(&context);
        let proxy = self.proxy.clone();
        context.set_request_repaint_callback(move |request| {
            if let Some(time) = Instant::now().checked_add(request.delay) {
                proxy.send_event(Repaint(time)).ok();
            }
        });
        let surface = WindowSurface::new(event_loop, window, context.clone(), self.adapter.as_deref())?;
        let mut gpu = surface.gpu.clone();
        gpu.capabilities.pixels_at_once = self.losses.pixels_at_once(gpu.capabilities.pixels_at_once);
        let renderer = Arc::new(Renderer::new(gpu, Arc::clone(&self.library))?);
        if let Some(session) = self.session.take() {
            surface.window.request_redraw();
            let mut app = App::new(session, renderer, Arc::clone(&surface.painter), &context);
            app.files.parent = Some(Arc::clone(&surface.window));
            self.running = Some(Running { app, surface, since: Instant::now() });
        }
        Ok(())
    }

    /// Carries the session over to a new device.
    fn restart(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some(Running { app, surface, .. }) = self.running.take() else { return Ok(()) };
        // The old instance keeps the driver loaded until the new device is open.
        let (window, _instance) = (Arc::clone(&surface.window), surface.gpu.instance.clone());
        self.session = Some(app.into_session());
        drop(surface);
        self.losses.note(Instant::now())?;
        self.start(event_loop, Some(window))
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some(Running { app, surface, since }) = &mut self.running else { return Ok(()) };
        self.next_frame = None;
        let is_empty = self.timed_start == Some(TimedStart::EmptyWindow);
        let shown = surface.draw(|ui| {
            if is_empty {
                return true;
            }
            app.show(ui);
            let wait = FIRST_PAINT_WAIT.checked_sub(since.elapsed()).filter(|_| app.canvas.picture.is_none());
            wait.inspect(|wait| ui.request_repaint_after(*wait)).is_none()
        });
        if surface.gpu.is_lost() {
            return self.restart(event_loop);
        }
        let shown = shown.unwrap_or_else(|error| {
            app.session.messages.fail(&error);
            false
        });
        surface.set_title(app.title());
        if app.wants_to_quit || shown && self.timed_start.is_some() && (is_empty || app.canvas.picture.is_some()) {
            event_loop.exit();
        }
        Ok(())
    }

    fn settle(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler<Repaint> for EventHandler {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.running.is_none() {
            let outcome = self.start(event_loop, None);
            self.settle(event_loop, outcome);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, Repaint(time): Repaint) {
        self.next_frame = Some(self.next_frame.map_or(time, |earlier| earlier.min(time)));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.running) {
            (WindowEvent::CloseRequested | WindowEvent::Destroyed, _) => event_loop.exit(),
            // egui must not see this event: it would request another redraw each time, and the window would never
            // idle.
            (WindowEvent::RedrawRequested, _) => {
                let outcome = self.redraw(event_loop);
                self.settle(event_loop, outcome);
            }
            (event, Some(running)) => {
                // A minimised window gets no frames, so an edit that is still in progress is kept now.
                if matches!(event, WindowEvent::Focused(false) | WindowEvent::Occluded(true)) {
                    running.app.session.protect_work();
                }
                if let WindowEvent::Resized(size) = event
                    && size.width > 0
                {
                    self.size = Some(size.to_logical(running.surface.window.scale_factor()));
                }
                running.surface.take_event(&event);
            }
            (_, None) => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if let (Some(_), Some(running)) = (self.next_frame.take_if(|time| *time <= Instant::now()), &self.running) {
            running.surface.window.request_redraw();
        }
        event_loop.set_control_flow(self.next_frame.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.size.into_iter().for_each(last_size::write);
        // The surface must go before the display does.
        self.running = None;
    }
}
