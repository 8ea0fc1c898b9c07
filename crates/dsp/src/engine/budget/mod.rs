//! `peak_budget`: keeps the sum from rising too far over the input's recent peak.
//!
//! The original has the first claim on the room under the ceiling, then the sub, and then the harmonics. The harmonics
//! only dip around the crests that they would raise. Those dips repeat with the note, so they add nothing between its
//! harmonics. They would distort the sub and the original, whose gains hold still instead.

mod ceiling;
mod clipper;
mod envelope;

use self::ceiling::Ceiling;
use self::clipper::Clipper;
use self::envelope::Envelope;
use super::delay::Delay;
use super::timing::{CHUNK_FRAMES, Timing};
use crate::glide::Glide;
use crate::lanes::{add, scale};
use crate::params::{Id, Mode, Settings};
use crate::units::frames;

/// A gain that holds still does so for a period of the lowest sub.
const HOLD_S: f32 = 0.05;
/// How fast a gain comes back: one that dips, and one that has held.
const DIP_RELEASE_TIME_S: f32 = 0.001;
const HELD_RELEASE_TIME_S: f32 = 0.05;
/// With no look-ahead a dip would come too late, so it lasts until the next crest of a low note.
const LIVE_HOLD_S: f32 = 0.025;
/// A budget that is switched on in the middle of a note first waits for a crest of it.
const WAITING_S: f32 = 0.03;
/// The leveller's gain is read this often.
const LIFT_STEP_S: f32 = 0.001;
/// Leaves room for the rounding of the last products and sums.
const ROUNDING_ROOM: f32 = 1.0 - 2e-6;

/// The fraction of `sample` that has to go, for it to fit between `rest`, which pushes the same way, and the ceiling.
#[inline]
fn excess(sample: f32, rest: f32, ceiling: f32) -> f32 {
    let level = sample.abs() + rest;
    if level > ceiling && sample != 0.0 { ((level - ROUNDING_ROOM * ceiling) / sample.abs()).min(1.0) } else { 0.0 }
}

/// What is done to the frames that come out.
struct Corrections {
    original_gains: [f32; CHUNK_FRAMES],
    harmonics_gains: [f32; CHUNK_FRAMES],
    sub_gains: [f32; CHUNK_FRAMES],
    /// What `live`'s clipper adds to each channel.
    offsets: [[f32; CHUNK_FRAMES]; 2],
}

pub(super) struct Budget {
    sample_rate_hz: f32,
    is_live: bool,
    depth: Glide,
    waiting_frames: usize,
    ceiling: Ceiling,
    /// The leveller's gain if that is over 1, and how long ago it was due to be read.
    lift: f32,
    lift_age_frames: usize,
    lift_step_frames: usize,
    /// The harmonics, the sub and the original's channels.
    delays: [Delay; 4],
    /// The fraction that is taken off each.
    original: Envelope,
    sub: Envelope,
    harmonics: Envelope,
    live_harmonics: Envelope,
    clipper: Clipper,
}

