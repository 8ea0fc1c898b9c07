//! Cuts a bass line into notes, and gives each one level.

use std::f32::consts::SQRT_2;

use crate::history::History;
use crate::listener::{Heard, Tick};
use crate::units::frames;

/// The lows are watched this far ahead of what is played, so that a loud note does not meet a quiet one's gain.
const WATCH_AHEAD_S: f32 = 0.012;
/// A note starts where the level over whole periods rises by these ratios within this time: 1.6 dB in the lows, and
/// 4 dB in the sound's slope, which favours its overtones. The lows alone also rise where two strings beat.
const RISE_RATIOS: [f32; 2] = [1.2, 1.58];
const RISE_S: f32 = 0.016;
/// The rise in the lows is enough where both have just fallen by this ratio, 5 dB, within this time. The string was
/// then damped, and a soft note after a loud one barely clears what is left of its overtones.
const DAMPED_RATIO: f32 = 0.56;
const DAMPED_S: f32 = 0.07;
/// A rise that goes on for longer than this is no longer the attack.
const ATTACK_S: f32 = 0.06;
/// A note also starts where the pitch leaves its mean over this time by this fraction, which a vibrato does not.
const NEW_PITCH_FRACTION: f32 = 0.042;
const MEAN_PITCH_TIME_S: f32 = 0.3;
/// Unless the old pitch was held for less than this. It was then only the listener's first guess at a noisy attack.
const SETTLED_PITCH_S: f32 = 0.08;
/// A note's level is that of the stretch that ends this long after its rise. Any sooner, and it would be the thump of
/// a slap or the swell of an upright.
const MEASURED_AFTER_S: f32 = 0.065;
const STRETCH_S: f32 = 0.05;
/// With less of a note than this, its level may still be far too low.
const TRUSTED_S: f32 = 0.03;
/// A note that later grows by more than this ratio, 2.5 dB, takes its level along.
const SWELL_RATIO: f32 = 1.33;
/// A note is over once the listener has been unsure for this long, with the lows under this fraction of its level.
const UNSURE_S: f32 = 0.06;
const FADED_FRACTION: f32 = 0.2;
/// The periods that the power is taken over.
const PERIODS_S: [f32; 2] = [0.012, 0.04];

/// The note that is being played.
#[derive(Clone, Copy, Debug)]
pub(super) struct NoteLevel {
    /// The amplitude of a sine with the power of its lows.
    pub amplitude: f32,
    /// Its pitch, if the listener has been sure of one.
    pub hz: Option<f32>,
    /// Whether enough of it has been heard for its level to be no underestimate.
    pub is_trusted: bool,
}

pub(super) struct Notes {
    tick_rate_hz: f32,
    lead_ticks: usize,
    /// The mean square in each tick: of the lows, and of the slope.
    powers: [History; 2],
    state: State,
}

#[derive(Default)]
struct State {
    /// The ages, among the powers, of the note's start and of the end of its rise.
    start_age: usize,
    risen_age: usize,
    amplitude: f32,
    hz: Option<f32>,
    mean_hz: Option<f32>,
    /// For how long the listener has been sure of that pitch since the note began.
    pitch_ticks: usize,
    unsure_ticks: usize,
}

impl Notes {
    pub fn new(max_lead_ticks: usize, tick_rate_hz: f32) -> Self {
        let powers = History::new(max_lead_ticks + frames(MEASURED_AFTER_S + 2.0 * STRETCH_S, tick_rate_hz));
        Self { tick_rate_hz, lead_ticks: 0, powers: [powers.clone(), powers], state: State::default() }
    }

    pub fn reset(&mut self, lead_ticks: usize) {
        self.powers.iter_mut().for_each(History::reset);
        (self.lead_ticks, self.state) = (lead_ticks, State::default());
    }

