//! An egui app as a plugin's window, which remembers its size and cannot take the host down.

mod app;
mod edits;
mod geometry;
mod handle;
mod link;
mod shared;
mod thread;
#[cfg(target_os = "linux")]
pub mod x11;

use std::error::Error;
use std::sync::Arc;

use fundament_dsp::params::ParamId;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, NiceEguiApp, create_egui_editor};

use crate::Params;
use crate::unwind::survive;
use app::Supervised;
pub use edits::{Edit, Edits};
use geometry::resizable_from;
pub(crate) use handle::Handle;
use handle::{Window, WindowError};
pub(crate) use link::Link;
use shared::{Screen, Shared};

/// A plugin's window.
pub struct Editor {
    title: &'static str,
    new_app: Box<dyn Fn() -> Box<dyn NiceEguiApp> + Send + Sync>,
    shared: Arc<Shared>,
}

impl Editor {
    /// Sizes are width and height in egui's points. Each opening calls `new_app`, and closing drops that app.
    /// The size and egui's zoom factor are saved with the host's project, in the field `window`.
    pub fn new<P: ParamId, App: NiceEguiApp>(
        params: &Params<P>,
        title: &'static str,
        default_size: [f32; 2],
        min_size: [f32; 2],
        new_app: impl Fn() -> App + Send + Sync + 'static,
    ) -> Self {
        let shared = Shared::new(Arc::clone(params.link()), default_size.into(), min_size.into());
        Self { title, new_app: Box::new(move || Box::new(new_app())), shared: Arc::new(shared) }
    }

    /// Takes the host's word for the screen's scale, until a window knows better.
    pub(crate) fn expect_scale(&self, scale: f64) {
        self.shared.change_screen(|screen| screen.scale = scale);
    }

    /// The nearest size that the window can have.
    pub(crate) fn fitted(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        self.shared.fitted(size)
    }
}

impl nice_plug::editor::Editor for Editor {
    type Handle = Handle;

    /// The framework's editor fixes its size when it is made, before any state is loaded, so each opening makes one.
    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let shared = Arc::clone(&self.shared);
        let geometry = shared.geometry();
        let (lifeline, thread) = thread::lifeline();
        let SpawnedEditor { handle, window } = survive(|| {
            // The window's own limit cannot follow the zoom, so it must not be above that of any zoom to come.
            let limit = resizable_from(shared.min_size, geometry.zoom.min(1.0));
            let settings = EguiNiceSettings::new().with_tile(self.title).with_resize_hint(limit);
            let state = EguiEditorState::from_size(geometry.size, geometry.zoom);
            let app = Supervised::new((self.new_app)(), Arc::clone(&shared), lifeline);
            let editor = create_egui_editor(state, shared.link.repaint.clone(), settings, app)?;
            Some(editor.spawn(parent, wait_for_parent, fallback_scale, context, host))
        })
        .flatten()
        .ok_or_else(WindowError::panicked)??;
        let scale = window.size().scale_factor;
        shared.change_screen(|screen| *screen = Screen { scale, open_at: Some(geometry), ..*screen });
        shared.link.set_open(true);
        Ok(SpawnedEditor { handle: Handle { inner: handle, shared }, window: Window { inner: Some(window), thread } })
    }

    fn size(&self) -> NativeSize<u32> {
        self.shared.change_screen(|screen| screen.told_scale = Some(screen.scale));
        self.shared.native_size()
    }

    fn resize_hint(&self) -> ResizeHint {
        self.shared.resize_hint()
    }
}
