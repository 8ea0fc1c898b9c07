//! An additive synthesiser, and the families of sounds that it makes.

use std::f32::consts::{PI, TAU};

use fearless_simd::{Level, dispatch};
use fundament_signal::lanes::*;
use fundament_tracker::features::RATE_HZ;

use super::{Signal, TICK, TICK_S, peak};
use crate::chance::Chance;

/// Partials fade out between these.
const TOP_HZ: [f32; 2] = [1200.0, 1450.0];
const ORDERS: u8 = 24;

#[derive(Clone, Copy)]
struct Partial {
    /// Its frequency against the note's.
    ratio: f32,
    level: f32,
    /// The phase that it starts with, unless that is left to chance.
    cycles: Option<f32>,
    decay_per_s: f32,
}

#[derive(Clone, Default)]
pub(super) struct Synth {
    partials: Vec<Partial>,
    attack_s: f32,
    /// How many semitones sharp a note starts, and the time constant with which that goes.
    drop: [f32; 2],
    /// How many semitones the pitch strays in a second.
    wander_keys: f32,
    /// A low-pass: its corner, by how many octaves that starts higher and for how long, and its Q. None at 0 Hz.
    corner_hz: f32,
    opening: [f32; 2],
    q: f32,
    /// By how many octaves the corner swings, and how fast.
    wobble: [f32; 2],
    drive: f32,
    is_string: bool,
}

impl Synth {
    /// A sine, or one with a few plain overtones.
    pub fn sine(chance: &mut Chance) -> Self {
        let (count, decay_per_s) = (chance.pick(&[1, 1, 1, 2, 3, 4, 6]), chance.sometimes(0.4, 0.3, 4.0));
        let partial = |order: u8| {
            let level = if order == 1 { 1.0 } else { chance.gain(-28.0, 8.0) };
            Partial { ratio: order.into(), level, cycles: Some(chance.between(0.0, 1.0)), decay_per_s }
        };
        Self { partials: (1..=count).map(partial).collect(), attack_s: chance.ratio(0.0005, 0.05), ..Self::default() }
    }

    /// Most often a sine that never fades.
    pub fn plain(chance: &mut Chance) -> Self {
        let mut synth = Self::sine(chance);
        if chance.of(0.55) {
            synth.partials = vec![Partial { decay_per_s: 0.0, ..synth.partials[0] }];
        }
        synth
    }

    /// A long sine whose pitch drops at the start, often clipped.
    pub fn eight_o_eight(chance: &mut Chance) -> Self {
        let decay_per_s = chance.ratio(0.3, 2.2);
        let partial = |ratio, level| Partial { ratio, level, cycles: Some(0.75), decay_per_s };
        Self {
            partials: vec![partial(1.0, 1.0), partial(2.0, chance.sometimes(0.5, 0.01, 0.3))],
            attack_s: chance.ratio(0.0005, 0.01),
            drop: [chance.sometimes(0.8, 1.0, 20.0), chance.ratio(0.006, 0.05)],
            drive: chance.sometimes(0.6, 1.0, 12.0),
            ..Self::default()
        }
    }

    /// A saw, a square, a pulse or any other wave through a moving filter, perhaps with layers an octave away.
    pub fn filtered(chance: &mut Chance) -> Self {
        let mut partials = wave(chance);
        if chance.of(0.25) {
            let (octave, gain) = (2.0 + chance.around(0.006), chance.gain(-8.0, 8.0));
            // A layer under a sine is how most sub oscillators are set.
            partials.truncate(chance.pick(&[1, 1, 3, 12]));
            let upper = wave(chance).into_iter().take(12);
            partials.extend(upper.map(|it| Partial { ratio: octave * it.ratio, level: gain * it.level, ..it }));
        }
        Self {
            partials,
            attack_s: chance.ratio(0.0005, 0.03),
            drop: [chance.sometimes(0.15, 0.5, 12.0), chance.ratio(0.004, 0.03)],
            corner_hz: chance.sometimes(0.8, 70.0, 1500.0),
            opening: [chance.sometimes(0.6, 0.5, 4.0), chance.ratio(0.02, 0.3)],
            q: 0.6 + chance.sometimes(0.5, 0.2, 5.0),
            wobble: [chance.sometimes(0.15, 0.5, 2.0), chance.ratio(0.5, 9.0)],
            drive: chance.sometimes(0.15, 1.0, 6.0),
            ..Self::default()
        }
    }

