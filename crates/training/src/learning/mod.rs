//! Truncated backpropagation through time, over scenes that are heard side by side.
//!
//! The network is so small that a general framework spends most of its time between its operations. This code runs
//! the plugin's own forward pass, and has a backward pass to match.

mod backward;
mod loss;
mod matrix;
mod optimiser;
mod stream;
mod tally;

use fearless_simd::Level;
use fundament_tracker::network::Network;

use self::backward::Backward;
use self::optimiser::Optimiser;
use self::stream::{Hop, Stream};
use self::tally::Tally;
use crate::chance::Chance;
use crate::sounds::Sounds;

/// How many threads share a step, and how many scenes each hears side by side.
const THREADS: usize = 2;
const STREAMS: usize = 6;
/// How many hops of each scene one step takes. The gradient reaches no further back.
const HOPS: usize = 40;
/// Scenes with seeds from here on are never trained on.
const HELD_OUT_SEED: u64 = 1 << 63;
const HELD_OUT_STEPS: usize = 8000;

/// Random weights, of a size that keeps every layer's output near that of its input.
pub fn initial_network(seed: u64) -> Network {
    let (mut network, mut chance) = (Network::default(), Chance::new(seed));
    for layer in network.layers_mut() {
        let deviation = 0.6 / (layer.columns() as f32).sqrt();
        layer.weights.fill_with(|| chance.around(deviation));
    }
    network
}

struct Worker<'a> {
    streams: Vec<Stream<'a>>,
    hops: Vec<Hop>,
    backward: Backward,
    tally: Tally,
}

impl Worker<'_> {
    fn gradient(&mut self, network: &Network) -> Network {
        self.backward.start(network);
        for stream in &mut self.streams {
            stream.hear(network, &mut self.hops, &mut self.tally);
            self.backward.add(network, &self.hops);
        }
        self.backward.gradient()
    }
}

pub struct Trainer<'a> {
    pub network: Network,
    workers: Vec<Worker<'a>>,
    optimiser: Optimiser,
}

impl<'a> Trainer<'a> {
    pub fn new(network: Network, sounds: &'a Sounds, seed: u64) -> Self {
        let stream = |number: usize| Stream::new(sounds, ((seed << 8) + number as u64) % HELD_OUT_SEED);
        let worker = |thread: usize| Worker {
            streams: (thread * STREAMS..(thread + 1) * STREAMS).map(stream).collect(),
            hops: vec![Hop::default(); HOPS],
            backward: Backward::new(Level::new(), HOPS),
            tally: Tally::default(),
        };
        Self { optimiser: Optimiser::new(&network), network, workers: (0..THREADS).map(worker).collect() }
    }

    pub fn step(&mut self, rate: f32) {
        let gradients: Vec<Network> = std::thread::scope(|scope| {
            let threads: Vec<_> =
                self.workers.iter_mut().map(|worker| scope.spawn(|| worker.gradient(&self.network))).collect();
            threads.into_iter().map(|thread| thread.join().expect("a worker does not panic")).collect()
        });
        self.optimiser.step(&mut self.network, &gradients, rate);
    }

    /// How the network has done since this was last asked.
    pub fn take_tally(&mut self) -> Tally {
        self.workers.iter_mut().fold(Tally::default(), |sum, worker| sum + std::mem::take(&mut worker.tally))
    }
}

/// How a network does on an hour of scenes that no training hears.
pub fn evaluate(network: &Network, sounds: &Sounds) -> Tally {
    let (mut stream, mut hops, mut tally) =
        (Stream::new(sounds, HELD_OUT_SEED), vec![Hop::default(); HOPS], Tally::default());
    (0..HELD_OUT_STEPS).for_each(|_| stream.hear(network, &mut hops, &mut tally));
    tally
}
