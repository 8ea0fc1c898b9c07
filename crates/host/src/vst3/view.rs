//! The editor in a host's frame. The host makes every call here on its UI thread.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::ffi::{CStr, c_void};
use std::ptr::{NonNull, null_mut};
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor as _, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle, SpawnedEditor,
};
use nice_plug::prelude::nice_error;
use vst3::Steinberg::IPlugViewContentScaleSupport_::ScaleFactor;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::outbox::Outbox;
use super::run_loop::Listening;
use super::values::{answer, verdict};
use crate::editor::Handle;
use crate::{Editor, Edits, Product};

const PLATFORM: FIDString = cfg_select! {
    target_os = "windows" => { kPlatformTypeHWND }
    target_os = "macos" => { kPlatformTypeNSView }
    _ => { kPlatformTypeX11EmbedWindowID }
};

fn parent_window(parent: NonNull<c_void>) -> ParentWindowHandle {
    cfg_select! {
        target_os = "windows" => { ParentWindowHandle::Win32Hwnd(parent.addr().cast_signed()) }
        target_os = "macos" => { ParentWindowHandle::AppKitNsView(parent) }
        _ => { ParentWindowHandle::XlibWindow(parent.addr().get() as _) }
    }
}

fn size_of(rect: ViewRect) -> Option<NativeSize<u32>> {
    let side = |from: i32, to: i32| u32::try_from(to.checked_sub(from)?).ok().filter(|side| *side > 0);
    Some(NativeSize { width: side(rect.left, rect.right)?, height: side(rect.top, rect.bottom)? })
}

fn rect_at(left: i32, top: i32, size: NativeSize<u32>) -> ViewRect {
    ViewRect {
        left,
        top,
        right: left.saturating_add_unsigned(size.width),
        bottom: top.saturating_add_unsigned(size.height),
    }
}

/// What the window and the run loop need of a view. Each part is cloned out before it is called, as the host calls back.
struct Shared {
    view: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    window: RefCell<Option<Rc<SpawnedEditor<Handle>>>>,
}

impl Shared {
    fn window(&self) -> Option<Rc<SpawnedEditor<Handle>>> {
        self.window.borrow().clone()
    }
}

pub struct View<T: Product> {
    editor: Arc<Editor>,
    outbox: Arc<Outbox<T>>,
    shared: Rc<Shared>,
    listening: Cell<Option<Listening>>,
    hosts_scale: Cell<Option<f64>>,
}

impl<T: Product> Class for View<T> {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl<T: Product> View<T> {
    pub fn create(editor: Arc<Editor>, outbox: Arc<Outbox<T>>) -> Option<ComPtr<IPlugView>> {
        let shared = Rc::new(Shared { view: Cell::new(null_mut()), frame: None.into(), window: None.into() });
        let view =
            Self { editor, outbox, shared: Rc::clone(&shared), listening: None.into(), hosts_scale: None.into() };
        ComWrapper::new(view).to_com_ptr().inspect(|view| shared.view.set(view.as_ptr()))
    }

    fn open(&self, parent: ParentWindowHandle) -> Result<(), Box<dyn Error>> {
        let outbox = Arc::clone(&self.outbox);
        let context = Edits::context(&self.outbox.params, move |id, edit| outbox.post(id, edit));
        let host = HostMethods {
            callbacks: Box::new(Frame(Rc::clone(&self.shared))),
            main_thread_caller: Box::new(Doorbell(Arc::clone(&self.outbox))),
        };
        let open = self.editor.spawn(Some(parent), false, None, context, Some(host))?;
        // Given at the start, the window library would draw at this scale into a window of the unscaled size.
        self.hosts_scale.get().map(|scale| open.handle.set_fallback_scale_factor(scale, &open.window)).transpose()?;
        open.handle.show(&open.window)?;
        self.shared.window.replace(Some(Rc::new(open)));
        Ok(())
    }

