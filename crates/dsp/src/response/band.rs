//! The bass band, as each mode and generator takes it.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use num_complex::Complex64;

use super::{high_pass_4, low_pass_4};
use crate::filter::{Analytic, Section, cascade_response};
use crate::params::{Generator, Id, Mode, Settings};
use crate::units::smooth_step;

/// How far the studio band's impulse response reaches to either side.
pub(crate) const STUDIO_REACH_S: f64 = 0.0255;
/// Where the studio band is 6 dB down on its way to the negative frequencies.
const STUDIO_EDGE_HZ: f64 = 10.0;
/// The order of the live band's analytic filter: more would reject better and trail further.
pub(crate) const LIVE_ORDER: usize = 4;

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

/// How much a part of the poly band counts, at its pitch against the cutoff.
#[inline(always)]
pub(crate) fn poly_top(ratio: f32) -> f32 {
    smooth_step(1.25, 0.8, ratio)
}

/// The studio band's taps from its centre on; those before are their conjugates. Its magnitude is a note's amplitude.
pub(crate) fn studio_taps(cutoff_hz: f64, reach_s: f64, tap_rate_hz: f64) -> impl Iterator<Item = Complex64> {
    let steps = [cutoff_hz, STUDIO_EDGE_HZ, 0.5 / reach_s].map(|hz| Complex64::cis(TAU * hz / tap_rate_hz));
    let mut phasors = [Complex64::ONE; 3];
    let later = (1..=(reach_s * tap_rate_hz) as usize).map(move |tap| {
        phasors = [0, 1, 2].map(|index| phasors[index] * steps[index]);
        let [top, bottom, hann] = phasors;
        (top - bottom) * Complex64::new(0.0, -(1.0 + hann.re) / (TAU * tap as f64))
    });
    std::iter::once(Complex64::from(2.0 * (cutoff_hz - STUDIO_EDGE_HZ) / tap_rate_hz)).chain(later)
}

/// The live band's top: an eighth-order inverse Chebyshev low-pass, 3 dB down at the cutoff and 70 dB at 1.66 times
/// that. It delays by less than a Butterworth filter half as steep.
pub(crate) fn live_low_pass(cutoff_hz: f32) -> [Section; 4] {
    const REJECTION: f64 = 3162.0;
    let spread = REJECTION.asinh() / 8.0;
    let stop_hz = f64::from(cutoff_hz) * spread.cosh();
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
    let above_floor = f64::from(fade(floor_hz / hz as f32));
    match (settings.choice(Id::Generator), settings.choice(Id::Mode)) {
        (Generator::Locked, Mode::Live) => {
            above_floor * through(&live_low_pass(cutoff_hz)) * Analytic::<LIVE_ORDER>::gain(centre_hz(cutoff_hz), hz)
        }
        (Generator::Locked, Mode::Studio) => above_floor * studio_gain(cutoff_hz.into(), hz),
        (Generator::Locked, Mode::Poly) => above_floor * f64::from(poly_top(hz as f32 / cutoff_hz)),
        (Generator::IntegrateDump, _) => through(&bergen(edges_hz)),
        _ => through(&butterworth(edges_hz)),
    }
}

fn studio_gain(cutoff_hz: f64, hz: f64) -> f64 {
    /// The engine's taps lie about this close. Any spacing gives the same curve up to its first image.
    const TAP_RATE_HZ: f64 = 3000.0;
    if hz > TAP_RATE_HZ / 2.0 {
        return 0.0;
    }
    let step = Complex64::cis(-TAU * hz / TAP_RATE_HZ);
    let mut taps = studio_taps(cutoff_hz, STUDIO_REACH_S, TAP_RATE_HZ);
    let centre = taps.next().unwrap_or_default().re / 2.0;
    taps.fold((centre, step), |(sum, turn), tap| (sum + (tap * turn).re, turn * step)).0.abs()
}
