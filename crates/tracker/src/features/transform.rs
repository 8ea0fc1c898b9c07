//! The power in each bin of a window of the newest samples, and the frequency that the bin really holds.
//!
//! One complex transform `Z` carries two real signals, whose own transforms are
//!
//! ```text
//! A[k] = (Z[k] + conj Z[−k]) / 2        B[k] = (Z[k] − conj Z[−k]) / 2j
//! ```
//!
//! They are the samples under the window and under its slope. Where no frequencies are wanted, they are the even and the
//! odd samples instead, and the transform is half as long.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use fundament_signal::lanes::*;
use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

/// The window peaks this far along, so that it leans towards the newest sample.
const PEAK_FRACTION: f32 = 0.66;

#[derive(Clone)]
pub(super) struct Transform {
    fft: Arc<dyn Fft<f32>>,
    /// The weights of each point's two parts. They include the halving in `A` and `B`.
    weights: Box<[[f32; 2]]>,
    /// What joins the even and the odd samples' transforms, if that is what the two are.
    twiddles: Option<Box<[[[f32; LANES]; 2]]>>,
    /// `Z`, with its first bin repeated after its last.
    points: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
    /// Each bin's power, and that times its frequency in bins. Both end in a vector of zeros.
    pub bins: [Box<[f32]>; 2],
}

/// The window's weight at a sample, before it is scaled.
fn window(at: f32, length: usize) -> f32 {
    (PI * ((at + 1.0) / (length + 1) as f32).powf(0.5f32.ln() / PEAK_FRACTION.ln())).sin().max(0.0).powf(1.6)
}

impl Transform {
    /// For a window of an even `length`, which zeros pad to `size`. A sine then reads its amplitude.
    pub fn new([length, size]: [usize; 2], has_frequencies: bool) -> Self {
        let gain = (0..length).map(|at| window(at as f32, length)).sum::<f32>().recip();
        let weight = |at: f32| gain * window(at, length);
        let slope = |at: f32| (weight(at + 0.5) - weight(at - 0.5)) * size as f32 / TAU;
        let (points, weights) = if has_frequencies {
            (size, (0..length).map(|at| [weight(at as f32), slope(at as f32)]).collect())
        } else {
            (size / 2, (0..length).step_by(2).map(|at| [weight(at as f32), weight(at as f32 + 1.0)]).collect())
        };
        let twiddle = |first: usize| {
            [f32::cos, f32::sin]
                .map(|part| std::array::from_fn(|lane| part(-TAU * (first + lane) as f32 / size as f32)))
        };
        let fft = FftPlanner::new().plan_fft_forward(points);
        Self {
            weights,
            twiddles: (!has_frequencies).then(|| (0..points).step_by(LANES).map(twiddle).collect()),
            points: vec![Complex32::ZERO; points + 1].into(),
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()].into(),
            bins: [(); 2].map(|()| vec![0.0; size / 2 + LANES].into()),
            fft,
        }
    }

    /// Transforms the last of these samples.
    #[inline(always)]
    pub fn take(&mut self, samples: &[f32]) {
        let size = self.points.len() - 1;
        let (windowed, padding) = self.points.split_at_mut(self.weights.len());
        let points = windowed.iter_mut().zip(&self.weights);
        if self.twiddles.is_some() {
            let pairs = samples[samples.len() - 2 * self.weights.len()..].as_chunks().0;
            points.zip(pairs).for_each(|((point, [re, im]), [even, odd])| *point = Complex32::new(even * re, odd * im));
        } else {
            let samples = &samples[samples.len() - self.weights.len()..];
            points
                .zip(samples)
                .for_each(|((point, [re, im]), sample)| *point = Complex32::new(sample * re, sample * im));
        }
        padding.fill(Complex32::ZERO);
        self.fft.process_with_scratch(&mut self.points[..size], &mut self.scratch);
        self.points[size] = self.points[0];
    }

    /// Works out the [bins](Self::bins).
    #[inline(always)]
    pub fn measure<S: Simd>(&mut self, simd: S) {
        let [powers, moments] = self.bins.each_mut().map(|bins| bins.as_chunks_mut::<LANES>().0);
        let count = powers.len() - 1;
        let halves = self.points.as_chunks::<LANES>().0.iter().zip(self.points.as_rchunks::<LANES>().1.iter().rev());
        for (index, (ahead, mirrored)) in halves.enumerate().take(count) {
            let (ahead, mirrored) = (ComplexLanes::from_points(simd, ahead), ComplexLanes::from_points(simd, mirrored));
            let mirrored = ComplexLanes { re: mirrored.re.reverse(), im: -mirrored.im.reverse() };
            let (first, difference) = (ahead + mirrored, ahead - mirrored);
            let second = ComplexLanes { re: difference.im, im: -difference.re };
            if let Some(twiddles) = &self.twiddles {
                powers[index] = second.mul_add(ComplexLanes::load(simd, &twiddles[index]), first).norm_sqr().to_array();
            } else {
                // Reassignment: the transform under the window's slope says how far a partial is from the bin.
                let (power, bins) = (first.norm_sqr(), counting(simd, (index * LANES) as f32));
                (powers[index], moments[index]) =
                    (power.to_array(), (bins * power - (second * first.conj()).im).to_array());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn a_sine_reads_its_power_and_its_frequency() {
        for (has_frequencies, bin) in [(false, 40.0), (true, 40.0), (true, 40.3), (false, 219.0)] {
            let samples: Vec<_> = (0..400).map(|at| 0.5 * (TAU * bin * at as f32 / 512.0 + 1.0).sin()).collect();
            let mut transform = Transform::new([320, 512], has_frequencies);
            transform.take(&samples);
            dispatch!(Level::new(), simd => transform.measure(simd));
            let [power, moment] = transform.bins.each_ref().map(|bins| bins[bin as usize]);
            assert!(bin.fract() != 0.0 || (power - 0.25).abs() < 1e-3, "{bin}: {power}");
            assert!(!has_frequencies || (moment / power - bin).abs() < 0.01, "{bin}: {}", moment / power);
        }
    }
}
