//! A host's window and its message loop on Windows.

use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::{RDW_ALLCHILDREN, RDW_INVALIDATE, RDW_UPDATENOW, RedrawWindow};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

/// A new window for an editor to be embedded in. It lasts as long as this thread.
pub fn parent() -> u32 {
    unsafe extern "system" fn procedure(window: HWND, message: u32, first: WPARAM, second: LPARAM) -> LRESULT {
        if message == WM_SETFOCUS {
            repaint_at_once();
        }
        // SAFETY: the system's own arguments.
        unsafe { DefWindowProcW(window, message, first, second) }
    }
    // SAFETY: the class is one of the system's own, and the procedure is one.
    unsafe {
        let (class, style) = (windows_sys::w!("STATIC"), WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN);
        let window =
            CreateWindowExW(0, class, null(), style, 0, 0, 1200, 800, null_mut(), null_mut(), null_mut(), null());
        SetWindowLongPtrW(window, GWLP_WNDPROC, procedure as *const () as isize);
        window as u32
    }
}

/// Handles this thread's waiting messages. A window that never rests cannot keep it here.
pub fn pump() {
    // SAFETY: a message is plain data.
    unsafe {
        let mut message = std::mem::zeroed();
        for _ in 0..20 {
            if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                return;
            }
            TranslateMessage(&message);
            DispatchMessageW(&message);
        }
    }
}

/// Draws all of this thread's windows, as a host may while it is called. An editor that has called it from inside a frame
/// then aborts.
pub fn repaint_at_once() {
    unsafe extern "system" fn repaint(window: HWND, _: LPARAM) -> i32 {
        // SAFETY: the system has just listed this window.
        unsafe { RedrawWindow(window, null(), null_mut(), RDW_INVALIDATE | RDW_ALLCHILDREN | RDW_UPDATENOW) };
        1
    }
    // SAFETY: the callback takes no data.
    unsafe { EnumThreadWindows(GetCurrentThreadId(), Some(repaint), 0) };
}
