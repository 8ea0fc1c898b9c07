//! An egui app as a plugin's window, which remembers its size and cannot take the host down.

mod app;
mod edits;
mod geometry;
mod handle;
mod link;
mod thread;
#[cfg(target_os = "linux")]
pub mod x11;

use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use fundament_dsp::params::ParamId;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, NiceEguiApp, create_egui_editor};

use crate::{Params, lock};
use app::Supervised;
pub use edits::{Edit, Edits};
use geometry::{Geometry, resizable_from};
pub(crate) use handle::Handle;
use handle::{Window, WindowError};
pub(crate) use link::Link;

const GEOMETRY_FIELD: &str = "window";

/// A panic that reached the host would abort it.
fn survive<R>(call: impl FnOnce() -> R) -> Option<R> {
    catch_unwind(AssertUnwindSafe(call)).ok()
}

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
        let shared = Shared {
            link: Arc::clone(params.link()),
            default_size: default_size.into(),
            min_size: min_size.into(),
            screen: Mutex::new(Screen { scale: 1.0, told_scale: None, open_at: None }),
        };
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

#[derive(Clone, Copy)]
struct Screen {
    /// Pixels to a point at a zoom of 1, as last seen.
    scale: f64,
    /// The scale behind the size that the host was last told. Before a window has been open, it is a guess.
    told_scale: Option<f64>,
    /// The open window's geometry. It differs from the saved one if a state has been loaded since.
    open_at: Option<Geometry>,
}

/// What the host's thread and the window's both need.
struct Shared {
    link: Arc<Link>,
    default_size: LogicalSize<f32>,
    min_size: LogicalSize<f32>,
    screen: Mutex<Screen>,
}

impl Shared {
    fn change_screen<R>(&self, change: impl FnOnce(&mut Screen) -> R) -> R {
        change(&mut lock(&self.screen))
    }

    fn screen(&self) -> Screen {
        self.change_screen(|screen| *screen)
    }

    fn geometry(&self) -> Geometry {
        let saved = || Geometry::parse(self.link.fields().get(GEOMETRY_FIELD)?, self.min_size);
        self.screen().open_at.or_else(saved).unwrap_or(Geometry { size: self.default_size, zoom: 1.0 })
    }

    fn change_geometry(&self, change: impl FnOnce(&mut Geometry)) {
        let mut geometry = self.geometry();
        change(&mut geometry);
        self.change_screen(|screen| screen.open_at = screen.open_at.and(Some(geometry)));
        self.link.fields().insert(GEOMETRY_FIELD.to_owned(), geometry.to_text());
    }

    fn native_size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.geometry().zoomed().into(), self.screen().scale)
    }

    fn fitted(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        self.resize_hint().adjust_size(size, self.native_size(), self.screen().scale)
    }

    fn resize_hint(&self) -> ResizeHint {
        resizable_from(self.min_size, self.geometry().zoom)
    }
}
