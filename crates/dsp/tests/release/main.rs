//! What has been released still holds: the public interface, the order of the parameters, and the sound.
//!
//! A change that fails here breaks somebody's program or project. With `FUNDAMENT_RECORD=1`, new parameters and new
//! cases are appended to the files in tests/promises; no line is ever changed.

mod api;
mod cases;
mod corrections;
mod exhaustive;
mod material;
mod order;
mod record;
mod sound;
