//! A recording that can be played at any speed, and the pitch that a recorded note really has.

use fundament_tracker::features::RATE_HZ;

use super::KEPT_RATE_HZ;
use crate::scene::{key_hz, peak};

/// A note's pitch is measured every 16 ms.
const STEP: usize = 96;
/// It is looked for this far from where the note's name says, in semitones.
const SEARCHED_KEYS: f32 = 0.7;
/// A stretch that repeats less well than this has no pitch of its own.
const PITCHED_LIKENESS: f32 = 0.8;
/// A note that repeats this well after half its period is really an octave higher.
const OCTAVE_LIKENESS: f32 = 0.97;

/// Starts with its sound, and peaks at 1.
#[derive(Clone)]
pub struct Recording(Vec<f32>);

impl Recording {
    pub fn new(samples: &[f32]) -> Self {
        let top = peak(samples);
        let is_sound = |sample: &f32| sample.abs() > (0.002 * top).max(1e-6);
        let (Some(first), Some(last)) = (samples.iter().position(is_sound), samples.iter().rposition(is_sound)) else {
            return Self(Vec::new());
        };
        Self(samples[first..=last].iter().map(|sample| sample / top).collect())
    }

    pub fn is_silent(&self) -> bool {
        self.0.is_empty()
    }

    /// How many of the tracker's samples it lasts.
    pub fn length(&self) -> f32 {
        self.0.len() as f32 * RATE_HZ / KEPT_RATE_HZ
    }

    /// Its value so many of the tracker's samples after its start, from a Catmull-Rom spline.
    pub fn at(&self, age: f32) -> f32 {
        let place = age * (KEPT_RATE_HZ / RATE_HZ);
        let (index, part) = (place as usize, place - place as usize as f32);
        let Some(&[a, b, c, d]) = self.0.get(index..).and_then(<[f32]>::first_chunk) else { return 0.0 };
        b + 0.5 * part * (c - a + part * (2.0 * a - 5.0 * b + 4.0 * c - d + part * (3.0 * (b - c) + d - a)))
    }

    /// The whole of it at this speed.
    pub fn played(&self, speed: f32) -> Vec<f32> {
        (0..(self.length() / speed) as usize).map(|age| self.at(age as f32 * speed)).collect()
    }

    /// At each step, the period near this one at which it repeats best, and how well.
    fn periods(&self, period: f32) -> Vec<(f32, f32)> {
        // A lag of several periods is known more exactly.
        let count = (100.0 / period).ceil();
        let (lag, reach) = (count * period, count * period * ((SEARCHED_KEYS / 12.0).exp2() - 1.0));
        let (lags, width) = ((lag - reach) as usize..(lag + reach) as usize + 2, (1.5 * lag) as usize);
        let at_step = |centre: usize| {
            let start = centre.saturating_sub((width + lag as usize) / 2);
            let samples = self.0.get(start..start + width + lags.end)?;
            let curve: Vec<f32> = lags.clone().map(|lag| likeness(&samples[..width], &samples[lag..])).collect();
            let best = (1..curve.len() - 1).max_by(|a, b| curve[*a].total_cmp(&curve[*b]))?;
            let [before, top, after] = [curve[best - 1], curve[best], curve[best + 1]];
            let offset = (0.5 * (after - before) / (2.0 * top - before - after).max(1e-9)).clamp(-1.0, 1.0);
            Some((((lags.start + best) as f32 + offset) / count, top))
        };
        (0..).step_by(STEP).map_while(at_step).collect()
    }

    /// How well its first half second repeats after about this many samples.
    fn likeness_after(&self, period: f32) -> f32 {
        let stretch = &self.0[..self.0.len().min(KEPT_RATE_HZ as usize / 2)];
        let later = |lag: f32| -> Vec<f32> {
            (0..stretch.len()).map(|age| self.at((age as f32 + lag - 1.0) * RATE_HZ / KEPT_RATE_HZ)).collect()
        };
        (-8..=8i8).map(|step| likeness(stretch, &later(period * (1.0 + 0.004 * f32::from(step))))).fold(-1.0, f32::max)
    }
}

fn likeness(first: &[f32], second: &[f32]) -> f32 {
    let sums = first
        .iter()
        .zip(second)
        .fold([0.0, 1e-20, 1e-20], |[both, one, other], (a, b)| [both + a * b, one + a * a, other + b * b]);
    sums[0] / (sums[1].sqrt() * sums[2].sqrt())
}

/// A recorded note.
pub struct Sample {
    pub recording: Recording,
    /// The pitch that it has for most of its length.
    pub hz: f32,
    /// Its pitch at each step.
    pitches_hz: Vec<f32>,
}

impl Sample {
    /// Measures a note that is said to be this key. Samples are often some cents out, and now and then an octave.
    pub fn tuned(recording: &Recording, key: f32) -> Option<Self> {
        if recording.length() < 0.15 * RATE_HZ {
            return None;
        }
        let named = KEPT_RATE_HZ / key_hz(key);
        let [half, whole, double] = [0.5, 1.0, 2.0].map(|periods| recording.likeness_after(periods * named));
        let period = match () {
            () if half > OCTAVE_LIKENESS => named / 2.0,
            () if double > PITCHED_LIKENESS && 1.0 - double < 0.4 * (1.0 - whole) => 2.0 * named,
            () => named,
        };
        let steps = recording.periods(period);
        let mut clear: Vec<f32> = steps.iter().filter(|step| step.1 > PITCHED_LIKENESS).map(|step| step.0).collect();
        clear.sort_by(f32::total_cmp);
        let usual = clear.get(clear.len() / 2).copied().unwrap_or(period);
        let hz_of =
            |&(period, likeness): &(f32, f32)| KEPT_RATE_HZ / if likeness > PITCHED_LIKENESS { period } else { usual };
        Some(Self {
            recording: recording.clone(),
            hz: KEPT_RATE_HZ / usual,
            pitches_hz: steps.iter().map(hz_of).collect(),
        })
    }

    /// Its pitch so many of the tracker's samples after its start.
    pub fn hz_at(&self, age: f32) -> f32 {
        let step = (age * KEPT_RATE_HZ / RATE_HZ / STEP as f32 + 0.5) as usize;
        self.pitches_hz.get(step).copied().unwrap_or(self.hz)
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use super::*;

    #[test]
    fn finds_the_real_pitch_of_a_note_that_is_out_by_cents_or_an_octave() {
        for hz in [56.0, 28.0, 111.0] {
            let wave =
                |age: u16| (1..5u8).map(|k| (TAU * f32::from(k) * hz * f32::from(age) / KEPT_RATE_HZ).sin()).sum();
            let sample = Sample::tuned(&Recording::new(&(0..6000).map(wave).collect::<Vec<f32>>()), 33.0).unwrap();
            assert!((1200.0 * (sample.hz / hz).log2()).abs() < 1.0, "{hz}: {}", sample.hz);
        }
    }
}
