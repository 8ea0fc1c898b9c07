//! An egui app as a plugin's window, which remembers its size and cannot take the host down.

mod app;
mod geometry;
mod link;
#[cfg(target_os = "macos")]
mod macos;
mod shared;
mod stage;
mod thread;
#[cfg(target_os = "windows")]
mod win32;
mod window;
#[cfg(target_os = "linux")]
pub mod x11;

use std::sync::Arc;

use fundament_params::ParamId;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{ParentWindowHandle, ResizeHint};
use nice_plug_egui::{App, EguiWindowSettings};

use crate::Params;
use app::Supervised;
use geometry::Geometry;
pub(crate) use link::{Edit, Link, Step};
use shared::Shared;
use stage::Stage;
pub(crate) use window::{Window, WindowError};

/// A plugin's window, open or not.
pub struct Editor {
    title: &'static str,
    stage: Arc<Stage>,
    shared: Arc<Shared>,
}

impl Editor {
    /// Sizes are width and height in egui's points. Each opening calls `new_app`, and closing drops that app. There is
    /// never more than one app. The size and egui's zoom factor are saved with the host's project, in the field `window`.
    pub fn new<P: ParamId, A: App>(
        params: &Params<P>,
        title: &'static str,
        default_size: [f32; 2],
        min_size: [f32; 2],
        new_app: impl Fn() -> A + Send + Sync + 'static,
    ) -> Self {
        let stage = Stage::new(Arc::clone(params.link()), Box::new(move || Box::new(new_app())));
        let shared = Shared::new(Arc::clone(params.link()), default_size.into(), min_size.into());
        Self { title, stage: Arc::new(stage), shared: Arc::new(shared) }
    }

    /// The same editor for a further window, which has a size of its own.
    pub(crate) fn another(&self) -> Self {
        Self { title: self.title, stage: Arc::clone(&self.stage), shared: Arc::new(self.shared.another()) }
    }

    /// Without a parent, the window waits for one.
    pub(crate) fn open(&self, parent: Option<ParentWindowHandle>, scale: Option<f64>) -> Result<Window, WindowError> {
        #[cfg(target_os = "macos")]
        macos::require_display_link()?;
        let geometry = self.shared.geometry();
        // The window's own limit cannot follow the zoom, so it must not be above that of any zoom to come.
        let limit = Geometry { size: self.shared.min_size, zoom: geometry.zoom.min(1.0) }.zoomed();
        let settings = EguiWindowSettings::new()
            .with_title(self.title)
            .with_size(geometry.size)
            .with_min_size(Some(limit))
            .with_zoom_factor(geometry.zoom)
            .with_parent(parent.as_ref())
            .with_wait_for_parent(parent.is_none())
            .with_fallback_scale_factor(scale)
            .with_repaint_notifier(self.shared.link.repaint.clone());
        let (lifeline, thread) = thread::lifeline();
        let app = Supervised::new(Stage::enter(&self.stage), Arc::clone(&self.shared), lifeline);
        Window::open(settings, app, Arc::clone(&self.shared), thread)
    }

    /// The size to tell the host.
    pub(crate) fn size(&self) -> NativeSize<u32> {
        self.shared.change_screen(|screen| screen.told_scale = Some(screen.scale));
        self.shared.native_size()
    }

    pub(crate) fn resize_hint(&self) -> ResizeHint {
        self.shared.resize_hint()
    }

    /// Takes the host's word for the screen's scale, until a window knows better.
    pub(crate) fn expect_scale(&self, scale: f64) {
        self.shared.change_screen(|screen| screen.scale = scale);
    }

    /// Has the window open at the nearest size to this.
    pub(crate) fn expect_size(&self, size: NativeSize<u32>) {
        self.shared.set_native_size(self.fitted(size));
    }

    /// The nearest size that the window can have.
    pub(crate) fn fitted(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        self.shared.fitted(size)
    }
}
