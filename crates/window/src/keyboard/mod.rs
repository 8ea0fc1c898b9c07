//! Leaves the keyboard to the host, the space bar above all, unless the user is typing.
//!
//! A window takes the focus at every click, and only on macOS are the keys that it ignores passed on.
//! So on X11 and Windows the focus is handed back.

#[cfg(target_os = "windows")]
mod windows;
#[cfg(target_os = "linux")]
mod x11;

use fundament_ui::egui::{Context, Event};
use nice_plug_egui::{Frame, KeyCapture};

#[derive(Default)]
pub struct Keyboard {
    /// Unknown before the first frame.
    was_typing: Option<bool>,
}

impl Keyboard {
    /// Call at the end of each frame. A failure leaves the keys where they are, and the mouse can do everything.
    pub fn update(&mut self, ctx: &Context, frame: &mut Frame) {
        let typing = ctx.text_edit_focused();
        let has_changed = self.was_typing.replace(typing) != Some(typing);
        let gained_focus =
            ctx.input(|input| input.pointer.any_pressed() || input.events.contains(&Event::WindowFocused(true)));
        if !has_changed && !gained_focus {
            return;
        }
        frame.set_key_capture(if typing { KeyCapture::CaptureAll } else { KeyCapture::IgnoreAll });
        let window = frame.baseview_window();
        #[cfg(not(target_os = "windows"))]
        if typing && has_changed {
            _ = window.focus();
        }
        #[cfg(target_os = "windows")]
        windows::route_keys(window, typing);
        #[cfg(target_os = "linux")]
        x11::route_keys(window, typing);
    }
}
