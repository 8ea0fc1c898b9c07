//! The harmonics of the note that the listener holds, from its steady phase.

use super::cycle::{Cycle, Place};
use super::recipe::Recipe;
use super::voice::{AnalyticNote, Voice};
use crate::filter::TwoPoles;
use crate::history::History;
use crate::lanes::*;
use crate::listener::{Heard, Phase};
use crate::params::Mode;
use crate::response::band::powers_in_band;
use crate::units::{flushed, one_pole_step, smooth_step};

/// How long it takes to hand over to the note, or back.
const FADE_S: f32 = 0.003;
/// Smooths the level's steps from one reading to the next.
const LEVEL_TIME_S: f32 = 0.0025;
/// Changes well under this fraction of the level are other sounds beating against the note, and are averaged this long.
const LEVEL_RIPPLE: f32 = 0.2;
const STEADY_LEVEL_TIME_S: f32 = 0.04;
/// Between these intrusions, what else is in the band stops being the note's own noise and gets harmonics of its own.
const INTRUSION: [f32; 2] = [0.2, 0.6];
/// Such a part is then left to the note as the note's fraction of its power rises from the first to the second.
const EXPLAINED_FRACTION: [f32; 2] = [0.2, 0.6];
/// Nor is a part the note's noise if the whole note has only this fraction of its power.
const DWARFED_FRACTION: [f32; 2] = [0.05, 0.15];
const CROWDING_TIME_S: f32 = 0.004;
/// Less crowding than this, −60 dB, is none.
const MIN_CROWDING: f32 = 1e-3;

pub(super) struct HeldNote<S: Simd> {
    simd: S,
    tick_s: f32,
    crowding_step: f32,
    /// The last of the listener's notes that it has taken up, running on by itself once another has begun.
    note: Heard,
    is_superseded: bool,
    /// How far it has faded in, and the straight line that this follows through the tick.
    fade: f32,
    fade_line: [f32; 2],
    /// The power of each of its partials in the band, and their sum.
    powers: Lanes<S>,
    power: f32,
    /// How far it has to share the band, from 0 to 1.
    crowding: f32,
    steady_level: f32,
    level: TwoPoles<f32>,
    amplitude: f32,
    cycle: Cycle<S>,
    voice: Voice<S>,
}

impl<S: Simd> HeldNote<S> {
    pub fn new(simd: S, rate_hz: f32) -> Self {
        let tick_rate_hz = rate_hz / LANES as f32;
        Self {
            simd,
            tick_s: tick_rate_hz.recip(),
            crowding_step: one_pole_step(CROWDING_TIME_S, tick_rate_hz),
            note: Heard::default(),
            is_superseded: false,
            fade: 0.0,
            fade_line: [0.0; 2],
            powers: splat(simd, 0.0),
            power: 0.0,
            crowding: 0.0,
            steady_level: 0.0,
            level: TwoPoles::new(0.0, LEVEL_TIME_S, tick_rate_hz),
            amplitude: 0.0,
            cycle: Cycle::new(simd, rate_hz),
            voice: Voice::new(simd),
        }
    }

    pub fn reset(&mut self) {
        self.fade = 0.0;
    }

    /// How far it has taken over at each sample of the tick, from 0 to 1.
    #[inline(always)]
    pub fn presence(&self) -> Lanes<S> {
        // The quintic step, since the cubic's corners can still be heard in a loud low note.
        let fade = ramp(self.simd, self.fade_line[0], self.fade_line[1]).max(0.0).min(1.0);
        fade * fade * fade * fade.mul_add(6.0, -15.0).mul_add(fade, 10.0)
    }

    /// Its amplitude in the band, as far as it plays.
    #[inline(always)]
    pub fn amplitude(&self) -> f32 {
        self.amplitude * self.fade
    }

    /// Whether it has taken over, and counts all else in the band as its own noise.
    #[inline(always)]
    pub fn is_alone(&self) -> bool {
        self.fade_line[0] == 1.0 && !self.is_superseded && self.crowding == 0.0
    }

    /// How much it leaves of the harmonics of a part of the band, which has this power and lies between these edges.
    #[inline(always)]
    pub fn leaves(&self, power: f32, [low_hz, high_hz]: [f32; 2]) -> f32 {
        if self.fade == 0.0 {
            return 0.0;
        }
        let hz = counting(self.simd, 1.0) * self.note.hz;
        let inside = (hz - low_hz).min(-hz + high_hz).mul_add(0.5, 0.5).max(0.0).min(1.0);
        let per_power = (power + 1e-24).recip();
        let [explained, whole] = [(self.powers * inside).reduce_sum() * per_power, self.power * per_power];
        let crowding = self.crowding.max(smooth_step(DWARFED_FRACTION[1], DWARFED_FRACTION[0], whole));
        crowding * smooth_step(EXPLAINED_FRACTION[1], EXPLAINED_FRACTION[0], explained)
    }

    /// One tick of harmonics. Its first sample lies at `age` in the source's history.
    #[inline(always)]
    pub fn play(&mut self, heard: &Heard, source: &History, age: isize, mode: Mode, recipe: &Recipe<S>) -> Lanes<S> {
        let starts = self.fade == 0.0;
        if starts && !heard.is_held {
            self.fade_line = [0.0; 2];
            return splat(self.simd, 0.0);
        }
        self.is_superseded = !starts && (self.is_superseded || heard.jump_cycles.is_some() || !heard.is_held);
        if self.is_superseded {
            self.note.steady.advance();
        } else {
            self.note = *heard;
        }
        self.fade_line = [self.fade, self.fade + self.tick_s / if self.is_superseded { -FADE_S } else { FADE_S }];
        self.fade = self.fade_line[1].clamp(0.0, 1.0);
        let Heard { hz, steady: Phase { cycles, step_cycles }, .. } = self.note;
        self.powers = powers_in_band(self.simd, mode, recipe.cutoff_hz(), hz, &self.note.powers);
        self.power = self.powers.reduce_sum();
        let level = flushed(self.power.sqrt()) + 1e-12;
        let crowding = smooth_step(INTRUSION[0], INTRUSION[1], self.note.intrusion);
        if starts {
            self.level.reset(level);
            self.steady_level = level;
            (self.amplitude, self.crowding) = (level, crowding);
            self.cycle.reset();
            self.voice.rest();
        }
        self.crowding += self.crowding_step * (crowding - self.crowding);
        self.crowding *= f32::from(self.crowding > MIN_CROWDING);
        let change = (level / self.steady_level - 1.0) / LEVEL_RIPPLE;
        self.steady_level +=
            (self.tick_s / STEADY_LEVEL_TIME_S + change * change).min(1.0) * (level - self.steady_level);
        let before = std::mem::replace(&mut self.amplitude, self.level.advance(self.steady_level));

        let place = Place {
            age: age as f32,
            cycles: cycles as f32,
            hz,
            amplitude: self.amplitude,
            intrusion: self.note.intrusion,
        };
        let phases = self.cycle.phases(source, place, recipe);
        let unit = ComplexLanes::phasors(counting(self.simd, 0.0).mul_add(step_cycles as f32, cycles as f32));
        self.voice.play(&AnalyticNote::new(unit * ramp(self.simd, before, self.amplitude), hz), 0.0, recipe, phases)
            * self.presence()
    }
}
