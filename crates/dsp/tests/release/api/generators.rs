//! `fundament_dsp::generators`.

use std::fmt::Debug;

use fundament_dsp::generators::{Divider, Envelope, FullWaveIntegrator, IntegrateDump, Multiplier, Shape, Shaper};

use super::Auto;

implements!(Divider: Auto + Clone + Copy + Debug + Default);
const _: fn(&mut Divider) = Divider::restart;
const _: fn(&mut Divider, f32) -> f32 = Divider::process;

implements!(Envelope: Auto + Clone + Copy + Debug);
const _: fn(f32, f32, f32) -> Envelope = Envelope::new;
const _: fn(&mut Envelope) = Envelope::reset;
const _: fn(&Envelope) -> f32 = Envelope::level;
const _: fn(&mut Envelope, f32) -> f32 = Envelope::process;

fields!(Multiplier<5> { harmonics: [f32; 5] });
implements!(Multiplier<5>: Auto + Clone + Copy + Debug + PartialEq);
const _: fn(&Multiplier<5>, f32) -> f32 = Multiplier::process;
const _: fn([f32; 4]) -> Multiplier<5> = Multiplier::from_gains;
const _: fn(&Multiplier<5>) -> Option<[f32; 4]> = Multiplier::gains;

implements!(FullWaveIntegrator: Auto + Clone + Copy + Debug);
const _: fn(f32) -> FullWaveIntegrator = FullWaveIntegrator::new;
const _: fn(&mut FullWaveIntegrator) = FullWaveIntegrator::reset;
const _: fn(&mut FullWaveIntegrator, f32) -> f32 = FullWaveIntegrator::process;

implements!(IntegrateDump: Auto + Clone + Debug);
const _: fn(usize, f32) -> IntegrateDump = IntegrateDump::new;
const _: fn(&mut IntegrateDump) = IntegrateDump::reset;
const _: fn(&mut IntegrateDump, f32) -> f32 = IntegrateDump::process;

const _: Shape = Shape::HalfWave;
const _: Shape = Shape::FullWave;
const _: fn(f32) -> Shape = |limit| Shape::Clipper { limit };
const _: fn(f32) -> Shape = |gain| Shape::Tanh { gain };
implements!(Shape: Auto + Clone + Copy + Debug + PartialEq);
const _: fn(Shape, f64) -> f64 = Shape::at;

implements!(Shaper: Auto + Clone + Copy + Debug);
const _: fn(Shape) -> Shaper = Shaper::new;
const _: fn(&mut Shaper, Shape) = Shaper::set_shape;
const _: fn(&mut Shaper, f32) -> f32 = Shaper::process;

const _: fn(&Multiplier<3>, f32) -> f32 = Multiplier::process;
