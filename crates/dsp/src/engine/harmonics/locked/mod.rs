//! The locked generator: harmonic `k` of an analytic signal `z` is `|z|·(z/|z|)^k`.
//!
//! It works in ticks of eight samples at an inner rate near 12 kHz. A note that the listener holds gets its `z` from a
//! steady phase ([`held`]). Any other sound gets it from the band itself, with a [`Forecast`] for the future that the
//! mode cannot wait for: split into [`parts`], or whole in [`live`]. A [`Voice`] then gives each `z` the harmonics that
//! the [`Recipe`] asks for.

mod arrival;
mod burg;
mod cover;
mod cycle;
mod flutter;
mod forecast;
mod held;
mod instantaneous;
mod live;
mod low_cut;
mod orders;
mod parts;
mod recipe;
mod tone;
mod voice;

use fearless_simd::{Level, dispatch};

use self::arrival::Arrival;
use self::cover::Cover;
use self::forecast::Forecast;
use self::held::HeldNote;
use self::live::LiveBand;
use self::low_cut::LowCut;
use self::parts::Parts;
use self::recipe::Recipe;
use self::voice::Voice;
use crate::engine::timing::Timing;
use crate::filter::{BlockCascade, Section};
use crate::history::History;
use crate::lanes::*;
use crate::listener::{Listener, MIN_HZ, Tick};
use crate::params::{Mode, Settings};
use crate::resample::{self, Interpolator};
use crate::units::{flushed, higher, one_pole_step};

/// A first-order high-pass, which shifts a 45 Hz note by two degrees.
const DC_BLOCKER: Section = Section { corner_hz: 1.6, q: 0.5, high: 1.0, band: 1.0, low: 0.0 };

/// The input has arrived once it lies this many samples back: a whole tick, and most of the resampler's ringing.
const ARRIVAL_DELAY: isize = LANES as isize + 4;
/// Smooths the gain that the held note leaves to a part of the band.
const YIELDING_TIME_S: f32 = 0.002;
/// A voice that is left less than this, −80 dB, rests.
const SILENT_GAIN: f32 = 1e-4;

/// The generator, built for whichever instruction set the CPU has.
pub(super) trait Locked: Send + Sync {
    fn set(&mut self, settings: &Settings);

    fn reset(&mut self, timing: Timing);

    /// Writes the harmonics of what the listener has just heard, at the power of the bass that makes them.
    fn process(&mut self, listener: &Listener, output: &mut [f32]);
}

pub(super) fn new(sample_rate_hz: f32) -> Box<dyn Locked> {
    let interpolator = Interpolator::new(resample::ratio(sample_rate_hz));
    dispatch!(Level::new(), simd => Box::new((Generator::new(simd, sample_rate_hz), interpolator)))
}

struct Generator<S: Simd> {
    simd: S,
    ratio: usize,
    mode: Mode,
    /// How many inner samples the output lies behind the newest.
    lead: isize,
    source: History,
    dc_blocker: BlockCascade<1>,
    forecast: Forecast,
    live: LiveBand<S>,
    low_cut: LowCut,
    parts: Parts<S>,
    recipe: Recipe<S>,
    /// A voice for each part of the band, and while it has one, the gain that the held note leaves it.
    voices: Box<[(Voice<S>, Option<f32>)]>,
    yielding_step: f32,
    /// The amplitude of all the notes that got harmonics in the last tick.
    played_amplitude: f32,
    /// Whether a part of the band was among them.
    has_played_parts: bool,
    held: HeldNote<S>,
    cover: Cover,
    arrival: Arrival,
}

impl<S: Simd> Generator<S> {
    #[inline(never)]
    fn new(simd: S, sample_rate_hz: f32) -> Self {
        let ratio = resample::ratio(sample_rate_hz);
        let rate_hz = sample_rate_hz / ratio as f32;
        let poly_lead = Timing::new(Mode::Poly, sample_rate_hz).lead_frames / ratio;
        let forecast = Forecast::new(2.5 * parts::REACH_S, rate_hz);
        Self {
            simd,
            ratio,
            mode: Mode::Live,
            lead: 0,
            source: History::new((poly_lead + (2.0 * rate_hz / MIN_HZ) as usize).next_multiple_of(LANES) + 4 * LANES),
            dc_blocker: BlockCascade::new([DC_BLOCKER], rate_hz.into()),
            live: LiveBand::new(simd, &forecast, rate_hz),
            low_cut: LowCut::new(rate_hz),
            parts: Parts::new(simd, &forecast, rate_hz),
            forecast,
            recipe: Recipe::new(simd, rate_hz),
            voices: vec![(Voice::new(simd), None); parts::MAX_VOICES].into(),
            held: HeldNote::new(simd, rate_hz),
            yielding_step: one_pole_step(YIELDING_TIME_S, rate_hz / LANES as f32),
            played_amplitude: 0.0,
            has_played_parts: false,
            cover: Cover::new(rate_hz),
            arrival: Arrival::new(rate_hz),
        }
    }

