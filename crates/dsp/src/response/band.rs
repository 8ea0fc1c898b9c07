//! The bass band, as each mode and generator takes it.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use fearless_simd::{Level, dispatch};
use num_complex::{Complex32, Complex64};

use super::sections::{high_pass_4, low_pass_4};
use crate::filter::{Section, cascade_response};
use crate::lanes::*;
use crate::params::{Generator, Id, Mode, Settings};

/// Studio's band ends over this many hertz to either side of the cutoff.
pub(crate) const STUDIO_SKIRT_HZ: f32 = 31.0;
/// The steep low-pass is 70 dB down, by this factor, from this many times its corner.
const STEEP_REJECTION: f64 = 3162.0;
pub(crate) const STEEP_STOP_RATIO: f32 = 1.66;

/// The floor in force, which is held half an octave under the cutoff.
pub fn floor_hz(floor_hz: f32, cutoff_hz: f32) -> f32 {
    floor_hz.min(cutoff_hz * FRAC_1_SQRT_2 as f32)
}

/// The floor in force and the cutoff.
pub(crate) fn edges_hz(settings: &Settings) -> [f32; 2] {
    [floor_hz(settings[Id::Floor], settings[Id::Cutoff]), settings[Id::Cutoff]]
}

/// A fade with the magnitude of an eighth-order Butterworth low-pass, at a frequency against its corner.
#[inline(always)]
pub(crate) fn fade(ratio: f32) -> f32 {
    (1.0 + ratio.clamp(0.1, 100.0).powi(16)).sqrt().recip()
}

/// The top of the locked generator's band: how much a partial counts at each of these frequencies.
#[inline(always)]
pub(crate) fn top_gains<S: Simd>(mode: Mode, cutoff_hz: f32, hz: Lanes<S>) -> Lanes<S> {
    match mode {
        Mode::Live => {
            // The magnitude of the steep low-pass, by way of the eighth Chebyshev polynomial.
            let mut ripple = (hz.max(1.0).recip() * (STEEP_STOP_RATIO * cutoff_hz)).max(1.0).min(10.0);
            for _ in 0..3 {
                ripple = (ripple * ripple).mul_add(2.0, -1.0);
            }
            (ripple - 1.0) / ripple.mul_add(ripple, STEEP_REJECTION.powi(2) as f32).sqrt()
        }
        Mode::Studio => smooth_steps(cutoff_hz + STUDIO_SKIRT_HZ, cutoff_hz - STUDIO_SKIRT_HZ, hz),
        Mode::Poly => smooth_steps(1.2 * cutoff_hz, 0.8 * cutoff_hz, hz),
    }
}

/// The power that each of a note's first partials has in that band.
#[inline(always)]
pub(crate) fn powers_in_band<S: Simd>(simd: S, mode: Mode, cutoff_hz: f32, hz: f32, powers: &[f32; LANES]) -> Lanes<S> {
    let gains = top_gains(mode, cutoff_hz, counting(simd, 1.0) * hz);
    gains * gains * load(simd, powers)
}

/// The filter that gives the hit voice its band: a sinc under Hann's window, which passes positive frequencies only.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HitBand {
    /// How far its impulse response reaches to either side.
    pub reach_s: f32,
    /// Where it is 6 dB down: on its way to the negative frequencies, and at the top.
    edges_hz: [f32; 2],
}

impl HitBand {
    #[inline(always)]
    pub fn of(mode: Mode, cutoff_hz: f32) -> Self {
        match mode {
            Mode::Live => Self { reach_s: 0.0255, edges_hz: [10.0, 1.07 * cutoff_hz] },
            Mode::Studio => Self { reach_s: 0.034, edges_hz: [5.0, 1.05 * cutoff_hz] },
            Mode::Poly => Self { reach_s: 0.05, edges_hz: [5.0, 1.25 * cutoff_hz] },
        }
    }

