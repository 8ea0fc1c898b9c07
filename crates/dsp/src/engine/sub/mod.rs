//! The sub: a tone one and two octaves down, restarted at each hit so that every hit gets the same one.

mod hits;
mod sine;
mod tracker;

use std::f32::consts::FRAC_PI_4;

use self::hits::Hits;
use self::sine::{Sine, SineControls};
use super::timing::Timing;
use crate::filter::{BUTTERWORTH_Q, Section, Stage};
use crate::generators::{Divider, Envelope};
use crate::glide::{Glide, Glides};
use crate::history::History;
use crate::params::{Id, Mode, Settings, SubGenerator};
use crate::response;
use crate::units::{flushed, level_to_gain, one_pole_step};

use super::CHUNK_FRAMES;

/// Once open, the gate stays so until the level is 4 dB under the threshold: further than a low note's ripple.
const GATE_CLOSING_SHARE: f32 = 0.63;
const GATE_FALL_TIME_S: f32 = 0.05;

pub(super) struct Sub {
    sample_rate_hz: f32,
    /// The sub has no use for more look-ahead than studio's; what it leaves over delays its source.
    lead_frames: usize,
    source_age_frames: usize,
    presence: Glide,
    /// The two octaves' gains, the phase, the highest note, the oscillator's pitch, its share, and the divider's share.
    controls: Glides<7>,
    threshold: f32,
    /// The source below the highest note, which the hits, the gate and the divider all go by.
    note_filter: Stage<1, 1>,
    notes: History,
    hits: Hits,
    gate_fall_step: f32,
    gate_level: f32,
    is_open: bool,
    sine: Sine,
    divider: Divider,
    divider_envelope: Envelope,
    filter: Stage<2, 4>,
}

impl Sub {
    pub fn new(timing: Timing) -> Self {
        let rate_hz = timing.sample_rate_hz;
        let max_lead_frames = Timing::new(Mode::Studio, rate_hz).lead_frames;
        Self {
            sample_rate_hz: rate_hz,
            lead_frames: 0,
            source_age_frames: 0,
            presence: Glide::new(0.0, rate_hz),
            controls: Glides::new(rate_hz),
            threshold: 0.0,
            note_filter: Stage::new(|[max_hz]| [Section::low_pass(max_hz.into(), BUTTERWORTH_Q)], rate_hz),
            notes: History::new(max_lead_frames + 1),
            hits: Hits::new(rate_hz),
            gate_fall_step: one_pole_step(GATE_FALL_TIME_S, rate_hz),
            gate_level: 0.0,
            is_open: false,
            sine: Sine::new(max_lead_frames, rate_hz),
            divider: Divider::default(),
            divider_envelope: Envelope::new(1.0, 1.0, rate_hz),
            filter: Stage::new(response::sub, rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let is = |generator: SubGenerator| f32::from(settings.choice::<SubGenerator>(Id::SubGenerator) == generator);
        self.controls.aim([
            level_to_gain(settings[Id::Sub]),
            level_to_gain(settings[Id::Sub2]),
            settings[Id::SubPhase].to_radians(),
            settings[Id::SubMax],
            settings[Id::SubFreq],
            is(SubGenerator::Osc),
            is(SubGenerator::Divider),
        ]);
        // These only steer an envelope, so they cannot step the sound.
        self.threshold = level_to_gain(settings[Id::SubThreshold]);
        let envelope =
            Envelope::new(settings[Id::SubAttack] / 1000.0, settings[Id::SubRelease] / 1000.0, self.sample_rate_hz);
        self.sine.envelope.time_like(&envelope);
        self.divider_envelope.time_like(&envelope);
        self.note_filter.set(true, [settings[Id::SubMax]]);
        self.filter.set(true, [settings[Id::SubFloor], settings[Id::SubLp]]);

        let is_in = settings.is_on(Id::Sub) || settings.is_on(Id::Sub2);
        if is_in && self.presence.rests_at(0.0) {
            self.restart();
        }
        self.presence.aim(is_in.into());
    }

    pub fn reset(&mut self, timing: Timing) {
        self.lead_frames = timing.lead_frames.min(Timing::new(Mode::Studio, self.sample_rate_hz).lead_frames);
        self.source_age_frames = timing.lead_frames - self.lead_frames;
        self.presence.settle();
        self.restart();
    }

    fn restart(&mut self) {
        self.controls.settle();
        self.note_filter.reset();
        self.notes.reset();
        self.hits.reset(self.lead_frames);
        (self.gate_level, self.is_open, self.divider) = (0.0, false, Divider::default());
        self.sine.reset();
        self.divider_envelope.reset();
        self.filter.reset();
    }

    /// Writes the sub for the newest frames of `source`. Returns whether it is on.
    pub fn process(&mut self, source: &History, output: &mut [f32]) -> bool {
        if self.presence.rests_at(0.0) {
            output.fill(0.0);
            return false;
        }
        let source = source.span(output.len(), self.source_age_frames);
        let notes = &mut [0.0; CHUNK_FRAMES][..output.len()];
        notes.copy_from_slice(source);
        self.note_filter.process(&mut [notes]);
        let mut controls = Controls::new(self.controls.values());
        for ((output, &source), &note) in output.iter_mut().zip(source).zip(notes.iter()) {
            if let Some(values) = self.controls.advance() {
                controls = Controls::new(values);
            }
            *output = self.next(source, flushed(note), &mut controls);
        }
        self.filter.process(&mut [output]);
        self.presence.scale(&mut [output]);
        true
    }

    /// Both generators always run, so that either can take over in the middle of a note.
    #[inline]
    fn next(&mut self, source: f32, newest_note: f32, controls: &mut Controls) -> f32 {
        let is_hit = self.hits.advance(newest_note.abs(), self.threshold);
        self.notes.push(newest_note);
        let note = self.notes.at(self.lead_frames);
        self.gate_level = note.abs().max(flushed(self.gate_level * (1.0 - self.gate_fall_step)));
        self.is_open = self.gate_level >= self.threshold * if self.is_open { GATE_CLOSING_SHARE } else { 1.0 };
        (controls.sine.is_open, controls.sine.input_peak) = (self.is_open, self.gate_level);
        let sine = self.sine.next(source, &self.hits, is_hit, &controls.sine);

        self.divider.process(note);
        if is_hit {
            self.divider.restart();
        }
        let level = self.divider_envelope.process(if self.is_open { note } else { 0.0 });
        let [sin, cos] = controls.phase;
        let octave = |octaves: u8| {
            let [square, ahead] = self.divider.squares(octaves);
            controls.sine.gains[usize::from(octaves) - 1] * (square * cos + ahead * sin)
        };
        // A square's fundamental is 4/π of its height.
        let squares = FRAC_PI_4 * level * (octave(1) + octave(2));
        sine * (1.0 - controls.divider_share) + squares * controls.divider_share
    }
}

/// [`Sub::controls`], unpacked.
struct Controls {
    sine: SineControls,
    /// The sine and cosine of the phase.
    phase: [f32; 2],
    divider_share: f32,
}

impl Controls {
    fn new([upper_gain, lower_gain, phase_rad, max_hz, own_hz, own_share, divider_share]: [f32; 7]) -> Self {
        let sine = SineControls {
            gains: [upper_gain, lower_gain],
            phase_rad,
            max_hz,
            own_hz,
            own_share,
            is_open: true,
            input_peak: 0.0,
        };
        Self { sine, phase: phase_rad.sin_cos().into(), divider_share }
    }
}
