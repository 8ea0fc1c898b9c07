//! The phase vocoder, and its three uses: shifting pitch, stretching time, and the robot.

mod frames;
mod onsets;
pub(super) mod pitch;
pub(super) mod robot;
pub(super) mod stretch;
mod transform;