    fn reset(&mut self, timing: Timing) {
        (self.mode, self.lead) = (timing.mode, resample::inner_lead(timing.lead_frames, self.ratio));
        self.dc_blocker.reset();
        self.source.reset();
        self.forecast.reset();
        self.live.reset();
        self.low_cut.reset();
        self.parts.reset();
        self.recipe.settle(timing.mode);
        self.voices.fill((Voice::new(self.simd), None));
        (self.played_amplitude, self.has_played_parts) = (0.0, false);
        self.held.reset();
        self.cover.reset(self.lead);
        self.arrival.reset();
    }

    #[inline(always)]
    fn tick(&mut self, tick: &Tick) -> Lanes<S> {
        let (simd, mode) = (self.simd, self.mode);
        self.recipe.advance();
        self.source.extend(&tick.source);
        let arrived = peak(load(simd, self.source.span(LANES, (self.lead + ARRIVAL_DELAY).max(0) as usize)));
        let (source, cutoff_hz) = (self.dc_blocker.process(simd, &tick.source), self.recipe.cutoff_hz());
        let age = self.lead + LANES as isize - 1;
        let corner_hz = if mode == Mode::Live { live::corner_hz(cutoff_hz) } else { parts::corner_hz(cutoff_hz) };
        let lows = self.forecast.push(source, cutoff_hz, corner_hz);
        let held = self.held.play(&tick.note, &self.source, age, mode, &self.recipe);

        self.cover.hear(tick.coming_hit.is_some(), peak(lows), self.held.amplitude());
        let rests = self.cover.lets_band_rest(!std::mem::take(&mut self.has_played_parts) && self.held.is_alone());
        let notes = if mode == Mode::Live {
            let hit = tick.coming_hit.map(|frame| frame / self.ratio);
            self.live.tick(&mut self.forecast, age, hit, &tick.note, cutoff_hz, rests)
        } else if rests {
            self.parts.rest(&mut self.forecast, age, cutoff_hz);
            &[]
        } else {
            self.parts.tick(&mut self.forecast, age, tick.coming_hit.is_some(), mode, cutoff_hz)
        };
        if rests {
            // A part that comes back is already sounding, so its gain has to rise from nothing.
            self.voices.iter_mut().for_each(|(_, left)| *left = Some(0.0));
        }

        let (held_presence, mut others) = (self.held.presence(), splat(simd, 0.0));
        let (mut band_power, mut played_power) = (0.0, self.held.amplitude().powi(2));
        for ((voice, left), note) in self.voices.iter_mut().zip(notes) {
            let Some(note) = note else {
                voice.rest();
                *left = None;
                continue;
            };
            let power = note.signal.norm_sqr().reduce_max();
            band_power += power;
            let aim = self.held.leaves(higher(note.power, power / 2.0) * note.gain.powi(2), note.edges_hz);
            let before = left.unwrap_or(aim);
            let after = *left.insert(flushed(before + self.yielding_step * (aim - before)));
            let gains = (ramp(simd, before, after) - 1.0).mul_add(held_presence, 1.0);
            let gain = gains.reduce_max();
            if gain < SILENT_GAIN {
                voice.rest();
                continue;
            }
            self.has_played_parts = true;
            played_power += power * (gain * note.gain).powi(2);
            let live_phases;
            let phases = if mode == Mode::Live {
                live_phases = self.low_cut.phases(simd, note.pitch_hz, &self.recipe);
                &live_phases
            } else {
                &self.recipe.low_peak_phases
            };
            others += voice.play(note, self.played_amplitude / gain, &self.recipe, phases) * gains;
        }
        self.played_amplitude = played_power.sqrt();
        let harmonics = held + if mode == Mode::Live { self.low_cut.process(others, &self.recipe) } else { others };
        let band_amplitude = higher(band_power.sqrt(), self.held.amplitude());
        harmonics * self.arrival.gain(self.simd, arrived, band_amplitude)
    }
}

impl<S: Simd> Locked for (Generator<S>, Interpolator) {
    fn set(&mut self, settings: &Settings) {
        self.0.recipe.set(settings);
    }

    fn reset(&mut self, timing: Timing) {
        self.0.reset(timing);
        self.1.reset();
    }

    fn process(&mut self, listener: &Listener, output: &mut [f32]) {
        let (generator, interpolator) = self;
        generator.simd.vectorize(
            #[inline(always)]
            move || {
                listener.interpolate(
                    interpolator,
                    output,
                    #[inline(always)]
                    |tick| generator.tick(tick),
                );
            },
        );
    }
}
