//! Peak and loudness (ITU-R BS.1770), on a full-range speaker and on a small one.

use ebur128::{Channel, EbuR128, Mode};

use crate::filter::Cascade;
use crate::response;
use crate::stream::{Layout, UnsupportedRate, check_rate, frame_count};
use crate::units::{frames, gain_to_db, sound_or_silence};

/// The recent peak is the highest of this many steps, which make 3 s.
const PEAK_STEPS: usize = 30;
const STEP_S: f32 = 0.1;
/// Integrated loudness exists once this many steps have filled one gating block.
const BLOCK_STEPS: usize = 4;

/// The stretch of time that a [`LevelMeter`] reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Span {
    /// The last 3 s: short-term loudness.
    Recent,
    /// Everything so far: integrated, gated loudness. A sound under 0.4 s counts as if silence filled that time.
    Whole,
}

/// A reading. Each figure is minus infinity for silence.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Levels {
    /// The highest sample.
    pub peak_dbfs: f32,
    /// The loudness.
    pub loudness_lufs: f32,
    /// The loudness of what the small speaker plays.
    pub speaker_lufs: f32,
}

/// How much a channel counts towards loudness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    /// In full.
    Main,
    /// 1.5 dB more, as a speaker beside the tracker does.
    Surround,
    /// Not at all, as the LFE. It still counts towards the peak.
    Silent,
}

/// Measures [`Levels`].
pub struct LevelMeter {
    sample_rate_hz: f32,
    span: Span,
    full_range: EbuR128,
    small_speaker: EbuR128,
    speaker_filters: Vec<Cascade<2>>,
    scratch: Vec<Vec<f32>>,
    step_peaks: [f32; PEAK_STEPS],
    step_frames: u64,
    frames_seen: u64,
}

impl LevelMeter {
    /// A meter that has heard nothing, whose small speaker gives up at `speaker_hz`.
    pub fn new(sample_rate_hz: f32, layout: Layout, speaker_hz: f32, span: Span) -> Result<Self, UnsupportedRate> {
        Self::weighted(sample_rate_hz, &[Weight::Main; 2][..layout.channels()], speaker_hz, span)
    }

    /// The same for 1 to 64 channels, each with its own weight.
    pub fn weighted(
        sample_rate_hz: f32,
        weights: &[Weight],
        speaker_hz: f32,
        span: Span,
    ) -> Result<Self, UnsupportedRate> {
        check_rate(sample_rate_hz)?;
        let channel = |weight: &Weight| match weight {
            Weight::Main => Channel::Center,
            Weight::Surround => Channel::LeftSurround,
            Weight::Silent => Channel::Unused,
        };
        let channels: Vec<_> = weights.iter().map(channel).collect();
        let mode = if span == Span::Recent { Mode::S } else { Mode::I };
        let loudness = || {
            EbuR128::new(channels.len() as u32, sample_rate_hz.round() as u32, mode)
                .and_then(|mut meter| meter.set_channel_map(&channels).map(|()| meter))
                .map_err(|_| UnsupportedRate(sample_rate_hz))
        };
        Ok(Self {
            sample_rate_hz,
            span,
            full_range: loudness()?,
            small_speaker: loudness()?,
            speaker_filters: vec![Cascade::new(response::speaker(speaker_hz), sample_rate_hz.into()); channels.len()],
            scratch: vec![Vec::new(); channels.len()],
            step_peaks: [0.0; PEAK_STEPS],
            step_frames: frames(STEP_S, sample_rate_hz) as u64,
            frames_seen: 0,
        })
    }

    /// Changes the small speaker for the audio still to come.
    pub fn set_speaker(&mut self, speaker_hz: f32) {
        for filter in &mut self.speaker_filters {
            filter.tune(response::speaker(speaker_hz), self.sample_rate_hz.into());
        }
    }

    /// Hears a block. Channels beyond the meter's are left out, and missing ones count as silent.
    pub fn add(&mut self, channels: &[&[f32]]) {
        let (mut start, end) = (0, frame_count(channels));
        while start < end {
            let length = (end - start).min((self.step_frames - self.frames_seen % self.step_frames) as usize);
            for (index, copy) in self.scratch.iter_mut().enumerate() {
                copy.clear();
                copy.extend(
                    channels
                        .get(index)
                        .map_or(&[][..], |all| &all[start..][..length])
                        .iter()
                        .copied()
                        .map(sound_or_silence),
                );
                copy.resize(length, 0.0);
            }
            self.note_peak();
            feed(&mut self.full_range, &self.scratch);
            for (filter, copy) in self.speaker_filters.iter_mut().zip(&mut self.scratch) {
                filter.process_block(copy);
            }
            feed(&mut self.small_speaker, &self.scratch);
            self.frames_seen += length as u64;
            start += length;
        }
    }

    /// The reading over the meter's span.
    pub fn levels(&self) -> Levels {
        let loudness_lufs = |meter: &EbuR128| {
            let reading = match self.span {
                Span::Recent => meter.loudness_shortterm(),
                Span::Whole if self.frames_seen < BLOCK_STEPS as u64 * self.step_frames => meter.loudness_momentary(),
                Span::Whole => meter.loudness_global(),
            };
            reading.map_or(f32::NEG_INFINITY, |lufs| lufs as f32)
        };
        Levels {
            peak_dbfs: gain_to_db(self.step_peaks.into_iter().fold(0.0, f32::max)),
            loudness_lufs: loudness_lufs(&self.full_range),
            speaker_lufs: loudness_lufs(&self.small_speaker),
        }
    }

    fn note_peak(&mut self) {
        let slot = &mut self.step_peaks[(self.frames_seen / self.step_frames % PEAK_STEPS as u64) as usize];
        if self.span == Span::Recent && self.frames_seen.is_multiple_of(self.step_frames) {
            *slot = 0.0;
        }
        *slot = self.scratch.iter().flatten().fold(*slot, |peak, sample| peak.max(sample.abs()));
    }
}

fn feed(meter: &mut EbuR128, channels: &[Vec<f32>]) {
    let channels: Vec<_> = channels.iter().map(Vec::as_slice).collect();
    meter.add_frames_planar_f32(&channels).expect("the meter was made for these channels");
}