    /// Its taps from the centre on; those before are their conjugates. The output's magnitude is a note's amplitude.
    pub fn taps(self, tap_rate_hz: f32) -> impl Iterator<Item = Complex32> {
        let ([bottom_hz, top_hz], [reach_s, tap_rate_hz]) =
            (self.edges_hz.map(f64::from), [self.reach_s, tap_rate_hz].map(f64::from));
        let steps = [top_hz, bottom_hz, 0.5 / reach_s].map(|hz| Complex64::cis(TAU * hz / tap_rate_hz));
        let mut phasors = [Complex64::ONE; 3];
        let later = (1..=(reach_s * tap_rate_hz) as usize).map(move |tap| {
            phasors = [0, 1, 2].map(|index| phasors[index] * steps[index]);
            let [top, bottom, hann] = phasors;
            (top - bottom) * Complex64::new(0.0, -(1.0 + hann.re) / (TAU * tap as f64))
        });
        let taps = std::iter::once(Complex64::from(2.0 * (top_hz - bottom_hz) / tap_rate_hz)).chain(later);
        taps.map(|tap| Complex32::new(tap.re as f32, tap.im as f32))
    }

    /// Its gain at these frequencies, to within 0.02.
    #[inline(always)]
    pub fn gains<S: Simd>(self, hz: Lanes<S>) -> Lanes<S> {
        let ([bottom_hz, top_hz], skirt_hz) = (self.edges_hz, 0.77 / self.reach_s);
        smooth_steps(bottom_hz - skirt_hz, bottom_hz + skirt_hz, hz)
            - smooth_steps(top_hz - skirt_hz, top_hz + skirt_hz, hz)
    }
}

/// An eighth-order inverse Chebyshev low-pass, 3 dB down at its corner. It delays by less than a Butterworth filter
/// half as steep.
pub(crate) fn steep_low_pass(corner_hz: f32) -> [Section; 4] {
    let spread = STEEP_REJECTION.asinh() / 8.0;
    let stop_hz = f64::from(corner_hz) * spread.cosh();
    [7.0, 5.0, 3.0, 1.0].map(|odd| {
        let (sin, cos) = (odd * PI / 16.0).sin_cos();
        let inverse_pole = Complex64::new(spread.sinh() * sin, spread.cosh() * cos);
        let size = inverse_pole.norm();
        let (q, high) = (size / (2.0 * inverse_pole.re), (cos / size).powi(2));
        Section { corner_hz: stop_hz / size, q, high, band: 0.0, low: 1.0 }
    })
}

/// The middle of the notes that an analytic filter has to serve.
pub(crate) fn centre_hz(cutoff_hz: f32) -> f64 {
    const LOWEST_NOTE_HZ: f64 = 25.0;
    (LOWEST_NOTE_HZ * f64::from(cutoff_hz)).sqrt()
}

/// Bergen's two band-passes, which he centres on the arithmetic mean of the edges.
pub(crate) fn bergen([floor_hz, cutoff_hz]: [f32; 2]) -> [Section; 2] {
    let width = f64::from(cutoff_hz / floor_hz);
    [Section::band_pass(f64::from(floor_hz + cutoff_hz) / 2.0, width.sqrt() / (width - 1.0)); 2]
}

/// Fourth-order edges, for the other published generators.
pub(crate) fn butterworth([floor_hz, cutoff_hz]: [f32; 2]) -> [Section; 4] {
    let ([first, second], [third, fourth]) = (high_pass_4(floor_hz), low_pass_4(cutoff_hz));
    [first, second, third, fourth]
}

pub(super) fn gain(settings: &Settings, hz: f64, sample_rate_hz: f64) -> f64 {
    let edges_hz @ [floor_hz, cutoff_hz] = edges_hz(settings);
    let through = |sections: &[Section]| cascade_response(sections, hz, sample_rate_hz).norm();
    match settings.choice(Id::Generator) {
        Generator::Locked => {
            let mode = settings.choice(Id::Mode);
            let top = dispatch!(Level::baseline(), simd => top_gains(mode, cutoff_hz, splat(simd, hz as f32))[0]);
            (top * fade(floor_hz / hz as f32)).into()
        }
        Generator::IntegrateDump => through(&bergen(edges_hz)),
        _ => through(&butterworth(edges_hz)),
    }
}
