//! Seeded random use of the window. `LAPBLEND_SOAK` makes it run for that many minutes, as
//! `scripts/soak` does to watch its memory.

use super::*;
use crate::testing::random;
use egui::accesskit::Role;
use egui_kittest::kittest::NodeT;

const ACTIONS: u32 = 150;
const KEYS: &str = "0 3 8 B I N V T F R Y A P Escape Escape";
/// Buttons that leave the window, or write outside the test's folder.
const AVOIDED: [&str; 12] = [
    "Quit",
    "Open…",
    "as…",
    "file…",
    "folder…",
    "Browse",
    "Save plot",
    "the file",
    "Screenshot",
    "New method",
    "Export material",
    "its files",
];

fn act(window: &mut Window, folder: &Folder, step: u32) {
    let pick = |draw: u32, count: usize| (random(7, step, draw) * count as f32) as usize;
    let point = |draw: u32| [random(7, step, draw) * 900.0, random(7, step, draw + 1) * 900.0];
    match pick(0, 20) {
        0..=9 => {
            let usable = |node: &egui_kittest::Node<'_>| {
                let role = node.accesskit_node().role();
                let label = node.accesskit_node().label().unwrap_or_default();
                matches!(role, Role::Button | Role::CheckBox | Role::ComboBox | Role::Slider)
                    && !AVOIDED.iter().any(|part| label.contains(part))
            };
            let nodes: Vec<_> = window.harness.root().children_recursive().filter(usable).collect();
            // A menu's entries come last, and are otherwise seldom reached.
            let first = if egui::Popup::is_any_open(&window.harness.ctx) { nodes.len().saturating_sub(8) } else { 0 };
            match nodes.get(first + pick(1, nodes.len() - first)).map(|node| (node, node.accesskit_node())) {
                Some((node, slider)) if slider.role() == Role::Slider => {
                    let min = slider.min_numeric_value().unwrap();
                    let max = slider.max_numeric_value().unwrap();
                    node.set_value_accesskit(min + (max - min).min(2.0) * f64::from(random(7, step, 2)));
                }
                Some((node, _)) => node.click_accesskit(),
                None => window.key(Key::H),
            }
        }
        10..=13 => window.key(Key::from_name(KEYS.split(' ').nth(pick(1, 15)).unwrap()).unwrap()),
        14 => window.press(Modifiers::COMMAND, [Key::Z, Key::Y][pick(1, 2)]),
        15 | 16 => window.drag(&[[400.0 + point(1)[0] / 2.0, 60.0 + point(1)[1] / 3.0], point(3), point(5)]),
        17 => drop(folder.noise("a.png", (40 + pick(1, 60) as u32, 64), step)),
        18 => {
            window.harness.set_size(egui::vec2(700.0 + pick(1, 200) as f32, 600.0 + pick(2, 300) as f32));
        }
        _ => {
            folder.noise("a.png", (64, 64), step);
            window.app().session.document.open(folder.scene(""), None);
        }
    }
    window.harness.run_steps(2);
}

#[test]
fn random_actions_break_nothing() {
    let minutes = std::env::var("LAPBLEND_SOAK").ok().map(|minutes| minutes.parse::<f32>().unwrap());
    let folder = Folder::with_layers(64, 64);
    let gpu = Gpu::headless(None).unwrap();
    let mut window = Window::with(session(&folder, folder.scene("")), gpu, [900.0, 900.0]);
    let start = Instant::now();
    let mut step = 0;
    while minutes.map_or(step < ACTIONS, |minutes| start.elapsed().as_secs_f32() < 60.0 * minutes) {
        act(&mut window, &folder, step);
        if step % 5 == 0 {
            window.app().playing = false;
            window.until(|window| window.app().canvas.waiting_for().is_none());
        }
        let error = window.app().session.messages.error.take().unwrap_or_default();
        assert!(!error.contains("graphics device") && !error.contains("internal error"), "step {step}: {error}");
        step += 1;
    }
    println!("{step} actions");
}
