//! An old project keeps its sound: the same latency, and on a clean note or kick each octave within 20 dB of the
//! loudest stays within 1.5 dB.

use std::collections::HashMap;
use std::f64::consts::SQRT_2;
use std::sync::Arc;

use fundament_dsp::params::Values;
use fundament_dsp::preset::HasPresets;
use fundament_dsp::{Engine, Id, Layout};
use fundament_effects as fx;
use realfft::{RealFftPlanner, RealToComplex};

use crate::cases::{self, Case};
use crate::corrections::{CORRECTIONS, Correction};
use crate::material::{self, FRAMES, RATE_HZ};
use crate::record::{Record, is_recording};

const HELD_RANGE_DB: f64 = 20.0;
const TOLERANCE_DB: f64 = 1.5;
/// Where even the loudest octave is this quiet, only the silence is held.
const SILENCE_DBFS: f64 = -80.0;
const LOWEST_OCTAVE_HZ: f64 = 31.25;
const OCTAVES: usize = 10;

/// Runs a new engine over two channels with a side-chain, and returns its latency in frames.
type Play<P> = fn(&Values<P>, &mut [&mut [f32]], &[f32]) -> usize;

struct Reading {
    latency_frames: usize,
    /// From the lowest octave up. Those that are left off the end are silent.
    octaves_dbfs: Vec<f64>,
}

fn centre_hz(octave: usize) -> f64 {
    LOWEST_OCTAVE_HZ * (octave as f64).exp2()
}

impl Reading {
    fn line(&self, (sound, settings): &Case) -> String {
        let sounding = self.octaves_dbfs.iter().rposition(|level| *level > SILENCE_DBFS).unwrap_or(0);
        let levels: Vec<_> = self.octaves_dbfs[..=sounding].iter().map(|level| format!("{level:.1}")).collect();
        format!("{sound} | {settings} | {} | {}", self.latency_frames, levels.join(" "))
    }

    /// The sound, the settings and the reading on a line of the record.
    fn parse(line: &str) -> (&str, &str, Self) {
        let [sound, settings, latency, levels] = line.split(" | ").collect::<Vec<_>>().try_into().expect(line);
        let octaves_dbfs = levels.split(' ').map(|level| level.parse().expect(line)).collect();
        (sound, settings, Self { latency_frames: latency.parse().expect(line), octaves_dbfs })
    }

    /// How `now` breaks this promise. An octave that was too quiet to be held must not rise among those that are.
    fn misses(&self, now: &Self, is_corrected: impl Fn(f64, f64) -> bool) -> Vec<String> {
        let mut misses = Vec::new();
        if now.latency_frames != self.latency_frames {
            misses.push(format!("the latency was {} frames, and is {}", self.latency_frames, now.latency_frames));
        }
        let held_dbfs = self.octaves_dbfs.iter().fold(SILENCE_DBFS, |held, level| held.max(level - HELD_RANGE_DB));
        for (octave, now) in now.octaves_dbfs.iter().enumerate() {
            let then = self.octaves_dbfs.get(octave).copied().unwrap_or(SILENCE_DBFS);
            let change_db = if then > held_dbfs { (now - then).abs() } else { now - held_dbfs };
            if (change_db > TOLERANCE_DB && !is_corrected(centre_hz(octave), now - then)) || now.is_nan() {
                misses.push(format!("the octave at {:.0} Hz was {then:.1} dBFS, and is {now:.1}", centre_hz(octave)));
            }
        }
        misses
    }
}

struct Bench<P> {
    play: Play<P>,
    sounds: HashMap<String, [Vec<f32>; 2]>,
    sidechain: Vec<f32>,
    fft: Arc<dyn RealToComplex<f32>>,
}

