//! The effects that an oscillator moves: each is the input and at most two taps on a short line.

use std::f32::consts::FRAC_PI_4;

use crate::frame::Frame;
use crate::line::{Delay, Line, SHORTEST_DELAY_FRAMES};
use crate::motion::Motion;
use crate::paths::{Paths, Tap};
use crate::processor::{Processor, trips_to_silence};
use crate::tempo::{Lfo, Period, sine};
use fundament_params::fx::{Effect, Id, Settings};
use fundament_signal::clock::Clock;
use fundament_signal::glide::{Glide, Glides, named_controls};

/// The time constant of every control. Moving a delay bends the pitch, so they move gently.
const CONTROL_TIME_S: f32 = 0.014;
/// The chorus's longest delay and deepest sweep.
const LONGEST_DELAY_S: f32 = 0.04;
/// The speeds of the chorus's two voices, and of the wander that keeps them from repeating, against its rate. They
/// share no short common cycle.
pub(crate) const CHORUS_SPEEDS: [f64; 3] = [1.0, 0.79, 0.173];
/// How far the wander pushes each voice's phase.
const WANDER_CYCLES: f32 = 0.1;
/// The gain at which each side hears the other side's horn.
const FAR_HORN: f32 = 0.7;

named_controls! {
    /// The controls of any swept effect. One that it lacks is 0.
    pub(crate) struct Controls { depth, sweep_ms, feedback, lead_cycles, first_ms, second_ms }
}

impl Controls {
    pub fn of(effect: Effect, settings: &Settings) -> Self {
        let (fraction, cycles, none) = (|id| settings[id] / 100.0, |id| settings[id] / 360.0, Self::default());
        match effect {
            Effect::Flanger => Self {
                depth: fraction(Id::FlangerDepth),
                feedback: fraction(Id::FlangerFeedback),
                lead_cycles: cycles(Id::FlangerSpread),
                first_ms: settings[Id::FlangerDelay],
                ..none
            },
            Effect::Chorus => Self {
                sweep_ms: settings[Id::ChorusDepth],
                feedback: fraction(Id::ChorusFeedback),
                lead_cycles: cycles(Id::ChorusSpread),
                first_ms: settings[Id::ChorusDelay1],
                second_ms: settings[Id::ChorusDelay2],
                ..none
            },
            Effect::Vibrato => Self { sweep_ms: settings[Id::VibratoDepth], ..none },
            Effect::Tremolo => {
                Self { depth: fraction(Id::TremoloDepth), lead_cycles: cycles(Id::TremoloPhase), ..none }
            }
            Effect::Pan => Self { depth: fraction(Id::PanDepth), ..none },
            Effect::Rotary => Self { depth: fraction(Id::RotaryDepth), sweep_ms: settings[Id::RotaryDoppler], ..none },
            _ => none,
        }
    }
}

/// The shortest delay that a line can give.
pub(crate) fn floor_ms(sample_rate_hz: f64) -> f32 {
    (1e3 * SHORTEST_DELAY_FRAMES as f64 / sample_rate_hz) as f32
}

