//! The keys: which command each gives, and the window that lists them.

use crate::viewer::canvas::pointer::STEPS;
use crate::viewer::commands::{Command, PathUse, Tool};
use egui::{Event, Key, KeyboardShortcut, Modifiers};

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);
const PLAIN: Modifiers = Modifiers::NONE;

/// Each key with what it does. Those with Shift come before their plain forms, which also match.
const BINDINGS: [(Modifiers, Key, Command, &str); 25] = [
    (SHIFTED, Key::S, Command::Choose(PathUse::SaveScene), "Save scene as…"),
    (SHIFTED, Key::Z, Command::Redo, "Redo"),
    (Modifiers::COMMAND, Key::Z, Command::Undo, "Undo"),
    (Modifiers::COMMAND, Key::Y, Command::Redo, "Redo"),
    (Modifiers::COMMAND, Key::O, Command::Choose(PathUse::Open), "Open…"),
    (Modifiers::COMMAND, Key::S, Command::Save, "Save scene"),
    (Modifiers::COMMAND, Key::E, Command::Export(None), "Export…"),
    (Modifiers::COMMAND, Key::C, Command::Copy, "Copy picture"),
    (Modifiers::COMMAND, Key::Q, Command::Quit, "Quit"),
    (PLAIN, Key::S, Command::Screenshot, "Save screenshot"),
    (PLAIN, Key::H, Command::HidePanel, "Hide or show the panel and menus"),
    (PLAIN, Key::R, Command::ResetCamera, "Reset the camera"),
    (PLAIN, Key::T, Command::TopDown, "Look straight down, or back"),
    (PLAIN, Key::F, Command::OneToOne, "One texel to one pixel"),
    (PLAIN, Key::P, Command::Play, "Play or pause the moving threshold"),
    (PLAIN, Key::V, Command::Use(Tool::Look), "Look tool"),
    (PLAIN, Key::W, Command::Use(Tool::Walk), "Walk tool"),
    (PLAIN, Key::B, Command::Use(Tool::Paint), "Paint tool"),
    (PLAIN, Key::OpenBracket, Command::ScaleBrush(0.8), "Smaller brush"),
    (PLAIN, Key::CloseBracket, Command::ScaleBrush(1.25), "Larger brush"),
    (PLAIN, Key::I, Command::Use(Tool::Inset), "Inset tool"),
    (PLAIN, Key::N, Command::Use(Tool::Line), "Line tool"),
    (PLAIN, Key::L, Command::Use(Tool::Light), "Light tool"),
    (PLAIN, Key::Y, Command::Pyramid, "Pyramid strip"),
    (PLAIN, Key::A, Command::Analysis, "Analysis drawer"),
];

const DIGITS: [Key; 9] =
    [Key::Num0, Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8];

/// The commands of this frame's key presses. While a text field has the focus, it gets the keys that edit text.
/// While a dialog is open, no key acts without a modifier. The Walk tool takes its four keys for itself.
pub fn pressed(context: &egui::Context, has_dialog: bool, tool: Tool) -> Vec<Command> {
    let typing = context.text_edit_focused();
    let command = |event: &Event| -> Option<Command> {
        let Event::Key { key, physical_key, pressed: true, repeat, modifiers } = event else {
            return (*event == Event::Copy && !typing).then_some(Command::Copy);
        };
        // Some layouts need Shift for a digit.
        let digit = DIGITS.iter().position(|digit| digit == key || Some(digit) == physical_key.as_ref());
        let bound = BINDINGS.iter().find(|(needed, bound, ..)| bound == key && modifiers.matches_logically(*needed));
        match (key, digit, bound) {
            (Key::F1, ..) if !repeat => Some(Command::Keys),
            _ if has_dialog && !modifiers.command => None,
            _ if tool == Tool::Walk && !modifiers.command && STEPS.iter().any(|(step, _)| step == key) => None,
            (_, _, Some((.., command @ (Command::Undo | Command::Redo), _))) => (!typing).then(|| command.clone()),
            (_, _, Some((needed, _, command, _)))
                if !repeat && (!typing || *needed != PLAIN && *command != Command::Copy) =>
            {
                Some(command.clone())
            }
            (_, Some(levels), _) if !typing && !modifiers.command => Some(Command::Levels(levels as u32)),
            _ => None,
        }
    };
    context.input(|input| input.events.iter().filter_map(command).collect())
}

impl Command {
    /// The command's name in menus and its shortcut, if it has a shortcut.
    pub fn binding(&self, context: &egui::Context) -> Option<(&'static str, String)> {
        let (modifiers, key, _, label) = BINDINGS.iter().find(|(.., command, _)| command == self)?;
        let shortcut = context.format_shortcut(&KeyboardShortcut::new(*modifiers, *key));
        Some((label, if *modifiers == PLAIN { key.symbol_or_name().into() } else { shortcut }))
    }
}

pub fn show_list(context: &egui::Context, open: &mut bool) {
    let window = egui::Window::new("Keys").open(open).collapsible(false).resizable(false);
    window.pivot(egui::Align2::CENTER_CENTER).default_pos(context.content_rect().center()).show(context, |ui| {
        let others = [
            ("0 to 8", "Set the level count"),
            ("Space, held", "Flip Laplacian panes to linear"),
            ("Drag", "Orbit, or pan when top-down"),
            ("Right-drag", "Pan"),
            ("Ctrl+drag", "Orbit, with any tool"),
            ("Scroll", "Zoom towards the cursor"),
            ("Double click", "Go to that spot"),
            ("W, A, S, D", "Move, in the Walk tool"),
            ("Click a title", "Change, add or remove a pane"),
            ("F1", "This list"),
        ];
        let bound =
            BINDINGS.iter().rev().filter(|(modifiers, key, ..)| (*modifiers, *key) != (Modifiers::COMMAND, Key::Y));
        let bound = bound.filter_map(|(.., command, _)| command.binding(context)).map(|(label, key)| (key, label));
        let rows: Vec<(String, &str)> =
            others.map(|(key, label)| (key.into(), label)).into_iter().chain(bound).collect();
        ui.horizontal_top(|ui| {
            for (column, rows) in rows.chunks(rows.len().div_ceil(2)).enumerate() {
                egui::Grid::new(column).striped(true).spacing([16.0, 4.0]).show(ui, |ui| {
                    for (key, label) in rows {
                        ui.strong(key);
                        ui.label(*label);
                        ui.end_row();
                    }
                });
                ui.add_space(12.0);
            }
        });
    });
}
