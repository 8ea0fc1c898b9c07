//! `auto-wah`, and `wah`, which is one whose two ends are both the pedal.

use crate::frame::{Frame, per_side};
use crate::motion::Motion;
use crate::processor::Processor;
use crate::tempo::{Lfo, Period, sine};
use fundament_params::fx::{Effect, Id, Settings, WahSource};
use fundament_signal::clock::Clock;
use fundament_signal::filter::{Section, Svf};
use fundament_signal::glide::{Glide, Glides, named_controls};
use fundament_signal::units::{db_to_gain, flushed, one_pole_step};

/// How long the lowest and narrowest band rings, down to −100 dB.
const TAIL_S: f32 = 0.2;

named_controls! {
    /// The band's two ends, in octaves above 1 Hz, and its Q.
    pub(crate) struct Sweep { low_octaves, high_octaves, q }
}

impl Sweep {
    pub fn of(effect: Effect, settings: &Settings) -> Self {
        let [low, high, q] = match effect {
            Effect::Wah => [Id::WahFreq, Id::WahFreq, Id::WahQ],
            _ => [Id::AutoWahLow, Id::AutoWahHigh, Id::AutoWahQ],
        };
        Self { low_octaves: settings[low].log2(), high_octaves: settings[high].log2(), q: settings[q] }
    }
}

/// The band when it has opened this far, from 0 to 1.
pub(crate) fn band(Sweep { low_octaves, high_octaves, q }: Sweep, opening: f32) -> Section {
    Section::band_pass((low_octaves + opening * (high_octaves - low_octaves)).exp2().into(), q.into())
}

/// Follows the louder channel's peaks, so that both channels' bands move together.
#[derive(Default)]
struct EnvelopeFollower {
    attack_step: f32,
    release_step: f32,
    peak: f32,
    level: f32,
}

impl EnvelopeFollower {
    /// A level from 0 to 1. It is capped ahead of the attack, which rounds the corner that the cap makes.
    fn process(&mut self, rectified: f32) -> f32 {
        self.peak = flushed(rectified.max(self.peak - self.release_step * self.peak));
        self.level = flushed(self.level + self.attack_step * (self.peak.min(1.0) - self.level));
        self.level
    }
}

pub(super) struct Wah {
    effect: Effect,
    sweep: Glides<{ Sweep::COUNT }>,
    follower_gain: Glide,
    /// 0 while the follower opens the band, and 1 while the oscillator does.
    lfo_mix: Glide,
    follower: EnvelopeFollower,
    lfo: Lfo,
    opening: f32,
    filters: [Svf; 2],
}

impl Wah {
    pub fn new(effect: Effect, sample_rate_hz: f32) -> Self {
        let glide = Glide::new(0.0, sample_rate_hz);
        Self {
            effect,
            sweep: Glides::like(glide),
            follower_gain: glide,
            lfo_mix: glide,
            follower: EnvelopeFollower::default(),
            lfo: Lfo::new(sample_rate_hz),
            opening: 0.0,
            filters: [Svf::default(); 2],
        }
    }

    fn tune(&mut self, clock: &Clock) {
        let band = band(self.sweep.values().into(), self.opening);
        self.filters.iter_mut().for_each(|filter| filter.tune(band, clock.sample_rate_hz));
    }
}

impl Processor for Wah {
    fn aim(&mut self, settings: &Settings, clock: &Clock) {
        self.sweep.aim(Sweep::of(self.effect, settings));
        let oscillates = settings.choice::<WahSource>(Id::AutoWahSource) == WahSource::Lfo;
        self.follower_gain.aim(db_to_gain(settings[Id::AutoWahSensitivity]));
        self.lfo_mix.aim(oscillates.into());
        [self.follower.attack_step, self.follower.release_step] = [Id::AutoWahAttack, Id::AutoWahRelease]
            .map(|id| one_pole_step(settings[id] / 1e3, clock.sample_rate_hz as f32));
        self.lfo.aim(Period::of(Effect::AutoWah, settings, clock.tempo_bpm), clock);
    }

    fn restart(&mut self, clock: &Clock) {
        self.sweep.settle();
        self.follower_gain.settle();
        self.lfo_mix.settle();
        self.lfo.restart(clock);
        (self.follower.peak, self.follower.level, self.opening) = (0.0, 0.0, 0.0);
        self.filters.iter_mut().for_each(Svf::reset);
        self.tune(clock);
    }

    fn process(&mut self, input: Frame, clock: &Clock) -> Frame {
        let automatic = self.effect == Effect::AutoWah;
        if automatic {
            let (gain, lfo_mix) = (self.follower_gain.advance(), self.lfo_mix.advance());
            let level = self.follower.process(gain * input[0].abs().max(input[1].abs()));
            self.opening = (1.0 - lfo_mix) * level + lfo_mix * (1.0 + sine(self.lfo.advance(clock))) / 2.0;
        }
        if self.sweep.advance().is_some() || automatic {
            self.tune(clock);
        }
        per_side(|side| self.filters[side].process(input[side].into()) as f32)
    }

    fn tail_s(&self, _: &Settings, _: &Clock) -> f32 {
        TAIL_S
    }

    fn motion(&self) -> Motion {
        Motion { turns: [self.lfo.cycles(), 0.0, 0.0], opening: self.opening, ..Motion::default() }
    }
}
