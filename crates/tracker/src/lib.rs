//! The tracker finds the bass note and the drums inside a mix. Everything in Fundament that follows the music reads it.
//!
//! ```text
//! source ─┬─ hits ────────────────────────────────────────────────────┐
//!         └─ sampler ─┬─ features ─ network ─ reading ─┬─ tuner ─ oscillator ─ ticks
//!                     └─ partials ─────────────────────┘
//! ```
//!
//! Every 8 ms a small trained [`network`] gives one [`reading`]: the note, how sure it is, the note's level, and the
//! drums' share of the lows. The network only names the note, and the signal's own [`partials`] tune it. A plain onset
//! detector gives each hit's exact frame. The public modules are what training needs; an engine needs only [`Tracker`].

pub mod features;
mod heard;
mod hits;
pub mod network;
mod oscillator;
pub mod partials;
mod peaks;
pub mod pitches;
mod reader;
pub mod reading;
mod sampler;
mod track;
mod tracker;
mod tuner;

pub use heard::{Heard, MIN_HZ, Phase, Shaping};
pub use reader::Reader;
pub use tracker::{Piece, Tick, Tracker};
