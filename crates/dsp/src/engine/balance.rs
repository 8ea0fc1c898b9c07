//! `amount_notes` and `amount_hits` for what has only one voice: the sub, and the published generators.

use fundament_tracker::{Heard, Tracker};

use crate::glide::{Glide, Glides};
use crate::lanes::LANES;
use crate::params::Settings;
use crate::resample;

/// The gain has to follow a kick's attack. This is the time constant of each of its poles.
const POLE_TIME_S: f32 = 0.001;

/// The two amounts, gliding from tick to tick.
pub(super) struct Amounts(Glides<2>);

impl Amounts {
    pub fn new(tick_rate_hz: f32) -> Self {
        Self(Glides::new(tick_rate_hz))
    }

    pub fn set(&mut self, settings: &Settings) {
        self.0.aim(settings.amounts());
    }

    pub fn settle(&mut self) {
        self.0.settle();
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        self.0.advance();
    }

    /// The gain for a sound of which this fraction is drums.
    #[inline(always)]
    pub fn of(&self, drums_fraction: f32) -> f32 {
        let [notes, hits] = self.0.values();
        notes + (hits - notes) * drums_fraction
    }
}

/// Scales one signal by a blend of the two amounts.
pub(super) struct Balance {
    amounts: Amounts,
    drums_fraction: f32,
    gain: Glide,
}

impl Balance {
    pub fn new(sample_rate_hz: f32) -> Self {
        let amounts = Amounts::new(resample::inner_rate_hz(sample_rate_hz) / LANES as f32);
        Self { amounts, drums_fraction: 1.0, gain: Glide::with_time(1.0, POLE_TIME_S, sample_rate_hz) }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.amounts.set(settings);
    }

    pub fn reset(&mut self) {
        self.amounts.settle();
        self.drums_fraction = 1.0;
        self.gain.restart(self.amounts.of(1.0), self.amounts.of(1.0));
    }

    /// Whether it leaves the signal alone, and so has no use for the tracker.
    pub fn is_out(&self) -> bool {
        self.gain.rests_at(1.0) && !self.amounts.0.is_moving() && self.amounts.0.values() == [1.0; 2]
    }

    /// Scales the frames that the tracker has just heard. Where `drums_fraction` gives none, the last one holds.
    pub fn process(&mut self, tracker: &Tracker, samples: &mut [f32], drums_fraction: impl Fn(&Heard) -> Option<f32>) {
        for piece in tracker.pieces() {
            if self.is_out() {
                return;
            }
            self.gain.scale(&mut [&mut samples[piece.start..][..piece.frames]]);
            if let Some(tick) = piece.tick {
                self.amounts.advance();
                self.drums_fraction = drums_fraction(&tick.note).unwrap_or(self.drums_fraction);
                self.gain.aim(self.amounts.of(self.drums_fraction));
            }
        }
    }
}
