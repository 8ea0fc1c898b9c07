//! An editor in the terms of the plugin framework.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::sync::{Arc, Mutex};

use fundament_params::ParamId;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, HostCallbacks, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};

use super::backchannel::Backchannel;
use crate::Editor;
use crate::editor::{Window, WindowError};
use crate::unwind::lock;

pub struct HostedEditor<P> {
    pub editor: Arc<Editor>,
    pub backchannel: Arc<Backchannel<P>>,
}

impl<P: ParamId> nice_plug::editor::Editor for HostedEditor<P> {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        _wait_for_parent: bool,
        scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let HostMethods { callbacks, main_thread_caller } = host.ok_or("there is no host")?;
        self.backchannel.gui.get_or_init(|| context);
        let caller = Mutex::new(main_thread_caller);
        self.backchannel.params.link().set_bell(move || lock(&caller).call_main_thread());
        let window = self.editor.open(parent, scale)?;
        let window = Open { window, host: callbacks.into(), hosts_size: None.into() };
        Ok(SpawnedEditor { handle: Handle(Arc::clone(&self.editor)), window })
    }

    fn size(&self) -> NativeSize<u32> {
        self.editor.size()
    }

    fn resize_hint(&self) -> ResizeHint {
        self.editor.resize_hint()
    }
}

pub struct Open {
    window: Window,
    host: RefCell<Box<dyn HostCallbacks>>,
    /// The last size that the host has set, granted or been shown.
    hosts_size: Cell<Option<NativeSize<u32>>>,
}

pub struct Handle(Arc<Editor>);

impl EditorHandle for Handle {
    type Window = Open;
    type Error = WindowError;

    fn run_until_closed(_: Open) -> Result<(), WindowError> {
        Err(WindowError("the host runs the window".to_owned()))
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &Open) -> Result<(), WindowError> {
        open.window.set_parent(parent)
    }

    fn show(&self, open: &Open) -> Result<(), WindowError> {
        open.hosts_size.set(Some(open.window.size()));
        open.window.show()
    }

    fn hide(&self, open: &Open) -> Result<(), WindowError> {
        open.window.hide()
    }

    fn set_size(&self, size: NativeSize<u32>, open: &Open) -> Result<(), WindowError> {
        open.hosts_size.set(Some(size));
        open.window.set_size(size)
    }

    fn set_fallback_scale_factor(&self, scale: f64, open: &Open) -> Result<(), WindowError> {
        open.window.suggest_scale(scale)
    }

    /// If the host refuses a new size, the window goes back to the one that the host knows.
    fn host_main_thread_callback(&self, open: &Open) {
        let Ok(mut host) = open.host.try_borrow_mut() else { return };
        let Some(size) = open.window.take_new_size() else { return };
        if host.request_resize(size.physical.into(), size.scale_factor).is_ok() {
            open.hosts_size.set(Some(NativeSize::from_size(size.physical.into(), size.scale_factor)));
        } else if let Some(size) = open.hosts_size.get() {
            _ = open.window.set_size(size);
        }
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Open) -> Option<NativeSize<u32>> {
        Some(self.0.fitted(size))
    }

    // The parameters ask for a repaint themselves, whoever changes them.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
