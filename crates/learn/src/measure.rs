//! Measurements of a sound and of what settings make of it, a block at a time.

use super::block::Block;
use super::octaves::{Tone, ToneMeter};
use fundament_dsp::analysis::{LevelMeter, Levels, Span};
use fundament_dsp::engine::Engine;
use fundament_dsp::response::sections::low_pass_4;
use fundament_params::Settings;
use fundament_signal::filter::{Cascade, Section};
use fundament_signal::stream::Layout;

/// The top of the deep lows, which only a large system plays.
pub(super) const DEEP_HZ: f32 = 75.0;
/// A loudness meter reads nothing under this.
pub(super) const QUIETEST_LUFS: f32 = -70.0;
/// The engine is played in blocks of at most this length.
const BLOCK_FRAMES: usize = 4096;
pub(super) const CHECKED_RATE: &str = "Learn has checked the sample rate";

/// Sums the energy that passes a filter.
pub(super) struct BandEnergy {
    filter: Cascade<2>,
    energy: f64,
}

impl BandEnergy {
    pub fn new(sections: [Section; 2], sample_rate_hz: f32) -> Self {
        Self { filter: Cascade::new(sections, sample_rate_hz.into()), energy: 0.0 }
    }

    #[inline]
    pub fn add(&mut self, sample: f32) {
        self.energy += self.filter.process(sample.into()).powi(2);
    }

    pub fn energy_db(&self) -> f32 {
        power_db(self.energy)
    }
}

/// What a [`Gauge`] reads.
#[derive(Clone, Copy)]
pub(super) struct Measured {
    pub levels: Levels,
    pub tone: Tone,
    /// What the audience is to get more of: the loudness on its small speaker, or else the energy of the deep lows.
    pub wanted_db: f32,
}

pub(super) struct Gauge {
    meter: LevelMeter,
    tone: ToneMeter,
    /// Of each channel, if there is no small speaker.
    deep: Option<[BandEnergy; 2]>,
}

impl Gauge {
    pub fn new(sample_rate_hz: f32, speaker_hz: Option<f32>) -> Self {
        let meter = LevelMeter::new(sample_rate_hz, Layout::Stereo, speaker_hz.unwrap_or(DEEP_HZ), Span::Whole);
        let deep = || [low_pass_4(DEEP_HZ); 2].map(|sections| BandEnergy::new(sections, sample_rate_hz));
        Self {
            meter: meter.expect(CHECKED_RATE),
            tone: ToneMeter::new(sample_rate_hz),
            deep: speaker_hz.is_none().then(deep),
        }
    }

    /// Measures audio that is all there.
    pub fn of(audio: &Block, sample_rate_hz: f32, speaker_hz: Option<f32>) -> Measured {
        let mut gauge = Self::new(sample_rate_hz, speaker_hz);
        gauge.add(audio.channels.each_ref().map(Vec::as_slice));
        gauge.finish()
    }

    pub fn add(&mut self, channels: [&[f32]; 2]) {
        self.meter.add(&channels);
        self.tone.add(channels);
        for (deep, channel) in self.deep.iter_mut().flatten().zip(channels) {
            channel.iter().for_each(|sample| deep.add(*sample));
        }
    }

    pub fn finish(self) -> Measured {
        let levels = self.meter.levels();
        let deep_db = self.deep.map(|[left, right]| power_db(left.energy + right.energy));
        Measured {
            levels,
            tone: self.tone.finish(),
            wanted_db: deep_db.unwrap_or(levels.speaker_lufs.max(QUIETEST_LUFS)),
        }
    }
}

/// Measures what the engine makes of a sound, without its latency.
pub(super) struct Rehearsal {
    engine: Engine,
    early_frames: usize,
    gauge: Gauge,
}

impl Rehearsal {
    pub fn new(sample_rate_hz: f32, speaker_hz: Option<f32>, settings: &Settings) -> Self {
        let engine = Engine::new(sample_rate_hz, Layout::Stereo, settings).expect(CHECKED_RATE);
        Self { early_frames: engine.latency_frames(), engine, gauge: Gauge::new(sample_rate_hz, speaker_hz) }
    }

    /// Measures audio that is all there.
    pub fn of(audio: &Block, sample_rate_hz: f32, speaker_hz: Option<f32>, settings: &Settings) -> Measured {
        let mut rehearsal = Self::new(sample_rate_hz, speaker_hz, settings);
        rehearsal.add(audio);
        rehearsal.finish()
    }

    pub fn add(&mut self, block: &Block) {
        let [left, right] = block.channels.each_ref().map(|channel| channel.chunks(BLOCK_FRAMES));
        for ((left, right), sidechain) in left.zip(right).zip(block.sidechain.chunks(BLOCK_FRAMES)) {
            let [mut left, mut right] = [left, right].map(<[f32]>::to_vec);
            self.engine.process(&mut [&mut left, &mut right], &[sidechain]);
            let early_frames = self.early_frames.min(left.len());
            self.early_frames -= early_frames;
            self.gauge.add([&left[early_frames..], &right[early_frames..]]);
        }
    }

    pub fn finish(mut self) -> Measured {
        self.add(&std::iter::repeat_n([0.0; 3], self.engine.latency_frames()).collect());
        self.gauge.finish()
    }
}

pub(super) fn filtered(sections: [Section; 2], samples: &[f32], sample_rate_hz: f32) -> Vec<f32> {
    let mut samples = samples.to_vec();
    Cascade::new(sections, sample_rate_hz.into()).process_block(&mut samples);
    samples
}

pub(super) fn power_db(power: f64) -> f32 {
    10.0 * (power + 1e-20).log10() as f32
}

pub(super) fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// The value under which this fraction of the weight lies, of pairs of a value and a weight.
pub(super) fn percentile(weighted: &[(f32, f32)], fraction: f32) -> Option<f32> {
    let mut sorted = weighted.to_vec();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = f64::from(fraction) * sorted.iter().map(|(_, weight)| f64::from(*weight)).sum::<f64>();
    let passes = |(_, weight): &&(f32, f32)| {
        left -= f64::from(*weight);
        left <= 0.0
    };
    sorted.iter().find(passes).or(sorted.last()).map(|(value, _)| *value)
}
