//! Marks a film's first and last view, and plays it. Playing changes what the canvas draws, and never the scene.

use crate::scene::animation::Motion;
use crate::scene::{Camera, Scene};
use crate::viewer::canvas::Canvas;
use crate::viewer::document::Document;
use crate::viewer::document::recent::WorkId;
use crate::viewer::style;
use crate::viewer::ui::controls::{self, icon_button};

/// What has been clicked. The panel sees one row, and these need the whole scene.
enum Action {
    MarkFirst,
    MarkLast,
    Remove(Motion),
}

/// A scene as it was marked.
struct View {
    work: WorkId,
    scene: Scene,
    /// For each row, a camera that sees the same and has a number for its target, height and span.
    orbits: Vec<Camera>,
}

/// A moment of the film, shown in place of the scene until that changes.
struct Preview {
    share: f64,
    is_playing: bool,
    of: Option<Scene>,
}

#[derive(Default)]
pub struct State {
    first: Option<View>,
    action: Option<Action>,
    preview: Option<Preview>,
    motions: Vec<Motion>,
    /// What the user should know about the last mark.
    note: String,
    /// The last frame of the UI in which the section was shown.
    last_frame: u64,
    last_height: f32,
    /// Until this time of the UI, by which the section has unfolded, the panel scrolls to it.
    reveal_until: f64,
}

impl View {
    fn of(document: &Document, canvas: &Canvas) -> Self {
        let orbit = |row: usize| -> Option<Camera> {
            let picture = canvas.picture.as_ref()?;
            let (place, pane) = picture.layout.rects.iter().zip(&picture.panes).rfind(|(place, _)| place.row == row)?;
            let placed = &pane.placed;
            let camera =
                placed.orbiting(placed.shape().camera_in_pane(document.scene.of_row(row).camera, place.bounds.size));
            let target = placed.eye(camera) - camera.eye_offset();
            Some(Camera { height: placed.shape().is_solid().then_some(target.z), fit: false, ..camera }.clamped())
        };
        let rows = 0..document.scene.row_count();
        let orbits = rows.map(|row| orbit(row).unwrap_or(document.scene.of_row(row).camera)).collect();
        Self { work: document.id.clone(), scene: document.scene.clone(), orbits }
    }

    /// The scene, with an orbit in place of each camera that is of another kind in `other`, such as one that frames the
    /// whole shape or stands on it.
    fn matching(&self, other: &Self) -> Scene {
        let mut scene = self.scene.clone();
        let kind = |camera: Camera| (camera.fit, camera.eye.is_some(), camera.height.is_some());
        for (row, orbit) in self.orbits.iter().enumerate() {
            if kind(self.scene.of_row(row).camera) != kind(other.scene.of_row(row).camera) {
                scene.edit_row(row, |flat| flat.camera = *orbit);
            }
        }
        scene
    }
}

impl State {
    /// Carries out what was clicked, and tells the canvas which moment to draw. The film lasts `seconds`.
    pub fn follow(&mut self, context: &egui::Context, document: &mut Document, canvas: &mut Canvas, seconds: f64) {
        self.first.take_if(|first| first.work != document.id || first.scene.row_count() != document.scene.row_count());
        if self.first.is_none() {
            self.note.clear();
        }
        if let Some(action) = self.action.take() {
            self.act(action, document, canvas);
            context.request_repaint();
        }
        self.motions = document.scene.motions();
        self.preview.take_if(|preview| *preview.of.get_or_insert_with(|| document.scene.clone()) != document.scene);
        if let Some(preview) = self.preview.as_mut().filter(|preview| preview.is_playing) {
            let elapsed = f64::from(context.input(|input| input.unstable_dt).min(0.25));
            preview.share = (preview.share + elapsed / seconds).fract();
            context.request_repaint();
        }
        canvas.moment = self.preview.as_ref().map(|preview| preview.share);
    }

