//! Finds the lowest strong partial: its pitch and its amplitude.
//!
//! A triangular window two periods long has double zeros at DC and at every overtone, so once it is nearly tuned it sees
//! the fundamental alone. (A Hann window's single zeros let an overtone 4 dB up pull it out of tune.) A few such
//! windows, half an octave apart, say roughly where the partial lies, and one more is tuned to it.

use std::f32::consts::{SQRT_2, TAU};

use fearless_simd::{Level, dispatch};
use num_complex::Complex32;

use crate::filter::Cascade;
use crate::history::History;
use crate::lanes::*;
use crate::response::low_pass_4;
use crate::units::{flushed, frames};

const RATE_HZ: f32 = 3000.0;
const ANTI_ALIAS_HZ: f32 = 700.0;
const LOWEST_PROBE_HZ: f32 = 30.0;
const PROBES: usize = 9;
/// The highest pitch that it can follow.
pub(super) const MAX_HZ: f32 = 500.0;
/// A probe answers for partials from a little under its own pitch to a little over the next one's.
const PROBE_SPAN: [f32; 2] = [0.7, 1.45];
/// A partial is strong from 12 dB under the strongest. The one being followed stays so to 22 dB.
const STRONG_SHARE: f32 = 0.25;
const FOLLOWED_SHARE: f32 = 0.08;
/// It is the same partial while it moves this little from one look to the next.
const FOLLOWED_SPAN: [f32; 2] = [0.85, 1.18];
/// A strong partial under this share of its pitch is another one.
const LOWER_RATIO: f32 = 0.7;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Partial {
    pub hz: f32,
    pub amplitude: f32,
}

/// Where a window may lie, as ages in frames.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    /// Where it should be centred.
    pub centre: usize,
    /// It never reaches newer than this.
    pub newest: usize,
    /// Nor older than this, if it has room.
    pub oldest: usize,
}

pub(super) struct Tracker {
    simd: Level,
    stride: usize,
    rate_hz: f32,
    anti_alias: Cascade<2>,
    frames_since_kept: usize,
    kept: History,
    followed_hz: f32,
}

