//! What the ducker, the limiter and the leveller have done over the last three seconds.

use std::collections::VecDeque;

use fundament_dsp::units::frames;

use crate::editor::watch::Frame;

/// About one point of the widest picture that shows the log.
const STEP_S: f32 = 0.005;
const STEPS: usize = 600;
/// A reduction is read as its deepest over these times: at present, and lately, so that a short one can be seen.
const READING_S: [f32; 2] = [0.03, 0.7];
/// Less than this reads as none.
const NO_CHANGE_DB: f32 = 0.05;

/// The deepest reductions of a few milliseconds, which are positive, and the leveller's gain.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Step {
    pub duck_db: f32,
    pub limiter_db: f32,
    pub leveller_db: f32,
    pub input_peak: f32,
}

pub struct GainLog {
    /// The oldest is first.
    pub steps: VecDeque<Step>,
    step_frames: usize,
    open: Step,
    open_frames: usize,
}

impl GainLog {
    pub const STEP_S: f32 = STEP_S;

    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let steps = vec![Step::default(); STEPS].into();
        Self { steps, step_frames: frames(STEP_S, sample_rate_hz), open: Step::default(), open_frames: 0 }
    }

    pub(super) fn hear(&mut self, frame: Frame) {
        let clear = |change_db: f32| if change_db.abs() < NO_CHANGE_DB { 0.0 } else { change_db };
        self.open = Step {
            duck_db: self.open.duck_db.max(clear(-frame.duck_db)),
            limiter_db: self.open.limiter_db.max(clear(-frame.limiter_db)),
            leveller_db: clear(frame.leveller_db),
            input_peak: self.open.input_peak.max((0.5 * (frame.left + frame.right)).abs()),
        };
        self.open_frames = (self.open_frames + 1) % self.step_frames;
        if self.open_frames == 0 {
            self.steps.pop_front();
            self.steps.push_back(std::mem::take(&mut self.open));
        }
    }

    /// The present and the deepest recent value of one reduction.
    pub fn reduction_db(&self, of: fn(&Step) -> f32) -> [f32; 2] {
        READING_S.map(|time_s| self.steps.iter().rev().take((time_s / STEP_S) as usize).map(of).fold(0.0, f32::max))
    }

    pub(super) fn is_moving(&self) -> bool {
        self.steps.iter().any(|step| [step.duck_db, step.limiter_db, step.leveller_db] != [0.0; 3])
    }
}
