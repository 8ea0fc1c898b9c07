//! The locked generator: harmonic `k` of an analytic signal `z` is `|z|·(z/|z|)^k`.
//!
//! It works in ticks of eight samples at an inner rate near 12 kHz, and has two voices. The [`note`] voice takes its `z`
//! from the tracker. The [`hit`] voice takes it from what the note leaves of the [`band`]. A [`polynomial`] then gives
//! each `z` the harmonics that the [`Recipe`] asks for.

mod arrival;
mod band;
mod burg;
mod cycle;
mod flutter;
mod forecast;
mod hit;
mod instantaneous;
mod low_cut;
mod note;
mod orders;
mod polynomial;
mod recipe;
mod steering;
mod tone;

use fearless_simd::{Level, dispatch};
use fundament_tracker::{MIN_HZ, Tick, Tracker};

use self::arrival::Arrival;
use self::hit::HitVoice;
use self::note::NoteVoice;
use self::recipe::Recipe;
use crate::engine::timing::{CHUNK_FRAMES, Timing};
use crate::history::History;
use crate::lanes::*;
use crate::params::{Mode, Settings};
use crate::resample::{self, Interpolator};

/// The input has arrived once it lies this many samples back: a whole tick, and most of the resampler's ringing.
const ARRIVAL_DELAY: isize = LANES as isize + 4;

/// The generator, built for whichever instruction set the CPU has.
pub(super) trait Locked: Send + Sync {
    fn set(&mut self, settings: &Settings);

    fn reset(&mut self, timing: Timing);

    /// Writes the harmonics of what the tracker has just heard, at the power of the bass that makes them.
    fn process(&mut self, tracker: &Tracker, output: &mut [f32]);

    /// Writes the hit voice's part of the same frames.
    fn hits(&mut self, tracker: &Tracker, output: &mut [f32]);
}

pub(super) fn new(sample_rate_hz: f32) -> Box<dyn Locked> {
    let interpolators = [(); 2].map(|()| Interpolator::new(resample::ratio(sample_rate_hz)));
    dispatch!(Level::new(), simd => Box::new((Generator::new(simd, sample_rate_hz), interpolators)))
}

struct Generator<S: Simd> {
    simd: S,
    ratio: usize,
    mode: Mode,
    /// How many inner samples the output lies behind the newest.
    lead: isize,
    source: History,
    recipe: Recipe<S>,
    note: NoteVoice<S>,
    hit: HitVoice<S>,
    arrival: Arrival,
    /// The kick shaper's gain in the last tick.
    shaping_gain: f32,
    /// The hit voice in each tick of the last block.
    hit_ticks: Vec<Lanes<S>>,
}

impl<S: Simd> Generator<S> {
    #[inline(never)]
    fn new(simd: S, sample_rate_hz: f32) -> Self {
        let ratio = resample::ratio(sample_rate_hz);
        let rate_hz = sample_rate_hz / ratio as f32;
        let poly_lead = Timing::new(Mode::Poly, sample_rate_hz).lead_frames / ratio;
        Self {
            simd,
            ratio,
            mode: Mode::Live,
            lead: 0,
            source: History::new((poly_lead + (2.0 * rate_hz / MIN_HZ) as usize).next_multiple_of(LANES) + 4 * LANES),
            recipe: Recipe::new(simd, rate_hz),
            note: NoteVoice::new(simd, rate_hz),
            hit: HitVoice::new(simd, sample_rate_hz),
            arrival: Arrival::new(rate_hz),
            shaping_gain: 1.0,
            hit_ticks: Vec::with_capacity(CHUNK_FRAMES / LANES),
        }
    }

    fn reset(&mut self, timing: Timing) {
        (self.mode, self.lead) = (timing.mode, resample::inner_lead(timing.lead_frames, self.ratio));
        self.source.reset();
        self.recipe.settle(timing.mode);
        self.note.reset();
        self.hit.reset(timing.mode);
        self.arrival.reset();
        self.shaping_gain = 1.0;
    }

    #[inline(always)]
    fn tick(&mut self, tick: &Tick) -> Lanes<S> {
        let earlier_amount = self.recipe.amounts.of(0.0);
        self.recipe.advance();
        let amounts = ramp(self.simd, earlier_amount, self.recipe.amounts.of(0.0));
        self.source.extend(&tick.source);
        let arrived = peak(load(self.simd, self.source.span(LANES, (self.lead + ARRIVAL_DELAY).max(0) as usize)));
        let age = self.lead + LANES as isize - 1;
        let note = self.note.play(tick, &self.source, age, self.mode, &self.recipe) * amounts;
        let hit = self.hit.play(tick, age, &self.note, &self.recipe);
        let gains = self.arrival.gain(self.simd, arrived, self.note.amplitude().max(self.hit.amplitude()));
        let gains =
            gains * ramp(self.simd, std::mem::replace(&mut self.shaping_gain, tick.shaping.gain), tick.shaping.gain);
        self.hit_ticks.push(hit * gains);
        (note + hit) * gains
    }
}

impl<S: Simd> Locked for (Generator<S>, [Interpolator; 2]) {
    fn set(&mut self, settings: &Settings) {
        self.0.recipe.set(settings);
    }

    fn reset(&mut self, timing: Timing) {
        self.0.reset(timing);
        self.1.iter_mut().for_each(Interpolator::reset);
    }

    fn process(&mut self, tracker: &Tracker, output: &mut [f32]) {
        let (generator, [interpolator, _]) = self;
        generator.hit_ticks.clear();
        generator.simd.vectorize(
            #[inline(always)]
            move || {
                tracker.interpolate(
                    interpolator,
                    output,
                    #[inline(always)]
                    |tick| generator.tick(tick),
                );
            },
        );
    }

    fn hits(&mut self, tracker: &Tracker, output: &mut [f32]) {
        let (Generator { simd, hit_ticks, .. }, [_, interpolator]) = self;
        let (simd, mut ticks) = (*simd, hit_ticks.iter());
        simd.vectorize(
            #[inline(always)]
            move || tracker.interpolate(interpolator, output, |_| ticks.next().copied().unwrap_or(splat(simd, 0.0))),
        );
    }
}
