//! The scope's picture: a few cycles of a held note, standing still, or one whole hit.

use std::f32::consts::{PI, TAU};

use fundament_display::peak;
use fundament_ui::signal::Recorder;

use super::hit::{HitEnds, LONGEST_HIT_S};

/// How much the recorders must keep: the longest hit, and the frame in which it is found.
pub const PAST_S: f32 = LONGEST_HIT_S + 0.4;
/// More than the scope's panel is wide.
const POINTS: usize = 400;
/// Keeps a hit's attack off the left edge.
const LEAD_IN_S: f32 = 0.004;
/// After a hit, a note must sound for this long before the scope shows it.
const HIT_PRIORITY_S: f32 = 1.6;
/// The stretch that is shown of a sound that is neither a note nor a hit.
const FREE_RUN_S: f32 = 0.05;
/// The sub two octaves down repeats after this many cycles of the note.
const SUB_CYCLES: u8 = 4;
/// With the input under this (−70 dBFS), the last hit stays up.
const QUIET: f32 = 3e-4;
/// There is a gap between notes where the peak of this time is under this ratio (−26 dB) of the last second's.
const GAP_S: f32 = 0.02;
const GAP_RATIO: f32 = 0.05;

/// What the scope locks on to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Follow {
    /// Hits while there are any, and otherwise the note.
    #[default]
    Auto,
    /// The note.
    Note,
    /// Hits.
    Hit,
    /// The side-chain's last kick, with the bass and their sum.
    Kick,
}

/// A stretch of the input and the output.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    /// Samples at equal steps, of the input and then of the output. They are empty until there is a sound.
    pub traces: [Vec<f32>; 2],
    /// The time from the first step to the last.
    pub duration_s: f32,
}

impl Picture {
    /// Takes a stretch that is given in samples from the start of the recorders.
    fn take(recorders: [&Recorder; 2], start: f32, length: f32) -> Self {
        let step = length / (POINTS - 1) as f32;
        let trace =
            |samples: &[f32]| (0..POINTS).map(|point| sample_at(samples, start + point as f32 * step, step)).collect();
        Self {
            traces: recorders.map(|recorder| trace(recorder.samples())),
            duration_s: length / recorders[0].rate_hz(),
        }
    }

    fn distance(&self, other: &Self) -> f32 {
        self.traces[1].iter().zip(&other.traces[1]).map(|(a, b)| (a - b).abs()).sum()
    }
}

/// Between samples, a straight line; over several, the largest, so that no peak is lost.
fn sample_at(samples: &[f32], place: f32, step: f32) -> f32 {
    let at = |index: usize| samples.get(index).copied().unwrap_or(0.0);
    let index = place as usize;
    if step < 3.0 {
        return at(index) + place.fract() * (at(index + 1) - at(index));
    }
    (index..(place + step) as usize)
        .map(at)
        .fold(0.0, |most: f32, sample| if sample.abs() > most.abs() { sample } else { most })
}

pub struct Scope {
    hits: HitEnds,
    hit: Picture,
    since_hit_s: f32,
    cycles: Picture,
    shows_hit: bool,
}

impl Scope {
    pub(super) fn new(rate_hz: f32) -> Self {
        let (hit, cycles) = Default::default();
        Self { hits: HitEnds::new(rate_hz), hit, since_hit_s: f32::INFINITY, cycles, shows_hit: false }
    }

    pub fn picture(&self) -> &Picture {
        if self.shows_hit { &self.hit } else { &self.cycles }
    }

    /// Looks at the `count` newest samples of the input and the output, with the hits that began among them.
    pub(super) fn hear(
        &mut self,
        recorders: [&Recorder; 2],
        count: usize,
        hit_ages: &[usize],
        note_hz: Option<f32>,
        has_sub: bool,
        follow: Follow,
    ) {
        let input = recorders[0];
        let (rate_hz, end) = (input.rate_hz(), input.samples().len() as f32);
        if peak(input.latest(FREE_RUN_S)) > QUIET {
            self.since_hit_s += count as f32 / rate_hz;
        }
        if let Some(ago) = self.hits.hear(input.newest(count), hit_ages) {
            self.hit = Picture::take(recorders, end - ago.end as f32 - LEAD_IN_S * rate_hz, ago.len() as f32);
            self.since_hit_s = 0.0;
        }
        self.shows_hit = follow == Follow::Hit || (follow == Follow::Auto && self.since_hit_s < HIT_PRIORITY_S);
        // Between notes, the last picture stays up.
        if self.shows_hit || peak(input.latest(GAP_S)) <= QUIET.max(GAP_RATIO * peak(input.latest(LONGEST_HIT_S))) {
            return;
        }
        self.cycles = match note_hz {
            Some(hz) => self.steady_cycles(recorders, rate_hz / hz, if has_sub { SUB_CYCLES } else { 1 }),
            None => Picture::take(recorders, end - FREE_RUN_S * rate_hz - 1.0, FREE_RUN_S * rate_hz),
        };
    }

    /// Cycles that start where the fundamental rises through zero. With a sub, the output repeats only after several,
    /// so it takes the start that looks most like the last picture.
    fn steady_cycles(&self, recorders: [&Recorder; 2], period: f32, repeats_after: u8) -> Picture {
        let samples = recorders[0].samples();
        let length = period * f32::from(repeats_after.max(2));
        let first = samples.len().saturating_sub((4.0 * period) as usize);
        let crossing = first as f32 + rising_crossing(&samples[first..], period);
        let latest = crossing + period * ((samples.len() as f32 - 2.0 - length - crossing) / period).floor();
        let pictures =
            (0..repeats_after).map(|back| Picture::take(recorders, latest - f32::from(back) * period, length));
        pictures.min_by(|a, b| a.distance(&self.cycles).total_cmp(&b.distance(&self.cycles))).unwrap_or_default()
    }
}

/// A place, in samples, where the component of this period rises through zero.
fn rising_crossing(samples: &[f32], period: f32) -> f32 {
    let (mut sine_part, mut cosine_part) = (0.0, 0.0);
    for (index, sample) in samples.iter().enumerate() {
        let windowed = sample * (PI * (index as f32 + 0.5) / samples.len() as f32).sin().powi(2);
        let (sine, cosine) = (TAU * index as f32 / period).sin_cos();
        (sine_part, cosine_part) = (sine_part + windowed * sine, cosine_part + windowed * cosine);
    }
    -cosine_part.atan2(sine_part) / TAU * period
}
