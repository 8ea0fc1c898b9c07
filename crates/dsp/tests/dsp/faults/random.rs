//! Random signals, settings, automation and block sizes.
//!
//! `FUNDAMENT_SOAK_S` makes it play for that many seconds of audio.

use std::f64::consts::TAU;

use fastrand::Rng;
use fundament_dsp::Layout;
use fundament_dsp::params::{ParamId, Values};

use super::Suspect;
use crate::signal::*;

const USUAL_S: f64 = 40.0;
const RATES: [f64; 9] = [8000.0, 11_025.0, 22_050.0, 32_000.0, 44_100.0, 44_100.0, 48_000.0, 48_000.0, 192_000.0];
/// An input peaks at +12 dBFS, and all gains together come to less than 140 dB.
const MAX_OUTPUT: f64 = 4e7;
/// Every glide has landed after this.
const SETTLING_S: f64 = 0.2;

fn random_signal(rng: &mut Rng, rate: f64, frames: usize) -> Vec<f32> {
    let mut samples = Vec::with_capacity(frames);
    while samples.len() < frames {
        let (kind, level, hz) =
            (rng.u8(..9), 4.0 * 10f64.powf(-5.0 * rng.f64().powi(2)), 4.0 * 1000f64.powf(rng.f64()));
        samples.extend(signal_at(rate, 0.001 + rng.f64(), |time| match kind {
            0 => 0.0,
            1 => level,
            2 => level * (2.0 * rng.f64() - 1.0),
            3 => level * sin(hz, time).signum(),
            4 => level * kick(time),
            5 => level * (sin(hz, time) + sin(1.3 * hz, time)) / 2.0,
            6 => level * (TAU * hz * time * time).sin(),
            7 => 1e-38 * sin(hz, time),
            _ => [f64::NAN, f64::INFINITY, 1e38, level].get(rng.usize(..2000)).copied().unwrap_or(0.0),
        }));
    }
    samples.truncate(frames);
    samples
}

fn shuffle<P: ParamId>(rng: &mut Rng, settings: &mut Values<P>, count: usize) {
    for _ in 0..count {
        let id = P::ALL[rng.usize(..P::ALL.len())];
        let position = [0.0, 1.0, id.param().normalize(id.param().default), rng.f32(), rng.f32()][rng.usize(..5)];
        settings.set(id, id.param().denormalize(position));
    }
}

/// Plays one seed's audio and automation, in blocks that `blocks` picks. Returns the output and its length in seconds.
fn play<S: Suspect>(seed: u64, mut blocks: Rng) -> (Vec<Vec<f32>>, f64) {
    let mut rng = Rng::with_seed(seed);
    let (rate, layout) = (RATES[rng.usize(..RATES.len())], [Layout::Mono, Layout::Stereo][rng.usize(..2)]);
    let frames = (rate * (0.5 + 3.0 * rng.f64())) as usize;
    let mut channels: Vec<Vec<f32>> = (0..layout.channels()).map(|_| random_signal(&mut rng, rate, frames)).collect();
    let sidechain = random_signal(&mut rng, rate, frames);
    let mut settings = Values::default();
    shuffle(&mut rng, &mut settings, S::Id::ALL.len());
    let mut engine = S::start(rate, layout, &settings);

    let (mut start, mut settled_at, longest_hold) = (0, 0, 1 << rng.u8(7..18));
    while start < frames {
        let (end, ceiling) = (frames.min(start + rng.usize(1..longest_hold)), S::ceiling(&settings));
        let allocations = allocation_counter::measure(|| {
            engine.apply(&settings);
            let (left, right) = channels.split_at_mut(1);
            let mut at = start;
            while at < end {
                let longest_block = 1 << blocks.u8(..13);
                let block = at..end.min(at + blocks.usize(1..=longest_block));
                let right = right.first_mut().map(|right| &mut right[block.clone()]).unwrap_or_default();
                engine.run(&mut [&mut left[0][block.clone()], right][..layout.channels()], &sidechain[block.clone()]);
                at = block.end;
            }
            if rng.u8(..50) == 0 {
                engine.clear();
            }
        });
        assert_eq!(allocations.count_total, 0, "seed {seed}");
        for channel in &channels {
            assert!(
                channel[start..end].iter().all(|sample| f64::from(sample.abs()) < MAX_OUTPUT),
                "seed {seed}: {settings:?}"
            );
            let settled = &channel[settled_at.clamp(start, end)..end];
            assert!(peak(settled) <= ceiling.unwrap_or(MAX_OUTPUT), "seed {seed}: {settings:?}");
        }
        let count = rng.usize(1..6);
        shuffle(&mut rng, &mut settings, count);
        if S::ceiling(&settings) != ceiling {
            settled_at = end + (SETTLING_S * rate) as usize;
        }
        start = end;
    }
    (channels, frames as f64 / rate)
}

pub fn random_play_is_finite_bounded_and_free_of_allocation<S: Suspect>() {
    let wanted_s = std::env::var("FUNDAMENT_SOAK_S").map_or(USUAL_S, |text| text.parse().unwrap());
    let (mut played_s, mut seed) = (0.0, 0);
    while played_s < wanted_s {
        let (output, length_s) = play::<S>(seed, Rng::with_seed(!seed));
        if played_s < USUAL_S || seed % 16 == 0 {
            assert!(play::<S>(seed, Rng::with_seed(seed)).0 == output, "seed {seed} depends on the block size");
        }
        (played_s, seed) = (played_s + length_s, seed + 1);
    }
}
