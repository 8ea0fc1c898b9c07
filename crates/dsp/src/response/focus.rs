//! How the locked generator weights a harmonic by where it lands.

use fearless_simd::{Level, dispatch};

use crate::glide::named_controls;
use crate::lanes::*;
use crate::params::{Id, Settings};

/// The low-pass's corner against `speaker` at half drive. Drive moves it an octave either way.
const LOW_PASS_RATIO: f32 = 3.0;

/// The small speaker's own response, under an eighth-order low-pass.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Focus {
    speaker_hz: f32,
    low_pass_hz: f32,
    /// What a harmonic keeps wherever it lands.
    unfocused: f32,
}

named_controls! {
    /// A [`Focus`] as it glides. Focus and drive run from 0 to 1.
    pub(crate) struct FocusControls { speaker_hz, focus, drive }
}

impl FocusControls {
    pub fn of(settings: &Settings) -> Self {
        Self {
            speaker_hz: settings[Id::Speaker],
            focus: settings[Id::Focus] / 100.0,
            drive: settings[Id::Drive] / 100.0,
        }
    }
}

impl Focus {
    pub fn new(FocusControls { speaker_hz, focus, drive }: FocusControls) -> Self {
        let low_pass_hz = speaker_hz * LOW_PASS_RATIO * (2.0 * drive - 1.0).exp2();
        Self { speaker_hz, low_pass_hz, unfocused: (1.0 - focus).powi(3) }
    }

    /// Under this the gain falls away. It sinks to 0 Hz as focus is let go.
    #[inline(always)]
    pub fn start_hz(&self) -> f32 {
        self.speaker_hz * (1.0 - self.unfocused).powi(8)
    }

    /// Above this the gain is 75 dB down or more.
    #[inline(always)]
    pub fn end_hz(&self) -> f32 {
        if self.unfocused == 0.0 { 3.0 * self.low_pass_hz } else { f32::INFINITY }
    }

    /// The gain at eight frequencies.
    #[inline(always)]
    pub fn gains<S: Simd>(&self, hz: Lanes<S>) -> Lanes<S> {
        #[inline(always)]
        fn eighth_power<S: Simd>(ratio: Lanes<S>) -> Lanes<S> {
            // Further out the curve is flat or nothing, and its powers would leave the range of an f32.
            let ratio = ratio.max(0.01).min(20.0);
            let square = ratio * ratio;
            (square * square) * (square * square)
        }
        let (speaker, low_pass) =
            (eighth_power(hz * self.speaker_hz.recip()), eighth_power(hz * self.low_pass_hz.recip()));
        (speaker / ((speaker + 1.0) * low_pass.mul_add(low_pass, 1.0)))
            .sqrt()
            .mul_add(1.0 - self.unfocused, self.unfocused)
    }
}

pub(super) fn gain(settings: &Settings, hz: f64) -> f64 {
    dispatch!(Level::baseline(), simd => Focus::new(FocusControls::of(settings)).gains(splat(simd, hz as f32))[0].into())
}
