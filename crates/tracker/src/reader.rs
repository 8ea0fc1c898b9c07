//! Takes one reading in four steps of about equal cost, so that no short block has to carry it all.

use fearless_simd::{Level, dispatch};
use fundament_signal::lanes::Simd;

use crate::features::{Extractor, Features};
use crate::network::{BLOCKS, BlockPass, Embedding, HeadPass, Horizon, Network, State};
use crate::pitches::Row;
use crate::reading::Reading;

/// How many embeddings are kept, for the head that reaches back furthest.
const KEPT: usize = Horizon::Long.taps()[2] + 1;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Idle,
    Stem,
    FirstBlocks,
    Head,
}

/// The features and the network, as they run on the audio thread.
#[derive(Clone)]
pub struct Reader {
    simd: Level,
    network: &'static Network,
    horizon: Horizon,
    extractor: Extractor,
    step: Step,
    /// How many readings it has taken since the last silence.
    count: usize,
    features: Box<Features>,
    embeddings: Box<[Embedding]>,
    states: Box<[State]>,
    /// The blocks take turns with it, so that it stays in the cache.
    block: Box<BlockPass>,
    head: Box<HeadPass>,
}

impl Reader {
    /// One that has heard nothing.
    pub fn new(network: &'static Network, horizon: Horizon) -> Self {
        Self {
            simd: Level::new(),
            network,
            horizon,
            extractor: Extractor::default(),
            step: Step::Idle,
            count: 0,
            features: Box::default(),
            embeddings: vec![Embedding::default(); KEPT].into(),
            states: vec![[Row::ZERO; _]; BLOCKS].into(),
            block: Box::default(),
            head: Box::default(),
        }
    }

    /// Forgets the past.
    pub fn reset(&mut self, horizon: Horizon) {
        self.extractor.reset();
        self.forget();
        (self.horizon, self.step) = (horizon, Step::Idle);
    }

    /// Takes the next sample at the [tracker's rate](crate::features::RATE_HZ).
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, simd: S, sample: f32) {
        self.extractor.push(simd, sample);
    }

    /// Whether a reading is under way.
    #[inline(always)]
    pub fn is_busy(&self) -> bool {
        self.step != Step::Idle
    }

    /// Starts a reading of the newest sample. It returns false, and takes none, if there is only silence.
    pub fn start(&mut self) -> bool {
        if self.extractor.transform(&mut self.features) {
            (self.step, self.count) = (Step::Stem, self.count + 1);
        } else {
            self.forget();
        }
        self.is_busy()
    }

    /// Takes the next step, and returns the reading after the last.
    pub fn advance(&mut self, followed_hz: Option<f32>) -> Option<Reading> {
        let (simd, network, embedding) = (self.simd, self.network, &mut self.embeddings[self.count % KEPT]);
        let (blocks, next) = match self.step {
            Step::Idle => return None,
            Step::Stem => {
                self.extractor.finish(&mut self.features);
                network.embed(simd, &self.features, embedding);
                (0..0, Step::FirstBlocks)
            }
            Step::FirstBlocks => (0..BLOCKS - 1, Step::Head),
            Step::Head => (BLOCKS - 1..BLOCKS, Step::Idle),
        };
        for index in blocks {
            network.blocks[index].run(simd, &self.features.cues, embedding, &mut self.states[index], &mut self.block);
        }
        self.step = next;
        (next == Step::Idle).then(|| {
            let embeddings = self.horizon.taps().map(|tap| &self.embeddings[(self.count + KEPT - tap) % KEPT]);
            network.heads[self.horizon as usize].run(simd, &self.features.cues, embeddings, &mut self.head);
            dispatch!(simd, simd => Reading::of(simd, &self.head.scores, self.features.reference, followed_hz))
        })
    }

    fn forget(&mut self) {
        if std::mem::take(&mut self.count) > 0 {
            self.embeddings.fill(Embedding::default());
            self.states.as_flattened_mut().fill(Row::ZERO);
        }
    }
}
