//! A block lets each candidate see its neighbours, its rivals and its own past.
//!
//! ```text
//! hidden    = max(0, first · [embedding, shifted embedding, state, pooled embedding, cues])
//! change, g = second · [hidden, cues]
//! embedding = embedding + change
//! state     = state + gate(g) · (limit(last rows of the embedding) − state)
//! ```

use fearless_simd::{Level, dispatch};
use fundament_signal::lanes::*;

use super::layer::{LINEAR, Layer, RECTIFIED};
use super::{CUES, Embedding, WIDTH, pool};
use crate::pitches::{Row, VECTORS};

/// The first channels are also seen from so many places away: the neighbours, the octaves and the twelfths.
pub const SHIFTS: [isize; 10] = [1, -1, 1, -1, 2, -2, 16, -16, 25, -25];
/// How many channels are remembered.
pub const STATES: usize = 8;
/// A gate is one half plus this times its row.
pub const GATE_SLOPE: f32 = 0.25;
/// It is held within these. It never shuts, so every state forgets within a second or two.
pub const GATE_RANGE: [f32; 2] = [0.01, 1.0];
/// No state can grow beyond this.
pub const MAX_STATE: f32 = 6.0;
const HIDDEN: usize = 16;
const INPUTS: usize = WIDTH + SHIFTS.len() + STATES;

/// A block's weights.
#[derive(Clone, Debug)]
pub struct Block {
    /// The first layer and the second.
    pub layers: [Layer; 2],
}

impl Default for Block {
    fn default() -> Self {
        Self { layers: [Layer::new(HIDDEN, INPUTS, 2 * WIDTH + CUES), Layer::new(WIDTH + STATES, HIDDEN, CUES)] }
    }
}

/// What a block keeps from hop to hop.
pub type State = [Row; STATES];

/// What a block has worked out in one hop.
#[derive(Clone, Debug)]
pub struct BlockPass {
    /// The embedding's shifted rows.
    pub shifted: [Row; SHIFTS.len()],
    /// The pooled embedding and the cues.
    pub scalars: [f32; 2 * WIDTH + CUES],
    /// The first layer's output.
    pub hidden: [Row; HIDDEN],
    /// The second's: the change of the embedding, and the gates' rows.
    pub outputs: [Row; WIDTH + STATES],
}

impl Default for BlockPass {
    fn default() -> Self {
        Self { shifted: [Row::ZERO; _], scalars: [0.0; _], hidden: [Row::ZERO; _], outputs: [Row::ZERO; _] }
    }
}

impl Block {
    /// Changes the embedding, and moves the state on by a hop.
    pub fn run(
        &self,
        simd: Level,
        cues: &[f32; CUES],
        embedding: &mut Embedding,
        state: &mut State,
        pass: &mut BlockPass,
    ) {
        dispatch!(simd, _ => gather(cues, embedding, pass));
        self.layers[0].apply(
            simd,
            &[&embedding.rows, &pass.shifted, state],
            &pass.scalars,
            RECTIFIED,
            &mut pass.hidden,
        );
        self.layers[1].apply(simd, &[&pass.hidden], cues, LINEAR, &mut pass.outputs);
        dispatch!(simd, simd => update(simd, &pass.outputs, &mut embedding.rows, state));
        pool(simd, &embedding.rows, &mut embedding.pooled);
    }
}

#[inline(always)]
fn gather(cues: &[f32; CUES], embedding: &Embedding, pass: &mut BlockPass) {
    for (channel, places) in SHIFTS.into_iter().enumerate() {
        pass.shifted[channel].copy_shifted(&embedding.rows[channel], places);
    }
    pass.scalars[..2 * WIDTH].copy_from_slice(&embedding.pooled);
    pass.scalars[2 * WIDTH..].copy_from_slice(cues);
}

#[inline(always)]
fn update<S: Simd>(simd: S, outputs: &[Row; WIDTH + STATES], rows: &mut [Row; WIDTH], state: &mut State) {
    for (row, change) in rows.iter_mut().zip(outputs) {
        for index in 0..VECTORS {
            row.set(index, row.vector(simd, index) + change.vector(simd, index));
        }
    }
    for ((state, row), gates) in state.iter_mut().zip(&rows[WIDTH - STATES..]).zip(&outputs[WIDTH..]) {
        for index in 0..VECTORS {
            let gate = gates.vector(simd, index).mul_add(GATE_SLOPE, 0.5).max(GATE_RANGE[0]).min(GATE_RANGE[1]);
            let (old, new) = (state.vector(simd, index), row.vector(simd, index).max(-MAX_STATE).min(MAX_STATE));
            state.set(index, (new - old).mul_add(gate, old));
        }
    }
}
