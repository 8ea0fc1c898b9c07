//! Finds kicks, shapes them and measures them.
//!
//! ```text
//! input ─┬─ finder ─ cycles ─┐
//!        └─ delay ────────── voice ─ split ─ punch and click ─ output
//! ```
//!
//! The [`Finder`] gives the one answer to "is this a kick?", for the shaper and for the ducker. The [`Shaper`] starts a
//! voice at each kick, which retunes and fades the lows as a [`Shape`] asks. A [`Catcher`] cuts kicks out of a
//! sound, and [`Figures`] are the note and the length of one.

mod band;
mod catcher;
mod cycles;
mod evidence;
mod figures;
mod finder;
mod shape;
mod shaper;
mod split;
mod voice;

pub use catcher::{Catcher, Caught};
pub use figures::{Figures, Moment};
pub use finder::{Finder, Hit, Kind};
pub use shape::Shape;
pub use shaper::{Shaped, Shaper};
