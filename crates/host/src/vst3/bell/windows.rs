//! A hidden window gets a message, which the host's message loop passes on.

use std::ptr::{null, null_mut};
use std::rc::Rc;

use vst3::ComPtr;
use vst3::Steinberg::Linux::IRunLoop;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CreateWindowExW, DefWindowProcW, DestroyWindow, GWLP_USERDATA, GWLP_WNDPROC, GetWindowLongPtrW, HWND_MESSAGE,
    PostMessageW, SetWindowLongPtrW, WM_APP, WM_CLOSE,
};
use windows_sys::w;

pub struct Bell {
    window: usize,
}

impl Bell {
    pub fn ring(&self) {
        // SAFETY: any thread may post to any handle, and the message carries nothing.
        unsafe { PostMessageW(self.window as HWND, WM_APP, 0, 0) };
    }
}

pub struct Ear {
    window: HWND,
    systems_procedure: isize,
    on_ring: *mut Rc<dyn Fn()>,
}

impl Drop for Ear {
    fn drop(&mut self) {
        // SAFETY: the window is ours, and no longer leads to the box or into this library when the box is freed.
        unsafe {
            SetWindowLongPtrW(self.window, GWLP_WNDPROC, self.systems_procedure);
            // Only its own thread can destroy a window.
            if DestroyWindow(self.window) == 0 {
                PostMessageW(self.window, WM_CLOSE, 0, 0);
            }
            drop(Box::from_raw(self.on_ring));
        }
    }
}

/// The window is of one of the system's classes, because a class of our own would outlive this library.
pub fn connect(_: Option<ComPtr<IRunLoop>>, on_ring: Rc<dyn Fn()>) -> Option<(Bell, Ear)> {
    // SAFETY: the window is given its data before the procedure that reads them.
    unsafe {
        let window =
            CreateWindowExW(0, w!("STATIC"), null(), 0, 0, 0, 0, 0, HWND_MESSAGE, null_mut(), null_mut(), null());
        if window.is_null() {
            return None;
        }
        let on_ring = Box::into_raw(Box::new(on_ring));
        SetWindowLongPtrW(window, GWLP_USERDATA, on_ring as isize);
        let systems_procedure = SetWindowLongPtrW(window, GWLP_WNDPROC, procedure as *const () as isize);
        Some((Bell { window: window as usize }, Ear { window, systems_procedure, on_ring }))
    }
}

unsafe extern "system" fn procedure(window: HWND, message: u32, first: WPARAM, second: LPARAM) -> LRESULT {
    // SAFETY: the window has this procedure only while its data lead to the box.
    unsafe {
        if message != WM_APP {
            return DefWindowProcW(window, message, first, second);
        }
        // The host may close the listener during the call.
        Rc::clone(&*(GetWindowLongPtrW(window, GWLP_USERDATA) as *const Rc<dyn Fn()>))();
        0
    }
}
