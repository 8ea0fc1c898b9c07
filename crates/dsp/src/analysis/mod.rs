//! Measurements of a signal, for the command and the editor.
//!
//! They allocate, so they are not for the audio thread.

mod follower;
mod kicks;
mod levels;
mod overlap;
mod pitch;

pub use follower::Follower;
pub use kicks::{Kick, KickFinder};
pub use levels::{LevelMeter, Levels, Span, Weight};
pub use overlap::Overlap;
pub use pitch::{Moment, NoteFinder};
