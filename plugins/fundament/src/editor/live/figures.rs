//! The two figures that say whether it worked: loudness gained on the small speaker, and peak level spent.

use fundament_display::peak;
use fundament_dsp::analysis::{LevelMeter, Span};
use fundament_dsp::engine::UnsupportedRate;
use fundament_dsp::params::{Listen, ParamId};
use fundament_dsp::{Id, Layout, Settings};

/// Digits that change faster than this cannot be read.
const READING_INTERVAL_S: f32 = 0.3;
/// The figures hold still while the input is under this (−60 dBFS).
const QUIET: f32 = 1e-3;
/// The sound has changed a great deal if what is added is this much louder than the input.
const OVERDONE_LU: f32 = 1.5;
/// So has it if the lows are cut this far, to about half their loudness.
const OVERDONE_CUT_DB: f32 = -9.0;

pub struct Figures {
    /// Of the input, the output, and what is added.
    meters: [LevelMeter; 3],
    input_peak: f32,
    due_in_s: f32,
    pub reading: Option<[f32; 2]>,
    pub is_overdone: bool,
}

impl Figures {
    pub fn new(sample_rate_hz: f32) -> Result<Self, UnsupportedRate> {
        let meter = || LevelMeter::new(sample_rate_hz, Layout::Stereo, Id::Speaker.param().default, Span::Recent);
        Ok(Self {
            meters: [meter()?, meter()?, meter()?],
            input_peak: 0.0,
            due_in_s: READING_INTERVAL_S,
            reading: None,
            is_overdone: false,
        })
    }

    pub fn hear(
        &mut self,
        [input, output]: [[&[f32]; 2]; 2],
        [harmonics, sub]: [&[f32]; 2],
        settings: &Settings,
        elapsed_s: f32,
    ) {
        // The output is then no longer the result. The meters wait, and go on where they left off.
        if settings.choice::<Listen>(Id::Listen) != Listen::All {
            return;
        }
        let added: Vec<f32> = harmonics.iter().zip(sub).map(|(harmonics, sub)| harmonics + sub).collect();
        for (meter, channels) in self.meters.iter_mut().zip(&[input, output, [&added, &added]]) {
            meter.set_speaker(settings[Id::Speaker]);
            meter.add(channels);
        }
        self.input_peak = input.into_iter().map(peak).fold(self.input_peak, f32::max);
        self.due_in_s -= elapsed_s;
        if self.due_in_s <= 0.0 {
            if self.input_peak > QUIET {
                let [input, output, added] = self.meters.each_ref().map(LevelMeter::levels);
                let reading = [output.speaker_lufs - input.speaker_lufs, output.peak_dbfs - input.peak_dbfs];
                self.reading = reading.iter().all(|figure| figure.is_finite()).then_some(reading);
                self.is_overdone = !settings.is_on(Id::Bypass)
                    && (added.loudness_lufs - input.loudness_lufs > OVERDONE_LU
                        || settings[Id::Bass] < OVERDONE_CUT_DB);
            }
            (self.input_peak, self.due_in_s) = (0.0, READING_INTERVAL_S);
        }
    }
}
