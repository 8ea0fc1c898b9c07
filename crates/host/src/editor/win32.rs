//! Sees a window's messages before the window library does, which mishandles two of them.
//!
//! - At a click it takes the focus, and aborts the host if that seems to fail. It does seem to when no window had the
//!   focus and an earlier call has left an error code behind.
//! - It follows a change of monitor only through `WM_DPICHANGED`, which Windows never sends to a child window.
#![expect(unsafe_code, reason = "only Win32 can put a procedure in front of a window's own")]

use std::ptr::null_mut;

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{GetLastError, HWND, LPARAM, LRESULT, NO_ERROR, RECT, SetLastError, WPARAM};
use windows_sys::Win32::Graphics::Gdi::MapWindowPoints;
use windows_sys::Win32::UI::HiDpi::GetDpiForWindow;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows_sys::Win32::UI::Shell::{DefSubclassProc, RemoveWindowSubclass, SetWindowSubclass};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GetParent, GetWindowRect, SendMessageW, USER_DEFAULT_SCREEN_DPI, WM_DPICHANGED, WM_DPICHANGED_BEFOREPARENT,
    WM_LBUTTONDOWN, WM_MBUTTONDOWN, WM_NCDESTROY, WM_RBUTTONDOWN, WM_XBUTTONDOWN,
};

pub fn filter_messages(window: &WindowContext) {
    if let Ok(RawWindowHandle::Win32(own)) = HasWindowHandle::window_handle(window).map(|handle| handle.as_raw()) {
        let dpi = (window.scale_factor() * f64::from(USER_DEFAULT_SCREEN_DPI)).round() as usize;
        // SAFETY: the window is alive and this thread's own.
        unsafe { SetWindowSubclass(own.hwnd.get() as HWND, Some(filter), 0, dpi) };
    }
}

/// `dpi` is the density that the window library draws at.
unsafe extern "system" fn filter(
    window: HWND,
    message: u32,
    first: WPARAM,
    second: LPARAM,
    id: usize,
    dpi: usize,
) -> LRESULT {
    // SAFETY: Windows calls this for a live window, on that window's thread.
    unsafe {
        match message {
            WM_LBUTTONDOWN | WM_MBUTTONDOWN | WM_RBUTTONDOWN | WM_XBUTTONDOWN if !take_focus(window) => return 0,
            // Before the parent, so that the host reads the new size when its own turn comes.
            WM_DPICHANGED_BEFOREPARENT => _ = follow_monitor(window, dpi),
            WM_DPICHANGED => _ = SetWindowSubclass(window, Some(filter), id, first & 0xffff),
            WM_NCDESTROY => _ = RemoveWindowSubclass(window, Some(filter), id),
            _ => {}
        }
        DefSubclassProc(window, message, first, second)
    }
}

/// Says whether the window library will get past its own attempt.
///
/// # Safety
/// The window is alive and this thread's own.
unsafe fn take_focus(window: HWND) -> bool {
    // SAFETY: the caller's promise.
    unsafe {
        SetLastError(NO_ERROR);
        let is_harmless = !SetFocus(window).is_null() || GetFocus() == window || GetLastError() == NO_ERROR;
        SetLastError(NO_ERROR);
        is_harmless
    }
}

/// Sends the message that a top-level window would get.
///
/// # Safety
/// The window is alive and this thread's own.
unsafe fn follow_monitor(window: HWND, old_dpi: usize) -> Option<LRESULT> {
    // SAFETY: the caller's promise. A rectangle is two points, and outlives the message.
    unsafe {
        let (dpi, mut rect) = (GetDpiForWindow(window) as usize, RECT::default());
        (dpi > 0 && dpi != old_dpi && GetWindowRect(window, &mut rect) != 0).then_some(())?;
        MapWindowPoints(null_mut(), GetParent(window), (&raw mut rect).cast(), 2);
        let scaled = |pixels: i32| (f64::from(pixels) * dpi as f64 / old_dpi as f64).round() as i32;
        (rect.right, rect.bottom) =
            (rect.left + scaled(rect.right - rect.left), rect.top + scaled(rect.bottom - rect.top));
        Some(SendMessageW(window, WM_DPICHANGED, dpi << 16 | dpi, (&raw const rect) as LPARAM))
    }
}
