//! Runs a plugin's egui app for one opening of its window.

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, NiceEguiApp};

use super::thread::Lifeline;
use super::{Shared, survive};

/// An app that panics is replaced by a notice, and the host plays on.
pub struct Supervised {
    app: Option<Box<dyn NiceEguiApp>>,
    context: Option<egui::Context>,
    shared: Arc<Shared>,
    lifeline: Option<Lifeline>,
}

impl Supervised {
    pub fn new(app: Box<dyn NiceEguiApp>, shared: Arc<Shared>, lifeline: Lifeline) -> Self {
        Self { app: Some(app), context: None, shared, lifeline: Some(lifeline) }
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
        self.context = Some(context.clone());
        self.with_app(|app| app.build(context, host, frame)).unwrap_or(Ok(()))
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        if self.with_app(|app| app.ui(ui, frame)).is_none() {
            ui.label("The editor has failed. The sound goes on, and no setting is lost: close and reopen this window.");
        }
    }

    fn resized(&mut self, size: WindowSize) {
        // egui's adapter has folded the zoom into the scale.
        let zoom = self.context.as_ref().map_or(1.0, egui::Context::zoom_factor);
        self.shared.change_screen(|screen| screen.scale = size.scale_factor / f64::from(zoom));
        self.shared.change_geometry(|geometry| geometry.size = size.logical.cast());
        self.with_app(|app| app.resized(size));
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.shared.change_geometry(|geometry| geometry.zoom = zoom);
        self.with_app(|app| app.zoom_factor_changed(zoom));
    }
}
