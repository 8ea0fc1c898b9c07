//! `fundament_dsp::response`.

use std::fmt::Debug;

use fundament_dsp::filter::Section;
use fundament_dsp::params::Settings;
use fundament_dsp::response::{Curve, floor_hz, speaker};

use super::Auto;

const _: fn(f32, f32) -> f32 = floor_hz;

variants!(.. Curve: Band Focus Tone Speaker Bass MonoBelow Sub Res);
implements!(Curve: Auto + Clone + Copy + Debug + PartialEq + Eq);
const _: fn(Curve, &Settings, f64, f64) -> f64 = Curve::gain;

const _: fn(f32) -> [Section; 2] = speaker;