    /// Detuned waves that beat, perhaps over a steady sine.
    pub fn reese(chance: &mut Chance) -> Self {
        let (wave, spread, has_sine) = (wave(chance), chance.ratio(0.001, 0.016), chance.of(0.4));
        let layers =
            [(1.0 - spread, 1.0), (1.0 + spread, chance.gain(-5.0, 0.0)), (1.0, chance.sometimes(0.4, 0.5, 1.5))];
        let mut partials = Vec::new();
        for (detune, gain) in layers {
            let detuned =
                |it: &Partial| Partial { ratio: detune * it.ratio, level: gain * it.level, cycles: None, ..*it };
            partials.extend(wave[usize::from(has_sine)..14].iter().map(detuned));
        }
        partials.extend(has_sine.then(|| Partial { level: chance.gain(0.0, 10.0), ..wave[0] }));
        Self { partials, ..Self::filtered(chance) }
    }

    /// A stiff string, plucked at one place and picked up at another. Its overtones are sharp, and die first.
    pub fn string(chance: &mut Chance) -> Self {
        let (stiffness, tilt) = (chance.ratio(2e-5, 9e-4), chance.between(0.2, 2.0));
        let [pluck, pickup] = [(); 2].map(|()| chance.between(0.06, 0.32));
        let (decay_per_s, damping_per_s, weakness) =
            (chance.ratio(0.3, 5.0), chance.ratio(0.1, 2.5), chance.sometimes(0.35, 1.0, 8.0));
        let mut partials = Vec::new();
        for order in (1..=16u8).map(f32::from) {
            let comb = |place: f32| (PI * order * place).sin().abs() + 0.05;
            let level = comb(pluck) * comb(pickup) * order.powf(-1.0 - tilt) * chance.gain(-4.0, 4.0);
            let partial = Partial {
                ratio: order * (1.0 + stiffness * order * order).sqrt(),
                level: if order == 1.0 { level / (1.0 + weakness) } else { level },
                cycles: None,
                decay_per_s: (decay_per_s + damping_per_s * order) * chance.ratio(0.6, 1.6),
            };
            // A string also swings sideways, at a slightly different pitch.
            let sideways =
                Partial { ratio: partial.ratio * (1.0 + chance.around(0.003)), level: 0.3 * partial.level, ..partial };
            partials.extend([partial].into_iter().chain((order < 5.0 && chance.of(0.4)).then_some(sideways)));
        }
        let drop = [chance.between(0.0, 0.45), chance.ratio(0.03, 0.3)];
        let (attack_s, wander_keys) = (chance.ratio(0.001, 0.02), chance.sometimes(0.3, 0.05, 0.3));
        Self { partials, attack_s, drop, wander_keys, is_string: true, ..Self::default() }
    }

    /// A vowel whose pitch never stands still.
    pub fn voice(chance: &mut Chance) -> Self {
        Self {
            partials: wave(chance).into_iter().take(12).map(|it| Partial { decay_per_s: 0.0, ..it }).collect(),
            attack_s: chance.ratio(0.015, 0.08),
            drop: [chance.around(1.5), chance.ratio(0.03, 0.15)],
            wander_keys: chance.ratio(0.3, 4.0),
            corner_hz: chance.between(300.0, 800.0),
            q: chance.between(3.0, 7.0),
            wobble: [0.5, chance.between(1.0, 4.0)],
            ..Self::default()
        }
    }

    pub fn is_string(&self) -> bool {
        self.is_string
    }

