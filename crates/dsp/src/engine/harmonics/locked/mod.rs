//! The locked generator: harmonic `k` of an analytic signal `z` is `|z|·(z/|z|)^k`.
//!
//! It works in ticks of eight samples at an inner rate near 12 kHz. Each mode has its own way to get notes out of the
//! source ([`live`], [`studio`], [`poly`]); a [`Voice`] then gives each note the harmonics that the [`Recipe`] asks for.

mod align;
mod arrival;
mod follower;
mod live;
mod poly;
mod recipe;
mod resample;
mod slow_history;
mod studio;
mod voice;

use fearless_simd::{Level, dispatch};

use self::arrival::Arrival;
use self::live::LiveBand;
use self::poly::PolyBands;
use self::recipe::Recipe;
use self::resample::{DELAY_TICKS, Resampler};
use self::slow_history::SlowHistory;
use self::studio::StudioBand;
use self::voice::Voice;
use crate::engine::shelf::Shelf;
use crate::engine::timing::Timing;
use crate::history::History;
use crate::lanes::*;
use crate::params::{Id, Mode, Settings};
use crate::response::shelf_root;
use crate::units::{flushed, one_pole_step};

/// The time constant of the DC blocker: 1.5 Hz, which turns a 45 Hz note by two degrees.
const DC_TIME_S: f32 = 0.1;

/// The generator, built for whichever instruction set the CPU has.
pub(super) trait Locked: Send + Sync {
    fn set(&mut self, settings: &Settings);

    fn reset(&mut self, timing: Timing);

    /// How old the source has to be for the harmonics to come out level with the original.
    fn source_age_frames(&self, timing: Timing) -> usize;

    /// Replaces the source by its harmonics, at the power of the bass that makes them.
    fn process(&mut self, samples: &mut [f32]);
}

pub(super) fn new(sample_rate_hz: f32) -> Box<dyn Locked> {
    dispatch!(Level::new(), simd => Box::new(Generator::new(simd, sample_rate_hz)))
}

struct Generator<S: Simd> {
    simd: S,
    ratio: usize,
    mode: Mode,
    /// How many inner samples the output lies behind the newest.
    lead: usize,
    resampler: Resampler,
    source: History,
    dc: f32,
    dc_step: f32,
    slow: SlowHistory,
    live: LiveBand<S>,
    studio: StudioBand<S>,
    poly: PolyBands<S>,
    /// The engine's `bass` shelf over again, since the harmonics are fitted to what leaves it.
    shelf: Shelf,
    recipe: Recipe<S>,
    voices: Box<[Voice<S>]>,
    arrival: Arrival,
}

impl<S: Simd> Generator<S> {
    #[inline(never)]
    fn new(simd: S, sample_rate_hz: f32) -> Self {
        let ratio = resample::ratio(sample_rate_hz);
        let rate_hz = sample_rate_hz / ratio as f32;
        let [studio_lead, poly_lead] =
            [Mode::Studio, Mode::Poly].map(|mode| inner_lead(Timing::new(mode, sample_rate_hz), ratio));
        let slow = SlowHistory::new(2 * poly_lead, rate_hz);
        Self {
            simd,
            ratio,
            mode: Mode::Live,
            lead: 0,
            resampler: Resampler::new(ratio),
            source: History::new(poly_lead + LANES),
            dc: 0.0,
            dc_step: one_pole_step(DC_TIME_S, rate_hz),
            live: LiveBand::new(simd, rate_hz),
            studio: StudioBand::new(simd, &slow, studio_lead, rate_hz),
            poly: PolyBands::new(simd, &slow, poly_lead, rate_hz),
            slow,
            shelf: Shelf::new(rate_hz),
            recipe: Recipe::new(simd, rate_hz),
            voices: vec![Voice::new(simd, rate_hz); poly::MAX_VOICES].into(),
            arrival: Arrival::new(rate_hz),
        }
    }

    #[inline(always)]
    fn tick(&mut self, source: Lanes<S>) -> Lanes<S> {
        self.recipe.advance();
        self.source.extend(source.as_slice());
        let mut original = load(self.simd, self.source.span(LANES, self.lead));
        let arrived = peak(original);
        self.shelf.process(&mut [original.as_mut_slice()]);

        let (source, cutoff_hz) = (self.without_dc(source), self.recipe.cutoff_hz());
        if self.mode != Mode::Live {
            self.slow.push(source);
        }
        let notes = match self.mode {
            Mode::Live => self.live.tick(source, cutoff_hz),
            Mode::Studio => self.studio.tick(&self.slow, cutoff_hz),
            Mode::Poly => self.poly.tick(&self.slow, cutoff_hz),
        };

        let (mut harmonics, mut band_power) = (splat(self.simd, 0.0), 0.0);
        for (voice, note) in self.voices.iter_mut().zip(notes) {
            match note {
                Some(note) => {
                    band_power += note.signal.norm_sqr().reduce_max();
                    harmonics += voice.play(note, &self.recipe, original, self.mode == Mode::Live);
                }
                None => voice.rest(),
            }
        }
        harmonics * self.arrival.gain(self.simd, arrived, band_power.sqrt())
    }

    #[inline(always)]
    fn without_dc(&mut self, mut source: Lanes<S>) -> Lanes<S> {
        for sample in source.as_mut_slice() {
            *sample -= self.dc;
            self.dc += self.dc_step * *sample;
        }
        self.dc = flushed(self.dc);
        source
    }
}

impl<S: Simd> Locked for Generator<S> {
    fn set(&mut self, settings: &Settings) {
        self.recipe.set(settings);
        self.shelf.set(settings[Id::Cutoff], shelf_root(settings));
    }

    fn reset(&mut self, timing: Timing) {
        (self.mode, self.lead, self.dc) = (timing.mode, inner_lead(timing, self.ratio), 0.0);
        self.resampler.reset();
        self.source.reset();
        self.slow.reset();
        self.live.reset();
        self.poly.reset();
        self.shelf.reset();
        self.recipe.settle();
        self.studio.reset(self.recipe.cutoff_hz());
        self.voices.iter_mut().for_each(Voice::rest);
        self.arrival.reset();
    }

    fn source_age_frames(&self, timing: Timing) -> usize {
        timing.lead_frames % self.ratio
    }

    fn process(&mut self, mut samples: &mut [f32]) {
        self.simd.vectorize(
            #[inline(always)]
            move || {
                while !samples.is_empty() {
                    samples = self.resampler.exchange(samples);
                    if let Some(source) = self.resampler.gathered(self.simd) {
                        let harmonics = self.tick(source);
                        self.resampler.play(harmonics);
                    }
                }
            },
        );
    }
}

/// The look-ahead, in inner samples, that resampling leaves over.
fn inner_lead(timing: Timing, ratio: usize) -> usize {
    (timing.lead_frames / ratio).saturating_sub(DELAY_TICKS * LANES)
}
