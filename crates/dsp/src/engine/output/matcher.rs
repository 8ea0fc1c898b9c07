//! Holds the result's loudness to the input's.

use fearless_simd::f64x4;

use crate::engine::timing::CHUNK_FRAMES;
use crate::filter::{ParallelCascade, Section};
use crate::glide::Glide;
use crate::lanes::*;
use crate::units::{db_to_gain, frames};

/// Three seconds in blocks of 0.1 s.
const BLOCKS: usize = 30;
const MAX_GAIN_DB: f32 = 12.0;
/// A block of input under this mean power, about −70 LUFS, is silence and is not counted.
const SILENT_POWER: f64 = 1e-7;
const GAIN_TIME_S: f32 = 0.033;
/// The gain glides so slowly that straight lines of this length, 200 to a block, follow it within 0.001 dB.
const RAMP_S: f32 = 0.0005;
const BLOCK_RAMPS: usize = 200;

/// The K-weighting of ITU-R BS.1770, as analogue sections.
fn k_weighting() -> [Section; 2] {
    let (q, high) = (0.707_175_2, f64::from(db_to_gain(3.999_844)));
    [
        Section { corner_hz: 1681.974, q, high, band: high.sqrt() / q, low: 1.0 },
        Section::high_pass(38.135_47, 0.500_327),
    ]
}

pub(super) struct Matcher {
    depth: Glide,
    gain: Glide,
    ramp_frames: usize,
    /// The gain at the start of the present ramp, its change in a frame, and how many of its frames have passed.
    ramp_start: f32,
    ramp_slope: f32,
    frames_in_ramp: usize,
    /// The lanes are the input's two channels, then the result's.
    filter: ParallelCascade<4, 2>,
    block_energies: [f64; 4],
    ramps_in_block: usize,
    /// The energy of the input and of the result, in the last blocks that were not silent.
    blocks: [[f64; 2]; BLOCKS],
}

impl Matcher {
    pub fn new(sample_rate_hz: f32) -> Self {
        let (ramp_frames, mut filter) = (frames(RAMP_S, sample_rate_hz), ParallelCascade::default());
        filter.tune(k_weighting(), sample_rate_hz.into());
        Self {
            depth: Glide::new(0.0, sample_rate_hz),
            gain: Glide::with_time(1.0, GAIN_TIME_S, sample_rate_hz / ramp_frames as f32),
            ramp_frames,
            ramp_start: 1.0,
            ramp_slope: 0.0,
            frames_in_ramp: 0,
            filter,
            block_energies: [0.0; 4],
            ramps_in_block: 0,
            blocks: [[0.0; 2]; BLOCKS],
        }
    }

    pub fn set(&mut self, is_in: bool) {
        if is_in && self.depth.rests_at(0.0) {
            self.reset();
        }
        self.depth.aim(is_in.into());
    }

    pub fn reset(&mut self) {
        self.depth.settle();
        self.gain.restart(1.0, 1.0);
        self.filter.reset();
        (self.ramp_start, self.ramp_slope, self.frames_in_ramp) = (1.0, 0.0, 0);
        (self.block_energies, self.ramps_in_block, self.blocks) = Default::default();
    }

    /// Scales the result, given the input that lines up with it.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, input: [&[f32]; 2], result: &mut [&mut [f32]]) {
        if self.depth.rests_at(0.0) {
            return;
        }
        let (length, mut start) = (input[0].len(), 0);
        let gains = &mut [0.0; CHUNK_FRAMES][..length];
        self.depth.fill(gains);
        let signals = [input[0], input[1], result[0], result[result.len() - 1]].map(|signal| &signal[..length]);
        let frames = &mut [[0.0; 4]; CHUNK_FRAMES][..length];
        for (place, frame) in frames.iter_mut().enumerate() {
            *frame = [signals[0][place], signals[1][place], signals[2][place], signals[3][place]];
        }
        let mut filter = self.filter;
        while start < length {
            let end = length.min(start + self.ramp_frames - self.frames_in_ramp);
            let mut energies = f64x4::load_array(simd, self.block_energies);
            for frame in &frames[start..end] {
                let weighted = filter.process(f64x4::load_array(simd, frame.map(f64::from)));
                energies = weighted.mul_add(weighted, energies);
            }
            for (passed, gain) in (self.frames_in_ramp as i32..).zip(&mut gains[start..end]) {
                *gain = 1.0 + (self.ramp_start + self.ramp_slope * passed as f32 - 1.0) * *gain;
            }
            self.block_energies = energies.to_array();
            self.frames_in_ramp += end - start;
            if self.frames_in_ramp == self.ramp_frames {
                self.end_ramp(result.len());
            }
            start = end;
        }
        self.filter = filter;
        scale(result, gains);
    }

    #[inline(always)]
    fn end_ramp(&mut self, channels: usize) {
        (self.frames_in_ramp, self.ramp_start) = (0, self.gain.value());
        self.ramp_slope = (self.gain.advance() - self.ramp_start) / self.ramp_frames as f32;
        self.ramps_in_block += 1;
        if self.ramps_in_block == BLOCK_RAMPS {
            self.end_block(channels);
        }
    }

    fn end_block(&mut self, channels: usize) {
        let energies = std::mem::take(&mut self.block_energies);
        let block = [0, 2].map(|first| energies[first..][..channels].iter().sum());
        self.ramps_in_block = 0;
        if block[0] > SILENT_POWER * (BLOCK_RAMPS * self.ramp_frames) as f64 {
            self.blocks.rotate_right(1);
            self.blocks[0] = block;
            let [input, result] = [0, 1].map(|side| self.blocks.iter().map(|block| block[side]).sum::<f64>());
            self.gain.aim(((input / result).sqrt() as f32).clamp(db_to_gain(-MAX_GAIN_DB), db_to_gain(MAX_GAIN_DB)));
        }
    }
}
