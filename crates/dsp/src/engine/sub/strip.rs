//! The channel strip around a sub's generator: its controls, a gate before it and a filter after it.

use super::controls::{Controls, Knobs};
use super::gate::Gate;
use crate::filter::{BUTTERWORTH_Q, Section, Stage};
use crate::generators::Envelope;
use crate::glide::Glides;
use crate::params::{Id, Mode, Settings};
use crate::response;
use crate::response::original::{OriginalPath, PathControls};
use crate::units::level_to_gain;

pub(super) struct Strip {
    rate_hz: f32,
    pub mode: Mode,
    knobs: Glides<{ Knobs::COUNT }>,
    path_controls: Glides<{ PathControls::COUNT }>,
    pub controls: Controls,
    /// Leaves the source below the highest note, which the gate and the divider go by.
    pub note_filter: Stage<1, 1>,
    pub gate: Gate,
    pub filter: Stage<2, 4>,
}

impl Strip {
    pub fn new(mode: Mode, rate_hz: f32) -> Self {
        Self {
            rate_hz,
            mode,
            knobs: Glides::new(rate_hz),
            path_controls: Glides::slow(rate_hz),
            controls: Controls::new(Knobs::default(), OriginalPath::new(mode, PathControls::default())),
            note_filter: Stage::new(|[octaves]| [Section::low_pass(octaves.exp2().into(), BUTTERWORTH_Q)], rate_hz),
            gate: Gate::new(rate_hz),
            filter: Stage::new(|octaves| response::sections::sub(octaves.map(f32::exp2)), rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.knobs.aim(Knobs::of(settings));
        self.path_controls.aim(PathControls::of(settings));
        self.gate.threshold = level_to_gain(settings[Id::SubThreshold]);
        self.note_filter.set(true, [settings[Id::SubMax].log2()]);
        self.filter.set(true, [Id::SubFloor, Id::SubLp].map(|id| settings[id].log2()));
    }

    /// An envelope with the attack and the release of these settings. A change of them cannot step the sound.
    pub fn envelope(&self, settings: &Settings) -> Envelope {
        let [attack_s, release_s] = [Id::SubAttack, Id::SubRelease].map(|id| settings[id] / 1000.0);
        Envelope::new(attack_s, release_s, self.rate_hz)
    }

    /// Forgets the past and lands on the controls.
    pub fn reset(&mut self) {
        self.knobs.settle();
        self.path_controls.settle();
        self.work_out_controls();
        self.note_filter.reset();
        self.gate.reset();
        self.filter.reset();
    }

    #[inline(always)]
    pub fn is_gliding(&self) -> bool {
        self.knobs.is_moving() || self.path_controls.is_moving()
    }

    /// Moves the controls on by one sample.
    #[inline(always)]
    pub fn advance(&mut self) {
        if self.knobs.advance().is_some() | self.path_controls.advance().is_some() {
            self.work_out_controls();
        }
    }

    fn work_out_controls(&mut self) {
        let path = OriginalPath::new(self.mode, self.path_controls.values().into());
        self.controls = Controls::new(self.knobs.values().into(), path);
    }
}
