//! `auto-wah`, and `wah`, which is one whose two ends are both the pedal.

use super::Stage;
use crate::clock::Clock;
use crate::filter::{Section, Svf};
use crate::fx::tempo::{Lfo, Period, sine};
use crate::fx::{Effect, Frame, Id, Motion, Settings, WahSource, per_side, sanitized};
use crate::glide::{Glide, Glides};
use crate::units::{db_to_gain, one_pole_step};

/// How long the lowest and narrowest band rings, down to −100 dB.
const TAIL_S: f32 = 0.2;

/// The band's two ends in octaves, and its Q.
pub(in crate::fx) fn sweep(effect: Effect, settings: &Settings) -> [f32; 3] {
    let [low, high, q] = match effect {
        Effect::Wah => [Id::WahFreq, Id::WahFreq, Id::WahQ],
        _ => [Id::AutoWahLow, Id::AutoWahHigh, Id::AutoWahQ],
    };
    [settings[low].log2(), settings[high].log2(), settings[q]]
}

/// The band when it has opened this far, from 0 to 1.
pub(in crate::fx) fn band([low_octaves, high_octaves, q]: [f32; 3], opening: f32) -> Section {
    Section::band_pass((low_octaves + opening * (high_octaves - low_octaves)).exp2().into(), q.into())
}

/// Follows the louder channel's peaks, so that both channels' bands move together.
#[derive(Default)]
struct Follower {
    attack_step: f32,
    release_step: f32,
    peak: f32,
    level: f32,
}

impl Follower {
    /// A level from 0 to 1. It is capped ahead of the attack, which rounds the corner that the cap makes.
    fn process(&mut self, rectified: f32) -> f32 {
        self.peak = sanitized(rectified.max(self.peak - self.release_step * self.peak));
        self.level = sanitized(self.level + self.attack_step * (self.peak.min(1.0) - self.level));
        self.level
    }
}

pub(super) struct Wah {
    effect: Effect,
    sweep: Glides<3>,
    /// The follower's input gain, and the oscillator's share of the opening.
    source: Glides<2>,
    follower: Follower,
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
            source: Glides::like(glide),
            follower: Follower::default(),
            lfo: Lfo::new(sample_rate_hz),
            opening: 0.0,
            filters: [Svf::default(); 2],
        }
    }

    fn tune(&mut self, clock: &Clock) {
        let band = band(self.sweep.values(), self.opening);
        self.filters.iter_mut().for_each(|filter| filter.tune(band, clock.sample_rate_hz));
    }
}

impl Stage for Wah {
    fn aim(&mut self, settings: &Settings, clock: &Clock) {
        self.sweep.aim(sweep(self.effect, settings));
        let oscillates = settings.choice::<WahSource>(Id::AutoWahSource) == WahSource::Lfo;
        self.source.aim([db_to_gain(settings[Id::AutoWahSensitivity]), oscillates.into()]);
        [self.follower.attack_step, self.follower.release_step] = [Id::AutoWahAttack, Id::AutoWahRelease]
            .map(|id| one_pole_step(settings[id] / 1e3, clock.sample_rate_hz as f32));
        self.lfo.aim(Period::of(Effect::AutoWah, settings, clock.tempo_bpm), clock);
    }

    fn restart(&mut self, clock: &Clock) {
        self.sweep.settle();
        self.source.settle();
        self.lfo.restart(clock);
        (self.follower.peak, self.follower.level, self.opening) = (0.0, 0.0, 0.0);
        self.filters.iter_mut().for_each(Svf::reset);
        self.tune(clock);
    }

    fn process(&mut self, input: Frame, clock: &Clock) -> Frame {
        let automatic = self.effect == Effect::AutoWah;
        if automatic {
            self.source.advance();
            let [gain, lfo_share] = self.source.values();
            let level = self.follower.process(gain * input[0].abs().max(input[1].abs()));
            self.opening = (1.0 - lfo_share) * level + lfo_share * (1.0 + sine(self.lfo.advance(clock))) / 2.0;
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
        Motion { turns: [self.lfo.turns(), 0.0, 0.0], opening: self.opening, ..Motion::default() }
    }
}