    /// Plays a pitch for each tick, and leaves there the pitch at which the sound really repeats.
    pub fn play(&self, chance: &mut Chance, pitches_hz: &mut [f32]) -> Signal {
        let start =
            |partial: &Partial| (partial.cycles.unwrap_or_else(|| chance.between(0.0, 1.0)), partial.level, 0.0);
        let mut states: Vec<(f32, f32, f32)> = self.partials.iter().map(start).collect();
        let falls: Vec<f32> = self.partials.iter().map(|partial| (-partial.decay_per_s * TICK_S).exp()).collect();
        let (mut samples, mut stray_keys, mut drift) = (Vec::with_capacity(pitches_hz.len() * TICK), 0.0, 0.0);
        dispatch!(Level::new(), simd => for (tick, hz) in pitches_hz.iter_mut().enumerate() {
            let age_s = (tick as f32 + 0.5) * TICK_S;
            if self.wander_keys > 0.0 {
                drift = 0.97 * drift + chance.around(0.25);
                stray_keys = 0.995 * stray_keys + 3.0 * self.wander_keys * drift * TICK_S;
            }
            *hz *= ((stray_keys + self.drop[0] * (-age_s / self.drop[1].max(1e-3)).exp().max(1e-9)) / 12.0).exp2();
            let opening = self.opening[0] * (-age_s / self.opening[1].max(1e-3)).exp().max(1e-9);
            let corner_hz = self.corner_hz * (opening + self.wobble[0] * (TAU * self.wobble[1] * age_s).sin()).exp2();
            let (mut sum, mut moment, mut weight) = (splat(simd, 0.0), 1e-20, 1e-20);
            for ((partial, (cycles, level, last_gain)), fall) in self.partials.iter().zip(&mut states).zip(&falls) {
                let (partial_hz, step) = (partial.ratio * *hz, partial.ratio * *hz / RATE_HZ);
                *level = (*level * fall).max(1e-7);
                if partial_hz < TOP_HZ[1] {
                    let ratio = if corner_hz > 0.0 { partial_hz / corner_hz } else { 0.0 };
                    let (re, im) = (1.0 - ratio * ratio, ratio / self.q.max(0.5));
                    let room = ((TOP_HZ[1] - partial_hz) / (TOP_HZ[1] - TOP_HZ[0])).min(1.0);
                    let gain = *level * room / (re * re + im * im).sqrt();
                    // The filter's lag, from 0 to half a cycle, as near as a scene needs it.
                    let lag_cycles = 0.25 - 0.25 * re / (re.abs() + im);
                    let phases = counting(simd, 0.0).mul_add(step, *cycles - lag_cycles);
                    let gains = if tick == 0 { splat(simd, gain) } else { ramp(simd, *last_gain, gain) };
                    sum = ComplexLanes::phasors(phases).re.mul_add(gains, sum);
                    let say = (gain * partial.ratio).powi(2) * f32::from(partial.ratio < 8.5);
                    (moment, weight, *last_gain) = (moment + say * partial.ratio / partial.ratio.round(), weight + say, gain);
                }
                *cycles = (*cycles + TICK as f32 * step).fract();
            }
            *hz *= moment / weight;
            let attack = (counting(simd, (tick * TICK + 1) as f32) * (self.attack_s * RATE_HZ).recip()).min(1.0);
            samples.extend((sum * attack).to_array());
        });
        if self.drive > 0.0 {
            super::studio::saturate(&mut samples, self.drive, 0.0);
        }
        debug_assert!(peak(&samples).is_finite());
        samples
    }
}

/// The partials of a saw, a square, a pulse or a wave with a spectrum of its own.
fn wave(chance: &mut Chance) -> Vec<Partial> {
    let (width, tilt) = (chance.pick(&[0.0, 0.0, 0.5, 0.3, 0.15]), chance.pick(&[1.0, 1.0, 1.0, 2.0, 0.5, 1.5]));
    let (roughness_db, decay_per_s) = (chance.sometimes(0.45, 2.0, 12.0), chance.sometimes(0.5, 0.3, 10.0));
    let fundamental = chance.pick(&[1.0, 1.0, 1.0, 1.0, 3.0, 0.3, 0.1]);
    let partial = |order: f32| {
        let pulse = if width > 0.0 { (PI * order * width).sin() } else { 1.0 };
        let level = pulse * order.powf(-tilt) * chance.gain(-roughness_db, roughness_db);
        let cycles = Some(if roughness_db > 0.0 { chance.between(0.0, 1.0) } else { 0.75 });
        Partial { ratio: order, level: if order == 1.0 { fundamental * level } else { level }, cycles, decay_per_s }
    };
    (1..=ORDERS).map(f32::from).map(partial).collect()
}
