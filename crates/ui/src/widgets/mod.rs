//! Controls for parameters, and plain buttons, tabs and meters. Each is drawn in the rectangle that it is given.

mod button;
mod choice;
mod control;
mod entry;
mod fader;
mod knob;
mod meter;

pub use button::{Button, menu, menu_item, segments, tabs};
pub use control::{Control, value_text};
pub(crate) use entry::{Typed, text_field};
pub use meter::{PeakMeter, bar, lamp};
