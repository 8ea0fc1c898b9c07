//! The sub as square waves, from a frequency divider on the note.

use std::f32::consts::FRAC_PI_4;

use super::controls::Controls;
use super::gate::Cue;
use crate::generators::{Divider, Envelope};
use crate::units::flushed;

pub(super) struct Squares {
    divider: Divider,
    pub envelope: Envelope,
}

impl Squares {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self { divider: Divider::default(), envelope: Envelope::new(1.0, 1.0, sample_rate_hz) }
    }

    pub fn reset(&mut self) {
        self.divider = Divider::default();
        self.envelope.reset();
    }

    /// Cross-fades the output into the squares, as far as the divider is the chosen generator.
    pub fn mix_into(&mut self, output: &mut [f32], notes: &[f32], cues: &[Cue], controls: &Controls) {
        let mix = controls.knobs.divider_mix;
        if mix == 0.0 {
            return self.reset();
        }
        for (output, (&note, &cue)) in output.iter_mut().zip(notes.iter().zip(cues)) {
            let note = flushed(note);
            self.divider.process(note);
            if cue == Cue::Restart {
                self.divider.restart();
            }
            let level = self.envelope.process(if cue == Cue::Closed { 0.0 } else { note });
            let [upper, lower] = [(1, controls.upper), (2, controls.lower)].map(|(octaves, weight)| {
                let [square, ahead] = self.divider.squares(octaves);
                square * weight.re + ahead * weight.im
            });
            // A square's fundamental is 4/π of its height.
            *output = *output * (1.0 - mix) + FRAC_PI_4 * level * (upper + lower) * mix;
        }
    }
}
