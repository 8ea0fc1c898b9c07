//! Windows sends keys to the focused window.

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::SetFocus;
use windows_sys::Win32::UI::WindowsAndMessaging::GetParent;

#[expect(unsafe_code, reason = "the window library can take the focus, but not give it away")]
pub fn route_keys(window: &WindowContext, to_editor: bool) {
    let Ok(RawWindowHandle::Win32(own)) = HasWindowHandle::window_handle(window).map(|handle| handle.as_raw()) else {
        return;
    };
    // SAFETY: the handle is that of the live window whose frame this thread is drawing.
    let parent = unsafe { GetParent(own.hwnd.get() as HWND) };
    if !to_editor && window.has_focus() && !parent.is_null() {
        // SAFETY: a window outlives its children. The message that this sends to ours only queues an event.
        unsafe { SetFocus(parent) };
    }
}
