//! Runs a plugin's egui app for one opening of its window.

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, NiceEguiApp};

use super::shared::Shared;
use super::thread::Lifeline;
use crate::unwind::survive;

/// An app that panics is replaced by a notice, and the host plays on.
pub struct Supervised {
    app: Option<Box<dyn NiceEguiApp>>,
    context: Option<egui::Context>,
    shared: Arc<Shared>,
    lifeline: Option<Lifeline>,
    size_to_restore: Option<egui::Vec2>,
}

impl Supervised {
    pub fn new(app: Box<dyn NiceEguiApp>, shared: Arc<Shared>, lifeline: Lifeline) -> Self {
        Self { app: Some(app), context: None, shared, lifeline: Some(lifeline), size_to_restore: None }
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

    fn with_app<R>(&mut self, call: impl FnOnce(&mut dyn NiceEguiApp) -> R) -> Option<R> {
        let app = self.app.as_deref_mut()?;
        let result = survive(|| call(app));
        if result.is_none() {
            survive(|| self.app.take().map(drop));
        }
        result
    }
}

impl NiceEguiApp for Supervised {
    fn build(&mut self, context: egui::Context, host: GuiContext, frame: &mut Frame) -> Result<(), HandlerError> {
        self.lifeline.take().into_iter().for_each(Lifeline::tie_to_this_thread);
        #[cfg(target_os = "linux")]
        super::x11::listen_for_frames(frame.baseview_window());
        self.context = Some(context.clone());
        self.with_app(|app| app.build(context, host, frame)).unwrap_or(Ok(()))
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.correct_the_host(ui.ctx(), frame.baseview_window().scale_factor());
        if self.with_app(|app| app.ui(ui, frame)).is_none() {
            ui.label("The editor has failed. The sound goes on, and no setting is lost: close and reopen this window.");
        }
    }

    fn resized(&mut self, size: WindowSize) {
        // egui's adapter has folded the zoom into the scale.
        let zoom = self.context.as_ref().map_or(1.0, egui::Context::zoom_factor);
        self.shared.change_screen(|screen| screen.scale = size.scale_factor / f64::from(zoom));
        self.shared.change_geometry(|geometry| geometry.size = size.logical.cast());
        self.shared.link.repaint.request_repaint();
        self.with_app(|app| app.resized(size));
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.shared.change_geometry(|geometry| geometry.zoom = zoom);
        self.with_app(|app| app.zoom_factor_changed(zoom));
    }
}