    fn act(&mut self, action: Action, document: &mut Document, canvas: &Canvas) {
        match action {
            Action::MarkFirst => {
                self.first = Some(View::of(document, canvas));
                self.note = "Now move the camera, the wipe or any slider, and mark the last view.".into();
            }
            Action::MarkLast => {
                let Some(first) = &self.first else { return };
                let last = View::of(document, canvas);
                let mut scene = last.matching(first);
                let jumps = scene.animate_from(&first.matching(&last)).join(", ");
                self.note = match (scene.is_animated(), jumps.is_empty()) {
                    (true, true) => String::new(),
                    (false, true) => "The two views are the same. Change this one, and mark it again.".into(),
                    (_, false) => format!("Only numbers move. These stay as they are now: {jumps}."),
                };
                if scene.is_animated() {
                    document.scene = scene;
                }
            }
            Action::Remove(motion) => {
                let scene = &mut document.scene;
                let kept = |row: usize| scene.of_row(row).animation.into_iter().filter(|one| *one != motion).collect();
                scene.set_motions((0..scene.row_count()).map(kept).collect());
            }
        }
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        let area = ui.vertical(|ui| self.show_contents(ui)).response.rect;
        // The section is the panel's last, so it opens and grows out of sight unless the panel follows it.
        let frame = ui.ctx().cumulative_frame_nr();
        let is_opening = frame > self.last_frame + 1 || area.height() > self.last_height + 1.0;
        self.last_frame = frame;
        self.last_height = area.height();
        if is_opening {
            self.reveal_until = ui.input(|input| input.time) + f64::from(3.0 * ui.style().animation_time);
        }
        if ui.input(|input| input.time) < self.reveal_until {
            ui.scroll_to_rect_animation(area, None, egui::style::ScrollAnimation::none());
            ui.request_repaint();
        }
    }

    fn show_contents(&mut self, ui: &mut egui::Ui) {
        self.show_marks(ui);
        if !self.note.is_empty() {
            ui.colored_label(style::HIGHLIGHT, &self.note);
        } else if self.motions.is_empty() {
            ui.label("Mark two views. The camera, the wipe and every number that differs move from one to the other.");
        }
        if self.motions.is_empty() {
            return;
        }
        self.show_player(ui);
        for (index, motion) in self.motions.iter().enumerate() {
            ui.push_id(index, |ui| {
                ui.horizontal(|ui| {
                    if icon_button(ui, "×", &format!("Keep {} still", motion.label())).clicked() {
                        self.action = Some(Action::Remove(motion.clone()));
                    }
                    let text = format!("{}: {} → {}", motion.label(), rounded(&motion.from), rounded(&motion.to));
                    ui.add(egui::Label::new(text).truncate());
                })
            });
        }
        ui.weak("Export writes it as a GIF or an MP4.");
    }

    fn show_marks(&mut self, ui: &mut egui::Ui) {
        let can_mark = self.preview.is_none();
        ui.horizontal(|ui| {
            let first = ui.add_enabled(can_mark, egui::Button::new("Mark first view"));
            if first
                .on_hover_text("The film starts as the window is now.")
                .on_disabled_hover_text("Stop the film first.")
                .clicked()
            {
                self.action = Some(Action::MarkFirst);
            }
            let last = ui.add_enabled(can_mark && self.first.is_some(), egui::Button::new("Mark last view"));
            let why_not = if can_mark { "Mark the first view first." } else { "Stop the film first." };
            if last.on_hover_text("The film ends as the window is now.").on_disabled_hover_text(why_not).clicked() {
                self.action = Some(Action::MarkLast);
            }
        });
    }

    fn show_player(&mut self, ui: &mut egui::Ui) {
        let is_playing = self.preview.as_ref().is_some_and(|preview| preview.is_playing);
        let mut share = self.preview.as_ref().map_or(0.0, |preview| preview.share);
        ui.horizontal(|ui| {
            let play =
                egui::Button::new(if is_playing { "Pause film" } else { "Play film" }).min_size(egui::vec2(80.0, 0.0));
            if ui.add(play).clicked() {
                self.preview = Some(Preview { share, is_playing: !is_playing, of: None });
            }
            let stop = ui.add_enabled(self.preview.is_some(), egui::Button::new("Stop"));
            if stop.on_hover_text("Shows the scene again, as any edit does.").clicked() {
                self.preview = None;
            }
            ui.spacing_mut().slider_width = (ui.available_width() - controls::RESET_WIDTH).max(20.0);
            let slider = ui.add(egui::Slider::new(&mut share, 0.0..=1.0).show_value(false));
            slider.widget_info(|| egui::WidgetInfo::slider(true, share, "Moment of the film"));
            if slider.changed() {
                self.preview = Some(Preview { share, is_playing: false, of: None });
            }
        });
    }
}

fn rounded(numbers: &[f64]) -> String {
    numbers
        .iter()
        .map(|number| ((number * 1000.0).round() / 1000.0 + 0.0).to_string())
        .collect::<Vec<String>>()
        .join(", ")
}
