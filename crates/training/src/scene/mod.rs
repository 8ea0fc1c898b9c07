//! A scene: six seconds of a made-up song at the tracker's rate, whose bass line is known exactly.
//!
//! The numbers in this folder are ranges that real instruments and mixes lie within. None is fitted to a recording.

mod band;
mod drums;
mod instrument;
mod line;
mod studio;
mod synth;
mod truth;

use std::f32::consts::TAU;

use fundament_tracker::features::RATE_HZ;

use self::instrument::Instrument;
use self::line::Line;
pub use self::studio::Studio;
use self::synth::Synth;
pub use self::truth::{Pitch, Truth};
use crate::chance::Chance;
use crate::sounds::Sounds;

/// How many samples a scene has.
pub const LENGTH: usize = 18_000;
/// A pitch curve has one value for this many samples.
const TICK: usize = 8;
const TICK_S: f32 = TICK as f32 / RATE_HZ;

type Signal = Vec<f32>;

/// Who plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cast {
    BassAlone,
    BassAndDrums,
    Mix,
    BassAndBand,
    /// Any instrument in any register, which is followed as a bass is.
    Solo,
    DrumsAlone,
    /// Long plain tones, one or two at a time.
    Tones,
}

impl Cast {
    /// How often each plays.
    pub const WEIGHTED: [(f32, Self); 7] = [
        (13.0, Self::BassAlone),
        (16.0, Self::BassAndDrums),
        (48.0, Self::Mix),
        (5.0, Self::BassAndBand),
        (6.0, Self::Solo),
        (8.0, Self::DrumsAlone),
        (7.0, Self::Tones),
    ];
}

pub struct Scene {
    pub cast: Cast,
    pub mix: Signal,
    /// Where notes and kicks start, in order.
    pub onsets: Vec<usize>,
    /// Where notes start.
    attacks: Vec<usize>,
    bass: Signal,
    /// The pitch of the note at each sample, or zero.
    note_hz: Signal,
    drums_hz: Signal,
    /// The power in the lows of the bass, the drums and the rest.
    powers: [Signal; 3],
    /// Before the bass has come in, a band may be taken for it.
    judged_from: usize,
}

impl Scene {
    pub fn new(chance: &mut Chance, sounds: &Sounds, studio: &mut Studio) -> Self {
        let cast = chance.weighted(&Cast::WEIGHTED);
        let has_band = matches!(cast, Cast::Mix | Cast::BassAndBand);
        let has_drums = matches!(cast, Cast::Mix | Cast::BassAndDrums | Cast::DrumsAlone)
            || matches!(cast, Cast::Solo | Cast::Tones) && chance.of(0.25);
        let sixteenth = (RATE_HZ * 15.0 / chance.between(65.0, 180.0)) as usize;
        let (instrument, root_key) = match cast {
            Cast::Solo => (Instrument::any(chance, sounds), chance.between(38.0, 80.0)),
            Cast::Tones => (Instrument::Synth(Synth::plain(chance)), 14.0 + chance.ratio(8.0, 64.0)),
            _ => (Instrument::bass(chance, sounds), chance.between(23.0, 36.0) + chance.sometimes(0.75, 2.5, 12.0)),
        };
        let mut line = Line::compose(chance, if cast == Cast::Tones { 12 * sixteenth } else { sixteenth }, root_key);
        if cast == Cast::DrumsAlone {
            line.phrases.clear();
        }
        let line::Take { mut audio, note_hz, strays } = line.play(chance, &instrument);
        let attacks: Vec<usize> = line.phrases.iter().map(|phrase| phrase.start).collect();
        let mut onsets = attacks.clone();
        let judged_from = if has_band { onsets.first().copied().unwrap_or(LENGTH) } else { 0 };

        let mut rest = strays;
        if chance.of(if cast == Cast::Solo { 0.4 } else { 0.05 }) {
            add(&mut rest, 0, &band::chords_over(chance, &instrument, &line), 1.0);
        }
        if cast == Cast::Tones {
            rest = band::second_tone(chance, &line);
            set_level(&mut rest, chance.sometimes(0.55, 0.25, 2.0).min(1.05));
            set_level(&mut audio, 1.0);
        } else {
            studio.produce_bass(chance, &mut audio, &mut rest);
        }
        let mut drums = vec![0.0; LENGTH];
        if has_drums {
            let kicks;
            (drums, kicks) = drums::play(chance, sounds, sixteenth, &onsets);
            studio.produce_drums(chance, &mut drums);
            set_level(&mut drums, chance.gain(-13.0, 7.0));
            studio::duck(chance, &mut audio, &kicks);
            onsets.extend(kicks);
            onsets.sort_unstable();
        }
        if has_band {
            let mut band = band::play(chance, sounds, studio, &line);
            set_level(&mut band, chance.gain(-15.0, 8.0));
            add(&mut rest, 0, &band, 1.0);
        }
        add(&mut rest, 0, &floor(chance, studio), 1.0);

        let mut stems = [audio, drums, rest];
        let mix = studio::master(chance, &mut stems, has_band);
        let [bass_lows, drums_lows, rest_lows] = stems.each_ref().map(|stem| studio.analytic_lows(stem));
        let powers = [&bass_lows, &drums_lows, &rest_lows].map(|lows| truth::powers(lows));
        let [bass, ..] = stems;
        Self {
            cast,
            mix,
            onsets,
            attacks,
            bass,
            note_hz,
            drums_hz: truth::pitches_hz(&drums_lows, &powers[1]),
            powers,
            judged_from,
        }
    }
}

/// Hiss, rumble and the hum of the mains, or digital silence.
fn floor(chance: &mut Chance, studio: &mut Studio) -> Signal {
    let mut floor = vec![0.0; LENGTH];
    if chance.of(0.6) {
        floor = chance.noise(LENGTH);
        studio.colour(chance, &mut floor, 8.0);
        set_level(&mut floor, chance.gain(-70.0, -24.0));
    }
    if chance.of(0.12) {
        let (hz, level) = (chance.pick(&[50.0, 60.0]), chance.gain(-50.0, -22.0));
        for order in 1..8u8 {
            let (gain, cycles) = (level * chance.gain(-14.0, 0.0) / f32::from(order).sqrt(), chance.between(0.0, 1.0));
            let period: Signal = (0..300u16)
                .map(|age| (TAU * (f32::from(order) * hz * f32::from(age) / RATE_HZ + cycles)).sin())
                .collect();
            floor.iter_mut().zip(period.iter().cycle()).for_each(|(sample, hum)| *sample += gain * hum);
        }
    }
    floor
}

/// The pitch of a MIDI key.
pub fn key_hz(key: f32) -> f32 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

pub fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| if sample.abs() > peak { sample.abs() } else { peak })
}

/// The root mean square of the louder passages, so that a sparse part is not taken for a quiet one.
fn level(samples: &[f32]) -> f32 {
    let powers = samples.chunks(750).map(|stretch| stretch.iter().map(|sample| sample * sample).sum::<f32>() / 750.0);
    let (squares, sum) = powers.fold((0.0, 1e-12), |(squares, sum), power| (squares + power * power, sum + power));
    (squares / sum).sqrt()
}

fn set_level(samples: &mut [f32], wanted: f32) {
    let gain = wanted / (level(samples) + 1e-9);
    samples.iter_mut().for_each(|sample| *sample *= gain);
}

fn add(track: &mut [f32], start: usize, sound: &[f32], gain: f32) {
    track.iter_mut().skip(start).zip(sound).for_each(|(sum, sample)| *sum += gain * sample);
}
