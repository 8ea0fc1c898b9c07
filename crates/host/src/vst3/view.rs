//! The editor in a host's frame. The host makes every call here on its UI thread.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};
use std::ptr::{NonNull, null_mut};
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::editor::ParentWindowHandle;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::prelude::nice_error;
use vst3::Steinberg::IPlugViewContentScaleSupport_::ScaleFactor;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::bell::Listening;
use super::outbox::Outbox;
use super::values::{answer, guarded, verdict};
use crate::editor::{Window, WindowError};
use crate::{Editor, Product};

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

/// What the bell needs of a view. Each part is cloned out before it is called, as the host calls back.
struct Shared {
    view: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    window: RefCell<Option<Rc<Window>>>,
}

impl Shared {
    fn window(&self) -> Option<Rc<Window>> {
        self.window.borrow().clone()
    }

    /// A refusal is ignored, because hosts also refuse a size that they already have.
    fn ask_for_room(&self, size: NativeSize<u32>) {
        let frame = self.frame.borrow().clone();
        // SAFETY: the view lets go of its frame before it is dropped.
        frame.map(|frame| unsafe { frame.resizeView(self.view.get(), &mut rect_at(0, 0, size)) });
    }
}

pub struct View<T: Product> {
    editor: Editor,
    outbox: Arc<Outbox<T>>,
    shared: Rc<Shared>,
    listening: Cell<Option<Listening>>,
    hosts_scale: Cell<Option<f64>>,
}

impl<T: Product> Class for View<T> {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl<T: Product> View<T> {
    pub fn create(editor: Editor, outbox: Arc<Outbox<T>>) -> Option<ComPtr<IPlugView>> {
        let shared = Rc::new(Shared { view: Cell::new(null_mut()), frame: None.into(), window: None.into() });
        let view =
            Self { editor, outbox, shared: Rc::clone(&shared), listening: None.into(), hosts_scale: None.into() };
        ComWrapper::new(view).to_com_ptr().inspect(|view| shared.view.set(view.as_ptr()))
    }

    fn open(&self, parent: ParentWindowHandle) -> Result<(), WindowError> {
        let window = self.editor.open(Some(parent), None)?;
        // Given at the start, the window library would draw at this scale into a window of the unscaled size.
        self.hosts_scale.get().map(|scale| window.suggest_scale(scale)).transpose()?;
        window.show()?;
        self.shared.window.replace(Some(Rc::new(window)));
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
        let open =
            || self.open(parent_window(parent)).inspect_err(|error| nice_error!("The editor does not open: {error}"));
        guarded(|| verdict(self.shared.window().is_none() && open().is_ok()))
    }

    unsafe fn removed(&self) -> tresult {
        guarded(|| verdict(self.close()))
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
        guarded(|| unsafe { answer(rect, Some(rect_at(0, 0, self.editor.size()))) })
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host passes a size, or null.
        let Some(size) = unsafe { rect.as_ref() }.copied().and_then(size_of) else { return kInvalidArgument };
        guarded(|| match self.shared.window() {
            Some(window) => verdict(window.set_size(size).is_ok()),
            // A host may restore the size that it remembers before it attaches the view.
            None => {
                self.editor.expect_size(size);
                kResultOk
            }
        })
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host passes a frame, or null.
        let frame = unsafe { ComRef::from_raw(frame) };
        let (outbox, shared) = (Arc::clone(&self.outbox), Rc::clone(&self.shared));
        let on_ring = move || {
            outbox.deliver();
            if let Some(size) = shared.window().and_then(|window| window.take_new_size()) {
                shared.ask_for_room(NativeSize::from_size(size.physical.into(), size.scale_factor));
            }
        };
        self.listening.set(frame.and_then(|frame| self.outbox.bells.listen(frame.cast(), on_ring)));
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
            guarded(|| answer(rect, rect.as_ref().copied().and_then(fitted)))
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
        let Some(window) = self.shared.window() else {
            self.editor.expect_scale(scale.into());
            return kResultOk;
        };
        guarded(|| {
            let (size_before, is_taken) = (window.size(), window.suggest_scale(scale.into()).is_ok());
            // On Windows, the window library takes this for a size that the host has set, and tells it nothing.
            if window.size() != size_before {
                self.shared.ask_for_room(window.size());
            }
            verdict(is_taken)
        })
    }
}
