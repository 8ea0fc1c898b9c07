//! Windows sends keys to the focused window.
#![expect(unsafe_code, reason = "the window library can take the focus, but not give it away")]

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows_sys::Win32::UI::WindowsAndMessaging::{GetParent, KillTimer, SetTimer, USER_TIMER_MINIMUM};

/// The window library's one timer on this window has another.
const TIMER_ID: usize = 1;

/// Moving the focus runs the host's window procedure, which must not happen inside a frame, so a timer does it.
pub fn route_keys(window: &WindowContext, to_editor: bool) {
    if let Ok(RawWindowHandle::Win32(own)) = HasWindowHandle::window_handle(window).map(|handle| handle.as_raw()) {
        let on_timer = if to_editor { move_focus::<true> } else { move_focus::<false> };
        // SAFETY: the handle is that of the live window whose frame this thread is drawing. The timer ends with it.
        unsafe { SetTimer(own.hwnd.get() as HWND, TIMER_ID, USER_TIMER_MINIMUM, Some(on_timer)) };
    }
}

unsafe extern "system" fn move_focus<const TO_EDITOR: bool>(own: HWND, _message: u32, timer: usize, _time_ms: u32) {
    // SAFETY: Windows calls this for a live window, which its parent outlives.
    unsafe {
        KillTimer(own, timer);
        let parent = GetParent(own);
        if TO_EDITOR {
            SetFocus(own);
        } else if GetFocus() == own && !parent.is_null() {
            SetFocus(parent);
        }
    }
}
