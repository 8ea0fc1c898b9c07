//! Learn in the editor: it records the input for a few seconds, and works out settings on another thread.

use std::thread::{self, JoinHandle};

use fundament_dsp::params::{Choice, Mode};
use fundament_dsp::{Id, Settings};
use fundament_learn::{Audience, Lesson, Recording};
use fundament_ui::Controls;

use super::outcome::{Outcome, adds, is_same_sound};
use super::watch::{CHANNELS, Frame};

/// Four bars at 120 BPM.
const LISTENING_S: f32 = 8.0;
/// A sound that has been over for this long was all there is.
const PAUSE_S: f32 = 2.0;

/// Records the input, and then hands it to some slow work.
pub(super) struct RecordingJob<T> {
    recording: Option<Recording>,
    worker: Option<JoinHandle<T>>,
}

impl<T: Send + 'static> RecordingJob<T> {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self { recording: Recording::new(sample_rate_hz).ok(), worker: None }
    }

    /// How much of its time it has listened for, from 0 to 1. Nothing, once it is working.
    pub fn progress(&self) -> Option<f32> {
        self.recording.as_ref().map(|recording| recording.heard_s() / LISTENING_S)
    }

    /// Takes new audio, starts `work` once there is enough, and returns its result when that is ready.
    pub fn advance(
        &mut self,
        frames: &[[f32; CHANNELS]],
        work: impl FnOnce(Recording) -> T + Send + 'static,
    ) -> Option<T> {
        if let Some(recording) = &mut self.recording {
            // Frame by frame, so that where it stops does not hang on when the window is drawn.
            for Frame { left, right, sidechain, .. } in frames.iter().map(Frame::of) {
                if !has_enough(recording) {
                    recording.add(&[&[left], &[right]], &[&[sidechain]]);
                }
            }
        }
        if let Some(recording) = self.recording.take_if(|recording| has_enough(recording)) {
            self.worker = Some(thread::spawn(move || work(recording)));
        }
        // A panic in the work becomes one of the editor, which the window reports.
        self.worker
            .take_if(|worker| worker.is_finished())
            .map(|worker| worker.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause)))
    }
}

fn has_enough(recording: &Recording) -> bool {
    recording.heard_s() >= LISTENING_S || (recording.heard_s() > 0.0 && recording.silent_s() >= PAUSE_S)
}

/// The plugin's code may be unloaded once its window has closed, so no thread may outlive that.
impl<T> Drop for RecordingJob<T> {
    fn drop(&mut self) {
        if let Some(worker) = self.worker.take() {
            _ = worker.join();
        }
    }
}

/// The outcome in the user's mode, and in the best if that is another.
type Outcomes = (Outcome, Option<Outcome>);

/// What Learn has to say.
pub(super) struct Report {
    audience: Audience,
    pub sentence: String,
    /// The settings that the sentence is true of.
    settings: Settings,
    /// An outcome in another mode, which the user has to agree to.
    pub offer: Option<Outcome>,
}

impl Report {
    /// Whether it is still true: no undo, preset, control or automation has changed the sound.
    pub fn describes(&self, settings: &Settings) -> bool {
        is_same_sound(&self.settings, settings) && !settings.is_on(Id::Bypass)
    }
}

#[derive(Default)]
pub(super) struct Learning {
    pub job: Option<(Audience, RecordingJob<Outcomes>)>,
    pub report: Option<Report>,
}

impl Learning {
    pub fn start(&mut self, audience: Audience, sample_rate_hz: f32) {
        (self.job, self.report) = (Some((audience, RecordingJob::new(sample_rate_hz))), None);
    }

    pub fn advance(&mut self, frames: &[[f32; CHANNELS]], controls: &mut Controls<Id>) {
        let Some((audience, job)) = &mut self.job else { return };
        let (audience, present) = (*audience, *controls.values());
        if let Some((outcome, offer)) = job.advance(frames, move |recording| outcomes(&recording, audience, &present)) {
            self.job = None;
            self.take(audience, outcome, offer, controls);
        }
    }

    /// Takes the outcome that was on offer, with its mode.
    pub fn accept(&mut self, controls: &mut Controls<Id>) {
        if let Some(Report { audience, offer: Some(outcome), .. }) = self.report.take() {
            self.take(audience, outcome, None, controls);
        }
    }

    fn take(&mut self, audience: Audience, outcome: Outcome, offer: Option<Outcome>, controls: &mut Controls<Id>) {
        controls.load_sound(&format!("Learnt for a {}", audience.word()), outcome.applied_to(controls.values()));
        self.report = Some(Report { audience, sentence: outcome.sentence, settings: outcome.settings, offer });
    }
}

fn outcomes(recording: &Recording, audience: Audience, present: &Settings) -> Outcomes {
    let (best, mode) = (recording.learn_beside(audience, None, present), present.choice::<Mode>(Id::Mode));
    let outcome = |lesson: &Lesson, present: &Settings| Outcome::new(recording, lesson, audience, present);
    let values = best.preset.values;
    if values.choice::<Mode>(Id::Mode) == mode || !adds(&values) {
        return (outcome(&best, present), None);
    }
    let offer = outcome(&best, &present.with(Id::Mode, values[Id::Mode]));
    (outcome(&recording.learn_beside(audience, Some(mode), present), present), Some(offer))
}
