//! The effects that an oscillator moves: each is the input and at most two taps on a short line.

use std::f32::consts::FRAC_PI_4;

use super::{Stage, trips_to_silence};
use crate::clock::Clock;
use crate::fx::line::{Delay, Line, SHORTEST_DELAY_FRAMES};
use crate::fx::response::{Paths, Tap};
use crate::fx::tempo::{Lfo, Period, sine};
use crate::fx::{Effect, Frame, Id, Motion, Settings};
use crate::glide::{Glide, Glides};

/// The time constant of every control. Moving a delay bends the pitch, so they move gently.
const CONTROL_TIME_S: f32 = 0.014;
/// The chorus's longest delay and deepest sweep.
const LONGEST_DELAY_S: f32 = 0.04;
/// The speeds of the chorus's two voices, and of the wander that keeps them from repeating, against its rate. They
/// share no short common cycle.
pub(in crate::fx) const CHORUS_SPEEDS: [f64; 3] = [1.0, 0.79, 0.173];
/// How far the wander pushes each voice's phase.
const WANDER_TURNS: f32 = 0.1;
/// The gain at which each side hears the other side's horn.
const FAR_HORN: f32 = 0.7;

/// An effect's own parameters, in the order that [`paths`] reads them and in their own units.
pub(in crate::fx) type Values = [f32; 5];

pub(in crate::fx) fn values(effect: Effect, settings: &Settings) -> Values {
    let ids: &[Id] = match effect {
        Effect::Flanger => &[Id::FlangerDepth, Id::FlangerFeedback, Id::FlangerSpread, Id::FlangerDelay],
        Effect::Chorus => &[Id::ChorusDepth, Id::ChorusFeedback, Id::ChorusSpread, Id::ChorusDelay1, Id::ChorusDelay2],
        Effect::Vibrato => &[Id::VibratoDepth],
        Effect::Tremolo => &[Id::TremoloDepth, Id::TremoloPhase],
        Effect::Pan => &[Id::PanDepth],
        Effect::Rotary => &[Id::RotaryDepth, Id::RotaryDoppler],
        _ => &[],
    };
    std::array::from_fn(|index| ids.get(index).map_or(0.0, |id| settings[*id]))
}

/// The shortest delay that a line can give.
pub(in crate::fx) fn floor_ms(sample_rate_hz: f64) -> f32 {
    (1e3 * SHORTEST_DELAY_FRAMES as f64 / sample_rate_hz) as f32
}

/// Each effect's equation, for the left and the right channel, with its modulators at these phases.
#[inline]
pub(in crate::fx) fn paths(effect: Effect, values: Values, turns: [f32; 3], floor_ms: f32) -> [Paths<2>; 2] {
    let tap = |delay_ms: f32, gain: f32| Tap { delay_ms, gain };
    let direct = |gain: f32| Paths { direct: gain, ..Paths::SILENT };
    // A resonant comb is turned down to pass the same power of noise as a plain one.
    let comb_gain = |feedback: f32| (1.0 - feedback * feedback).sqrt();
    match effect {
        Effect::Flanger => {
            let [depth, feedback, spread, centre_ms, _] = values;
            let (feedback, centre_ms) = (feedback / 100.0, centre_ms.max(floor_ms));
            let (sweep_ms, gain) = ((depth / 100.0 * centre_ms).min(centre_ms - floor_ms), comb_gain(feedback) / 2.0);
            [0.0, spread / 360.0].map(|lead| Paths {
                direct: gain,
                taps: [tap(centre_ms + sweep_ms * sine(turns[0] + lead), gain), Tap::SILENT],
                feedback: [tap(centre_ms, -feedback), Tap::SILENT],
            })
        }
        Effect::Chorus => {
            let [sweep_ms, feedback, spread, first_ms, second_ms] = values;
            let (feedback, wander) = (feedback / 100.0, WANDER_TURNS * sine(turns[2]));
            let gain = comb_gain(feedback) / 3.0;
            [0.0, spread / 360.0].map(|lead| Paths {
                direct: gain,
                taps: [
                    tap(first_ms + sweep_ms * sine(turns[0] + wander + lead), gain),
                    tap(second_ms - sweep_ms * sine(turns[1] - wander + lead), gain),
                ],
                feedback: [first_ms, second_ms].map(|centre_ms| tap(centre_ms, -feedback / 2.0)),
            })
        }
        Effect::Vibrato => {
            let delay_ms = floor_ms + values[0] * (1.0 + sine(turns[0]));
            [Paths { taps: [tap(delay_ms, 1.0), Tap::SILENT], ..Paths::SILENT }; 2]
        }
        Effect::Tremolo => [direct(1.0 - values[0] / 100.0 * (1.0 - sine(turns[0] + values[1] / 360.0)) / 2.0); 2],
        Effect::Pan => {
            let (right, left) = (FRAC_PI_4 * (1.0 - values[0] / 100.0 * sine(turns[0]))).sin_cos();
            [direct(left), direct(right)]
        }
        Effect::Rotary => {
            let (depth, sweep_ms, swing) = (values[0] / 100.0, values[1], sine(turns[0]));
            let horn = |swing: f32, gain: f32| {
                tap(floor_ms + sweep_ms * (1.0 - swing), (1.0 + depth * swing) * gain / (1.0 + FAR_HORN))
            };
            [swing, -swing].map(|swing| Paths { taps: [horn(swing, 1.0), horn(-swing, FAR_HORN)], ..Paths::SILENT })
        }
        _ => [direct(1.0); 2],
    }
}

