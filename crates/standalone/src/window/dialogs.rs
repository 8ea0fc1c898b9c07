//! Asks for a file: by the system's dialog, or by a field where there is none.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use eframe::egui::text_edit::TextEditState;
use eframe::egui::{Context, Frame, Id, Key, Modal, RichText, TextEdit, vec2};
use fundament_ui::layout::Cut;
use fundament_ui::theme::{self, BUTTON_HEIGHT, GAP, LARGE, PANEL, TEXT_SOFT};
use fundament_ui::widgets::Button;

use crate::session::Command;

/// A dialog that has not opened answers as one that was cancelled, but sooner than a person can.
const TOO_QUICK: Duration = Duration::from_millis(400);
const WIDTH: f32 = 520.0;
const FIELD: &str = "path field";

#[derive(Clone, Copy)]
pub enum Purpose {
    Open,
    Export,
}

impl Purpose {
    /// Only the system's dialog asks before a file is replaced.
    fn command(self, path: PathBuf, has_asked: bool) -> Command {
        match self {
            Self::Open => Command::Open(path),
            Self::Export => Command::Export(path, has_asked),
        }
    }
}

#[derive(Default)]
pub enum Dialogs {
    #[default]
    Closed,
    System {
        purpose: Purpose,
        suggested: PathBuf,
        answer: JoinHandle<(Option<PathBuf>, Duration)>,
    },
    Field {
        purpose: Purpose,
        text: String,
    },
}

impl Dialogs {
    /// It starts beside the open file, if there is one.
    pub fn ask(&mut self, purpose: Purpose, open_file: Option<&Path>) {
        let Self::Closed = self else { return };
        let home = || std::env::home_dir().unwrap_or_default().join("Demo loop");
        let beside = open_file.and_then(|file| std::path::absolute(file).ok()).unwrap_or_else(home);
        let (folder, name) = (
            beside.with_file_name(""),
            format!("{} (Fundament).wav", beside.file_stem().unwrap_or_default().display()),
        );
        let dialog = rfd::FileDialog::new().set_directory(&folder);
        let (dialog, suggested) = match purpose {
            Purpose::Open => (dialog.set_title("Open"), folder),
            Purpose::Export => {
                (dialog.set_title("Export as WAV, AIFF or FLAC").set_file_name(&name), folder.join(name))
            }
        };
        let answer = std::thread::spawn(move || {
            let start = Instant::now();
            (if matches!(purpose, Purpose::Open) { dialog.pick_file() } else { dialog.save_file() }, start.elapsed())
        });
        *self = Self::System { purpose, suggested, answer };
    }

    pub fn show(&mut self, ctx: &Context) -> Option<Command> {
        match std::mem::take(self) {
            Self::System { purpose, suggested, answer } if answer.is_finished() => {
                let (path, time) = answer.join().unwrap_or_default();
                if path.is_none() && time < TOO_QUICK {
                    // The cursor starts at the end, and not where the last path left it.
                    TextEditState::default().store(ctx, Id::unique(FIELD));
                    *self = Self::Field { purpose, text: suggested.display().to_string() };
                }
                path.map(|path| purpose.command(path, true))
            }
            Self::Field { purpose, mut text } => match field(ctx, purpose, &mut text) {
                Some(is_agreed) => is_agreed.then(|| purpose.command(text.trim().into(), false)),
                None => {
                    *self = Self::Field { purpose, text };
                    None
                }
            },
            waiting => {
                *self = waiting;
                None
            }
        }
    }
}

/// Whether the user has agreed, once there is an answer.
fn field(ctx: &Context, purpose: Purpose, text: &mut String) -> Option<bool> {
    let verb = if matches!(purpose, Purpose::Open) { "Open" } else { "Export" };
    let shown =
        Modal::new(Id::unique("path")).frame(Frame::popup(&ctx.global_style()).inner_margin(18)).show(ctx, |ui| {
            ui.set_width(WIDTH);
            ui.spacing_mut().item_spacing.y = 12.0;
            ui.label(RichText::new(verb).font(theme::strong(LARGE)));
            ui.colored_label(
                TEXT_SOFT,
                "This desktop has no file dialog, so type the file's path. Installing zenity gives it one.",
            );
            let field = ui.add(TextEdit::singleline(text).id(Id::unique(FIELD)).desired_width(WIDTH));
            if !field.has_focus() {
                field.request_focus();
            }
            let (_, mut row) = ui.allocate_space(vec2(WIDTH, BUTTON_HEIGHT + 2.0));
            let is_agreed = Button::new(verb).name("Confirm").selected(true).show(ui, row.cut_right(84.0)).clicked()
                || ui.input(|input| input.key_pressed(Key::Enter));
            row.cut_right(GAP);
            let is_cancelled = Button::new("Cancel").fill(PANEL).show(ui, row.cut_right(84.0)).clicked();
            (is_agreed || is_cancelled).then_some(is_agreed)
        });
    shown.inner.or(shown.should_close().then_some(false))
}