impl Tracker {
    pub fn new(max_centre_frames: usize, sample_rate_hz: f32) -> Self {
        let stride = frames(RATE_HZ.recip(), sample_rate_hz);
        let rate_hz = sample_rate_hz / stride as f32;
        let longest_window = frames(2.0 / LOWEST_PROBE_HZ, rate_hz);
        Self {
            simd: Level::new(),
            stride,
            rate_hz,
            anti_alias: Cascade::new(low_pass_4(ANTI_ALIAS_HZ), sample_rate_hz.into()),
            frames_since_kept: 0,
            kept: History::new(2 * max_centre_frames / stride + longest_window + 4 * LANES),
            followed_hz: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.anti_alias.reset();
        self.kept.reset();
        self.frames_since_kept = 0;
        self.let_go();
    }

    /// Stops favouring the partial that it follows.
    pub fn let_go(&mut self) {
        self.followed_hz = 0.0;
    }

    #[inline]
    pub fn push(&mut self, sample: f32) {
        let smooth = self.anti_alias.process(sample.into());
        self.frames_since_kept += 1;
        if self.frames_since_kept == self.stride {
            self.frames_since_kept = 0;
            self.kept.push(flushed(smooth as f32));
        }
    }

    /// The lowest strong partial in a stretch. Those far over `max_hz` are not looked at.
    pub fn find(&mut self, stretch: Stretch, max_hz: f32) -> Option<Partial> {
        let probe_hz = |index: usize| LOWEST_PROBE_HZ * SQRT_2.powi(index as i32);
        let probes: [Partial; PROBES] = std::array::from_fn(|index| {
            if probe_hz(index) < 2.0 * max_hz { self.probe(probe_hz(index), stretch) } else { Partial::default() }
        });
        let strongest = probes.iter().map(|probe| probe.amplitude).fold(0.0, f32::max);
        let is_strong = |&(index, probe): &(usize, &Partial)| {
            probe.amplitude > strongest * STRONG_SHARE && is_within(PROBE_SPAN, probe.hz / probe_hz(index))
        };
        let rough = probes.iter().enumerate().find(is_strong).map(|(_, probe)| probe.hz);
        let tuned = |hz: f32| self.probe(hz.clamp(LOWEST_PROBE_HZ, 1.2 * MAX_HZ), stretch);

        // The partial that is followed stays, unless it fades or a lower one is strong.
        let stays = self.followed_hz > 0.0 && rough.is_none_or(|hz| hz > LOWER_RATIO * self.followed_hz);
        let followed = stays.then(|| tuned(self.followed_hz)).filter(|partial| {
            partial.amplitude > strongest * FOLLOWED_SHARE && is_within(FOLLOWED_SPAN, partial.hz / self.followed_hz)
        });
        let start_hz = followed.map(|partial| partial.hz).or_else(|| rough.map(|hz| tuned(hz).hz));
        let partial = start_hz.map(|hz| (hz, tuned(hz))).filter(|(hz, partial)| is_within(PROBE_SPAN, partial.hz / hz));
        self.followed_hz = partial.map_or(0.0, |(_, partial)| partial.hz);
        partial.map(|(_, partial)| partial)
    }

    /// What a window two periods of this pitch long sees. The pitch is its turn from one sample to the next.
    fn probe(&self, hz: f32, stretch: Stretch) -> Partial {
        dispatch!(self.simd, simd => self.probe_with(simd, hz, stretch))
    }

    #[inline(always)]
    fn probe_with<S: Simd>(&self, simd: S, hz: f32, stretch: Stretch) -> Partial {
        let period = self.rate_hz / hz;
        let reach = period + 0.5;
        let age = |frames: usize| (frames as f32 - self.frames_since_kept as f32) / self.stride as f32;
        let centre =
            age(stretch.centre).min(age(stretch.oldest) - reach).max(age(stretch.newest + self.stride) + reach);
        let newest = (centre - reach).ceil() as usize;
        let length = ((2.0 * reach) as usize + 1).next_multiple_of(LANES);
        let samples = self.kept.span(length + 1, newest);

        let mut offsets = counting(simd, centre - (newest + length - 1) as f32);
        let step = Complex32::cis(-TAU / period);
        let mut lane_phasor = Complex32::ONE;
        let mut phasor = ComplexLanes::from_fn(simd, |_| {
            lane_phasor *= step;
            lane_phasor
        });
        let stride = ComplexLanes::splat(simd, lane_phasor);
        let (mut before, mut now) = (ComplexLanes::zero(simd), ComplexLanes::zero(simd));
        for start in (0..length).step_by(LANES) {
            let kernel = phasor * triangle(offsets, period);
            before = before + kernel * load(simd, &samples[start..]);
            now = now + kernel * load(simd, &samples[start + 1..]);
            (phasor, offsets) = (phasor * stride, offsets + LANES as f32);
        }
        let (before, now) = (before.sum(), now.sum());
        let amplitude = 2.0 * now.norm_sqr().sqrt() / (period * period);
        Partial { hz: (now * before.conj()).arg() * self.rate_hz / TAU, amplitude }
    }
}

fn is_within([low, high]: [f32; 2], ratio: f32) -> bool {
    (low..high).contains(&ratio)
}

/// A triangle as high as it reaches to either side. Its corners are rounded over one sample, or they would alias.
#[inline(always)]
fn triangle<S: Simd>(offsets: Lanes<S>, reach: f32) -> Lanes<S> {
    let (distance, height) = (offsets.abs(), -offsets.abs() + reach);
    let (near_top, near_foot) = ((-distance + 0.5).max(0.0), (-height.abs() + 0.5).max(0.0));
    height.max(0.0) - near_top * near_top + near_foot * near_foot * 0.5
}
