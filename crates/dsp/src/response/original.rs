//! What `phase` and `bass` do to the original. What is added has to keep in step with that.

use std::f64::consts::{PI, TAU};

use num_complex::{Complex32, Complex64};

use super::sections::{bass_shelf, shelf_root};
use crate::filter::Section;
use crate::glide::named_controls;
use crate::params::{Id, Mode, Settings};

/// The whole phase shift holds up to this fraction of the cutoff, and this far beyond, which the filter's window blurs.
pub(crate) const WHOLE_SHIFT_FRACTION: f32 = 2.0 / 3.0;
const BLUR_HZ: f32 = 15.0;
/// It then runs out over as many hertz as the cutoff has, and at least these. Any steeper, and the level would dip.
const MIN_RUN_OUT_HZ: f32 = 120.0;
/// An all-pass for a tiny angle would need a corner at DC or beyond hearing. It stays within these, and fades out.
const ALL_PASS_CORNERS_HZ: [f32; 2] = [2.0, 20_000.0];
/// Two equal first-order all-passes, which do not ring.
const ALL_PASS_Q: f64 = 0.5;

/// The frequencies between which the shift runs out.
fn run_out_hz(cutoff_hz: f32) -> [f32; 2] {
    let start_hz = WHOLE_SHIFT_FRACTION * cutoff_hz + BLUR_HZ;
    [start_hz, start_hz + cutoff_hz.max(MIN_RUN_OUT_HZ)]
}

/// The angle by which a frequency is shifted.
pub(crate) fn shift_rad(phase_rad: f32, cutoff_hz: f32, hz: f32) -> f32 {
    let [start_hz, end_hz] = run_out_hz(cutoff_hz);
    phase_rad * ((end_hz - hz) / (end_hz - start_hz)).clamp(0.0, 1.0)
}

/// The impulse response of that shift less the untouched signal, from `reach` samples after its centre backwards.
///
/// It is the inverse Fourier transform of a constant phase, and of one that then falls in a straight line.
pub(crate) fn shift_taps(phase_rad: f32, cutoff_hz: f32, reach: usize, rate_hz: f32) -> impl Iterator<Item = f32> {
    let phase = f64::from(phase_rad);
    let [start, end] = run_out_hz(cutoff_hz).map(|hz| TAU * f64::from(hz / rate_hz));
    let (delay, (sin, cos)) = (phase / (end - start), phase.sin_cos());
    let steps = [start, end].map(|step| Complex64::cis(-step));
    let mut waves = [start * reach as f64 + phase, end * reach as f64].map(Complex64::cis);
    (0..=2 * reach).map(move |index| {
        let (time, difference) = (reach as f64 - index as f64, waves[0].im - waves[1].im);
        waves = [waves[0] * steps[0], waves[1] * steps[1]];
        let constant = if time == 0.0 { start * cos - end } else { (difference - sin) / time };
        let falling =
            if (time - delay).abs() < 1e-4 { (end - start) * (end * delay).cos() } else { difference / (delay - time) };
        ((constant + falling) / PI) as f32
    })
}

/// The corner in octaves above 1 Hz, and the depth, of the two all-passes that shift one frequency by an angle and
/// leave the highest alone: first the one for a lead, then the one for a lag.
pub(crate) fn all_pass_tuning(shift_rad: f32, hz: f32) -> [f32; 4] {
    let [lowest_hz, highest_hz] = ALL_PASS_CORNERS_HZ;
    let [lead, lag] = [shift_rad, -shift_rad].map(|angle| if angle > 0.0 { (angle / 4.0).tan() } else { 0.0 });
    let [lead_hz, lag_hz] = [(hz * lead).max(lowest_hz), (hz / lag).min(highest_hz)];
    [lead_hz.log2(), hz * lead / lead_hz, lag_hz.log2(), lag_hz * lag / hz]
}

pub(crate) fn all_passes([lead_octaves, lead_depth, lag_octaves, lag_depth]: [f32; 4]) -> [Section; 2] {
    [(lead_octaves, lead_depth), (lag_octaves, lag_depth)].map(|(octaves, depth)| {
        let corner_hz = octaves.exp2().into();
        Section { corner_hz, q: ALL_PASS_Q, high: 1.0, band: -ALL_PASS_Q.recip(), low: 1.0 }.faded(depth.into())
    })
}

named_controls! {
    /// An [`OriginalPath`] as it glides. The cutoff is in octaves above 1 Hz.
    pub(crate) struct PathControls { cutoff_octaves, shelf_root, phase_rad }
}

impl PathControls {
    pub fn of(settings: &Settings) -> Self {
        let (cutoff_octaves, phase_rad) = (settings[Id::Cutoff].log2(), settings[Id::Phase].to_radians());
        Self { cutoff_octaves, shelf_root: shelf_root(settings), phase_rad }
    }
}

/// The controls that change a note's phase on its way to the sum.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OriginalPath {
    pub mode: Mode,
    pub cutoff_hz: f32,
    pub shelf_root: f32,
    pub phase_rad: f32,
}

impl OriginalPath {
    pub fn new(mode: Mode, PathControls { cutoff_octaves, shelf_root, phase_rad }: PathControls) -> Self {
        Self { mode, cutoff_hz: cutoff_octaves.exp2(), shelf_root, phase_rad }
    }

    #[inline(always)]
    pub fn is_flat(&self) -> bool {
        (self.shelf_root, self.phase_rad) == (1.0, 0.0)
    }

    /// What happens to one partial of a note, where the fundamental is the first.
    #[inline(always)]
    pub fn response(&self, note_hz: f32, order: f32) -> Complex32 {
        if self.is_flat() { Complex32::ONE } else { self.work_out(note_hz, order) }
    }

    fn work_out(&self, note_hz: f32, order: f32) -> Complex32 {
        let (hz, shift_at) = (f64::from(order * note_hz), |hz| shift_rad(self.phase_rad, self.cutoff_hz, hz));
        let shift = if self.phase_rad == 0.0 {
            Complex64::ONE
        } else if self.mode == Mode::Live && order > 1.0 {
            all_passes(all_pass_tuning(shift_at(note_hz), note_hz))
                .iter()
                .map(|section| section.analog_response(hz))
                .product()
        } else {
            Complex64::cis(shift_at(order * note_hz).into())
        };
        let [half_shelf, _] = bass_shelf(self.cutoff_hz, self.shelf_root);
        let response = shift * half_shelf.analog_response(hz).powi(2);
        Complex32::new(response.re as f32, response.im as f32)
    }
}
