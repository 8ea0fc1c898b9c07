//! Keeps an X11 window from staying blank.
//!
//! The window library draws when the server answers its request for a frame, but listens for answers only once
//! the window is shown. If a host is slow to show it, the first answer is lost and no second request is ever made.

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::present::{ConnectionExt, EventMask};
use x11rb::xcb_ffi::XCBConnection;

/// Listens from the start. The library ignores the second copy of each answer that this brings.
/// It fails on a server without the Present extension, where the library uses a timer and needs no help.
pub fn listen_for_frames(window: &WindowContext) -> Option<()> {
    with_x11_connection(window, |connection, window| {
        let listener = connection.generate_id().ok()?;
        connection.present_select_input(listener, window, EventMask::COMPLETE_NOTIFY).ok()?.check().ok()
    })
}

/// Lends the window library's own connection, with the window's ID.
#[expect(unsafe_code, reason = "each connection chooses its own events, so this has to borrow the library's")]
pub fn with_x11_connection(window: &WindowContext, call: impl FnOnce(&XCBConnection, u32) -> Option<()>) -> Option<()> {
    let handle = window.platform_handle();
    let (RawDisplayHandle::Xcb(display), RawWindowHandle::Xcb(window)) =
        (handle.display_handle().ok()?.as_raw(), handle.window_handle().ok()?.as_raw())
    else {
        return None;
    };
    // SAFETY: `handle` keeps the connection open, and this wrapper is told not to close it.
    let connection = unsafe { XCBConnection::from_raw_xcb_connection(display.connection?.as_ptr(), false) }.ok()?;
    call(&connection, window.window.get())
}
