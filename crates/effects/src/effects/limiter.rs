//! The biquad's two limiters, with the constants of utokusa's BiquadLimiter.

use std::f64::consts::LN_10;

const NEPERS_PER_DB: f64 = LN_10 / 20.0;
const RELEASE_S: f64 = 0.2;
/// A reduction this small has been released. It must be tiny, because a millionth of a decibel in the loop still
/// detunes a low filter.
const RELEASED_DB: f64 = 1e-12;

/// A soft-knee limiter that smooths its gain in decibels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limiter {
    threshold_db: f64,
    knee_db: f64,
    /// The amplitude at which the knee starts.
    knee_foot: f64,
    attack_pole: f64,
    release_pole: f64,
    gain_db: f64,
}

impl Limiter {
    /// The one inside the feedback loop.
    pub fn in_loop(sample_rate_hz: f64) -> Self {
        Self::new(0.0, 6.0, 0.002, sample_rate_hz)
    }

    /// The one after the loop. It attacks at once, so it alone bounds an unstable filter.
    pub fn after_loop(sample_rate_hz: f64) -> Self {
        Self::new(3.0, 3.0, 0.0, sample_rate_hz)
    }

    fn new(threshold_db: f64, knee_db: f64, attack_s: f64, sample_rate_hz: f64) -> Self {
        // Times run from 10 to 90 %, which is a factor of nine.
        let [attack_pole, release_pole] =
            [attack_s, RELEASE_S].map(|time_s| 9f64.powf(-1.0 / (sample_rate_hz * time_s)));
        let knee_foot = ((threshold_db - knee_db / 2.0) * NEPERS_PER_DB).exp();
        Self { threshold_db, knee_db, knee_foot, attack_pole, release_pole, gain_db: 0.0 }
    }

    pub fn reset(&mut self) {
        self.gain_db = 0.0;
    }

    #[inline]
    pub fn process(&mut self, input: f64) -> f64 {
        let target_db = if input.abs() > self.knee_foot {
            match input.abs().ln() / NEPERS_PER_DB - self.threshold_db {
                over_db if over_db > self.knee_db / 2.0 => -over_db,
                over_db => -(over_db + self.knee_db / 2.0).powi(2) / (2.0 * self.knee_db),
            }
        } else if self.gain_db > -RELEASED_DB {
            return input;
        } else {
            0.0
        };
        let pole = if target_db <= self.gain_db { self.attack_pole } else { self.release_pole };
        self.gain_db = pole * self.gain_db + (1.0 - pole) * target_db;
        input * (self.gain_db * NEPERS_PER_DB).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: f64 = 48_000.0;

    fn gain_db_after(limiter: &mut Limiter, level_db: f64, seconds: f64) -> f64 {
        let input = 10f64.powf(level_db / 20.0);
        let output = (0..(seconds * RATE) as usize).fold(0.0, |_, _| limiter.process(input));
        20.0 * (output / input).log10()
    }

    #[test]
    fn the_static_curves_are_the_published_ones() {
        let in_loop =
            [(-3.0, -3.0), (0.0, -0.75), (3.0, 0.0), (12.0, 0.0)].map(|point| (Limiter::in_loop(RATE), point));
        let after_loop = [(1.5, 1.5), (3.0, 2.625), (4.5, 3.0)].map(|point| (Limiter::after_loop(RATE), point));
        for (mut limiter, (input_db, output_db)) in in_loop.into_iter().chain(after_loop) {
            let settled_db = input_db + gain_db_after(&mut limiter, input_db, 0.1);
            assert!((settled_db - output_db).abs() < 1e-6, "{input_db} dB gave {settled_db} dB");
        }
    }

    #[test]
    fn attack_and_release_each_cover_a_factor_of_nine() {
        let mut limiter = Limiter::in_loop(RATE);
        assert!((gain_db_after(&mut limiter, 18.0, 0.002) + 16.0).abs() < 1e-6);
        gain_db_after(&mut limiter, 18.0, 0.1);
        assert!((gain_db_after(&mut limiter, -20.0, 0.2) + 2.0).abs() < 1e-6);
        assert!((gain_db_after(&mut Limiter::after_loop(RATE), 18.0, 1.5 / RATE) + 15.0).abs() < 1e-6);
    }
}
