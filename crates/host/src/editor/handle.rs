//! The host's grip on an open window.

use std::sync::Arc;

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle};
use nice_plug_egui::{EguiEditorHandle, baseview};

use super::shared::Shared;
use super::thread::ThreadEnd;
use crate::unwind::survive;

/// On X11, closing a window passes any panic of its thread on to the host's. This stops it.
pub struct Window {
    pub(super) inner: Option<baseview::Window>,
    pub(super) thread: ThreadEnd,
}

impl Window {
    fn with<R>(&self, call: impl FnOnce(&baseview::Window) -> Result<R, baseview::Error>) -> Result<R, WindowError> {
        let result = self.inner.as_ref().and_then(|window| survive(|| call(window)));
        result.ok_or_else(WindowError::panicked)?.map_err(|error| WindowError(error.to_string()))
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        survive(|| self.inner.take().map(drop));
        self.thread.wait();
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WindowError(String);

impl WindowError {
    pub(super) fn panicked() -> Self {
        Self("the editor has failed".to_owned())
    }
}

pub struct Handle {
    pub(super) inner: EguiEditorHandle,
    pub(super) shared: Arc<Shared>,
}

impl EditorHandle for Handle {
    type Window = Window;
    type Error = WindowError;

    fn run_until_closed(mut window: Window) -> Result<(), WindowError> {
        let result = window.inner.take().and_then(|window| survive(|| window.run_until_closed()));
        result.ok_or_else(WindowError::panicked)?.map_err(|error| WindowError(error.to_string()))
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), WindowError> {
        window.with(|window| self.inner.set_parent(parent, window))
    }

    fn show(&self, window: &Window) -> Result<(), WindowError> {
        window.with(|window| self.inner.show(window))
    }

    fn hide(&self, window: &Window) -> Result<(), WindowError> {
        window.with(|window| self.inner.hide(window))
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), WindowError> {
        window.with(|window| self.inner.set_size(size, window))
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Result<(), WindowError> {
        window.with(|window| self.inner.set_fallback_scale_factor(scale, window))
    }

    fn host_main_thread_callback(&self, window: &Window) {
        window.inner.as_ref().map(|window| survive(|| self.inner.host_main_thread_callback(window)));
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Window) -> Option<NativeSize<u32>> {
        Some(self.shared.fitted(size))
    }

    // The parameters ask for a repaint themselves, whoever changes them.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.shared.change_screen(|screen| screen.open_at = None);
        self.shared.link.set_open(false);
    }
}
