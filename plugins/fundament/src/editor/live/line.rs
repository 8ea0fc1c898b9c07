//! What the tracker has heard in the last few seconds: the bass line, and the drums.

use std::collections::VecDeque;

use fundament_dsp::analysis::Moment;

/// How much is kept, and the time from one step to the next.
pub const LINE_S: f32 = 6.0;
pub const STEP_S: f32 = 0.01;
const STEPS: usize = (LINE_S / STEP_S) as usize;
/// From this share of the lows on, a drum is heard.
const DRUM_SHARE: f32 = 0.55;
/// After this many empty steps the line stands still, so that it can be read once the music has stopped.
const STILL_STEPS: usize = 50;
/// There are both a bass and drums once each has sounded for this long within the line.
const BOTH_S: [f32; 2] = [0.5, 0.15];
/// That holds for so many steps of music without them, so that no knob comes and goes within a song.
const BOTH_STEPS: usize = 3 * STEPS;

#[derive(Default)]
pub struct Line {
    steps: VecDeque<Moment>,
    unspent_s: f32,
    starts: bool,
    empty_steps: usize,
    both_steps_left: usize,
}

/// Whether a drum is heard at this moment.
pub fn has_drum(moment: &Moment) -> bool {
    moment.drums_share > DRUM_SHARE
}

impl Line {
    /// Takes moments that lie this far apart.
    pub(super) fn hear(&mut self, moments: &[Moment], moment_s: f32) {
        for moment in moments {
            (self.unspent_s, self.starts) = (self.unspent_s + moment_s, self.starts || moment.starts);
            if self.unspent_s >= STEP_S {
                self.unspent_s -= STEP_S;
                let starts = std::mem::take(&mut self.starts);
                self.push(Moment { starts, ..*moment });
            }
        }
        let lasts_s =
            |counts: fn(&Moment) -> bool| STEP_S * self.steps.iter().filter(|step| counts(step)).count() as f32;
        if lasts_s(|step| step.note_hz.is_some()) > BOTH_S[0] && lasts_s(has_drum) > BOTH_S[1] {
            self.both_steps_left = BOTH_STEPS;
        }
    }

    fn push(&mut self, step: Moment) {
        let is_empty = step.note_hz.is_none() && !has_drum(&step);
        self.empty_steps = if is_empty { self.empty_steps.saturating_add(1) } else { 0 };
        if self.empty_steps <= STILL_STEPS {
            self.steps.drain(..(self.steps.len() + 1).saturating_sub(STEPS));
            self.steps.push_back(step);
            self.both_steps_left = self.both_steps_left.saturating_sub(1);
        }
    }

    /// From the oldest on.
    pub fn steps(&self) -> &VecDeque<Moment> {
        &self.steps
    }

    /// Whether both a bass and drums have been heard lately.
    pub fn has_both(&self) -> bool {
        self.both_steps_left > 0
    }
}
