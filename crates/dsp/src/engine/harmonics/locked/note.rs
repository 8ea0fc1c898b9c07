//! The note voice: an oscillator at the tracked note and the note's own level, so that it runs straight through a kick.
//!
//! ```text
//! z(t) = presence · amplitude · exp(j·2π·steady phase)
//! ```

use fundament_tracker::{Heard, Phase, Shaping, Tick};
use num_complex::Complex32;

use super::cycle::{Cycle, Place};
use super::polynomial::{Analytic, Polynomial};
use super::recipe::Recipe;
use super::steering::Phases;
use crate::filter::TwoPoles;
use crate::history::History;
use crate::lanes::*;
use crate::params::Mode;
use crate::response::band::{powers_in_band, top_gains};
use crate::units::{flushed, one_pole_step, smooth_step};

/// How long one note takes to fade into the next.
const FADE_S: f32 = 0.004;
/// Smooths the steps from one reading to the next.
const LEVEL_TIME_S: f32 = 0.0025;
const PRESENCE_TIME_S: f32 = 0.005;
const PARTIALS_TIME_S: f32 = 0.005;
/// With no look-ahead a note among other sounds is a guess at first, and takes this long to reach its level.
const GUESSED_S: f32 = 0.06;
/// A young note's partials are mingled with a kick's. For each time its own power in drums, it takes this long to be sure.
const MINGLED_S: f32 = 0.05;
/// A note counts as in the band from where its fundamental has these gains.
const IN_BAND_GAIN: [f32; 2] = [0.01, 0.2];

/// One note, from its fading in to its fading out.
#[derive(Clone)]
struct Oscillator<S: Simd> {
    simd: S,
    hz: f32,
    phase: Phase,
    /// Its amplitude at the start of the tick, and at the end.
    amplitudes: [f32; 2],
    /// How far it has faded in, and the gain that this gives each sample of the tick.
    fade: f32,
    fades: Lanes<S>,
    phases: Phases<S>,
    /// The note's lowest partials, at the start of the tick and at the end.
    partials: [ComplexLanes<S>; 2],
    polynomial: Polynomial<S>,
}

impl<S: Simd> Oscillator<S> {
    /// Goes on as it was for another tick.
    #[inline(always)]
    fn run_on(&mut self) {
        self.phase.advance();
        (self.amplitudes[0], self.partials[0]) = (self.amplitudes[1], self.partials[1]);
    }

    #[inline(always)]
    fn in_band(&self, gains: &impl Fn(Lanes<S>) -> Lanes<S>) -> ComplexLanes<S> {
        let (simd, mut sum) = (self.simd, ComplexLanes::zero(self.simd));
        if self.fade == 0.0 {
            return sum;
        }
        let (gains, unit) = (gains(counting(simd, 1.0) * self.hz), self.phase.phasors(self.simd));
        let (start, end) = (self.partials[0] * gains, self.partials[1] * gains);
        let count = set_lanes(gains.abs().simd_gt(0.0)).last().map_or(0, |lane| lane + 1);
        for lane in (0..count).rev() {
            let (re, im) = (ramp(simd, start.re[lane], end.re[lane]), ramp(simd, start.im[lane], end.im[lane]));
            sum = (sum + ComplexLanes { re, im }) * unit;
        }
        sum * self.fades
    }

    /// One tick of harmonics, over which it fades by this much.
    #[inline(always)]
    fn play(&mut self, fading: f32, shaping: &Shaping, recipe: &Recipe<S>) -> Lanes<S> {
        // The quintic step, since the cubic's corners can still be heard in a loud low note.
        let line = ramp(self.simd, self.fade, self.fade + fading).max(0.0).min(1.0);
        self.fades = line * line * line * line.mul_add(6.0, -15.0).mul_add(line, 10.0);
        self.fade = (self.fade + fading).clamp(0.0, 1.0);
        let signal = self.phase.phasors(self.simd) * ramp(self.simd, self.amplitudes[0], self.amplitudes[1]);
        let analytic = Analytic { signal: shaping.turned(signal), pitch_hz: shaping.ratio * self.hz };
        self.polynomial.play(&analytic, recipe, &self.phases) * self.fades
    }
}

pub(super) struct NoteVoice<S: Simd> {
    simd: S,
    fade_step: f32,
    partials_step: f32,
    /// The tracker's note, and the one before it, which runs on by itself while it fades out.
    present: Oscillator<S>,
    former: Oscillator<S>,
    /// Whether the tracker has moved on from the present note, which waits until the former one has gone.
    is_over: bool,
    /// The note's amplitude in the band and its presence, smoothed.
    smoothers: [TwoPoles<f32>; 2],
    presence: f32,
    outside: f32,
    cycle: Cycle<S>,
}

