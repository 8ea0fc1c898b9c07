//! Times and oscillators that can follow the host's tempo and position.

use fundament_params::fx::{Division, Effect, Id, Settings};
use fundament_params::{ParamId, Range};
use fundament_signal::clock::{Clock, Place};
use fundament_signal::units::one_pole_step;

/// An oscillator's speed follows its target through one pole of this time constant.
const SPEED_TIME_S: f32 = 0.005;
const WHOLE_NOTE_BEATS: f64 = 4.0;

/// A cycle that follows the song.
#[derive(Clone, Copy, Debug)]
struct Synced {
    beats: f64,
    /// Whether it is a note value. The chorus's other voices drift against the bar on purpose.
    keeps_to_the_bar: bool,
}

impl Synced {
    /// The phase at a place. A note value starts anew in each bar, unless it spans several: then the bars count as if
    /// the song had always been in the present metre.
    #[inline]
    fn cycles(self, Place { position_beats, bar }: Place) -> f64 {
        if !self.keeps_to_the_bar {
            return position_beats / self.beats;
        }
        let spans_bars = self.beats > bar.length_beats.max(WHOLE_NOTE_BEATS);
        (position_beats - bar.start_beats + if spans_bars { bar.number * bar.length_beats } else { 0.0 }) / self.beats
    }
}

/// An effect's delay time, or one cycle of its modulation.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Period {
    pub seconds: f64,
    synced: Option<Synced>,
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
            return Self { seconds: to_seconds(settings[free]), synced: None };
        };
        let beat_s = 60.0 / tempo_bpm;
        let room_octaves = (to_seconds(max) / (beats * beat_s)).log2();
        let beats = beats * if is_delay { room_octaves.floor().min(0.0) } else { room_octaves.ceil().max(0.0) }.exp2();
        Self { seconds: beats * beat_s, synced: Some(Synced { beats, keeps_to_the_bar: true }) }
    }

    /// The period of an oscillator that runs `speed` times as fast.
    pub fn at_speed(self, speed: f64) -> Self {
        let synced = self.synced.map(|synced| Synced { beats: synced.beats / speed, keeps_to_the_bar: speed == 1.0 });
        Self { seconds: self.seconds / speed, synced }
    }
}

/// The phase of a modulator. In sync it is drawn to the clock by a critically damped loop, so that it bends, and never
/// jumps, when the host loops, a bar cuts a cycle short or the note value changes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lfo {
    cycles: f64,
    cycles_per_frame: f64,
    wanted_cycles_per_frame: f64,
    synced: Option<Synced>,
    step: f64,
}

impl Lfo {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self { step: one_pole_step(SPEED_TIME_S, sample_rate_hz).into(), ..Self::default() }
    }

    pub fn aim(&mut self, period: Period, clock: &Clock) {
        self.wanted_cycles_per_frame = 1.0 / (period.seconds * clock.sample_rate_hz);
        self.synced = period.synced;
    }

    /// Starts at full speed: from zero, or in sync from where the clock stands.
    pub fn restart(&mut self, clock: &Clock) {
        self.cycles = self.synced.map_or(0.0, |synced| wrapped(synced.cycles(clock.place())));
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
        let lag = self.synced.map_or(0.0, |synced| wrapped(synced.cycles(clock.place()) - self.cycles));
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