pub(super) struct Swept {
    effect: Effect,
    frames_per_ms: f64,
    floor_ms: f32,
    values: Glides<5>,
    lfos: [Lfo; 3],
    lines: [Line; 2],
}

impl Swept {
    pub fn new(effect: Effect, sample_rate_hz: f32) -> Self {
        Self {
            effect,
            frames_per_ms: f64::from(sample_rate_hz) / 1e3,
            floor_ms: floor_ms(sample_rate_hz.into()),
            values: Glides::like(Glide::with_time(0.0, CONTROL_TIME_S, sample_rate_hz)),
            lfos: [Lfo::new(sample_rate_hz); 3],
            lines: [(); 2].map(|()| Line::new(LONGEST_DELAY_S, sample_rate_hz)),
        }
    }
}

impl Stage for Swept {
    fn aim(&mut self, settings: &Settings, clock: &Clock) {
        self.values.aim(values(self.effect, settings));
        let period = Period::of(self.effect, settings, clock.tempo_bpm);
        for (lfo, speed) in self.lfos.iter_mut().zip(CHORUS_SPEEDS) {
            lfo.aim(period.at_speed(speed), clock);
        }
    }

    fn restart(&mut self, clock: &Clock) {
        self.values.settle();
        self.lfos.iter_mut().for_each(|lfo| lfo.restart(clock));
        self.lines.iter_mut().for_each(Line::reset);
    }

    fn process(&mut self, input: Frame, clock: &Clock) -> Frame {
        self.values.advance();
        let turns = match self.effect {
            Effect::Chorus => self.lfos.each_mut().map(|lfo| lfo.advance(clock)),
            _ => [self.lfos[0].advance(clock), 0.0, 0.0],
        };
        let paths = paths(self.effect, self.values.values(), turns, self.floor_ms);
        let mut output = [0.0; 2];
        for (side, line) in self.lines.iter_mut().enumerate() {
            let read = |tap: &Tap| match tap.gain {
                0.0 => 0.0,
                gain => gain * line.read(Delay::new(f64::from(tap.delay_ms) * self.frames_per_ms)),
            };
            let Paths { direct, taps, feedback } = &paths[side];
            let entering = input[side] + read(&feedback[0]) + read(&feedback[1]);
            output[side] = direct * entering + read(&taps[0]) + read(&taps[1]);
            line.push(entering);
        }
        output
    }

    fn tail_s(&self, settings: &Settings, _: &Clock) -> f32 {
        let [Paths { taps, feedback, .. }, _] =
            paths(self.effect, values(self.effect, settings), [0.0; 3], self.floor_ms);
        let trip_s = feedback[0].delay_ms.max(feedback[1].delay_ms) / 1e3;
        let line_s = if taps[0].gain == 0.0 { 0.0 } else { LONGEST_DELAY_S + self.floor_ms / 1e3 };
        line_s + trip_s * trips_to_silence(feedback[0].gain.abs() + feedback[1].gain.abs())
    }

    fn motion(&self) -> Motion {
        Motion { turns: self.lfos.map(|lfo| lfo.turns()), ..Motion::default() }
    }
}
