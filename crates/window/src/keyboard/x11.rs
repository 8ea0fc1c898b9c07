//! X11 sends a key to the window under the pointer if that asks for keys, and otherwise on up to the focused one.

use nice_plug_egui::baseview::WindowContext;
use x11rb::CURRENT_TIME;
use x11rb::errors::ReplyError;
use x11rb::protocol::xproto::{AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, InputFocus, Window};

pub fn route_keys(window: &WindowContext, to_editor: bool) {
    fundament_host::with_x11_connection(window, |connection, own| route(connection, own, to_editor).ok());
}

fn route(connection: &impl ConnectionExt, own: Window, to_editor: bool) -> Result<(), ReplyError> {
    let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
    let events = connection.get_window_attributes(own)?.reply()?.your_event_mask;
    let events = if to_editor { events | keys } else { events.remove(keys) };
    connection.change_window_attributes(own, &ChangeWindowAttributesAux::new().event_mask(events))?.check()?;
    if !to_editor && connection.get_input_focus()?.reply()?.focus == own {
        connection.set_input_focus(InputFocus::POINTER_ROOT, top_level(connection, own)?, CURRENT_TIME)?.check()?;
    }
    Ok(())
}

/// The program's outermost window: the one that a window manager has marked, or without one a child of the root.
fn top_level(connection: &impl ConnectionExt, mut window: Window) -> Result<Window, ReplyError> {
    let mark = connection.intern_atom(false, b"WM_STATE")?.reply()?.atom;
    loop {
        let tree = connection.query_tree(window)?.reply()?;
        let is_marked =
            connection.get_property(false, window, mark, AtomEnum::ANY, 0, 0)?.reply()?.type_ != x11rb::NONE;
        if is_marked || tree.parent == tree.root {
            return Ok(window);
        }
        window = tree.parent;
    }
}
