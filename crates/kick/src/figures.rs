//! A kick's note and length, measured on all of it. This allocates, so it is not for the audio thread.

use std::f32::consts::TAU;

use fundament_signal::units::{db_to_gain, frames};
use num_complex::Complex32;
use rustfft::FftPlanner;

use crate::shape::FADED_DB;

/// The body is what lies under this frequency between these ages, by when most of the sweep has passed.
const BODY_HZ: f32 = 130.0;
const BODY_S: [f32; 2] = [0.04, 0.6];
/// The length goes by the lows under this, whose level is their mean over this time.
const LOWS_HZ: f32 = 250.0;
const LEVEL_S: f32 = 0.005;
/// The pitch from moment to moment is that of what lies under this, over this time to either side.
const SWEEP_HZ: f32 = 400.0;
const PITCH_REACH_S: f32 = 0.006;
/// A body has a pitch if it has the first fraction of the kick's energy, −24 dB, and the second of all that sounds with
/// it, which a chord or a bright note does not. It also has to lie over this frequency.
const BODY_FRACTIONS: [f32; 2] = [0.004, 0.35];
const MIN_HZ: f32 = 20.0;
/// Unlike a swell or a rumble, it has reached this fraction of its peak by this age.
const STRUCK_FRACTION: f32 = 0.85;
const STRUCK_S: f32 = 0.2;
/// The filters ring for less than this.
const RINGING_S: f32 = 0.1;
/// The bands are worked out at about this rate, and there is a [`Moment`] for every so many of their samples.
const RATE_HZ: f32 = 2000.0;
const MOMENT_SAMPLES: usize = 2;

/// One moment of a kick.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// The time since the hit.
    pub age_s: f32,
    /// The pitch.
    pub hz: f32,
    /// The amplitude of the lows against their peak.
    pub level: f32,
}

/// What one kick is.
#[derive(Clone, Debug, PartialEq)]
pub struct Figures {
    /// The mean frequency of its body, weighted by power.
    pub hz: f32,
    /// Whether it has a body for that to be the pitch of.
    pub is_pitched: bool,
    /// How long it takes for its lows to stay 30 dB under their peak.
    pub length_s: f32,
    /// Its course until then.
    pub moments: Vec<Moment>,
}

impl Figures {
    /// Measures a kick that starts with the first of these samples.
    pub fn of(samples: &[f32], sample_rate_hz: f32) -> Self {
        let ratio = (sample_rate_hz / RATE_HZ) as usize;
        let rate_hz = sample_rate_hz / ratio as f32;
        let [body, lows, sweep] = analytic_bands(samples, sample_rate_hz, ratio, [BODY_HZ, LOWS_HZ, SWEEP_HZ]);
        let around = |index: usize, reach_s: f32| {
            index.saturating_sub(frames(reach_s, rate_hz))..lows.len().min(index + frames(reach_s, rate_hz) + 1)
        };
        let mean_level = |index: usize| {
            let stretch = &lows[around(index, LEVEL_S / 2.0)];
            stretch.iter().map(|z| z.norm()).sum::<f32>() / stretch.len() as f32
        };
        let levels: Vec<f32> = (0..lows.len()).map(mean_level).collect();
        let peak = levels.iter().copied().fold(0.0, f32::max);
        let length = levels.iter().rposition(|level| *level > peak * db_to_gain(-FADED_DB)).map_or(0, |last| last + 1);
        let moment = |index: usize| Moment {
            age_s: index as f32 / rate_hz,
            hz: mean_hz(&sweep[around(index, PITCH_REACH_S)], rate_hz),
            level: levels[index] / peak,
        };

        let [start, end] = BODY_S.map(|age_s| frames(age_s, rate_hz).min(body.len()));
        let energy = |samples: &[f32]| samples.iter().map(|sample| sample * sample).sum::<f32>();
        let body_energy = body[start..end].iter().map(Complex32::norm_sqr).sum::<f32>() * ratio as f32 / 2.0;
        let has_body = (BODY_FRACTIONS.into_iter().zip([0, start]))
            .all(|(fraction, from)| body_energy > fraction * energy(&samples[from * ratio..end * ratio]));
        let is_struck = levels.iter().take(frames(STRUCK_S, rate_hz)).any(|level| *level > STRUCK_FRACTION * peak);
        let hz = mean_hz(&body[start..end], rate_hz);
        Self {
            hz,
            is_pitched: has_body && is_struck && hz > MIN_HZ,
            length_s: length as f32 / rate_hz,
            moments: (0..length).step_by(MOMENT_SAMPLES).map(moment).collect(),
        }
    }
}

fn mean_hz(signal: &[Complex32], rate_hz: f32) -> f32 {
    signal.array_windows().map(|[earlier, later]| later * earlier.conj()).sum::<Complex32>().arg() * rate_hz / TAU
}

/// The analytic signal under each of these frequencies, with no delay, and one sample for every `ratio` frames.
fn analytic_bands<const N: usize>(
    samples: &[f32],
    sample_rate_hz: f32,
    ratio: usize,
    tops_hz: [f32; N],
) -> [Vec<Complex32>; N] {
    let length = ((samples.len() + 2 * frames(RINGING_S, sample_rate_hz)) / ratio).next_power_of_two();
    let (mut planner, mut spectrum) = (FftPlanner::new(), vec![Complex32::ZERO; length * ratio]);
    spectrum.iter_mut().zip(samples).for_each(|(bin, sample)| bin.re = *sample);
    planner.plan_fft_forward(spectrum.len()).process(&mut spectrum);
    tops_hz.map(|top_hz| {
        // A fourth-order Butterworth filter, run forwards and backwards.
        let gain = |bin: usize| {
            let hz = bin as f32 * sample_rate_hz / spectrum.len() as f32;
            (if bin == 0 { 1.0 } else { 2.0 }) / (spectrum.len() as f32 * (1.0 + (hz / top_hz).powi(8)))
        };
        let mut band: Vec<Complex32> = (0..length).map(|bin| spectrum[bin] * gain(bin)).collect();
        planner.plan_fft_inverse(length).process(&mut band);
        band.truncate(samples.len() / ratio);
        band
    })
}