impl<S: Simd> NoteVoice<S> {
    pub fn new(simd: S, rate_hz: f32) -> Self {
        let tick_rate_hz = rate_hz / LANES as f32;
        let silent = Oscillator {
            simd,
            hz: 0.0,
            phase: Phase::default(),
            amplitudes: [0.0; 2],
            fade: 0.0,
            fades: splat(simd, 0.0),
            phases: [ComplexLanes::zero(simd); _],
            partials: [ComplexLanes::zero(simd); 2],
            polynomial: Polynomial::new(simd),
        };
        Self {
            simd,
            fade_step: (FADE_S * tick_rate_hz).recip(),
            partials_step: one_pole_step(PARTIALS_TIME_S, tick_rate_hz),
            present: silent.clone(),
            former: silent,
            is_over: false,
            smoothers: [LEVEL_TIME_S, PRESENCE_TIME_S].map(|time_s| TwoPoles::new(0.0, time_s, tick_rate_hz)),
            presence: 0.0,
            outside: 0.0,
            cycle: Cycle::new(simd, rate_hz),
        }
    }

    pub fn reset(&mut self) {
        (self.present.fade, self.former.fade, self.is_over) = (0.0, 0.0, false);
    }

    /// How far the note lies above the band, from 0 to 1.
    #[inline(always)]
    pub fn outside(&self) -> f32 {
        self.outside
    }

    /// How far a note plays, from 0 to 1.
    #[inline(always)]
    pub fn presence(&self) -> f32 {
        self.presence * (self.present.fade + self.former.fade).min(1.0)
    }

    /// The note's amplitude in the band, as far as it plays.
    #[inline(always)]
    pub fn amplitude(&self) -> f32 {
        self.present.amplitudes[1] * self.present.fade + self.former.amplitudes[1] * self.former.fade
    }

    /// The notes' own part of a band that passes their partials with these gains, as far as they play.
    #[inline(always)]
    pub fn in_band(&self, gains: impl Fn(Lanes<S>) -> Lanes<S>) -> ComplexLanes<S> {
        self.present.in_band(&gains) + self.former.in_band(&gains)
    }

    /// One tick of harmonics. Its first sample lies at `age` in the source's history.
    #[inline(always)]
    pub fn play(&mut self, tick: &Tick, source: &History, age: isize, mode: Mode, recipe: &Recipe<S>) -> Lanes<S> {
        let Tick { note: heard, shaping, .. } = tick;
        self.is_over = self.present.fade > 0.0 && (self.is_over || heard.starts || heard.presence == 0.0);
        if self.is_over && self.former.fade == 0.0 {
            std::mem::swap(&mut self.present, &mut self.former);
            self.is_over = false;
        }
        let mut harmonics = splat(self.simd, 0.0);
        if self.former.fade > 0.0 {
            self.former.run_on();
            harmonics += self.former.play(-self.fade_step, shaping, recipe);
        }
        if self.is_over {
            self.present.run_on();
        } else if heard.presence > 0.0 {
            self.follow(heard, source, age, mode, recipe);
        } else {
            return harmonics;
        }
        harmonics + self.present.play(self.fade_step, shaping, recipe)
    }

    #[inline(always)]
    fn follow(&mut self, heard: &Heard, source: &History, age: isize, mode: Mode, recipe: &Recipe<S>) {
        let (&Heard { hz, presence, steady, bass_share, drums_share, age_s, .. }, note) = (heard, &mut self.present);
        let power = powers_in_band(self.simd, mode, recipe.cutoff_hz(), hz, &heard.powers).reduce_sum();
        let doubt = f32::from(mode == Mode::Live) * (1.0 - bass_share) * smooth_step(GUESSED_S, 0.0, age_s);
        let aims = [flushed(power.sqrt() * (1.0 - doubt)) + 1e-12, presence];
        if note.fade == 0.0 {
            self.smoothers.iter_mut().zip(aims).for_each(|(smoother, aim)| smoother.reset(aim));
            note.amplitudes[1] = aims[0] * presence;
            note.polynomial.rest();
            self.cycle.reset();
        }
        let [amplitude, presence] = [0, 1].map(|index| self.smoothers[index].advance(aims[index]));
        (note.hz, note.phase, note.amplitudes) = (hz, steady, [note.amplitudes[1], amplitude * presence]);
        let band_gain = top_gains(mode, recipe.cutoff_hz(), splat(self.simd, hz))[0];
        (self.presence, self.outside) = (presence, smooth_step(IN_BAND_GAIN[1], IN_BAND_GAIN[0], band_gain));
        let intrusion = drums_share / (bass_share + 0.01);
        let place = Place { age: age as f32, cycles: steady.cycles as f32, hz, amplitude, intrusion, age_s };
        note.phases = *self.cycle.phases(source, place, recipe);

        // What the cycle holds beyond the tracker's powers is the drums', and has to stay in the hit voice.
        let measured =
            self.cycle.lowest_partials() * amplitude + ComplexLanes::splat(self.simd, Complex32::new(1e-12, 1e-12));
        let own = (load(self.simd, &heard.powers) / (measured.norm_sqr() + 1e-24)).sqrt().min(1.0).max(1e-6);
        let sureness = (age_s + 2.0 * MINGLED_S) / (age_s + (2.0 + intrusion) * MINGLED_S);
        let measured = measured * (own * (presence * sureness));
        let earlier = if note.fade == 0.0 { measured } else { note.partials[1] };
        note.partials = [earlier, earlier + (measured - earlier) * self.partials_step];
    }
}
