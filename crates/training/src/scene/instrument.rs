//! Whatever plays notes: a bank of recordings, or a synthesiser.

use fundament_tracker::features::RATE_HZ;

use super::synth::Synth;
use super::{Signal, TICK, TICK_S, key_hz, peak};
use crate::chance::Chance;
use crate::sounds::{Bank, Sounds};

type MakeSynth = fn(&mut Chance) -> Synth;

/// A release lasts this many of its time constants.
const RELEASE_TIMES: f32 = 6.0;

pub(super) struct Note {
    pub samples: Signal,
    /// The pitch that it really has at each tick.
    pub hz: Vec<f32>,
}

pub(super) enum Instrument<'a> {
    Sampled {
        bank: &'a Bank,
        /// Samples from this many keys away are preferred, which gives each bank many timbres.
        offset_keys: f32,
        decay_per_s: f32,
    },
    Synth(Synth),
}

impl<'a> Instrument<'a> {
    pub fn bass(chance: &mut Chance, sounds: &'a Sounds) -> Self {
        let banks = [
            (26.0, &sounds.basses),
            (14.0, &sounds.recorded_basses),
            (2.0, &sounds.synth_basses),
            (2.0, &sounds.others),
        ];
        if chance.of(0.44) {
            let banks = chance.weighted(&banks);
            return Self::sampled(chance, banks);
        }
        let kinds: [(f32, MakeSynth); 5] = [
            (8.0, Synth::sine),
            (9.0, Synth::eight_o_eight),
            (15.0, Synth::filtered),
            (8.0, Synth::reese),
            (16.0, Synth::string),
        ];
        Self::Synth(chance.weighted(&kinds)(chance))
    }

    /// One of a band.
    pub fn any(chance: &mut Chance, sounds: &'a Sounds) -> Self {
        let kinds: [(f32, MakeSynth); 5] = [
            (3.0, Synth::sine),
            (3.0, Synth::filtered),
            (2.0, Synth::reese),
            (3.0, Synth::string),
            (4.0, Synth::voice),
        ];
        if chance.of(0.68) {
            Self::sampled(chance, &sounds.others)
        } else {
            Self::Synth(chance.weighted(&kinds)(chance))
        }
    }

    fn sampled(chance: &mut Chance, banks: &'a [Bank]) -> Self {
        let (offset_keys, decay_per_s) = (chance.between(-1.0, 5.0), chance.sometimes(0.25, 0.5, 8.0));
        Self::Sampled { bank: chance.among(banks), offset_keys, decay_per_s }
    }

    pub fn is_string(&self) -> bool {
        match self {
            Self::Sampled { .. } => true,
            Self::Synth(synth) => synth.is_string(),
        }
    }

    /// Holds these keys, one for each tick, and then lets go. The note peaks at 1.
    pub fn play(&self, chance: &mut Chance, keys: &[f32], release_s: f32) -> Note {
        let ticks = keys.len() + (RELEASE_TIMES * release_s / TICK_S) as usize + 1;
        let mut hz: Vec<f32> = keys.iter().map(|key| key_hz(*key)).collect();
        hz.resize(ticks, hz[keys.len() - 1]);
        let mut held = keys.len() * TICK;
        let mut samples = match self {
            Self::Synth(synth) => synth.play(chance, &mut hz),
            Self::Sampled { bank, offset_keys, decay_per_s } => {
                let distance = |sample_hz: f32| (12.0 * (sample_hz / hz[0]).log2() - offset_keys).abs();
                let sample = bank
                    .iter()
                    .fold(&bank[0], |best, other| if distance(other.hz) < distance(best.hz) { other } else { best });
                let (mut samples, mut age) = (Vec::with_capacity(ticks * TICK), 0.0);
                for (tick, hz) in hz.iter_mut().enumerate() {
                    let (speed, gain) = (*hz / sample.hz, (-decay_per_s * tick as f32 * TICK_S).exp());
                    samples.extend((0..TICK).map(|step| gain * sample.recording.at(age + step as f32 * speed)));
                    (*hz, age) = (speed * sample.hz_at(age), age + TICK as f32 * speed);
                    if age > sample.recording.length() - 3.0 * release_s * RATE_HZ * speed {
                        held = held.min(tick * TICK);
                    }
                }
                samples
            }
        };
        let (mut gain, fall) = ((peak(&samples) + 1e-9).recip(), (-1.0 / (release_s * RATE_HZ)).exp());
        for (age, sample) in samples.iter_mut().enumerate() {
            gain = if age < held { gain } else { fundament_signal::units::flushed(gain * fall) };
            *sample *= gain;
        }
        Note { samples, hz }
    }
}
