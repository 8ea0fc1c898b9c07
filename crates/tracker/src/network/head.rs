//! A head says what sounded a fixed time ago, from the embeddings since then.

use fearless_simd::Level;

use super::layer::{LINEAR, Layer, RECTIFIED};
use super::{CUES, Embedding, WIDTH, pool};
use crate::pitches::Row;

/// How many embeddings a head reads.
pub const TAPS: usize = 3;
const HIDDEN: usize = 12;
const SUMMARY_HIDDEN: usize = 24;

/// How much of the sound after a moment is known when that moment is judged. Each mode has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Horizon {
    /// None: the moment is still to come.
    None,
    /// About a period of a low note.
    Short,
    /// Most of a kick.
    Long,
}

impl Horizon {
    /// In the order of the heads.
    pub const ALL: [Self; 3] = [Self::None, Self::Short, Self::Long];

    /// How many samples before the newest the moment lies. It is the middle of the hop that the reading is played in.
    pub const fn age(self) -> isize {
        match self {
            Self::None => -24,
            Self::Short => 84,
            Self::Long => 288,
        }
    }

    /// For how many samples a note counts as just struck. With no look-ahead it takes longer to be heard at all.
    pub const fn attack(self) -> usize {
        match self {
            Self::None => 168,
            Self::Short | Self::Long => 96,
        }
    }

    /// How many hops old each embedding is that its head reads.
    pub const fn taps(self) -> [usize; TAPS] {
        match self {
            Self::None => [0, 1, 3],
            Self::Short => [0, 2, 4],
            Self::Long => [0, 5, 9],
        }
    }
}

/// A head's weights.
#[derive(Clone, Debug)]
pub struct Head {
    /// Two layers for the candidates, and two for the sound as a whole.
    pub layers: [Layer; 4],
}

impl Default for Head {
    fn default() -> Self {
        let layers = [
            Layer::new(HIDDEN, TAPS * WIDTH, 2 * WIDTH + CUES),
            Layer::new(4, HIDDEN, CUES),
            Layer::new(SUMMARY_HIDDEN, 0, 2 * HIDDEN + TAPS * 2 * WIDTH + CUES),
            Layer::new(5, 0, SUMMARY_HIDDEN + CUES),
        ];
        Self { layers }
    }
}

/// The network's answer, which a [`Reading`](crate::reading::Reading) puts into plain terms.
#[derive(Clone, Debug)]
pub struct Scores {
    /// For each candidate: the logit that it is the note, and that it is a drum's pitch while no note plays; how many
    /// places above it the pitch lies; and the square root of the note's level against the reference.
    pub rows: [Row; 4],
    /// The logit that there is no pitch; those of the bass's, the drums' and the rest's shares of the lows; and the
    /// logit that the note has just been struck.
    pub whole: [f32; 5],
}

impl Default for Scores {
    fn default() -> Self {
        Self { rows: [Row::ZERO; _], whole: [0.0; _] }
    }
}

/// What a head has worked out in one hop.
#[derive(Clone, Debug)]
pub struct HeadPass {
    /// The first layer's output.
    pub hidden: [Row; HIDDEN],
    /// That output pooled, each embedding pooled from the oldest on, and the cues. The first layer takes its end.
    pub pooled: [f32; 2 * HIDDEN + TAPS * 2 * WIDTH + CUES],
    /// The third layer's output, and the cues.
    pub summary: [f32; SUMMARY_HIDDEN + CUES],
    /// The answer.
    pub scores: Scores,
}

impl Default for HeadPass {
    fn default() -> Self {
        Self { hidden: [Row::ZERO; _], pooled: [0.0; _], summary: [0.0; _], scores: Scores::default() }
    }
}

impl Head {
    /// Works out the scores from the embeddings at its [taps](Horizon::taps).
    pub fn run(&self, simd: Level, cues: &[f32; CUES], embeddings: [&Embedding; TAPS], pass: &mut HeadPass) {
        let HeadPass { hidden, pooled, summary, scores } = pass;
        for (tap, embedding) in embeddings.into_iter().enumerate() {
            pooled[2 * HIDDEN + (TAPS - 1 - tap) * 2 * WIDTH..][..2 * WIDTH].copy_from_slice(&embedding.pooled);
        }
        pooled[2 * HIDDEN + TAPS * 2 * WIDTH..].copy_from_slice(cues);
        summary[SUMMARY_HIDDEN..].copy_from_slice(cues);
        let [first, second, third, fourth] = &self.layers;
        let inputs = embeddings.map(|embedding| &embedding.rows[..]);
        first.apply(simd, &inputs, &pooled[pooled.len() - first.scalars..], RECTIFIED, hidden);
        second.apply(simd, &[hidden], cues, LINEAR, &mut scores.rows);
        pool(simd, hidden, pooled);
        third.apply_to_scalars(simd, pooled, RECTIFIED, &mut summary[..SUMMARY_HIDDEN]);
        fourth.apply_to_scalars(simd, summary, LINEAR, &mut scores.whole);
    }
}