/// Each effect's equation, for the left and the right channel, with its modulators at these phases.
#[inline]
pub(crate) fn paths(effect: Effect, controls: Controls, phases_cycles: [f32; 3], floor_ms: f32) -> [Paths<2>; 2] {
    let Controls { depth, sweep_ms, feedback, lead_cycles, first_ms, second_ms } = controls;
    let [phase, second_phase, wander_phase] = phases_cycles;
    let tap = |delay_ms: f32, gain: f32| Tap { delay_ms, gain };
    let direct = |gain: f32| Paths { direct: gain, ..Paths::SILENT };
    // A resonant comb is turned down to pass the same power of noise as a plain one.
    let comb_gain = |feedback: f32| (1.0 - feedback * feedback).sqrt();
    match effect {
        Effect::Flanger => {
            let centre_ms = first_ms.max(floor_ms);
            let (sweep_ms, gain) = ((depth * centre_ms).min(centre_ms - floor_ms), comb_gain(feedback) / 2.0);
            [0.0, lead_cycles].map(|lead| Paths {
                direct: gain,
                taps: [tap(centre_ms + sweep_ms * sine(phase + lead), gain), Tap::SILENT],
                feedback: [tap(centre_ms, -feedback), Tap::SILENT],
            })
        }
        Effect::Chorus => {
            let wander = WANDER_CYCLES * sine(wander_phase);
            let gain = comb_gain(feedback) / 3.0;
            [0.0, lead_cycles].map(|lead| Paths {
                direct: gain,
                taps: [
                    tap(first_ms + sweep_ms * sine(phase + wander + lead), gain),
                    tap(second_ms - sweep_ms * sine(second_phase - wander + lead), gain),
                ],
                feedback: [first_ms, second_ms].map(|centre_ms| tap(centre_ms, -feedback / 2.0)),
            })
        }
        Effect::Vibrato => {
            let delay_ms = floor_ms + sweep_ms * (1.0 + sine(phase));
            [Paths { taps: [tap(delay_ms, 1.0), Tap::SILENT], ..Paths::SILENT }; 2]
        }
        Effect::Tremolo => [direct(1.0 - depth * (1.0 - sine(phase + lead_cycles)) / 2.0); 2],
        Effect::Pan => {
            let (right, left) = (FRAC_PI_4 * (1.0 - depth * sine(phase))).sin_cos();
            [direct(left), direct(right)]
        }
        Effect::Rotary => {
            let swing = sine(phase);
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
    controls: Glides<{ Controls::COUNT }>,
    lfos: [Lfo; 3],
    lines: [Line; 2],
}

impl Swept {
    pub fn new(effect: Effect, sample_rate_hz: f32) -> Self {
        Self {
            effect,
            frames_per_ms: f64::from(sample_rate_hz) / 1e3,
            floor_ms: floor_ms(sample_rate_hz.into()),
            controls: Glides::like(Glide::with_time(0.0, CONTROL_TIME_S, sample_rate_hz)),
            lfos: [Lfo::new(sample_rate_hz); 3],
            lines: [(); 2].map(|()| Line::new(LONGEST_DELAY_S, sample_rate_hz)),
        }
    }
}

impl Processor for Swept {
    fn aim(&mut self, settings: &Settings, clock: &Clock) {
        self.controls.aim(Controls::of(self.effect, settings));
        let period = Period::of(self.effect, settings, clock.tempo_bpm);
        for (lfo, speed) in self.lfos.iter_mut().zip(CHORUS_SPEEDS) {
            lfo.aim(period.at_speed(speed), clock);
        }
    }

    fn restart(&mut self, clock: &Clock) {
        self.controls.settle();
        self.lfos.iter_mut().for_each(|lfo| lfo.restart(clock));
        self.lines.iter_mut().for_each(Line::reset);
    }

    fn process(&mut self, input: Frame, clock: &Clock) -> Frame {
        self.controls.advance();
        let phases_cycles = match self.effect {
            Effect::Chorus => self.lfos.each_mut().map(|lfo| lfo.advance(clock)),
            _ => [self.lfos[0].advance(clock), 0.0, 0.0],
        };
        let paths = paths(self.effect, self.controls.values().into(), phases_cycles, self.floor_ms);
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
            paths(self.effect, Controls::of(self.effect, settings), [0.0; 3], self.floor_ms);
        let trip_s = feedback[0].delay_ms.max(feedback[1].delay_ms) / 1e3;
        let line_s = if taps[0].gain == 0.0 { 0.0 } else { LONGEST_DELAY_S + self.floor_ms / 1e3 };
        line_s + trip_s * trips_to_silence(feedback[0].gain.abs() + feedback[1].gain.abs())
    }

    fn motion(&self) -> Motion {
        Motion { turns: self.lfos.map(|lfo| lfo.cycles()), ..Motion::default() }
    }
}