impl Budget {
    pub fn new(sample_rate_hz: f32) -> Self {
        let max_look_ahead_frames = Timing::new(Mode::Studio, sample_rate_hz).budget_frames;
        Self {
            sample_rate_hz,
            is_live: false,
            depth: Glide::new(0.0, sample_rate_hz),
            waiting_frames: 0,
            ceiling: Ceiling::new(sample_rate_hz),
            lift: 1.0,
            lift_age_frames: 0,
            lift_step_frames: frames(LIFT_STEP_S, sample_rate_hz),
            delays: std::array::from_fn(|_| Delay::new(max_look_ahead_frames)),
            original: Envelope::new(HOLD_S, HELD_RELEASE_TIME_S, sample_rate_hz),
            sub: Envelope::new(HOLD_S, HELD_RELEASE_TIME_S, sample_rate_hz),
            harmonics: Envelope::new(0.0, DIP_RELEASE_TIME_S, sample_rate_hz),
            live_harmonics: Envelope::new(LIVE_HOLD_S, HELD_RELEASE_TIME_S, sample_rate_hz),
            clipper: Clipper::new(sample_rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let is_on = settings.is_on(Id::PeakBudget);
        if is_on {
            self.ceiling.set(settings);
            if self.depth.rests_at(0.0) {
                self.restart(frames(WAITING_S, self.sample_rate_hz));
            }
        }
        self.depth.aim(is_on.into());
    }

    pub fn reset(&mut self, timing: Timing) {
        (self.is_live, self.lift_age_frames) = (timing.budget_frames == 0, 0);
        self.depth.settle();
        self.delays.iter_mut().for_each(|delay| delay.reset(timing.budget_frames));
        self.restart(0);
    }

    fn restart(&mut self, waiting_frames: usize) {
        (self.waiting_frames, self.lift) = (waiting_frames, 1.0);
        self.ceiling.reset();
        let envelopes = [&mut self.original, &mut self.sub, &mut self.harmonics, &mut self.live_harmonics];
        envelopes.into_iter().for_each(Envelope::reset);
        self.clipper.reset();
    }

    /// Takes the leveller's gain, unless that is out, and says how many frames may pass before it has to be given again.
    pub fn follow_leveller(&mut self, gain: Option<f32>) -> usize {
        if self.lift_age_frames == 0 {
            self.lift = gain.map_or(1.0, |gain| gain.max(1.0));
        }
        let can_change = !self.depth.rests_at(0.0) && (gain.is_some() || self.lift != 1.0);
        if can_change { self.lift_step_frames - self.lift_age_frames } else { usize::MAX }
    }

    /// Forgets the peak as it would have over frames of silence that the engine slept through.
    pub fn pass_silence(&mut self, frames: u64) {
        if frames > 0 {
            self.ceiling.pass_silence(frames);
        }
    }

    /// Delays all by its look-ahead, and turns down what does not fit.
    ///
    /// `input` is what the original was made from, and `coming` is the newest of the input.
    #[inline(always)]
    pub fn process(
        &mut self,
        original: &mut [&mut [f32]],
        [harmonics, sub]: [&mut [f32]; 2],
        input: [&[f32]; 2],
        coming: [&[f32]; 2],
    ) {
        self.lift_age_frames = (self.lift_age_frames + sub.len()) % self.lift_step_frames;
        if self.depth.rests_at(0.0) {
            return self.delay(original, [harmonics, sub]);
        }
        let corrections = self.corrections(original, [harmonics, sub], input, coming);
        self.delay(original, [harmonics, sub]);
        let length = sub.len();
        scale(original, &corrections.original_gains[..length]);
        scale(&mut [harmonics], &corrections.harmonics_gains[..length]);
        scale(&mut [sub], &corrections.sub_gains[..length]);
        if self.is_live {
            original
                .iter_mut()
                .zip(&corrections.offsets)
                .for_each(|(channel, offsets)| add(channel, &offsets[..length]));
        }
    }

    #[inline(always)]
    fn delay(&mut self, original: &mut [&mut [f32]], added: [&mut [f32]; 2]) {
        let [of_harmonics, of_sub, of_channels @ ..] = &mut self.delays;
        added.into_iter().zip([of_harmonics, of_sub]).for_each(|(samples, delay)| delay.process(samples));
        original.iter_mut().zip(of_channels).for_each(|(samples, delay)| delay.process(samples));
    }

    fn corrections(
        &mut self,
        original: &[&mut [f32]],
        [harmonics, sub]: [&[f32]; 2],
        input: [&[f32]; 2],
        coming: [&[f32]; 2],
    ) -> Corrections {
        let (ones, offsets) = ([1.0; CHUNK_FRAMES], [[0.0; CHUNK_FRAMES]; 2]);
        let mut corrections = Corrections { original_gains: ones, harmonics_gains: ones, sub_gains: ones, offsets };
        let level = |[left, right]: [f32; 2]| left.abs().max(right.abs());
        for (frame, (&harmonics, &sub)) in harmonics.iter().zip(sub).enumerate() {
            let original = [original[0][frame], original[original.len() - 1][frame]];
            let [input, coming] = [input, coming].map(|channels| channels.map(|channel| channel[frame]));
            let ceiling = self.ceiling.next(level(input).max(level(coming)), level(original), self.lift);
            if self.waiting_frames > 0 {
                self.waiting_frames -= 1;
                continue;
            }

            let depth = self.depth.advance();
            let gains =
                self.fractions(original, sub, harmonics, ceiling).map(|fraction| 1.0 - depth * fraction.min(1.0));
            [corrections.original_gains[frame], corrections.sub_gains[frame], corrections.harmonics_gains[frame]] =
                gains;
            if self.is_live {
                let sum = original.map(|sample| gains[0] * sample + gains[2] * harmonics + gains[1] * sub);
                [corrections.offsets[0][frame], corrections.offsets[1][frame]] =
                    self.clipper.next(sum, input, ceiling).map(|over| -depth * over);
            }
        }
        corrections
    }

    /// Takes a frame of the original, the sub and the harmonics, and says what to take off each of those that come out.
    #[inline]
    fn fractions(&mut self, [left, right]: [f32; 2], sub: f32, harmonics: f32, ceiling: f32) -> [f32; 3] {
        // How far a signal pushes the same way as another. It may yet be turned down, so no pull can be counted on.
        let push = |sample: f32, with: f32| (sample * with.signum()).max(0.0);
        let (original_fraction, least) = self.original.next(excess(left.abs().max(right.abs()), 0.0, ceiling));
        let original_push = |with: f32| (1.0 - least) * push(left, with).max(push(right, with));

        let (sub_fraction, least) = self.sub.next(excess(sub, original_push(sub), ceiling));
        let rest = original_push(harmonics) + (1.0 - least) * push(sub, harmonics);
        let envelope = if self.is_live { &mut self.live_harmonics } else { &mut self.harmonics };
        [original_fraction, sub_fraction, envelope.next(excess(harmonics, rest, ceiling)).0]
    }
}
