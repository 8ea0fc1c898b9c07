//! The bass note, steadied so that its name can be read.

use fundament_dsp::analysis::NoteFinder;
use fundament_dsp::engine::UnsupportedRate;
use fundament_dsp::units::one_pole_step;

use super::line::Line;

/// Readings this close, a little under a quarter tone, are the same note.
const SAME_NOTE_RATIO: f32 = 1.025;
/// A new pitch is shown once it has lasted this long, which the stretch between two notes does not.
const SETTLE_S: f32 = 0.06;
/// Steadies the cents, and still follows a slide.
const SMOOTHING_S: f32 = 0.08;
/// A name outlasts its note by this long, as the note's peak does.
const LINGER_S: f32 = 0.6;
/// A pitch counts as a note once it has lasted this long, which a kick's sweep does not.
const HELD_S: f32 = 0.15;
/// How long a note stays among the recent ones: two bars at 120 BPM.
const RECENT_S: f32 = 4.0;

pub struct HeldNote {
    finder: NoteFinder,
    pub line: Line,
    /// The latest pitch, and how long it has lasted.
    heard: Option<(f32, f32)>,
    /// The pitch on show, and how long ago it was last heard.
    shown: Option<(f32, f32)>,
    /// Recent pitches, and how long ago each was heard.
    recent: Vec<(f32, f32)>,
}

impl HeldNote {
    pub fn new(sample_rate_hz: f32) -> Result<Self, UnsupportedRate> {
        Ok(Self {
            finder: NoteFinder::new(sample_rate_hz)?,
            line: Line::default(),
            heard: None,
            shown: None,
            recent: Vec::new(),
        })
    }

    pub fn hear(&mut self, channels: &[&[f32]], elapsed_s: f32) {
        self.finder.add(channels);
        self.line.hear(self.finder.moments(), self.finder.step_s());
        self.heard = self.finder.current_hz().map(|hz| match self.heard {
            Some((before_hz, lasted_s)) if (hz / before_hz).max(before_hz / hz) < SAME_NOTE_RATIO => {
                (before_hz + (hz - before_hz) * one_pole_step(SMOOTHING_S, 1.0 / elapsed_s), lasted_s + elapsed_s)
            }
            _ => (hz, 0.0),
        });
        self.recent.iter_mut().for_each(|(_, age_s)| *age_s += elapsed_s);
        self.recent.retain(|(_, age_s)| *age_s < RECENT_S);
        self.recent.extend(self.heard.filter(|(_, lasted_s)| *lasted_s >= HELD_S).map(|(hz, _)| (hz, 0.0)));
        self.shown = match self.heard {
            Some((hz, lasted_s)) if lasted_s >= SETTLE_S => Some((hz, 0.0)),
            _ => self.shown.map(|(hz, age_s)| (hz, age_s + elapsed_s)).filter(|(_, age_s)| *age_s < LINGER_S),
        };
    }

    /// How long ago the hits began that it has just heard, oldest first.
    pub fn hit_ages_frames(&self) -> &[usize] {
        self.finder.hit_ages_frames()
    }

    pub fn recent_range_hz(&self) -> Option<[f32; 2]> {
        self.recent.iter().map(|(hz, _)| [*hz; 2]).reduce(|[low, high], [hz, _]| [low.min(hz), high.max(hz)])
    }

    pub fn hz(&self) -> Option<f32> {
        self.shown.map(|(hz, _)| hz)
    }
}
