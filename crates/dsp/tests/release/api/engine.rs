//! `fundament_dsp::engine`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;

use fundament_dsp::engine::{Engine, Layout, SAMPLE_RATES_HZ, Taps, UnsupportedRate, latency_frames};
use fundament_dsp::params::{Id, Mode, Settings};

use super::Auto;

fields! {
    .. Taps<'static> {
        input: [&'static [f32]; 2], harmonics: &'static [f32], sub: &'static [f32], sidechain: &'static [f32],
        output: [&'static [f32]; 2], duck_gain: f32, limiter_gain: f32
    }
}
implements!(Taps<'static>: Auto + Clone + Copy + Debug);

const _: RangeInclusive<f32> = SAMPLE_RATES_HZ;

variants!(Layout: Mono Stereo);
implements!(Layout: Auto + Clone + Copy + Debug + PartialEq + Eq);
const _: fn(Layout) -> usize = Layout::channels;
const _: usize = Layout::Mono.channels();

const _: fn(f32) -> UnsupportedRate = UnsupportedRate;
implements!(UnsupportedRate: Auto + Clone + Copy + Debug + PartialEq + Error + Display);

const _: fn(Mode, f32) -> usize = latency_frames;

implements!(Engine: Send + Sync + Unpin);
const _: fn(f32, Layout, &Settings) -> Result<Engine, UnsupportedRate> = Engine::new;
const _: fn(&mut Engine, &Settings) = Engine::set;
const _: fn(&mut Engine) = Engine::reset;
const _: fn(&Engine) -> usize = Engine::latency_frames;
const _: fn(&Engine) -> usize = Engine::tail_frames;
const _: fn(&mut Engine, &mut [&mut [f32]], &[&[f32]]) = Engine::process;
const _: fn(&mut Engine, &mut [&mut [f32]], &[&[f32]], &mut dyn FnMut(Taps<'_>)) = Engine::process_watched;

// The names at the crate's root are these same types.
const _: fn(fundament_dsp::Engine, fundament_dsp::Layout) -> (Engine, Layout) = |engine, layout| (engine, layout);
const _: fn(fundament_dsp::Id, fundament_dsp::Settings) -> (Id, Settings) = |id, settings| (id, settings);
