//! What a producer does to the tracks: equalisers, rooms, distortion, ducking and limiting.

use std::f32::consts::TAU;
use std::sync::Arc;

use fundament_signal::filter::{Cascade, Section};
use fundament_signal::units::{db_to_gain, flushed};
use fundament_tracker::features::RATE_HZ;
use num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::{LENGTH, Signal, add, level, peak, set_level};
use crate::chance::Chance;

/// A scene and the longest tail of a room.
const SIZE: usize = 20_480;
/// Shares of the lows are weighted by a second-order low-pass here. It is gentle, so a high note alone still has one.
const LOWS_HZ: f32 = 150.0;

pub struct Studio {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
}

impl Studio {
    pub fn new() -> Self {
        let mut planner = RealFftPlanner::new();
        Self { forward: planner.plan_fft_forward(SIZE), inverse: planner.plan_fft_inverse(SIZE) }
    }

    /// Brings the bass to a level of 1, and the strings that ring beside it along with it.
    pub(super) fn produce_bass(&mut self, chance: &mut Chance, bass: &mut Signal, strays: &mut [f32]) {
        let gain = if level(bass) > 0.0 { level(bass).recip() } else { 0.0 };
        strays.iter_mut().for_each(|sample| *sample *= gain);
        if chance.of(0.15) {
            saturate(bass, chance.ratio(1.5, 12.0), chance.around(0.15));
        }
        if chance.of(0.25) {
            let gains = limiting(bass, chance.gain(-16.0, -4.0), chance.ratio(0.05, 0.3));
            bass.iter_mut().zip(gains).for_each(|(sample, gain)| *sample *= gain);
        }
        if chance.of(0.06) {
            chorus(chance, bass);
        }
        if chance.of(0.8) {
            self.colour(chance, bass, 4.5);
            let [bottom_hz, top_hz] = [chance.ratio(12.0, 70.0), 2.0 * chance.ratio(70.0, 2500.0)];
            filter(bass, [Section::high_pass(bottom_hz.into(), 0.7), Section::low_pass(top_hz.into(), 0.7)]);
        }
        self.reverberate(chance, bass, 0.3, -10.0);
        set_level(bass, 1.0);
    }

    pub(super) fn produce_drums(&mut self, chance: &mut Chance, drums: &mut Signal) {
        if chance.of(0.8) {
            self.colour(chance, drums, 4.0);
        }
        self.reverberate(chance, drums, 0.5, -6.0);
    }

    pub(super) fn produce_band(&mut self, chance: &mut Chance, band: &mut Signal) {
        self.colour(chance, band, 4.0);
        filter(band, [Section::high_pass(chance.ratio(35.0, 170.0).into(), 0.7)]);
        self.reverberate(chance, band, 0.75, 0.0);
    }

    /// Four bells with gains of about this size.
    pub(super) fn colour(&mut self, chance: &mut Chance, samples: &mut [f32], deviation_db: f32) {
        let bell = |lowest_hz: f32| {
            let (hz, q) = (chance.ratio(lowest_hz, 2.4 * lowest_hz), chance.ratio(0.5, 2.5));
            Section::bell(hz.into(), q.into(), db_to_gain(chance.around(deviation_db)).into())
        };
        filter(samples, [32.0, 75.0, 180.0, 430.0].map(bell));
    }

    /// With this probability, adds a room that is at most this loud against the sound.
    fn reverberate(&mut self, chance: &mut Chance, samples: &mut [f32], probability: f32, most_db: f32) {
        if !chance.of(probability) {
            return;
        }
        let (mut tail, decay_s) = (chance.noise(SIZE - LENGTH), chance.ratio(0.02, 0.3));
        tail.iter_mut()
            .enumerate()
            .for_each(|(age, sample)| *sample *= (-(age as f32 / (decay_s * RATE_HZ)).min(20.0)).exp());
        let gain = chance.gain(most_db - 24.0, most_db) / tail.iter().map(|sample| sample * sample).sum::<f32>().sqrt();
        let product = self.spectrum(samples).into_iter().zip(self.spectrum(&tail)).map(|(sound, room)| sound * room);
        let room = self.signal(product.collect());
        add(samples, 0, &room, gain);
    }

    /// The lows as an analytic signal, with no delay.
    pub(super) fn analytic_lows(&mut self, samples: &[f32]) -> Vec<Complex32> {
        if peak(samples) == 0.0 {
            return vec![Complex32::ZERO; LENGTH];
        }
        let mut spectrum = self.spectrum(samples);
        for (bin, value) in spectrum.iter_mut().enumerate() {
            let hz = bin as f32 * RATE_HZ / SIZE as f32;
            *value *= (hz / 20.0).min(1.0) / (1.0 + (hz / LOWS_HZ).powi(4)).sqrt();
        }
        let quadrature = self.signal(spectrum.iter().map(|value| -value * Complex32::I).collect());
        self.signal(spectrum).into_iter().zip(quadrature).map(|(re, im)| Complex32::new(re, im)).collect()
    }

