//! The kick against the bass, around the ducker's last hit.

use std::collections::VecDeque;

use fundament_dsp::analysis::Overlap;
use fundament_ui::signal::Recorder;

use super::Past;

/// A few hits in a row are judged together, since the bass meets each at another phase.
const JUDGED_S: f32 = 1.3;
/// No more hits than this are waited for at once.
const MAX_WAITING: usize = 32;

/// One hit, from [`Self::LEAD_IN_S`] before it.
pub struct Meeting {
    /// The side-chain and the output, at [`Self::rate_hz`].
    pub traces: [Vec<f32>; 2],
    pub rate_hz: f32,
    /// How far the ducker turned down, in steps of [`Past::STEP_S`].
    pub duck_db: Vec<f32>,
    /// How they summed, and the `phase` that they did so at. While that moves there is no telling.
    pub overlap: Option<Overlap>,
    pub phase_deg: f32,
}

impl Meeting {
    pub const LEAD_IN_S: f32 = 0.03;
    pub const LENGTH_S: f32 = 0.6;
}

#[derive(Default)]
pub struct Kicks {
    /// The ages, in recorded samples, of the hits that are still ringing. The oldest is first.
    waiting: VecDeque<usize>,
    last: Option<Meeting>,
    /// The value of `phase`, and for how many recorded samples it has stood.
    phase: (f32, usize),
}

impl Kicks {
    pub fn last(&self) -> Option<&Meeting> {
        self.last.as_ref()
    }

    /// Looks at the `count` newest samples of the side-chain and the output, with the hits among them, newest first.
    pub fn hear(&mut self, recorders: [&Recorder; 2], count: usize, hit_ages: &[usize], past: &Past, phase_deg: f32) {
        self.phase = (phase_deg, if phase_deg == self.phase.0 { self.phase.1.saturating_add(count) } else { 0 });
        self.waiting.iter_mut().for_each(|age| *age += count);
        self.waiting.extend(hit_ages.iter().rev());
        self.waiting.truncate(MAX_WAITING);
        let rate_hz = recorders[0].rate_hz();
        let complete = self.waiting.iter().take_while(|age| **age as f32 >= Meeting::LENGTH_S * rate_hz).count();
        let Some(age) = self.waiting.drain(..complete).next_back() else { return };

        let (since_s, length_s) = (age as f32 / rate_hz + Meeting::LEAD_IN_S, Meeting::LEAD_IN_S + Meeting::LENGTH_S);
        let trace = |recorder: &Recorder| {
            recorder.latest(since_s).iter().take((length_s * rate_hz) as usize).copied().collect()
        };
        let steps = past.steps.iter().skip(past.steps.len().saturating_sub((since_s / Past::STEP_S) as usize));
        let [kick, bass] = recorders.map(|recorder| recorder.latest(JUDGED_S));
        self.last = Some(Meeting {
            traces: recorders.map(trace),
            rate_hz,
            duck_db: steps.take((length_s / Past::STEP_S) as usize).map(|step| step.duck_db).collect(),
            overlap: if self.phase.1 >= kick.len() { Overlap::of(kick, bass, rate_hz) } else { None },
            phase_deg,
        });
    }
}