    /// Takes the newest power of the lows and of the slope, and what is heard in the tick that is played.
    pub fn next(&mut self, powers: [f32; 2], tick: &Tick) -> Option<NoteLevel> {
        self.powers.iter_mut().zip(powers).for_each(|(history, power)| history.push(power));
        let [watch_ticks, after_ticks, trusted_ticks, unsure_ticks] =
            [WATCH_AHEAD_S, MEASURED_AFTER_S, TRUSTED_S, UNSURE_S].map(|time_s| frames(time_s, self.tick_rate_hz));
        let period_s = self.state.mean_hz.map_or(PERIODS_S[1], |hz| (PERIODS_S[0] * hz).ceil() / hz).min(PERIODS_S[1]);
        let (period_ticks, watched_age) =
            (frames(period_s, self.tick_rate_hz), self.lead_ticks.saturating_sub(watch_ticks));
        let watched = self.amplitude(period_ticks, watched_age);
        let rises = self.rises(period_ticks, watched_age);
        let has_new_pitch = self.follow_pitch(&tick.note);

        let state = &mut self.state;
        (state.start_age, state.risen_age) = (state.start_age.saturating_add(1), state.risen_age.saturating_add(1));
        let is_young = state.risen_age < watched_age + after_ticks;
        if !is_young && (rises || has_new_pitch || tick.hit.is_some()) {
            (state.start_age, state.risen_age, state.hz, state.pitch_ticks) = (watched_age, watched_age, None, 0);
        } else if rises && state.start_age < watched_age + frames(ATTACK_S, self.tick_rate_hz) {
            state.risen_age = watched_age;
        }
        // What the listener still plays ahead of the start is the last note.
        if tick.note.is_sure && state.start_age >= self.lead_ticks {
            state.hz = Some(tick.note.hz);
        }
        state.unsure_ticks = if tick.note.is_sure { 0 } else { state.unsure_ticks.saturating_add(1) };

        let (start_age, end_age) = (state.start_age, state.risen_age.saturating_sub(after_ticks));
        self.state.amplitude = if end_age <= self.lead_ticks {
            let stretch_ticks = frames((STRETCH_S / period_s).round() * period_s, self.tick_rate_hz);
            self.amplitude(stretch_ticks.min(start_age.saturating_sub(end_age) + 1), end_age)
        } else {
            self.state.amplitude.max(self.amplitude(frames(STRETCH_S, self.tick_rate_hz), watched_age) / SWELL_RATIO)
        };
        let State { amplitude, hz, .. } = self.state;
        let is_over = self.state.unsure_ticks > unsure_ticks && watched < FADED_FRACTION * amplitude;
        (!is_over && amplitude > 0.0).then_some(NoteLevel { amplitude, hz, is_trusted: start_age >= trusted_ticks })
    }

    /// Whether the level over a period, at this age, is that of an attack.
    fn rises(&self, period_ticks: usize, age: usize) -> bool {
        let levels = |ago_s| {
            let age = age + frames(ago_s, self.tick_rate_hz);
            self.powers.each_ref().map(|powers| amplitude(powers.span(period_ticks, age)))
        };
        let [now, before] = [0.0, RISE_S].map(levels);
        let [lows_rise, slope_rises] = [0, 1].map(|band| now[band] > RISE_RATIOS[band] * before[band]);
        let was_damped =
            || before.into_iter().zip(levels(RISE_S + DAMPED_S)).all(|(left, was)| left < DAMPED_RATIO * was);
        // The thump of a slap falls away as fast.
        let is_past_attack = self.state.risen_age > age + frames(RISE_S + DAMPED_S + ATTACK_S, self.tick_rate_hz);
        lows_rise && (slope_rises || is_past_attack && was_damped())
    }

    /// Whether the pitch has leapt.
    fn follow_pitch(&mut self, note: &Heard) -> bool {
        if !note.is_sure {
            return false;
        }
        let [mean_ticks, settled_ticks] =
            [MEAN_PITCH_TIME_S, SETTLED_PITCH_S].map(|time_s| frames(time_s, self.tick_rate_hz));
        let State { mean_hz, pitch_ticks, .. } = &mut self.state;
        match mean_hz {
            Some(mean_hz) if (note.hz / *mean_hz - 1.0).abs() < NEW_PITCH_FRACTION => {
                *pitch_ticks = mean_ticks.min(*pitch_ticks + 1);
                *mean_hz += (note.hz - *mean_hz) / *pitch_ticks as f32;
                false
            }
            _ => mean_hz.replace(note.hz).is_none() | (std::mem::take(pitch_ticks) >= settled_ticks),
        }
    }

    /// Of the lows, over some ticks that end at this age.
    fn amplitude(&self, ticks: usize, age: usize) -> f32 {
        amplitude(self.powers[0].span(ticks, age))
    }
}

fn amplitude(powers: &[f32]) -> f32 {
    SQRT_2 * (powers.iter().sum::<f32>() / powers.len() as f32).sqrt()
}
