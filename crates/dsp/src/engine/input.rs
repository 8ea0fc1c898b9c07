//! What comes in: made safe, remembered for the look-ahead, and mixed to the source that the generators hear.

use fundament_kick::Shaper;

use super::timing::{CHUNK_FRAMES, Timing};
use crate::glide::Glide;
use crate::history::History;
use crate::params::{Id, Mode, Settings, Source};
use crate::stream::Layout;
use crate::units::{flushed, sanitized, sound_or_silence};

/// The right channel's fraction of the source.
pub(super) fn right_fraction(settings: &Settings) -> f32 {
    match settings.choice(Id::Source) {
        Source::Left => 0.0,
        Source::Mid => 0.5,
        Source::Right => 1.0,
    }
}

pub(super) struct Input {
    pub channels: Box<[History]>,
    pub source: History,
    /// The mean of the side-chain's channels.
    pub sidechain: History,
    right_fraction: Glide,
}

impl Input {
    pub fn new(layout: Layout, sample_rate_hz: f32) -> Self {
        let longest_frames = Timing::new(Mode::Poly, sample_rate_hz).latency_frames();
        let history =
            |frames: usize| History::for_spans(frames.next_multiple_of(CHUNK_FRAMES) + CHUNK_FRAMES, CHUNK_FRAMES);
        let (channel, history) =
            (history(longest_frames + Shaper::past_frames(sample_rate_hz)), history(longest_frames));
        Self {
            channels: vec![channel; layout.channels()].into(),
            source: history.clone(),
            sidechain: history,
            right_fraction: Glide::slow(0.5, sample_rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.right_fraction.aim(right_fraction(settings));
    }

    pub fn reset(&mut self) {
        self.channels.iter_mut().chain([&mut self.source, &mut self.sidechain]).for_each(History::reset);
        self.right_fraction.settle();
    }

    /// Takes the next frames. A side-chain channel may be short.
    #[inline(always)]
    pub fn push(&mut self, channels: &[&mut [f32]], sidechain: &[&[f32]], scratch: &mut [f32]) {
        // Done in place, this would compile to masked stores, which are very slow on some processors.
        for (channel, history) in channels.iter().zip(&mut self.channels) {
            scratch.iter_mut().zip(&**channel).for_each(|(safe, sample)| *safe = sound_or_silence(*sample));
            history.extend(scratch);
        }

        let [left, right] = [0, channels.len() - 1].map(|channel| self.channels[channel].span(scratch.len(), 0));
        let pairs = scratch.iter_mut().zip(left.iter().zip(right));
        let mix = |(left, right): (&f32, &f32), fraction: f32| flushed(left + (right - left) * fraction);
        if self.right_fraction.is_moving() {
            pairs.for_each(|(source, pair)| *source = mix(pair, self.right_fraction.advance()));
        } else {
            let fraction = self.right_fraction.value();
            pairs.for_each(|(source, pair)| *source = mix(pair, fraction));
        }
        self.source.extend(scratch);
        self.push_sidechain(sidechain, scratch);
    }

    /// Takes as many frames of the side-chain alone as `scratch` has.
    #[inline(always)]
    pub fn push_sidechain(&mut self, sidechain: &[&[f32]], scratch: &mut [f32]) {
        scratch.fill(0.0);
        let fraction = (sidechain.len() as f32).recip();
        for channel in sidechain {
            scratch.iter_mut().zip(*channel).for_each(|(mean, &sample)| *mean += sanitized(sample) * fraction);
        }
        self.sidechain.extend(scratch);
    }
}
