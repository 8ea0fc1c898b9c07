//! The kick shaper in the engine.
//!
//! The shaper and the tracker each need all of the look-ahead, so the tracker hears the kick unshaped. What the shaper
//! did then goes to the voices with each tick, and they give their harmonics and their sub the same gain and pitch.

use fundament_kick::{Caught, Shape, Shaped, Shaper};
use fundament_tracker::{Phase, Shaping, Tracker};

use super::input::right_fraction;
use super::timing::{CHUNK_FRAMES, Timing};
use crate::glide::Glide;
use crate::history::History;
use crate::lanes::LANES;
use crate::params::{Id, Settings};
use crate::resample::{self, REACH};

/// What these settings ask of each kick.
pub fn kick_shape(settings: &Settings) -> Shape {
    let [punch_db, click_db, tune_semitones, sweep_semitones] =
        [Id::KickPunch, Id::KickClick, Id::KickTune, Id::KickSweep].map(|id| settings[id]);
    let length_s = settings.is_on(Id::KickLength).then(|| settings[Id::KickLength] / 1e3);
    Shape { punch_db, click_db, length_s, tune_semitones, sweep_semitones }
}

/// What an engine with these settings makes of one kick, before anything is added to it.
pub fn shaped_kick(kick: &Caught, settings: &Settings) -> Caught {
    kick.shaped(kick_shape(settings), Timing::new(settings.choice(Id::Mode), kick.sample_rate_hz).lead_frames)
}

pub(super) struct Kick {
    timing: Timing,
    shaper: Box<Shaper>,
    /// Whether the settings that are on their way shape the kick, for which the look-ahead has to be full.
    is_expected: bool,
    right_fraction: Glide,
    shaped: Box<[Shaped; CHUNK_FRAMES]>,
    /// How far the phase was turned at the end of the last tick.
    turn_cycles: f64,
}

impl Kick {
    pub fn new(timing: Timing) -> Self {
        Self {
            timing,
            shaper: Shaper::new(timing.sample_rate_hz).into(),
            is_expected: false,
            right_fraction: Glide::slow(0.5, timing.sample_rate_hz),
            shaped: Box::new([Shaped::default(); _]),
            turn_cycles: 0.0,
        }
    }

    /// Takes settings that are on their way.
    pub fn prepare(&mut self, settings: &Settings) {
        self.wake_for(settings);
        self.is_expected = settings.shapes_kick();
    }

    pub fn set(&mut self, settings: &Settings) {
        self.wake_for(settings);
        self.shaper.set(kick_shape(settings));
        self.right_fraction.aim(right_fraction(settings));
    }

    fn wake_for(&mut self, settings: &Settings) {
        if self.is_out() && settings.shapes_kick() {
            self.right_fraction.aim(right_fraction(settings));
            self.restart();
            self.join_in_mid_sound();
        }
    }

    pub fn reset(&mut self, timing: Timing) {
        self.timing = timing;
        self.restart();
    }

    /// Forgets the kicks so far.
    pub fn restart(&mut self) {
        self.shaper.reset(self.timing.lead_frames);
        self.right_fraction.settle();
        self.turn_cycles = 0.0;
    }

    /// Takes no kick from a sound that may already be going on.
    pub fn join_in_mid_sound(&mut self) {
        self.shaper.join_in_mid_sound();
    }

    pub fn is_out(&self) -> bool {
        !self.is_expected && self.shaper.is_out()
    }

    /// Shapes the original, which is the delayed `input`, and the source that is being played with it.
    pub fn process(&mut self, input: &[History], original: &mut [&mut [f32]], source: &mut [f32]) {
        let (length, right) = (source.len(), original.len() - 1);
        for (frame, (source, shaped)) in source.iter_mut().zip(&mut *self.shaped).enumerate() {
            let samples;
            (samples, *shaped) = self.shaper.next(&input[..=right], length - 1 - frame);
            let [of_left, of_right] = [0, right].map(|channel| samples[channel] - original[channel][frame]);
            *source += of_left + (of_right - of_left) * self.right_fraction.advance();
            original.iter_mut().zip(samples).for_each(|(channel, sample)| channel[frame] = sample);
        }
    }

    /// Tells the ticks of the same frames what was done. Each is played a moment after the frame that completes it.
    pub fn mark(&mut self, tracker: &mut Tracker) {
        let frames = resample::ratio(self.timing.sample_rate_hz) as f64;
        tracker.mark_ticks(|frame| {
            let Shaped { gain, ratio, turn_cycles, turn_step_cycles } = self.shaped[frame];
            // A tick runs from where the last one ended to where the shaper will be, so a change of pitch has no steps.
            let step_cycles = frames * f64::from(turn_step_cycles);
            let end_cycles = f64::from(turn_cycles) + (REACH + LANES) as f64 * step_cycles;
            let start_cycles = std::mem::replace(&mut self.turn_cycles, end_cycles);
            let surplus = end_cycles - start_cycles - LANES as f64 * step_cycles;
            let step_cycles = step_cycles + (surplus - surplus.round()) / LANES as f64;
            let turn = Phase { cycles: end_cycles - LANES as f64 * step_cycles, step_cycles };
            Shaping { gain, ratio, turn }
        });
    }
}
