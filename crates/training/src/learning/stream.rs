//! One scene after another, heard as the plugin would hear it.

use fearless_simd::{Level, dispatch};
use fundament_tracker::features::{Extractor, Features, HOP};
use fundament_tracker::network::{BLOCKS, BlockPass, Embedding, HeadPass, Horizon, Network, Scores, State, TAPS};
use fundament_tracker::pitches::Row;

use super::loss;
use super::tally::Tally;
use crate::chance::Chance;
use crate::scene::{LENGTH, Scene, Studio};
use crate::sounds::Sounds;

/// All that the network has worked out in one hop.
#[derive(Clone, Default)]
pub(super) struct Hop {
    pub features: Features,
    /// How many hops it has heard since silence or the start of the scene. At none, this hop is silent.
    pub age: usize,
    /// After the stem, and after each block.
    pub embeddings: [Embedding; BLOCKS + 1],
    pub blocks: [BlockPass; BLOCKS],
    /// What the blocks had kept from the hop before.
    pub states: [State; BLOCKS],
    /// What the head has read.
    pub taps: [Embedding; TAPS],
    pub head: HeadPass,
    /// The slope of the loss along the head's scores, if they were judged.
    pub slopes: Option<Scores>,
}

impl Hop {
    /// The heads take turns. One hop is much like the next, so this loses little and saves a quarter of the time.
    pub fn horizon(&self) -> Horizon {
        Horizon::ALL[self.age % Horizon::ALL.len()]
    }
}

/// What the network carries from hop to hop.
#[derive(Clone)]
pub(super) struct Memory {
    age: usize,
    states: [State; BLOCKS],
    /// The last embeddings, in a ring.
    embeddings: Vec<Embedding>,
}

impl Memory {
    pub fn new() -> Self {
        Self {
            age: 0,
            states: [[Row::ZERO; _]; _],
            embeddings: vec![Embedding::default(); Horizon::Long.taps()[2] + 1],
        }
    }

    /// Runs the network on the features of a hop.
    pub fn run(&mut self, simd: Level, network: &Network, hop: &mut Hop) {
        let cues = &hop.features.cues;
        network.embed(simd, &hop.features, &mut hop.embeddings[0]);
        for (index, block) in network.blocks.iter().enumerate() {
            let (earlier, later) = hop.embeddings.split_at_mut(index + 1);
            later[0].clone_from(&earlier[index]);
            hop.states[index] = self.states[index];
            block.run(simd, cues, &mut later[0], &mut self.states[index], &mut hop.blocks[index]);
        }
        let kept = self.embeddings.len();
        (self.age, hop.age) = (self.age + 1, self.age + 1);
        self.embeddings[self.age % kept].clone_from(&hop.embeddings[BLOCKS]);
        let ages = hop.horizon().taps();
        for (tap, age) in hop.taps.iter_mut().zip(ages) {
            tap.clone_from(&self.embeddings[(self.age + kept - age) % kept]);
        }
        network.heads[hop.horizon() as usize].run(simd, cues, hop.taps.each_ref(), &mut hop.head);
    }
}

pub(super) struct Stream<'a> {
    simd: Level,
    sounds: &'a Sounds,
    chance: Chance,
    studio: Studio,
    scene: Scene,
    /// The next sample of the scene.
    time: usize,
    extractor: Extractor,
    memory: Memory,
}

impl<'a> Stream<'a> {
    pub fn new(sounds: &'a Sounds, seed: u64) -> Self {
        let (mut chance, mut studio) = (Chance::new(seed), Studio::new());
        let scene = Scene::new(&mut chance, sounds, &mut studio);
        // Streams that all began together would also all start their scenes together.
        let time = chance.below(LENGTH);
        Self {
            simd: Level::new(),
            sounds,
            chance,
            studio,
            scene,
            time,
            extractor: Extractor::default(),
            memory: Memory::new(),
        }
    }

    /// Hears and judges the next hops.
    pub fn hear(&mut self, network: &Network, hops: &mut [Hop], tally: &mut Tally) {
        for hop in hops {
            self.advance();
            if !self.extractor.extract(&mut hop.features) {
                self.forget();
                hop.age = 0;
                continue;
            }
            self.memory.run(self.simd, network, hop);
            let (horizon, scores, reference) = (hop.horizon(), &hop.head.scores, hop.features.reference);
            hop.slopes = self.scene.truth(self.simd, self.time as isize - 1 - horizon.age()).map(|truth| {
                let (loss, slopes) = loss::judge(self.simd, horizon, scores, reference, &truth);
                tally.count(self.simd, (self.scene.cast, horizon), loss, scores, reference, &truth);
                slopes
            });
        }
    }

    fn forget(&mut self) {
        if self.memory.age > 0 {
            self.memory = Memory::new();
        }
    }

    /// Takes the samples up to the next reading.
    fn advance(&mut self) {
        if self.time + 2 * HOP > LENGTH {
            self.scene = Scene::new(&mut self.chance, self.sounds, &mut self.studio);
            // Playback often starts in the middle of a note.
            self.time = if self.chance.of(0.3) { self.chance.below(LENGTH / 6) } else { 0 };
            self.extractor.reset();
            self.forget();
        }
        // The plugin times its readings anew from each hit that it detects.
        let onset = self.scene.onsets.iter().find(|onset| (self.time..self.time + HOP).contains(onset));
        let end = onset.filter(|_| self.chance.of(0.5)).unwrap_or(&self.time) + HOP;
        dispatch!(self.simd, simd => for &sample in &self.scene.mix[self.time..end] {
            self.extractor.push(simd, sample);
        });
        self.time = end;
    }
}

#[cfg(test)]
mod tests {
    use fundament_tracker::Reader;
    use fundament_tracker::reading::Reading;

    use super::*;

    #[test]
    fn the_plugins_reader_gives_what_training_does_also_after_silence() {
        let (simd, network) = (Level::new(), Network::trained());
        let mut samples = Chance::new(1).noise(160 * HOP);
        for (time, sample) in samples.iter_mut().enumerate() {
            *sample =
                if (60 * HOP..110 * HOP).contains(&time) { 0.0 } else { 0.1 * *sample + (0.12 * time as f32).sin() };
        }
        let mut readers = Horizon::ALL.map(|horizon| Reader::new(network, horizon));
        let (mut extractor, mut memory, mut hop) = (Extractor::default(), Memory::new(), Hop::default());
        for samples in samples.chunks(HOP) {
            dispatch!(simd, simd => for &sample in samples {
                extractor.push(simd, sample);
                readers.iter_mut().for_each(|reader| reader.push(simd, sample));
            });
            let readings =
                readers.each_mut().map(|reader| reader.start().then(|| (0..3).find_map(|_| reader.advance(None))));
            if extractor.extract(&mut hop.features) {
                memory.run(simd, network, &mut hop);
                let trained =
                    dispatch!(simd, simd => Reading::of(simd, &hop.head.scores, hop.features.reference, None));
                assert_eq!(readings[hop.horizon() as usize], Some(Some(trained)));
            } else {
                memory = Memory::new();
                assert_eq!(readings, [None; 3]);
            }
        }
        assert_eq!(memory.age, 50);
    }
}
