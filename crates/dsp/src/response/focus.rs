//! How the locked generator weights a harmonic by where it lands.

use fearless_simd::{Level, dispatch};

use crate::lanes::*;
use crate::params::{Id, Settings};

/// The roof against `speaker` at half drive. Drive moves it an octave either way.
const ROOF_RATIO: f32 = 3.0;

/// The small speaker's own response, under an eighth-order roof.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Focus {
    speaker_hz: f32,
    roof_hz: f32,
    /// What a harmonic keeps wherever it lands.
    unfocused: f32,
}

/// What [`Focus::new`] takes: the speaker in hertz, then focus and drive from 0 to 1.
pub(crate) fn controls(settings: &Settings) -> [f32; 3] {
    [settings[Id::Speaker], settings[Id::Focus] / 100.0, settings[Id::Drive] / 100.0]
}

impl Focus {
    pub fn new([speaker_hz, focus, drive]: [f32; 3]) -> Self {
        let roof_hz = speaker_hz * ROOF_RATIO * (2.0 * drive - 1.0).exp2();
        Self { speaker_hz, roof_hz, unfocused: (1.0 - focus).powi(3) }
    }

    /// Under this the gain falls away. It sinks to 0 Hz as focus is let go.
    #[inline(always)]
    pub fn start_hz(&self) -> f32 {
        self.speaker_hz * (1.0 - self.unfocused).powi(8)
    }

    /// Above this the gain is 75 dB down or more.
    #[inline(always)]
    pub fn end_hz(&self) -> f32 {
        if self.unfocused == 0.0 { 3.0 * self.roof_hz } else { f32::INFINITY }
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
        let (speaker, roof) = (eighth_power(hz * self.speaker_hz.recip()), eighth_power(hz * self.roof_hz.recip()));
        (speaker / ((speaker + 1.0) * roof.mul_add(roof, 1.0))).sqrt().mul_add(1.0 - self.unfocused, self.unfocused)
    }
}

pub(super) fn gain(settings: &Settings, hz: f64) -> f64 {
    dispatch!(Level::baseline(), simd => Focus::new(controls(settings)).gains(splat(simd, hz as f32))[0].into())
}
