//! Levels of whole signals.

use crate::analysis::{LevelMeter, Levels, Span};
use crate::filter::{Cascade, Section};
use crate::params::Settings;
use crate::stream::Layout;

pub(super) fn levels(channels: &[Vec<f32>; 2], sample_rate_hz: f32, speaker_hz: f32) -> Option<Levels> {
    let mut meter = LevelMeter::new(sample_rate_hz, Layout::Stereo, speaker_hz, Span::Whole).ok()?;
    meter.add(&[&channels[0], &channels[1]]);
    Some(meter.levels())
}

pub(super) fn filtered(sections: [Section; 2], samples: &[f32], sample_rate_hz: f32) -> Vec<f32> {
    let mut samples = samples.to_vec();
    Cascade::new(sections, sample_rate_hz.into()).process_block(&mut samples);
    samples
}

pub(super) fn energy_db(samples: &[f32]) -> f32 {
    10.0 * samples.iter().fold(1e-20, |sum, sample| sum + f64::from(*sample).powi(2)).log10() as f32
}

pub(super) fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// Settings, and what they gain for their audience.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub settings: Settings,
    pub gain_db: f32,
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
