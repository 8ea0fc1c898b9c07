//! Keeps the editor shut on a macOS that it would crash.
//!
//! The window library asks each view for a display link, which came with macOS 14, and does not check first. The installer
//! refuses an older system, but a host loads a bundle that was copied there whatever its Info.plist demands.

use objc2::runtime::AnyClass;
use objc2::sel;

use super::window::WindowError;

pub fn require_display_link() -> Result<(), WindowError> {
    let has_link = AnyClass::get(c"NSView").is_some_and(|view| view.responds_to(sel!(displayLinkWithTarget:selector:)));
    has_link.then_some(()).ok_or_else(|| WindowError("it needs macOS 14 or later".to_owned()))
}
