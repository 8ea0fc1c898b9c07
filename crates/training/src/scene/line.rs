//! A bass line, and how it is played.

use fundament_tracker::features::RATE_HZ;

use super::instrument::{Instrument, Note};
use super::{LENGTH, Signal, TICK, TICK_S, add, drums, peak};
use crate::chance::Chance;

/// G0, a little under the lowest key of a piano.
const LOWEST_KEY: f32 = 19.0;
/// A note is over once it has fallen to this fraction of its peak, by 34 dB.
const FADED_FRACTION: f32 = 0.02;

/// Notes that are played without a new attack.
pub(super) struct Phrase {
    pub start: usize,
    /// The key at each tick for which it is held.
    pub keys: Vec<f32>,
}

pub(super) struct Line {
    pub sixteenth: usize,
    pub root_key: f32,
    pub phrases: Vec<Phrase>,
}

/// A line as it was played.
pub(super) struct Take {
    pub audio: Signal,
    pub note_hz: Signal,
    /// Other strings that ring.
    pub strays: Signal,
}

impl Line {
    pub fn compose(chance: &mut Chance, sixteenth: usize, root_key: f32) -> Self {
        const STEPS: [f32; 17] =
            [0.0, 0.0, 0.0, -5.0, -4.0, -2.0, -1.0, 1.0, 2.0, 3.0, 4.0, 5.0, 7.0, 7.0, 10.0, 12.0, 12.0];
        let lengths = [(0.8, 1), (1.5, 2), (0.6, 3), (1.0, 4), (0.3, 6), (0.4, 8), (0.15, 16), (0.02, 64)]
            .map(|(weight, sixteenths)| (weight * chance.between(0.0, 1.0).powi(4), sixteenths));
        let (gate, repeats) = (chance.pick(&[1.0, 1.0, 1.0, 0.93, 0.85, 0.7, 0.5]), chance.between(0.0, 0.7));
        let (rests, legato) = (chance.sometimes(0.6, 0.05, 0.4), chance.sometimes(0.35, 0.1, 1.0));
        let (glide_s, is_straight) = (chance.ratio(0.003, 0.12), chance.of(0.5));
        let (looseness, rise) = (chance.sometimes(0.6, 5.0, 40.0), chance.sometimes(0.12, 3.0, 14.0).round());
        let long_rest = chance.of(0.35).then(|| (chance.below(LENGTH), chance.between(0.4, 2.5)));

        let (mut phrases, mut key, mut is_tied) = (Vec::<Phrase>::new(), root_key, false);
        let mut time =
            64 + chance.below((2 * sixteenth).min(1200)) + (chance.sometimes(0.1, 0.5, 2.0) * RATE_HZ) as usize;
        while time < LENGTH {
            let slot = (((sixteenth * chance.weighted(&lengths)) as f32 + chance.around(looseness)) as usize).max(120);
            let before = key;
            if !chance.of(repeats) {
                key = (root_key + chance.pick(&STEPS) + rise * f32::from(chance.of(0.4))).max(LOWEST_KEY);
            }
            let is_resting =
                long_rest.is_some_and(|(from, length_s)| (from..from + (length_s * RATE_HZ) as usize).contains(&time));
            if is_resting || chance.of(rests) {
                (time, is_tied) = (time + slot, false);
                continue;
            }
            let (from, ties_on) = (if is_tied { before } else { key }, chance.of(legato));
            if !is_tied {
                phrases.push(Phrase { start: time, keys: Vec::new() });
            }
            if let Some(phrase) = phrases.last_mut() {
                let end = time + (slot as f32 * if ties_on { 1.0 } else { gate }) as usize;
                let ticks = ((end.min(LENGTH) - phrase.start) / TICK + 1).saturating_sub(phrase.keys.len());
                let left = |age_s: f32| {
                    if is_straight { (1.0 - age_s / (2.5 * glide_s)).max(0.0) } else { (-age_s / glide_s).exp() }
                };
                phrase.keys.extend((0..ticks).map(|tick| key + (from - key) * left(tick as f32 * TICK_S)));
            }
            (time, is_tied) = (time + slot, ties_on);
        }
        Self { sixteenth, root_key, phrases }
    }

    /// The key that was played last at this time.
    pub fn key_at(&self, time: usize) -> f32 {
        let last = self.phrases.iter().rfind(|phrase| phrase.start <= time + 60);
        let key = |phrase: &Phrase| phrase.keys.get((time + 150 - phrase.start) / TICK).or(phrase.keys.last()).copied();
        last.and_then(key).unwrap_or(self.root_key)
    }

    pub fn play(&self, chance: &mut Chance, instrument: &Instrument<'_>) -> Take {
        let mut take = Take { audio: vec![0.0; LENGTH], note_hz: vec![0.0; LENGTH], strays: vec![0.0; LENGTH] };
        let is_string = instrument.is_string();
        let (release_s, unevenness_db) =
            (chance.ratio(0.003, 0.05), chance.between(0.0, if is_string { 10.0 } else { 4.0 }));
        let [dead_notes, ringing] =
            [0.3, 0.3].map(|often| chance.sometimes(if is_string { often } else { 0.0 }, 0.05, 0.4));
        let (thump, vibrato) =
            (chance.sometimes(if is_string { 0.6 } else { 0.1 }, 0.05, 0.9), chance.sometimes(0.15, 0.05, 0.6));
        for Phrase { start, keys } in &self.phrases {
            let gain = chance.gain(-unevenness_db, 0.0);
            if chance.of(dead_notes) {
                add(&mut take.audio, *start, &drums::thud(chance), gain * chance.gain(-14.0, 0.0));
                take.note_hz[*start..].fill(0.0);
                continue;
            }
            let (detune, vibrato_hz) = (chance.around(if is_string { 0.08 } else { 0.0 }), chance.between(4.0, 7.0));
            let swing = |tick: usize| (std::f32::consts::TAU * vibrato_hz * tick as f32 * TICK_S).sin();
            let keys: Vec<f32> =
                keys.iter().enumerate().map(|(tick, key)| key + detune + vibrato * swing(tick)).collect();
            let Note { samples, hz } = instrument.play(chance, &keys, release_s);
            add(&mut take.audio, *start, &samples, gain);
            if thump > 0.0 {
                add(&mut take.audio, *start, &drums::thud(chance), gain * thump * chance.gain(-6.0, 0.0));
            }
            let faded = FADED_FRACTION * peak(&samples);
            let sounding = samples.iter().rposition(|sample| sample.abs() > faded).unwrap_or(0);
            for (age, label) in take.note_hz[*start..].iter_mut().enumerate() {
                *label = if age < sounding { hz[age / TICK] } else { 0.0 };
            }
            if chance.of(ringing) {
                let open_key = self.root_key + chance.pick(&[-11.0, -7.0, -5.0, -2.0, 3.0, 5.0]);
                let ringing = instrument.play(chance, &[open_key.max(LOWEST_KEY); 40], 0.15);
                add(&mut take.strays, *start, &ringing.samples, gain * chance.gain(-28.0, -12.0));
            }
        }
        take
    }
}
