//! Holds the result's loudness to the input's.

use crate::filter::{Cascade, Section};
use crate::glide::Glide;
use crate::units::{db_to_gain, frames};

const BLOCK_S: f32 = 0.1;
/// Three seconds of blocks.
const BLOCKS: usize = 30;
const MAX_GAIN_DB: f32 = 12.0;
/// A block of input under this mean power, about −70 LUFS, is silence and is not counted.
const SILENT_POWER: f64 = 1e-7;
const GAIN_TIME_S: f32 = 0.033;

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
    block_frames: usize,
    /// The input's filters, then the result's.
    filters: [[Cascade<2>; 2]; 2],
    /// The energy of the input and of the result: in the block so far, and in the last ones that were not silent.
    block: [f64; 2],
    frames_in_block: usize,
    blocks: [[f64; 2]; BLOCKS],
}

impl Matcher {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            depth: Glide::new(0.0, sample_rate_hz),
            gain: Glide::with_time(1.0, GAIN_TIME_S, sample_rate_hz),
            block_frames: frames(BLOCK_S, sample_rate_hz),
            filters: [[Cascade::new(k_weighting(), sample_rate_hz.into()); 2]; 2],
            block: [0.0; 2],
            frames_in_block: 0,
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
        self.filters.as_flattened_mut().iter_mut().for_each(Cascade::reset);
        (self.block, self.frames_in_block, self.blocks) = ([0.0; 2], 0, [[0.0; 2]; BLOCKS]);
    }

    /// Scales the result, given the input that lines up with it.
    pub fn process(&mut self, input: [&[f32]; 2], result: &mut [&mut [f32]]) {
        if self.depth.rests_at(0.0) {
            return;
        }
        for frame in 0..input[0].len() {
            let gain = 1.0 + (self.gain.advance() - 1.0) * self.depth.advance();
            for (index, channel) in result.iter_mut().enumerate() {
                for (side, sample) in [input[index][frame], channel[frame]].into_iter().enumerate() {
                    self.block[side] += self.filters[side][index].process(sample.into()).powi(2);
                }
                channel[frame] *= gain;
            }
            self.frames_in_block += 1;
            if self.frames_in_block == self.block_frames {
                self.end_block();
            }
        }
    }

    fn end_block(&mut self) {
        let block = std::mem::take(&mut self.block);
        self.frames_in_block = 0;
        if block[0] > SILENT_POWER * self.block_frames as f64 {
            self.blocks.rotate_right(1);
            self.blocks[0] = block;
            let [input, result] = [0, 1].map(|side| self.blocks.iter().map(|block| block[side]).sum::<f64>());
            self.gain.aim(((input / result).sqrt() as f32).clamp(db_to_gain(-MAX_GAIN_DB), db_to_gain(MAX_GAIN_DB)));
        }
    }
}
