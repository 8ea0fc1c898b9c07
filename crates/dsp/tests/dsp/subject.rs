//! What both engines have in common, so that one test can drive either.

use fundament_dsp::params::{ParamId, Values};
use fundament_dsp::{Engine, Layout};
use fundament_effects as fx;

pub trait Subject: Sized {
    type Id: ParamId;

    fn start(rate: f64, layout: Layout, settings: &Values<Self::Id>) -> Self;
    fn apply(&mut self, settings: &Values<Self::Id>);
    fn clear(&mut self);
    fn latency(&self) -> usize;
    fn tail(&self) -> usize;
    fn run(&mut self, channels: &mut [&mut [f32]], sidechain: &[f32]);

    fn with(rate: f64, layout: Layout, text: &str) -> Self {
        Self::start(rate, layout, &settings(text))
    }

    /// The output of a mono engine, lined up with the input.
    fn render_with(rate: f64, text: &str, input: &[f32], sidechain: &[f32]) -> Vec<f32> {
        let mut engine = Self::with(rate, Layout::Mono, text);
        let mut samples = [input, &vec![0.0; engine.latency()]].concat();
        engine.run(&mut [&mut samples], sidechain);
        samples.split_off(engine.latency())
    }

    /// A stereo engine's output in blocks of a size, with the latency left in.
    fn play(&mut self, input: [&[f32]; 2], sidechain: &[f32], block_frames: usize) -> [Vec<f32>; 2] {
        let [mut left, mut right] = input.map(<[f32]>::to_vec);
        for (block, (left, right)) in left.chunks_mut(block_frames).zip(right.chunks_mut(block_frames)).enumerate() {
            self.run(&mut [left, right], sidechain.get(block * block_frames..).unwrap_or_default());
        }
        [left, right]
    }
}

/// Settings from words such as `effect=delay delay_time=10`.
pub fn settings<P: ParamId>(text: &str) -> Values<P> {
    let mut settings = Values::default();
    for (id, value) in text.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        settings.set_text(id, value).unwrap();
    }
    settings
}

macro_rules! subject {
    ($engine:ty, $id:ty, |$this:ident, $channels:ident, $sidechain:pat_param| $run:expr) => {
        impl Subject for $engine {
            type Id = $id;

            fn start(rate: f64, layout: Layout, settings: &Values<$id>) -> Self {
                Self::new(rate as f32, layout, settings).unwrap()
            }

            fn apply(&mut self, settings: &Values<$id>) {
                self.set(settings);
            }

            fn clear(&mut self) {
                self.reset();
            }

            fn latency(&self) -> usize {
                self.latency_frames()
            }

            fn tail(&self) -> usize {
                self.tail_frames()
            }

            fn run(&mut self, $channels: &mut [&mut [f32]], $sidechain: &[f32]) {
                let $this = self;
                $run
            }
        }
    };
}

subject!(Engine, fundament_dsp::Id, |engine, channels, sidechain| engine.process(channels, &[sidechain]));
subject!(fx::Engine, fx::Id, |engine, channels, _| engine.process(channels));