    /// Closing ends any gesture, which the host has to hear of.
    fn close(&self) -> bool {
        let was_open = self.shared.window.take().is_some();
        self.outbox.deliver();
        was_open
    }
}

impl<T: Product> Drop for View<T> {
    fn drop(&mut self) {
        self.shared.frame.take();
        self.shared.window.take();
    }
}

impl<T: Product> IPlugViewTrait for View<T> {
    unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
        // SAFETY: both are C strings.
        verdict(!platform.is_null() && unsafe { CStr::from_ptr(platform) == CStr::from_ptr(PLATFORM) })
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        // SAFETY: the host's own argument.
        let is_ours = unsafe { self.isPlatformTypeSupported(platform) } == kResultOk;
        let Some(parent) = NonNull::new(parent).filter(|_| is_ours) else { return kInvalidArgument };
        let is_opened = !self.outbox.params.editor_is_open()
            && self
                .open(parent_window(parent))
                .inspect_err(|error| nice_error!("The editor does not open: {error}"))
                .is_ok();
        verdict(is_opened)
    }

    unsafe fn removed(&self) -> tresult {
        verdict(self.close())
    }

    // The window has its own mouse and keys.
    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kResultFalse
    }

    unsafe fn getSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(rect, Some(rect_at(0, 0, self.editor.size()))) }
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host passes a size, or null.
        let (size, open) = (unsafe { rect.as_ref() }.copied().and_then(size_of), self.shared.window());
        verdict(size.zip(open).is_some_and(|(size, open)| open.handle.set_size(size, &open.window).is_ok()))
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host passes a frame, or null.
        let frame = unsafe { ComRef::from_raw(frame) };
        let (outbox, shared) = (Arc::clone(&self.outbox), Rc::clone(&self.shared));
        let on_ring = move || {
            outbox.deliver();
            shared.window().inspect(|open| open.handle.host_main_thread_callback(&open.window));
        };
        self.listening.set(frame.and_then(|frame| self.outbox.bells.listen(frame.cast()?, on_ring)));
        self.shared.frame.replace(frame.map(|frame| frame.to_com_ptr()));
        kResultOk
    }

    unsafe fn canResize(&self) -> tresult {
        kResultOk
    }

    unsafe fn checkSizeConstraint(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host passes a size that the answer replaces, or null.
        unsafe {
            let fitted = |asked: ViewRect| Some(rect_at(asked.left, asked.top, self.editor.fitted(size_of(asked)?)));
            answer(rect, rect.as_ref().copied().and_then(fitted))
        }
    }
}

impl<T: Product> IPlugViewContentScaleSupportTrait for View<T> {
    /// Hosts call this before or after they attach the view. macOS counts in points, and needs no scale.
    unsafe fn setContentScaleFactor(&self, scale: ScaleFactor) -> tresult {
        if cfg!(target_os = "macos") || !(0.25..=8.0).contains(&scale) {
            return kResultFalse;
        }
        self.hosts_scale.set(Some(scale.into()));
        let Some(open) = self.shared.window() else {
            self.editor.expect_scale(scale.into());
            return kResultOk;
        };
        verdict(open.handle.set_fallback_scale_factor(scale.into(), &open.window).is_ok())
    }
}

struct Frame(Rc<Shared>);

impl HostCallbacks for Frame {
    /// A refusal would make the window go back to its old size, and hosts also refuse a size that they already have.
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let frame = self.0.frame.borrow().clone();
        // SAFETY: the view lets go of its frame before it is dropped.
        frame.map(|frame| unsafe {
            frame.resizeView(self.0.view.get(), &mut rect_at(0, 0, NativeSize::from_size(size, scale)))
        });
        Ok(())
    }

    fn destroyed(&mut self) {}
}

struct Doorbell<T: Product>(Arc<Outbox<T>>);

impl<T: Product> HostMainThreadCaller for Doorbell<T> {
    fn call_main_thread(&mut self) {
        self.0.bells.ring();
    }
}
