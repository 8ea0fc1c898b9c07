//! The multiplier of Chang's thesis: a polynomial that sets each harmonic by itself.

/// `Σ Hk·Tk(x)`, with the Chebyshev polynomials `Tk(cos θ) = cos kθ`.
///
/// A full-scale sine comes out with exactly these harmonics. At any other level they differ, so divide the input by
/// its envelope first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Multiplier<const N: usize> {
    /// `Hk` for `k` from 0, the DC, up.
    pub harmonics: [f32; N],
}

impl<const N: usize> Multiplier<N> {
    /// Shapes one sample.
    #[inline]
    pub fn process(&self, input: f32) -> f32 {
        // Clenshaw's recurrence.
        let input = f64::from(input);
        let step = |(newer, older): (f64, f64), &level: &f32| (f64::from(level) + 2.0 * input * newer - older, newer);
        let (newer, older) = self.harmonics.iter().rev().fold((0.0, 0.0), step);
        (newer - input * older) as f32
    }
}
