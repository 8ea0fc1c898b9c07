//! The last kick in the input, before and after the shaper.

use fundament_dsp::analysis::Kick;
use fundament_dsp::engine::{kick_shape, shaped_kick};
use fundament_dsp::kick::{Catcher, Caught, Figures, Shape};
use fundament_dsp::note::Note;
use fundament_dsp::params::Mode;
use fundament_dsp::{Id, Settings};

/// A kick under this, −54 dBFS, is not shown.
const QUIETEST_KICK: f32 = 0.002;

/// One kick, and what was measured of it.
pub struct Measured {
    pub caught: Caught,
    pub figures: Figures,
    pub kick: Kick,
}

impl Measured {
    fn of(caught: Caught) -> Self {
        let figures = caught.figures();
        Self { kick: Kick::of(caught.clone(), &figures), caught, figures }
    }
}

pub struct LastKick {
    catcher: Catcher,
    before: Option<Measured>,
    /// The editor shapes it by itself, so that the picture follows a control while the song stands.
    after: Option<((Shape, Mode), Measured)>,
}

impl LastKick {
    pub fn new(rate_hz: f32) -> Self {
        Self { catcher: Catcher::new(rate_hz), before: None, after: None }
    }

    pub fn hear(&mut self, samples: &[f32]) {
        let kicks = samples.iter().filter_map(|sample| self.catcher.hear(*sample));
        if let Some(caught) = kicks.filter(|kick| fundament_display::peak(kick.samples()) > QUIETEST_KICK).last() {
            (self.before, self.after) = (Some(Measured::of(caught)), None);
        }
    }

    /// Shapes it anew if it or the settings have changed.
    pub fn follow(&mut self, settings: &Settings) {
        let shaping = (kick_shape(settings), settings.choice(Id::Mode));
        if self.after.as_ref().is_none_or(|(shaped_by, _)| *shaped_by != shaping) {
            self.after = self.before.as_ref().map(|before| {
                let mut after = Measured::of(shaped_kick(&before.caught, settings));
                // A kick that is tuned far up leaves the band of its body, and is still as pitched as it was.
                after.kick.note = before.kick.note.and(Note::nearest(after.figures.hz));
                (shaping, after)
            });
        }
    }

    /// The kick before and after, once it has been [followed](Self::follow).
    pub fn both(&self) -> Option<[&Measured; 2]> {
        Some([self.before.as_ref()?, &self.after.as_ref()?.1])
    }
}
