//! The plot of level against frequency: its grid, spectra, response curves and handles.

mod handle;
mod panel;
mod style;
mod trace;

pub use handle::{Handle, paint_pill, pill_size};
pub use panel::{Plot, note_text};
pub use style::Trace;

pub use crate::axes::Axes;
