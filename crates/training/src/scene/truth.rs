//! What the network should say of each moment of a scene.

use std::f32::consts::TAU;

use fearless_simd::{Level, dispatch};
use fundament_tracker::features::{HOP, RATE_HZ};
use fundament_tracker::partials::{Partials, Window};
use fundament_tracker::pitches::{PITCHES, place_of};
use num_complex::Complex32;

use super::{LENGTH, Scene, Signal, peak};

/// A drum has a pitch where its frequency spreads by less than this fraction of itself within two hops.
const MAX_DRUM_SPREAD: f32 = 0.3;
/// And where it has at least this fraction of its highest power, −40 dB.
const MIN_DRUM_POWER: f32 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pitch {
    /// At this place among the candidates, with lows of this amplitude.
    Note {
        place: f32,
        level: f32,
    },
    /// A drum's, while no note plays.
    Drum {
        place: f32,
    },
    None,
}

#[derive(Clone, Copy, Debug)]
pub struct Truth {
    pub pitch: Pitch,
    /// The power in the lows of the bass, the drums and the rest.
    pub powers: [f32; 3],
    /// How many samples ago the bass was last struck.
    pub note_age: usize,
}

impl Scene {
    /// Nothing, where any answer would do.
    pub fn truth(&self, simd: Level, time: isize) -> Option<Truth> {
        let time = usize::try_from(time).ok().filter(|time| (self.judged_from..LENGTH).contains(time))?;
        let powers @ [bass, drums, rest] = self.powers.each_ref().map(|powers| powers[time]);
        let place = |hz: f32| Some(place_of(hz)).filter(|place| (0.0..(PITCHES - 1) as f32).contains(place));
        let hz = self.note_hz[time];
        let pitch = match (place(hz), place(self.drums_hz[time])) {
            (Some(place), _) => {
                let window = Window { centre: time as f32, period: RATE_HZ / hz, smoothing: 0.5 * RATE_HZ / hz };
                Pitch::Note {
                    place,
                    level: dispatch!(simd, simd => Partials::measure(simd, &self.bass, window).lows_amplitude(hz)),
                }
            }
            (None, Some(place)) if drums > bass + rest => Pitch::Drum { place },
            _ => Pitch::None,
        };
        let struck = self.attacks.iter().rfind(|attack| **attack <= time).unwrap_or(&0);
        Some(Truth { pitch, powers, note_age: time - struck })
    }
}

/// The mean of these values over a hop to either side.
fn smoothed(values: impl Iterator<Item = f32>) -> Signal {
    let sums: Vec<f64> = values.scan(0.0, |sum, value| Some(std::mem::replace(sum, *sum + f64::from(value)))).collect();
    let mean =
        |time: usize| (sums[(time + HOP).min(sums.len() - 1)] - sums[time.saturating_sub(HOP)]) / (2 * HOP) as f64;
    (0..LENGTH).map(|time| mean(time) as f32).collect()
}

pub(super) fn powers(lows: &[Complex32]) -> Signal {
    smoothed(lows.iter().map(Complex32::norm_sqr))
}

/// The frequency of an analytic signal with these powers wherever it is nearly one sine, and zero elsewhere.
pub(super) fn pitches_hz(lows: &[Complex32], powers: &[f32]) -> Signal {
    let steps = || lows.windows(2).map(|pair| pair[1] * pair[0].conj());
    let [re, im] = [smoothed(steps().map(|step| step.re)), smoothed(steps().map(|step| step.im))];
    let sizes = smoothed(lows.windows(2).map(|pair| (pair[0].norm_sqr() + pair[1].norm_sqr()) / 2.0));
    let least_power = MIN_DRUM_POWER * peak(powers);
    let hz_at = |time: usize| {
        if powers[time] <= least_power {
            return 0.0;
        }
        let (length, step_rad) = Complex32::new(re[time], im[time]).to_polar();
        let spread_rad = (2.0 * (1.0 - length / sizes[time]).max(0.0)).sqrt();
        if spread_rad < MAX_DRUM_SPREAD * step_rad { step_rad * RATE_HZ / TAU } else { 0.0 }
    };
    // Every fourth sample is fine enough.
    (0..LENGTH).step_by(4).flat_map(|time| [hz_at(time + 2); 4]).collect()
}
