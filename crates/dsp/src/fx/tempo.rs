//! Times and oscillators that can follow the host's tempo and position.

use super::table::{Division, Effect, Id, Settings};
use crate::clock::Clock;
use crate::params::{ParamId, Range};
use crate::units::one_pole_step;

/// An oscillator's speed follows its target through one pole of this time constant.
const SPEED_TIME_S: f32 = 0.005;

/// An effect's delay time, or one cycle of its modulation.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Period {
    pub seconds: f64,
    /// Its length in beats, if it follows the tempo.
    beats: Option<f64>,
}

impl Period {
    /// A note value that would pass the top of the parameter's range moves by octaves until it fits, and so stays in
    /// time.
    pub fn of(effect: Effect, settings: &Settings, tempo_bpm: f64) -> Self {
        let Some((free, sync)) = effect.timing() else { return Self::default() };
        let is_delay = matches!(free, Id::DelayTime | Id::EchoTime);
        let to_seconds = |value: f32| if is_delay { f64::from(value) / 1e3 } else { 1.0 / f64::from(value) };
        let (Some(beats), Range::Number { max, .. }) = (settings.choice::<Division>(sync).beats(), free.param().range)
        else {
            return Self { seconds: to_seconds(settings[free]), beats: None };
        };
        let beat_s = 60.0 / tempo_bpm;
        let room_octaves = (to_seconds(max) / (beats * beat_s)).log2();
        let beats = beats * if is_delay { room_octaves.floor().min(0.0) } else { room_octaves.ceil().max(0.0) }.exp2();
        Self { seconds: beats * beat_s, beats: Some(beats) }
    }

    /// The period of an oscillator that runs `speed` times as fast.
    pub fn at_speed(self, speed: f64) -> Self {
        Self { seconds: self.seconds / speed, beats: self.beats.map(|beats| beats / speed) }
    }
}

/// The phase of a modulator. In sync it is drawn to the clock by a critically damped loop, so that it bends, and never
/// jumps, when the host loops or the note value changes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lfo {
    cycles: f64,
    cycles_per_frame: f64,
    wanted_cycles_per_frame: f64,
    cycles_per_beat: Option<f64>,
    step: f64,
}

impl Lfo {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self { step: one_pole_step(SPEED_TIME_S, sample_rate_hz).into(), ..Self::default() }
    }

    pub fn aim(&mut self, period: Period, clock: &Clock) {
        self.wanted_cycles_per_frame = 1.0 / (period.seconds * clock.sample_rate_hz);
        self.cycles_per_beat = period.beats.map(f64::recip);
    }

    /// Starts at full speed: from zero, or in sync from where the clock stands.
    pub fn restart(&mut self, clock: &Clock) {
        self.cycles =
            self.cycles_per_beat.map_or(0.0, |cycles_per_beat| wrapped(clock.position_beats() * cycles_per_beat));
        self.cycles_per_frame = self.wanted_cycles_per_frame;
    }

    /// The phase in cycles, from −½ to ½.
    pub fn cycles(&self) -> f32 {
        self.cycles as f32
    }

    /// This frame's phase, after which it moves on.
    #[inline]
    pub fn advance(&mut self, clock: &Clock) -> f32 {
        let cycles = self.cycles();
        let lag = self.cycles_per_beat.map_or(0.0, |per_beat| wrapped(clock.position_beats() * per_beat - self.cycles));
        let wanted = self.wanted_cycles_per_frame + lag * self.step / 4.0;
        self.cycles_per_frame += self.step * (wanted - self.cycles_per_frame);
        self.cycles += self.cycles_per_frame;
        if self.cycles.abs() > 0.5 {
            self.cycles = wrapped(self.cycles);
        }
        cycles
    }
}

#[inline]
fn wrapped(cycles: f64) -> f64 {
    cycles - cycles.round()
}

/// The sine of a phase in cycles.
#[inline]
pub(super) fn sine(cycles: f32) -> f32 {
    (std::f32::consts::TAU * cycles).sin()
}
