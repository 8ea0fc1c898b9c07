//! Joins the lows of one signal to the highs of another.
//!
//! The two halves are a fifth-order Butterworth pair, made of two all-passes. They add up to a flat level whether the
//! signals are alike or have nothing in common.

use fundament_signal::filter::{Cascade, Section};

/// The Qs of the fifth-order filter's two pairs of poles.
const QS: [f64; 2] = [0.618_033_988_749_895, 1.618_033_988_749_895];

#[derive(Clone, Copy, Default)]
pub(crate) struct Split {
    even: Cascade<1>,
    odd: Cascade<2>,
}

impl Split {
    pub fn tune(&mut self, corner_hz: f64, sample_rate_hz: f64) {
        let [gentle, sharp] = QS.map(|q| Section { corner_hz, q, high: 1.0, band: -q.recip(), low: 1.0 });
        let first_order = Section { corner_hz, q: 0.5, high: -1.0, band: 0.0, low: 1.0 };
        self.even.tune([gentle], sample_rate_hz);
        self.odd.tune([first_order, sharp], sample_rate_hz);
    }

    pub fn reset(&mut self) {
        self.even.reset();
        self.odd.reset();
    }

    #[inline]
    pub fn join(&mut self, lows_of: f32, highs_of: f32) -> f32 {
        let (lows_of, highs_of) = (f64::from(lows_of), f64::from(highs_of));
        ((self.even.process(lows_of + highs_of) + self.odd.process(lows_of - highs_of)) / 2.0) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::Split;

    #[test]
    fn each_half_is_a_fifth_order_butterworth_filter() {
        for hz in [150.0, 600.0, 1200.0f64] {
            let power = |[of_lows, of_highs]: [f32; 2]| {
                let mut split = Split::default();
                split.tune(600.0, 96_000.0);
                let sine = (0..19_200).map(|frame| (std::f64::consts::TAU * hz * f64::from(frame) / 96e3).sin() as f32);
                let joined: Vec<f32> = sine.map(|sample| split.join(of_lows * sample, of_highs * sample)).collect();
                joined[9600..].iter().map(|sample| f64::from(*sample).powi(2)).sum::<f64>() / 4800.0
            };
            let lows = (1.0 + (hz / 600.0).powi(10)).recip();
            for (weights, expected) in [([1.0, 0.0], lows), ([0.0, 1.0], 1.0 - lows), ([1.0, 1.0], 1.0)] {
                assert!((power(weights) / expected - 1.0).abs() < 0.01, "{hz} Hz, {weights:?}");
            }
        }
    }
}
