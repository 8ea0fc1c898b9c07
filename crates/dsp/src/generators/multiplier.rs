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

impl Multiplier<5> {
    /// The thesis's chain of four multipliers, `G1·x·(1 + G2·x·(1 + G3·x·(1 + G4·x)))`.
    pub fn from_gains([g1, g2, g3, g4]: [f32; 4]) -> Self {
        let (square, cube, fourth) = (g1 * g2, g1 * g2 * g3, g1 * g2 * g3 * g4);
        Self {
            harmonics: [
                square / 2.0 + 0.375 * fourth,
                g1 + 0.75 * cube,
                (square + fourth) / 2.0,
                cube / 4.0,
                fourth / 8.0,
            ],
        }
    }

    /// The gains of the chain that gives these harmonics, DC aside. Some sets have none.
    pub fn gains(&self) -> Option<[f32; 4]> {
        let [_, h1, h2, h3, h4] = self.harmonics;
        let (linear, square, cube, fourth) = (h1 - 3.0 * h3, 2.0 * h2 - 8.0 * h4, 4.0 * h3, 8.0 * h4);
        let gains = [linear, square / linear, cube / square, fourth / cube];
        gains.iter().all(|gain| gain.is_finite()).then_some(gains)
    }
}
