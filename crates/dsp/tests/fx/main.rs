//! Fundament FX against the equations of its effects.

mod biquad;
mod delays;
mod modulation;
mod path;
mod signal;
mod table;
mod tempo;
mod vocoder;
