//! A small recurrent network that applies the same weights to every candidate pitch.
//!
//! ```text
//! features ─ stem ─ block ─ block ─ block ─ embedding ─ head of the mode ─ scores
//! ```
//!
//! Each stage keeps what it has worked out in a struct of its own, from which training finds the gradient.

mod block;
mod head;
mod layer;

pub use block::{Block, BlockPass, GATE_RANGE, GATE_SLOPE, MAX_STATE, SHIFTS, STATES, State};
pub use head::{Head, HeadPass, Horizon, Scores, TAPS};
pub use layer::{LINEAR, Layer, RECTIFIED};

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch, f32x16};
use fundament_signal::lanes::*;

use crate::features::{self, Features};
use crate::pitches::{PITCHES, Row};

/// How many numbers describe a candidate from one stage to the next.
pub const WIDTH: usize = 16;
/// How many blocks follow the stem.
pub const BLOCKS: usize = 3;
/// How many cues every layer takes. The first is a constant, whose weights are the biases.
pub const CUES: usize = LANES;

/// What the network makes of each candidate at one stage.
#[derive(Clone, Debug)]
pub struct Embedding {
    /// A row for each channel.
    pub rows: [Row; WIDTH],
    /// Each row's maximum and mean, by which a candidate knows its rivals.
    pub pooled: [f32; 2 * WIDTH],
}

impl Default for Embedding {
    fn default() -> Self {
        Self { rows: [Row::ZERO; WIDTH], pooled: [0.0; 2 * WIDTH] }
    }
}

/// All the weights.
#[derive(Clone, Debug)]
pub struct Network {
    /// Takes the features.
    pub stem: Layer,
    /// They compare candidates, and remember.
    pub blocks: [Block; BLOCKS],
    /// One for each [`Horizon`].
    pub heads: [Head; Horizon::ALL.len()],
}

/// With all weights at zero.
impl Default for Network {
    fn default() -> Self {
        Self { stem: Layer::new(WIDTH, features::ROWS, CUES), blocks: Default::default(), heads: Default::default() }
    }
}

impl Network {
    /// The network that `cargo xtask train` made.
    pub fn trained() -> &'static Self {
        static TRAINED: LazyLock<Network> = LazyLock::new(|| Network::from_bytes(include_bytes!("weights.bin")));
        &TRAINED
    }

    /// From the weights of [`Self::layers`] as little-endian floats.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let mut network = Self::default();
        let weights = network.layers_mut().flat_map(|layer| &mut layer.weights);
        weights.zip(bytes.as_chunks().0).for_each(|(weight, bytes)| *weight = f32::from_le_bytes(*bytes));
        network
    }

    /// The inverse of [`Self::from_bytes`].
    pub fn to_bytes(&self) -> Vec<u8> {
        self.layers().flat_map(|layer| &layer.weights).flat_map(|weight| weight.to_le_bytes()).collect()
    }

    /// Every layer, from the stem to the last head.
    pub fn layers(&self) -> impl Iterator<Item = &Layer> {
        let blocks = self.blocks.iter().flat_map(|block| &block.layers);
        [&self.stem].into_iter().chain(blocks).chain(self.heads.iter().flat_map(|head| &head.layers))
    }

    /// As [`Self::layers`].
    pub fn layers_mut(&mut self) -> impl Iterator<Item = &mut Layer> {
        let blocks = self.blocks.iter_mut().flat_map(|block| &mut block.layers);
        [&mut self.stem].into_iter().chain(blocks).chain(self.heads.iter_mut().flat_map(|head| &mut head.layers))
    }

    /// Runs the stem.
    pub fn embed(&self, simd: Level, features: &Features, embedding: &mut Embedding) {
        self.stem.apply(simd, &[&features.rows], &features.cues, RECTIFIED, &mut embedding.rows);
        pool(simd, &embedding.rows, &mut embedding.pooled);
    }
}

/// Writes the maximum and the mean of each row.
fn pool(simd: Level, rows: &[Row], pooled: &mut [f32]) {
    dispatch!(simd, simd => for (row, pooled) in rows.iter().zip(pooled.as_chunks_mut().0) {
        let (vectors, _) = row.0.as_chunks::<{ 2 * LANES }>();
        let [mut highest, mut sum] = [f32x16::load_array(simd, vectors[0]); 2];
        for vector in &vectors[1..] {
            let vector = f32x16::load_array(simd, *vector);
            (highest, sum) = (highest.max(vector), sum + vector);
        }
        *pooled = [highest.reduce_max(), sum.reduce_sum() * (PITCHES as f32).recip()];
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_file_holds_exactly_this_networks_weights() {
        assert_eq!(Network::trained().to_bytes(), include_bytes!("weights.bin"));
        assert!(Network::trained().layers().flat_map(|layer| &layer.weights).all(|weight| weight.is_finite()));
    }
}
