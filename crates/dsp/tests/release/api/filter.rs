//! `fundament_dsp::filter`.

use std::fmt::Debug;

use fundament_dsp::filter::{BUTTERWORTH_4_Q, BUTTERWORTH_6_Q, BUTTERWORTH_Q, Cascade, Section, Svf, cascade_response};
use num_complex::Complex64;

use super::Auto;

const _: [f64; 2] = BUTTERWORTH_4_Q;
const _: [f64; 3] = BUTTERWORTH_6_Q;
const _: f64 = BUTTERWORTH_Q;

fields!(Section { corner_hz: f64, q: f64, high: f64, band: f64, low: f64 });
implements!(Section: Auto + Clone + Copy + Debug + PartialEq);
const _: fn(f64, f64) -> Section = Section::low_pass;
const _: fn(f64, f64) -> Section = Section::high_pass;
const _: fn(f64, f64) -> Section = Section::band_pass;
const _: fn(f64, f64, f64) -> Section = Section::bell;
const _: fn(Section, f64) -> Section = Section::faded;
const _: fn(&Section, f64, f64) -> Complex64 = Section::response;
const _: fn(&Section, f64) -> Complex64 = Section::analog_response;

const _: fn(&[Section], f64, f64) -> Complex64 = cascade_response;

implements!(Cascade<2>: Auto + Clone + Copy + Debug + Default);
const _: fn([Section; 2], f64) -> Cascade<2> = Cascade::new;
const _: fn(&mut Cascade<2>, [Section; 2], f64) = Cascade::tune;
const _: fn(&mut Cascade<2>) = Cascade::reset;
const _: fn(&mut Cascade<2>, f64) -> f64 = Cascade::process;
const _: fn(&mut Cascade<2>, &mut [f32]) = Cascade::process_block;

implements!(Svf: Auto + Clone + Copy + Debug + Default);
const _: fn(Section, f64) -> Svf = Svf::new;
const _: fn(&mut Svf, Section, f64) = Svf::tune;
const _: fn(&mut Svf) = Svf::reset;
const _: fn(&mut Svf, f64) -> f64 = Svf::process;
