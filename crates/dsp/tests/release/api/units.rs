//! `fundament_dsp::units`.

use fundament_dsp::units::{SILENT_DB, db_to_gain, frames, gain_to_db, level_to_gain, one_pole_step};

const _: f32 = SILENT_DB;

const _: fn(f32) -> f32 = db_to_gain;
const _: fn(f32) -> f32 = gain_to_db;
const _: fn(f32) -> f32 = level_to_gain;
const _: fn(f32, f32) -> usize = frames;
const _: fn(f32, f32) -> f32 = one_pole_step;
