//! A file in memory, ready to be looped at a device's rate.

use anyhow::{Context, Result, ensure};
use fundament_display::peak;
use fundament_files::Block;
use fundament_render::{DEFAULT_BLOCK_FRAMES, Input};
use rubato::audioadapter::Adapter;
use rubato::audioadapter_buffers::direct::SequentialSliceOfVecs;
use rubato::{Fft, FixedSync, Resampler};

/// This much takes 230 MB at 48 kHz.
const MAX_MINUTES: f64 = 10.0;
/// More than the strip has points at its usual width.
const WAVEFORM_COLUMNS: usize = 1024;
/// An end that does not run into the start is bent towards it over this time.
const SEAM_S: f64 = 0.005;

pub struct Clip {
    pub name: String,
    pub sample_rate_hz: u32,
    /// Left and right, which are the same for a mono file.
    pub channels: [Vec<f32>; 2],
    /// The peak of each of some equal stretches.
    pub waveform: Vec<f32>,
}

impl Clip {
    /// Also returns the faults that were read past. Of more than two channels, it has the front pair.
    pub fn load(input: &Input, sample_rate_hz: u32) -> Result<(Self, Vec<String>)> {
        let (mut reader, _) = input.read()?;
        let (own_rate_hz, mut block) = (reader.format().sample_rate_hz, Block::default());
        let mut channels = [Vec::new(), Vec::new()];
        loop {
            reader.read(&mut block, DEFAULT_BLOCK_FRAMES).context(input.name.clone())?;
            for (channel, read) in channels.iter_mut().zip(block.channels.iter().cycle()) {
                channel.extend(read.iter().map(|sample| *sample as f32));
            }
            let minutes = channels[0].len() as f64 / own_rate_hz / 60.0;
            ensure!(
                minutes <= MAX_MINUTES,
                "{}: it is longer than {MAX_MINUTES} minutes; the command renders any length",
                input.name
            );
            if block.frames() == 0 {
                break;
            }
        }
        if own_rate_hz.round() as u32 != sample_rate_hz && !channels[0].is_empty() {
            channels = resampled(&channels, own_rate_hz.round() as usize, sample_rate_hz as usize)?;
        }
        ensure!(!channels[0].is_empty(), "{}: it holds no audio", input.name);
        channels.iter_mut().for_each(|channel| close_seam(channel, (SEAM_S * f64::from(sample_rate_hz)) as usize));

        let [left, right] =
            channels.each_ref().map(|channel| channel.chunks(channel.len().div_ceil(WAVEFORM_COLUMNS)).map(peak));
        let waveform = left.zip(right).map(|(left, right)| left.max(right)).collect();
        let name = input.name.rsplit(std::path::is_separator).next().unwrap_or_default().to_owned();
        let faults = reader.warnings().iter().map(|warning| format!("{name}: {warning}")).collect();
        Ok((Self { name, sample_rate_hz, channels, waveform }, faults))
    }

    pub fn frames(&self) -> usize {
        self.channels[0].len()
    }
}

/// Each end is led into by the other, so that a loop still runs round.
fn resampled(channels: &[Vec<f32>; 2], from_hz: usize, to_hz: usize) -> Result<[Vec<f32>; 2]> {
    // A fiftieth of a second is a whole number of frames at every usual rate.
    let (frames, margin) = (channels[0].len(), from_hz / 50);
    let wrapped = channels.each_ref().map(|channel| {
        Vec::from_iter(channel.iter().cycle().skip(frames - margin % frames).take(frames + 2 * margin).copied())
    });
    let length = wrapped[0].len();
    let mut resampler = Fft::<f32>::new(from_hz, to_hz, 4096, 2, FixedSync::Input)?;
    let output = resampler.process_all(&SequentialSliceOfVecs::new(&wrapped, 2, length)?, length, None)?;
    let [start, count] =
        [margin, frames].map(|frames| (frames as f64 * to_hz as f64 / from_hz as f64).round() as usize);
    Ok([0, 1].map(|channel| (start..start + count).filter_map(|frame| output.read_sample(channel, frame)).collect()))
}

/// A step no larger than those beside it is part of the wave, and stays.
fn close_seam(channel: &mut [f32], seam_frames: usize) {
    let &mut [first, second, .., before_last, last] = channel else { return };
    let step = first - last;
    if step.abs() > 2.0 * (second - first).abs().max((last - before_last).abs()) {
        let ramp = (1..=seam_frames).rev().map(|frame| frame as f32 / seam_frames as f32);
        channel.iter_mut().rev().zip(ramp).for_each(|(sample, weight)| *sample += weight * step);
    }
}
