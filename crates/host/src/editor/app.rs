//! Runs a plugin's egui app for one opening of its window.

use std::sync::Arc;

use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{App, Frame};

use super::shared::Shared;
use super::stage::Turn;
use super::thread::Lifeline;
use crate::unwind::survive;

const FAILED: &str = "The editor has failed. The sound goes on, and no setting is lost: close and reopen this window.";
const ELSEWHERE: &str = "The editor is open in another window.";

/// An app that panics is replaced by a notice, and the host plays on.
pub struct Supervised {
    turn: Turn,
    has_failed: bool,
    context: Option<egui::Context>,
    shared: Arc<Shared>,
    lifeline: Option<Lifeline>,
    size_to_restore: Option<egui::Vec2>,
}

impl Supervised {
    pub fn new(turn: Turn, shared: Arc<Shared>, lifeline: Lifeline) -> Self {
        Self { turn, has_failed: false, context: None, shared, lifeline: Some(lifeline), size_to_restore: None }
    }

    /// A host that asked for the size before the screen's scale was known has made room for the wrong one.
    /// It hears only of changes, so the window grows a little for one frame.
    fn correct_the_host(&mut self, context: &egui::Context, scale: f64) {
        let told_scale = self.shared.change_screen(|screen| screen.told_scale.take());
        let size = self.size_to_restore.take().or_else(|| {
            // Hosts on macOS count in points.
            told_scale.filter(|told| (told - scale).abs() > 1e-3 && !cfg!(target_os = "macos"))?;
            Some(*self.size_to_restore.insert(context.viewport_rect().size()) + egui::Vec2::splat(2.0))
        });
        if let Some(size) = size {
            context.send_viewport_cmd(egui::ViewportCommand::InnerSize(size));
        }
    }

    /// Builds the app first if need be. Says whether it was called and has returned.
    fn with_app(
        &mut self,
        context: &egui::Context,
        frame: &mut Frame,
        call: impl FnOnce(&mut dyn App, &mut Frame),
    ) -> bool {
        let built_and_called = |app: &mut dyn App, is_new| {
            if is_new {
                app.build(context.clone(), frame)?;
            }
            call(app, frame);
            Ok::<(), HandlerError>(())
        };
        if self.has_failed {
            return false;
        }
        let Some(Ok(called)) = survive(|| self.turn.with_app(built_and_called).transpose()) else {
            self.has_failed = true;
            self.turn.dismiss_app();
            return false;
        };
        called.is_some()
    }
}

impl App for Supervised {
    fn build(&mut self, context: egui::Context, frame: &mut Frame) -> Result<(), HandlerError> {
        self.lifeline.take().into_iter().for_each(Lifeline::tie_to_this_thread);
        #[cfg(target_os = "linux")]
        super::x11::listen_for_frames(frame.baseview_window());
        #[cfg(target_os = "windows")]
        super::win32::filter_messages(frame.baseview_window());
        self.with_app(&context, frame, |_, _| {});
        self.context = Some(context);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let context = ui.ctx().clone();
        self.correct_the_host(&context, frame.baseview_window().scale_factor());
        if self.with_app(&context, frame, |app, frame| app.ui(ui, frame)) {
            return;
        }
        ui.label(if self.has_failed { FAILED } else { ELSEWHERE });
        if !self.has_failed {
            // Both windows take their cue from one flag, and this one may have taken the other's.
            self.shared.link.repaint.request_repaint();
            context.request_repaint_after_secs(0.25);
        }
    }

    fn resized(&mut self, size: WindowSize) {
        // egui's adapter has folded the zoom into the scale.
        let zoom = self.context.as_ref().map_or(1.0, egui::Context::zoom_factor);
        self.shared.change_screen(|screen| screen.scale = size.scale_factor / f64::from(zoom));
        self.shared.change_geometry(|geometry| geometry.size = size.logical.cast());
        self.shared.link.repaint.request_repaint();
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.shared.change_geometry(|geometry| geometry.zoom = zoom);
    }
}
