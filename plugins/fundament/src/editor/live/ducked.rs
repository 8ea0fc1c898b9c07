//! The kick against the bass, around the ducker's last hit.

use std::collections::VecDeque;

use fundament_dsp::analysis::Overlap;
use fundament_ui::signal::Recorder;

use super::gain_log::GainLog;

/// A few hits in a row are judged together, since the bass meets each at another phase.
const JUDGED_S: f32 = 1.3;
/// No more hits than this are waited for at once.
const MAX_WAITING: usize = 32;

/// One hit, from [`Self::LEAD_IN_S`] before it.
pub struct DuckCapture {
    /// The side-chain and the output, at [`Self::rate_hz`].
    pub traces: [Vec<f32>; 2],
    pub rate_hz: f32,
    /// How far the ducker turned down, in steps of [`GainLog::STEP_S`].
    pub duck_db: Vec<f32>,
    /// How they summed, and the `phase` that they did so at. While that moves there is no telling.
    pub overlap: Option<Overlap>,
    pub phase_deg: f32,
}

impl DuckCapture {
    /// Shows the duck closing ahead of the hit.
    pub const LEAD_IN_S: f32 = 0.06;
    /// One beat at 100 BPM.
    pub const LENGTH_S: f32 = 0.6;
}

#[derive(Default)]
pub struct Ducks {
    /// The ages, in recorded samples, of the hits that are still ringing. The oldest is first.
    waiting: VecDeque<usize>,
    last: Option<DuckCapture>,
    phase_deg: f32,
    /// For how many recorded samples `phase` has had that value.
    steady_samples: usize,
}

impl Ducks {
    pub fn last(&self) -> Option<&DuckCapture> {
        self.last.as_ref()
    }

    /// Looks at the `count` newest samples of the side-chain and the output, with the hits among them, newest first.
    pub fn hear(
        &mut self,
        recorders: [&Recorder; 2],
        count: usize,
        hit_ages: &[usize],
        gain_log: &GainLog,
        phase_deg: f32,
    ) {
        self.steady_samples = if phase_deg == self.phase_deg { self.steady_samples.saturating_add(count) } else { 0 };
        self.phase_deg = phase_deg;
        self.waiting.iter_mut().for_each(|age| *age += count);
        self.waiting.extend(hit_ages.iter().rev());
        self.waiting.truncate(MAX_WAITING);
        let rate_hz = recorders[0].rate_hz();
        let complete = self.waiting.iter().take_while(|age| **age as f32 >= DuckCapture::LENGTH_S * rate_hz).count();
        let Some(age) = self.waiting.drain(..complete).next_back() else { return };

        let (since_s, length_s) =
            (age as f32 / rate_hz + DuckCapture::LEAD_IN_S, DuckCapture::LEAD_IN_S + DuckCapture::LENGTH_S);
        let trace = |recorder: &Recorder| {
            recorder.latest(since_s).iter().take((length_s * rate_hz) as usize).copied().collect()
        };
        let steps =
            gain_log.steps.iter().skip(gain_log.steps.len().saturating_sub((since_s / GainLog::STEP_S) as usize));
        let [kick, bass] = recorders.map(|recorder| recorder.latest(JUDGED_S));
        self.last = Some(DuckCapture {
            traces: recorders.map(trace),
            rate_hz,
            duck_db: steps.take((length_s / GainLog::STEP_S) as usize).map(|step| step.duck_db).collect(),
            overlap: if self.steady_samples >= kick.len() { Overlap::of(kick, bass, rate_hz) } else { None },
            phase_deg,
        });
    }
}
