//! What has been released still holds: the order of the parameters, and the sound.
//!
//! A change that fails here breaks somebody's project. With `FUNDAMENT_RECORD=1`, new parameters and new
//! cases are appended to the files in tests/promises; no line is ever changed.

mod cases;
mod corrections;
mod material;
mod order;
mod record;
mod sound;
