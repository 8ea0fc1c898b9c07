//! The other instruments: chords, riffs and melodies above the bass, which play on while it rests.

use super::instrument::Instrument;
use super::line::Line;
use super::studio::{Studio, saturate};
use super::synth::Synth;
use super::{LENGTH, Signal, TICK, add, set_level};
use crate::chance::Chance;
use crate::sounds::Sounds;

/// Semitones above the root of a chord, the root and the fifth most often.
const CHORD_STEPS: [f32; 11] = [0.0, 0.0, 0.0, 7.0, 7.0, 3.0, 4.0, 10.0, 2.0, 5.0, 9.0];

pub(super) fn play(chance: &mut Chance, sounds: &Sounds, studio: &mut Studio, line: &Line) -> Signal {
    let mut band = vec![0.0; LENGTH];
    for _ in 0..chance.pick(&[1, 2, 2, 3, 3, 4]) {
        let instrument = Instrument::any(chance, sounds);
        let mut part = if chance.of(0.2) { riff(chance, &instrument, line) } else { chords(chance, &instrument, line) };
        set_level(&mut part, 1.0);
        add(&mut band, 0, &part, chance.gain(-10.0, 0.0));
    }
    studio.produce_band(chance, &mut band);
    band
}

/// A second voice as plain and as steady as the line, of which the lower one is followed.
pub(super) fn second_tone(chance: &mut Chance, line: &Line) -> Signal {
    let (mut tone, instrument) = (vec![0.0; LENGTH], Instrument::Synth(Synth::plain(chance)));
    for phrase in &line.phrases {
        let step = if chance.of(0.6) { chance.between(3.0, 11.0) } else { chance.between(11.0, 36.0) };
        let keys: Vec<f32> = phrase.keys.iter().map(|key| key + step).collect();
        add(&mut tone, phrase.start, &instrument.play(chance, &keys, 0.01).samples, 1.0);
    }
    tone
}

/// Chords or a melody in one register, which follow the bass's notes or keep to the key.
fn chords(chance: &mut Chance, instrument: &Instrument<'_>, line: &Line) -> Signal {
    let mut part = vec![0.0; LENGTH];
    let (lowest_key, voices) = (chance.between(37.0, 62.0), chance.pick(&[1, 1, 2, 3, 3, 4]));
    let (slot, follows) = (line.sixteenth * chance.pick(&[1, 2, 2, 4, 4, 8, 16]), chance.pick(&[1.0, 0.7, 0.2]));
    let (gate, rests, release_s) =
        (chance.pick(&[1.0, 1.0, 0.6, 1.8]), chance.between(0.0, 0.4), chance.ratio(0.008, 0.06));
    let (strum, tuning_keys) = (chance.sometimes(0.4, 10.0, 50.0) as usize, chance.around(0.08));
    // A guitar does not always get out of the way when the bass climbs.
    let gives_way = chance.of(0.6);
    let first = line.phrases.first().map_or(0, |phrase| phrase.start % slot);
    for start in (first..LENGTH).step_by(slot) {
        if chance.of(rests) {
            continue;
        }
        let bass_key = line.key_at(start);
        let root_key = if chance.of(follows) {
            bass_key - chance.pick(&[0.0, 0.0, 0.0, 0.0, 4.0, 7.0, 3.0])
        } else {
            line.root_key
        };
        let lowest_key = lowest_key.max(3.0 + if gives_way { bass_key } else { line.root_key });
        let ticks = ((gate * slot as f32) as usize).min(LENGTH - start) / TICK + 1;
        for voice in 0..voices {
            let above = (root_key + chance.pick(&CHORD_STEPS) - lowest_key).rem_euclid(12.0);
            let key = lowest_key + above + 12.0 * f32::from(chance.of(0.3)) + tuning_keys + chance.around(0.04);
            let note = instrument.play(chance, &vec![key; ticks], release_s);
            add(&mut part, start + voice * strum, &note.samples, chance.gain(-5.0, 0.0));
        }
    }
    if chance.of(0.12) {
        saturate(&mut part, chance.ratio(3.0, 30.0), chance.around(0.1));
    }
    part
}

/// The bass line an octave or two up, often as distorted power chords. It goes on through the bass's rests.
fn riff(chance: &mut Chance, instrument: &Instrument<'_>, line: &Line) -> Signal {
    let mut part = vec![0.0; LENGTH];
    let steps = chance.pick(&[&[12.0][..], &[12.0, 19.0], &[12.0, 19.0, 24.0], &[24.0], &[24.0, 31.0]]);
    for (index, phrase) in line.phrases.iter().enumerate() {
        let end = line.phrases.get(index + 1).map_or(LENGTH, |next| next.start);
        for step in steps {
            let detune = chance.around(0.08);
            let mut keys: Vec<f32> = phrase.keys.iter().map(|key| key + step + detune).collect();
            if chance.of(0.7) {
                keys.resize((end - phrase.start) / TICK + 1, keys[keys.len() - 1]);
            }
            add(&mut part, phrase.start + chance.below(40), &instrument.play(chance, &keys, 0.015).samples, 1.0);
        }
    }
    if chance.of(0.6) {
        saturate(&mut part, chance.ratio(3.0, 40.0), chance.around(0.1));
    }
    part
}

/// What turns a line into chords, whose lowest note is followed.
pub(super) fn chords_over(chance: &mut Chance, instrument: &Instrument<'_>, line: &Line) -> Signal {
    let mut part = vec![0.0; LENGTH];
    for phrase in &line.phrases {
        for _ in 0..chance.below(4) {
            let step = chance.pick(&[3.0, 4.0, 7.0, 7.0, 10.0, 12.0, 15.0, 16.0, 19.0]);
            let keys: Vec<f32> = phrase.keys.iter().map(|key| key + step).collect();
            add(
                &mut part,
                phrase.start + chance.below(60),
                &instrument.play(chance, &keys, 0.02).samples,
                chance.gain(-10.0, -2.0),
            );
        }
    }
    part
}
