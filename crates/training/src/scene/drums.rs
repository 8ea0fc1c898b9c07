//! Kicks, toms and snares, in patterns or as recorded loops.

use std::f32::consts::TAU;

use fundament_signal::filter::{Cascade, Section};
use fundament_tracker::features::RATE_HZ;

use super::{LENGTH, Signal, add, peak};
use crate::chance::Chance;
use crate::sounds::{Recording, Sounds};

/// The drums, and where their kicks start. A drummer often plays the kick with the bass's own notes.
pub(super) fn play(chance: &mut Chance, sounds: &Sounds, sixteenth: usize, notes: &[usize]) -> (Signal, Vec<usize>) {
    let mut audio = vec![0.0; LENGTH];
    if chance.of(0.12) {
        let (sound, start) = (recorded(chance, &sounds.loops, 0.25), chance.below(LENGTH));
        return (sound.into_iter().cycle().skip(start).take(LENGTH).collect(), Vec::new());
    }
    let first = notes.first().map_or(64 + chance.below(LENGTH / 10), |note| note % sixteenth);
    let (every, extras) = (chance.pick(&[4, 4, 4, 4, 8, 8, 16, 2]), chance.sometimes(0.6, 0.03, 0.35));
    let extras = if chance.of(0.04) { 1.0 } else { extras };
    let (with_notes, offbeat) = (chance.sometimes(0.5, 0.2, 1.0), chance.pick(&[0, 0, 0, 2]));
    let mut kicks: Vec<usize> = notes.iter().copied().filter(|_| chance.of(with_notes)).collect();
    for (step, start) in (first..LENGTH).step_by(sixteenth).enumerate() {
        let is_played = chance.of(if step % every == offbeat % every { 0.9 - with_notes * 0.6 } else { extras });
        if is_played && kicks.iter().all(|kick| kick.abs_diff(start) > sixteenth / 2) {
            kicks.push(start);
        }
    }
    kicks.sort_unstable();

    let kick = if chance.of(0.62) { recorded(chance, &sounds.kicks, 0.25) } else { synthetic_kick(chance) };
    let (unevenness_db, chokes) = (chance.sometimes(0.5, 1.0, 8.0), chance.of(0.5));
    for (index, &start) in kicks.iter().enumerate() {
        let length = kicks.get(index + 1).filter(|_| chokes).map_or(kick.len(), |next| kick.len().min(next - start));
        add(&mut audio, start, &kick[..length], chance.gain(-unevenness_db, 0.0));
    }
    if chance.of(0.75) {
        let snares = [(); 2].map(|()| (recorded(chance, &sounds.snares, 0.2), chance.gain(-16.0, 1.0)));
        let toms = [(); 3].map(|()| (recorded(chance, &sounds.toms, 0.3), chance.gain(-12.0, 1.0)));
        let (ghosts, fills) = (chance.between(0.0, 0.4), chance.sometimes(0.4, 0.03, 0.4));
        for (step, start) in (first..LENGTH).step_by(sixteenth).enumerate() {
            let played = [
                (if step % 8 == 4 { 0.85 } else { 0.03 }, &snares[0]),
                (ghosts, &snares[1]),
                (fills, chance.among(&toms)),
            ];
            for (probability, (sound, gain)) in played {
                if chance.of(probability) {
                    add(&mut audio, start + chance.below(12), sound, gain * chance.gain(-4.0, 0.0));
                }
            }
        }
    }
    (audio, kicks)
}

/// One of these, retuned by up to about so many octaves.
fn recorded(chance: &mut Chance, recordings: &[Recording], octaves: f32) -> Signal {
    let speed = chance.around(octaves / 1.5).exp2();
    chance.among(recordings).played(speed)
}

/// A sine that sweeps down, along a curve or a straight line, from a short thud to a long tuned boom.
fn synthetic_kick(chance: &mut Chance) -> Signal {
    let (end_hz, sweep_hz, sweep_s) =
        (chance.between(28.0, 68.0), chance.ratio(20.0, 350.0), chance.ratio(0.006, 0.07));
    let (length_s, squareness) = (chance.ratio(0.04, 0.3), chance.pick(&[1.0, 1.0, 1.0, 1.5, 2.0, 4.0, 10.0]));
    let (is_straight, attack_s, mut cycles) =
        (chance.of(0.2), chance.ratio(0.0003, 0.006), chance.pick(&[0.0, 0.0, 0.5, 0.25]));
    let sample = |age: usize| {
        let age_s = age as f32 / RATE_HZ;
        let left = if is_straight { (1.0 - age_s / length_s).max(0.0) * 0.4 } else { (-age_s / sweep_s).exp() };
        cycles += (end_hz + sweep_hz * left) / RATE_HZ;
        (TAU * cycles).sin() * (-(age_s / length_s).powf(squareness).min(20.0)).exp() * (age_s / attack_s).min(1.0)
    };
    let mut kick: Signal = (0..(length_s * 9f32.powf(1.0 / squareness) * RATE_HZ) as usize).map(sample).collect();
    if chance.of(0.3) {
        super::studio::saturate(&mut kick, chance.ratio(1.0, 8.0), 0.0);
    }
    add(&mut kick, 0, &thud(chance), chance.sometimes(0.5, 0.03, 0.5));
    kick
}

/// A burst of noise with no pitch: a dead note, the thump of a finger, or a beater.
pub(super) fn thud(chance: &mut Chance) -> Signal {
    let decay_s = chance.ratio(0.004, 0.03);
    let mut thud = chance.noise((7.0 * decay_s * RATE_HZ) as usize + 60);
    thud.iter_mut().enumerate().for_each(|(age, sample)| *sample *= (-(age as f32) / (decay_s * RATE_HZ)).exp());
    let band = [
        Section::high_pass(30.0, 0.7),
        Section::low_pass(chance.ratio(80.0, 900.0).into(), chance.between(0.6, 1.5).into()),
    ];
    Cascade::new(band, RATE_HZ.into()).process_block(&mut thud);
    let gain = peak(&thud).recip();
    thud.iter().map(|sample| sample * gain).collect()
}