    fn spectrum(&self, samples: &[f32]) -> Vec<Complex32> {
        let (mut padded, mut spectrum) = (samples.to_vec(), self.forward.make_output_vec());
        padded.resize(SIZE, 0.0);
        self.forward.process(&mut padded, &mut spectrum).expect("the buffers fit the plan");
        spectrum
    }

    fn signal(&self, mut spectrum: Vec<Complex32>) -> Signal {
        let mut samples = self.inverse.make_output_vec();
        (spectrum[0].im, spectrum[SIZE / 2].im) = (0.0, 0.0);
        self.inverse.process(&mut spectrum, &mut samples).expect("the buffers fit the plan");
        samples[..LENGTH].iter().map(|sample| sample / SIZE as f32).collect()
    }
}

fn filter<const N: usize>(samples: &mut [f32], sections: [Section; N]) {
    let mut cascade = Cascade::new(sections, RATE_HZ.into());
    samples.iter_mut().for_each(|sample| *sample = flushed(cascade.process((*sample).into()) as f32));
}

/// Soft clipping that keeps the peak. A bias adds even harmonics.
pub(super) fn saturate(samples: &mut [f32], drive: f32, bias: f32) {
    let (top, curve) = (peak(samples) + 1e-9, |value: f32| value / (1.0 + value * value).sqrt());
    samples
        .iter_mut()
        .for_each(|sample| *sample = top * (curve(drive * *sample / top + bias) - curve(bias)) / curve(drive));
    if bias != 0.0 {
        filter(samples, [Section::high_pass(15.0, 0.7)]);
    }
}

fn chorus(chance: &mut Chance, samples: &mut [f32]) {
    let (dry, swing_hz, gain) = (samples.to_vec(), chance.ratio(0.2, 1.5), chance.gain(-10.0, -2.0));
    let (delay, depth) = (chance.between(15.0, 60.0), chance.between(1.0, 6.0));
    for (time, sample) in samples.iter_mut().enumerate().skip(70) {
        let place = time as f32 - delay - depth * (TAU * swing_hz * time as f32 / RATE_HZ).sin();
        *sample += gain * (dry[place as usize] + place.fract() * (dry[place as usize + 1] - dry[place as usize]));
    }
}

/// Often ducks the bass under each kick, by anything up to silence.
pub(super) fn duck(chance: &mut Chance, bass: &mut [f32], kicks: &[usize]) {
    let (depth, length) =
        (chance.pick(&[0.0, 0.0, 0.0, 0.0, 0.0, 0.5, 0.8, 0.97]), chance.between(0.05, 0.2) * RATE_HZ);
    for &kick in kicks.iter().filter(|_| depth > 0.0) {
        for (age, sample) in bass[kick..].iter_mut().take((2.5 * length) as usize).enumerate() {
            *sample *= 1.0 - depth * (age as f32 / 15.0).min(1.0) * (-(age as f32 / length).powi(2)).exp();
        }
    }
}

/// The gains of a limiter whose ceiling is this fraction of the peak.
fn limiting(samples: &[f32], ceiling: f32, release_s: f32) -> Signal {
    let (ceiling, fall, mut envelope) = (ceiling * peak(samples) + 1e-9, (-1.0 / (release_s * RATE_HZ)).exp(), 0.0f32);
    let gain = |sample: &f32| {
        envelope = sample.abs().max(envelope * fall).max(ceiling);
        ceiling / envelope
    };
    let mut gains: Signal = samples.iter().map(gain).collect();
    // It looks ahead for about 3 ms.
    (1..gains.len()).rev().for_each(|time| gains[time - 1] = gains[time - 1].min(gains[time] * 1.08));
    gains
}

/// Sums the stems, and often limits or clips the sum. The stems get the same gains, so that they still add up to it.
pub(super) fn master(chance: &mut Chance, stems: &mut [Signal; 3], is_song: bool) -> Signal {
    let sum =
        |stems: &[Signal; 3]| -> Signal { (0..LENGTH).map(|time| stems.iter().map(|stem| stem[time]).sum()).collect() };
    if chance.of(if is_song { 0.5 } else { 0.1 }) {
        let gains = limiting(&sum(stems), chance.gain(-14.0, -2.0), chance.ratio(0.01, 0.2));
        stems.iter_mut().for_each(|stem| stem.iter_mut().zip(&gains).for_each(|(sample, gain)| *sample *= gain));
    }
    let mut mix = sum(stems);
    if is_song && chance.of(0.15) {
        let ceiling = peak(&mix) * chance.gain(-8.0, -1.0);
        mix.iter_mut().for_each(|sample| *sample = sample.clamp(-ceiling, ceiling));
    }
    mix
}