impl<P: HasPresets> Bench<P> {
    fn new(play: Play<P>) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(FRAMES);
        Self { play, sounds: HashMap::new(), sidechain: material::sidechain(), fft }
    }

    fn read(&mut self, sound: &str, settings: &str) -> Reading {
        let mut values = Values::default();
        for word in settings.split_whitespace() {
            let (id, text) = word.split_once('=').expect(word);
            values.set_text(id, text).expect(word);
        }
        let [mut left, mut right] =
            self.sounds.entry(sound.to_owned()).or_insert_with(|| material::stereo(sound)).clone();
        let latency_frames = (self.play)(&values, &mut [&mut left, &mut right], &self.sidechain);
        Reading { latency_frames, octaves_dbfs: self.octaves_dbfs([left, right]) }
    }

    /// The mean square in each octave, over both channels.
    fn octaves_dbfs(&self, channels: [Vec<f32>; 2]) -> Vec<f64> {
        let spectra = channels.map(|mut samples| {
            let mut spectrum = self.fft.make_output_vec();
            self.fft.process(&mut samples, &mut spectrum).unwrap();
            spectrum
        });
        let first_bin = |octave| (centre_hz(octave) / SQRT_2 * FRAMES as f64 / RATE_HZ).ceil() as usize;
        let level = |octave| {
            let bins = spectra.iter().flat_map(|spectrum| &spectrum[first_bin(octave)..first_bin(octave + 1)]);
            let power = bins.map(|bin| f64::from(bin.norm_sqr())).sum::<f64>() / (FRAMES as f64).powi(2);
            10.0 * (power + 1e-20).log10()
        };
        (0..OCTAVES).map(level).collect()
    }
}

fn assert_sound_is_held<P: HasPresets>(cases: &[Case], corrections: &[Correction], play: Play<P>) {
    let (record, mut bench) = (Record::of::<P>("sound.txt"), Bench::new(play));
    let unrecorded = || {
        let lines = record.lines();
        cases.iter().filter(move |(sound, settings)| {
            let start = format!("{sound} | {settings} | ");
            !lines.iter().any(|line| line.starts_with(&start))
        })
    };
    if is_recording() {
        record.append(unrecorded().map(|case| bench.read(case.0, &case.1).line(case)));
    }
    assert_eq!(unrecorded().next(), None, "record the new cases with FUNDAMENT_RECORD=1");

    let mut misses = Vec::new();
    for line in record.lines() {
        let (sound, settings, then) = Reading::parse(&line);
        let now = bench.read(sound, settings);
        let is_corrected = |hz, change_db| corrections.iter().any(|it| it.covers(sound, settings, hz, change_db));
        misses.extend(then.misses(&now, is_corrected).iter().map(|miss| format!("{sound} | {settings}: {miss}")));
    }
    assert!(
        misses.is_empty(),
        "{} has changed its sound in {} places:\n{}",
        P::PLUGIN,
        misses.len(),
        misses.join("\n")
    );
}

#[test]
fn fundament_keeps_its_sound() {
    assert_sound_is_held::<Id>(&cases::of_fundament(), CORRECTIONS, |settings, channels, sidechain| {
        let mut engine = Engine::new(RATE_HZ as f32, Layout::Stereo, settings).unwrap();
        engine.process(channels, &[sidechain]);
        engine.latency_frames()
    });
}

#[test]
fn the_effects_keep_their_sound() {
    assert_sound_is_held::<fx::Id>(&cases::of_the_effects(), &[], |settings, channels, _| {
        let mut engine = fx::Engine::new(RATE_HZ as f32, Layout::Stereo, settings).unwrap();
        engine.process(channels);
        engine.latency_frames()
    });
}

#[test]
fn only_a_change_that_breaks_the_promise_is_a_miss() {
    let reading = |text: &str| Reading::parse(&format!("saw |  | {text}")).2;
    let misses = |now| reading("64 | -10 -29 -31").misses(&reading(now), |_, _| false).len();
    assert_eq!(misses("64 | -11.4 -27.6 -70 -29"), 0);
    for now in ["65 | -10 -29 -31", "64 | -8.4 -29 -31", "64 | -10 -30.6 -31", "64 | -10 -29 -31 -28", "64 | NaN"] {
        assert_eq!(misses(now), 1, "{now}");
    }
}
