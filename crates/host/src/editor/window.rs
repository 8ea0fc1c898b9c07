//! The host's grip on an open window.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::editor::ParentWindowHandle;
use nice_plug::editor::dpi::NativeSize;
use nice_plug_egui::baseview::host::{Host, HostCallbacks, HostMainThreadCaller};
use nice_plug_egui::baseview::{self, HandlerError, WindowSize};
use nice_plug_egui::{EguiWindow, EguiWindowSettings};

use super::app::Supervised;
use super::link::Link;
use super::shared::{Screen, Shared};
use super::thread::ThreadEnd;
use crate::unwind::survive;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WindowError(pub String);

/// On X11, the window library passes any panic of a window's thread on to the host's. This stops it.
fn attempt<R>(call: impl FnOnce() -> Result<R, baseview::Error>) -> Result<R, WindowError> {
    let result = survive(call).ok_or_else(|| WindowError("the editor has failed".to_owned()))?;
    result.map_err(|error| WindowError(error.to_string()))
}

pub struct Window {
    /// Taken only to be dropped.
    inner: Option<baseview::Window>,
    thread: ThreadEnd,
    shared: Arc<Shared>,
    new_size: Rc<Cell<Option<WindowSize>>>,
}

impl Window {
    pub(super) fn open(
        settings: EguiWindowSettings,
        app: Supervised,
        shared: Arc<Shared>,
        thread: ThreadEnd,
    ) -> Result<Self, WindowError> {
        let (geometry, new_size) = (shared.geometry(), Rc::default());
        let host = Host::new()
            .with_callbacks(Postponer { new_size: Rc::clone(&new_size), link: Arc::clone(&shared.link) })
            .with_main_thread(Ringer(Arc::clone(&shared.link)));
        let inner = attempt(|| EguiWindow::create_with_host(settings, app, Some(host)))?;
        let scale = inner.size().scale_factor;
        shared.change_screen(|screen| *screen = Screen { scale, open_at: Some(geometry), ..*screen });
        Ok(Self { inner: Some(inner), thread, shared, new_size })
    }

    fn with(&self, call: impl FnOnce(&baseview::Window) -> Result<(), baseview::Error>) -> Result<(), WindowError> {
        attempt(|| self.inner.as_ref().map_or(Ok(()), call))
    }

    /// Windows makes the window only now, and so learns its scale.
    pub fn set_parent(&self, parent: ParentWindowHandle) -> Result<(), WindowError> {
        self.with(|window| {
            window.set_parent(&parent)?;
            self.shared.change_screen(|screen| screen.scale = window.size().scale_factor);
            Ok(())
        })
    }

    pub fn show(&self) -> Result<(), WindowError> {
        // Being shown does not always make it draw.
        self.with(baseview::Window::show).inspect(|()| self.shared.link.repaint.request_repaint())
    }

    pub fn hide(&self) -> Result<(), WindowError> {
        self.with(baseview::Window::hide)
    }

    pub fn size(&self) -> NativeSize<u32> {
        self.shared.native_size()
    }

    /// It overrules any size that the host has yet to hear of.
    pub fn set_size(&self, size: NativeSize<u32>) -> Result<(), WindowError> {
        self.new_size.set(None);
        self.with(|window| window.resize(size))
    }

    /// The window uses it only where the system names no scale.
    pub fn suggest_scale(&self, scale: f64) -> Result<(), WindowError> {
        self.with(|window| window.suggest_fallback_scale_factor(scale))
    }

    /// Call on the host's UI thread once the bell has rung. Returns the size that the host has to make room for, if the
    /// window has taken a new one.
    pub fn take_new_size(&self) -> Option<WindowSize> {
        survive(|| self.inner.as_ref().map(baseview::Window::host_main_thread_callback));
        self.new_size.take()
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        survive(|| self.inner = None);
        self.thread.wait();
        self.shared.change_screen(|screen| screen.open_at = None);
    }
}

/// On Windows and macOS, the window library would call the host from inside a frame.
struct Postponer {
    new_size: Rc<Cell<Option<WindowSize>>>,
    link: Arc<Link>,
}

impl HostCallbacks for Postponer {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        self.new_size.set(Some(size));
        self.link.ring();
        Ok(())
    }

    /// The host has destroyed the parent, so it knows.
    fn destroyed(&mut self) {}
}

struct Ringer(Arc<Link>);

impl HostMainThreadCaller for Ringer {
    fn call_main_thread(&mut self) {
        self.0.ring();
    }
}
