//! The two figures that say whether it worked: loudness gained on the small speaker, and peak level spent.
//!
//! A bass has next to nothing on a small speaker between its attacks, so over a few seconds the gain swings by tens of
//! decibels. The figures are therefore integrated, as Learn's are, over all that was lately heard with one setting.

use std::collections::VecDeque;

use fundament_display::peak;
use fundament_dsp::analysis::{LevelMeter, Levels, Span};
use fundament_dsp::engine::UnsupportedRate;
use fundament_dsp::params::{Listen, ParamId};
use fundament_dsp::{Id, Layout, Settings};

use super::stretch::Stretch;

/// Digits that change faster than this cannot be read.
const READING_INTERVAL_S: f32 = 0.3;
/// The figures hold still while the input is under this (−60 dBFS).
const QUIET: f32 = 1e-3;
/// After a silence of this length, what comes next is measured by itself.
const PAUSE_S: f32 = 2.0;
/// By now a new setting has come through the longest latency, and has glided into place.
const SETTLING_S: f32 = 0.3;
/// Integrated loudness needs one block of this length. Until then, as while a knob turns, the last 3 s stand in.
const FIRST_BLOCK_S: f32 = 0.45;
/// A new stretch starts this often, and the one before it is read. So the figures cover this much, or up to twice it.
const STRETCH_S: f32 = 15.0;
/// Integrated loudness reads nothing under this.
const GATE_LUFS: f32 = -70.0;
/// The sound has changed a great deal if what is added is this much louder than the input.
const OVERDONE_LU: f32 = 1.5;
/// So has it if the lows are cut this far, to about half their loudness.
const OVERDONE_CUT_DB: f32 = -9.0;

/// How much louder the small speaker plays the output than the input.
pub fn speaker_gain_lu(input: Levels, output: Levels) -> f32 {
    output.speaker_lufs.max(GATE_LUFS) - input.speaker_lufs.max(GATE_LUFS)
}

pub struct Figures {
    sample_rate_hz: f32,
    /// The last 3 s of the input, the output, and what is added.
    recent: [LevelMeter; 3],
    /// At most two, the older first.
    stretches: VecDeque<Stretch>,
    settings: Settings,
    settling_s: f32,
    input_peak: f32,
    quiet_s: f32,
    due_in_s: f32,
    pub reading: Option<[f32; 2]>,
    pub is_overdone: bool,
}

impl Figures {
    pub fn new(sample_rate_hz: f32) -> Result<Self, UnsupportedRate> {
        let meter = || LevelMeter::new(sample_rate_hz, Layout::Stereo, Id::Speaker.param().default, Span::Recent);
        Ok(Self {
            sample_rate_hz,
            recent: [meter()?, meter()?, meter()?],
            stretches: VecDeque::new(),
            settings: Settings::default(),
            settling_s: 0.0,
            input_peak: 0.0,
            quiet_s: 0.0,
            due_in_s: READING_INTERVAL_S,
            reading: None,
            is_overdone: false,
        })
    }

    /// Takes the real settings, also in silence. What was measured with others no longer counts.
    pub fn follow(&mut self, settings: &Settings) {
        let settings = settings.with_choice(Id::Listen, Listen::All);
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.stretches.clear();
            self.settling_s = SETTLING_S;
            if !self.is_current() {
                (self.reading, self.is_overdone) = (None, false);
            }
        }
    }

    /// Whether the reading is of what is playing, and not held from before a silence, a solo or a comparison.
    pub fn is_current(&self) -> bool {
        self.quiet_s < PAUSE_S
    }

    /// Some audio is missing before the next.
    pub fn cut(&mut self) {
        self.stretches.iter_mut().for_each(Stretch::cut);
    }

    /// `is_result` says whether the output is the whole result of the real settings.
    pub fn hear(
        &mut self,
        [input, output]: [[&[f32]; 2]; 2],
        [harmonics, sub]: [&[f32]; 2],
        is_result: bool,
        elapsed_s: f32,
    ) {
        // The meters wait, and go on where they left off.
        if !is_result {
            (self.settling_s, self.quiet_s) = (SETTLING_S, PAUSE_S);
            return self.cut();
        }
        let is_settled = self.settling_s <= 0.0;
        self.settling_s -= elapsed_s;
        let input_peak = input.into_iter().map(peak).fold(0.0, f32::max);
        if !is_settled && !self.is_current() {
            return;
        }
        self.quiet_s = if input_peak > QUIET { 0.0 } else { self.quiet_s + elapsed_s };
        let added: Vec<f32> = harmonics.iter().zip(sub).map(|(harmonics, sub)| harmonics + sub).collect();
        for (meter, channels) in self.recent.iter_mut().zip(&[input, output, [&added, &added]]) {
            meter.set_speaker(self.settings[Id::Speaker]);
            meter.add(channels);
        }
        if !self.is_current() {
            self.stretches.clear();
        } else if is_settled {
            self.integrate([input, output], elapsed_s);
        }
        self.input_peak = self.input_peak.max(input_peak);
        self.due_in_s -= elapsed_s;
        if self.due_in_s <= 0.0 {
            if self.input_peak > QUIET {
                self.read();
            }
            (self.input_peak, self.due_in_s) = (0.0, READING_INTERVAL_S);
        }
    }

    fn integrate(&mut self, stereo: [[&[f32]; 2]; 2], elapsed_s: f32) {
        if self.stretches.back().is_none_or(|newest| newest.heard_s >= STRETCH_S) {
            if self.stretches.len() == 2 {
                self.stretches.pop_front();
            }
            self.stretches.extend(Stretch::new(self.sample_rate_hz, self.settings[Id::Speaker]));
        }
        self.stretches.iter_mut().for_each(|stretch| stretch.hear(stereo, elapsed_s));
    }

    fn read(&mut self) {
        let [input, output, added] = self.recent.each_ref().map(LevelMeter::levels);
        self.is_overdone = !self.settings.is_on(Id::Bypass)
            && (added.loudness_lufs - input.loudness_lufs > OVERDONE_LU || self.settings[Id::Bass] < OVERDONE_CUT_DB);
        let stretch = self.stretches.front().filter(|stretch| stretch.heard_s >= FIRST_BLOCK_S);
        let [input, output] = stretch.map_or([input, output], Stretch::levels);
        let reading = [speaker_gain_lu(input, output), output.peak_dbfs - input.peak_dbfs];
        self.reading = reading.iter().all(|figure| figure.is_finite()).then_some(reading);
    }
}
