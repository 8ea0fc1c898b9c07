//! The whole signal path, from input to output.
//!
//! ```text
//! input ─┬─ delay ──── original ──┐
//!        └─ listener ┬ harmonics ─┼─ duck ─ budget ─ output ─ bypass
//!                    └ sub ───────┘
//! ```

mod budget;
mod duck;
mod harmonics;
mod input;
mod mode_change;
mod original;
mod output;
mod shelf;
mod sub;
mod tail;
mod timing;
mod watch;

pub use watch::Taps;

use std::ops::RangeInclusive;

use fearless_simd::{Level, dispatch};

use self::budget::Budget;
use self::duck::Ducker;
use self::harmonics::Harmonics;
use self::input::Input;
use self::mode_change::ModeChange;
use self::original::Original;
use self::output::Output;
use self::sub::Sub;
use self::timing::Timing;
use self::watch::AddedTaps;
use crate::glide::Glide;
use crate::listener::Listener;
use crate::params::{Id, Mode, Settings};
use crate::units::frames;

/// Blocks are worked on in pieces of at most this many frames.
const CHUNK_FRAMES: usize = 256;

/// The sample rates that the engine runs at.
pub const SAMPLE_RATES_HZ: RangeInclusive<f32> = 8_000.0..=768_000.0;

/// The channels of the main input and output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One channel.
    Mono,
    /// Left and right.
    Stereo,
}

impl Layout {
    /// How many channels that is.
    pub const fn channels(self) -> usize {
        match self {
            Self::Mono => 1,
            Self::Stereo => 2,
        }
    }
}

/// The sample rate is outside [`SAMPLE_RATES_HZ`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("a sample rate of {0} Hz is outside {low} to {high} Hz", low = SAMPLE_RATES_HZ.start(), high = SAMPLE_RATES_HZ.end())]
pub struct UnsupportedRate(pub f32);

pub(crate) fn check_rate(sample_rate_hz: f32) -> Result<(), UnsupportedRate> {
    if SAMPLE_RATES_HZ.contains(&sample_rate_hz) { Ok(()) } else { Err(UnsupportedRate(sample_rate_hz)) }
}

/// The latency of a mode, which depends on nothing but the sample rate.
pub fn latency_frames(mode: Mode, sample_rate_hz: f32) -> usize {
    Timing::new(mode, sample_rate_hz).latency_frames()
}

type Watch<'a> = Option<&'a mut dyn FnMut(Taps<'_>)>;

/// Fundament's processor. Only [`Engine::new`] allocates.
///
/// Its output does not depend on how the audio is cut into blocks. A sample that is not finite, or 120 dB over full
/// scale, is taken as silence.
pub struct Engine {
    simd: Level,
    settings: Settings,
    timing: Timing,
    /// False until the first frame, before which settings take effect at once.
    has_started: bool,
    input: Input,
    listener: Listener,
    original: Original,
    harmonics: Harmonics,
    sub: Sub,
    ducker: Ducker,
    budget: Budget,
    output: Output,
    bypass: Glide,
    mode_change: ModeChange,
    added: Box<[[f32; CHUNK_FRAMES]; 2]>,
    added_taps: AddedTaps,
}

impl Engine {
    /// An engine at rest, already at these settings.
    pub fn new(sample_rate_hz: f32, layout: Layout, settings: &Settings) -> Result<Self, UnsupportedRate> {
        check_rate(sample_rate_hz)?;
        let timing = Timing::new(settings.choice(Id::Mode), sample_rate_hz);
        let mut engine = Self {
            simd: Level::new(),
            settings: *settings,
            timing,
            has_started: false,
            input: Input::new(layout, sample_rate_hz),
            listener: Listener::new(sample_rate_hz, Timing::new(Mode::Poly, sample_rate_hz).lead_frames, CHUNK_FRAMES),
            original: Original::new(sample_rate_hz),
            harmonics: Harmonics::new(timing),
            sub: Sub::new(timing),
            ducker: Ducker::new(timing),
            budget: Budget::new(sample_rate_hz),
            output: Output::new(sample_rate_hz),
            bypass: Glide::new(0.0, sample_rate_hz),
            mode_change: ModeChange::new(sample_rate_hz),
            added: Box::new([[0.0; CHUNK_FRAMES]; 2]),
            added_taps: AddedTaps::new(sample_rate_hz),
        };
        engine.aim();
        engine.reset();
        Ok(engine)
    }

    /// Glides to new settings, starting with the next frame. Before the first frame, it jumps to them.
    pub fn set(&mut self, settings: &Settings) {
        if self.settings != *settings {
            self.settings = *settings;
            self.aim();
            if !self.has_started {
                self.reset();
            }
        }
    }

    /// Returns to the state of a new engine with the latest settings.
    pub fn reset(&mut self) {
        self.has_started = false;
        self.input.reset();
        self.bypass.settle();
        self.mode_change.reset();
        self.enter_mode();
    }

    /// The present delay from input to output. After a change of mode, it changes once the sound has faded out.
    pub fn latency_frames(&self) -> usize {
        self.timing.latency_frames()
    }

    /// How long the output can go on after the input has stopped, latency included.
    pub fn tail_frames(&self) -> usize {
        self.latency_frames() + frames(tail::tail_s(&self.settings), self.timing.sample_rate_hz)
    }

    /// Processes a block of any length in place. Channels beyond the layout's are left alone.
    ///
    /// `sidechain` has no, one or two channels, and counts as silent where it is shorter than the block.
    pub fn process(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        self.process_block(channels, sidechain, None);
    }

    /// As [`Self::process`], and calls `watch` for every few frames.
    pub fn process_watched(
        &mut self,
        channels: &mut [&mut [f32]],
        sidechain: &[&[f32]],
        watch: &mut dyn FnMut(Taps<'_>),
    ) {
        self.process_block(channels, sidechain, Some(watch));
    }

    fn aim(&mut self) {
        if !self.is_listening() {
            self.listener.reset(self.timing.lead_frames);
        }
        let settings = &self.settings;
        self.input.set(settings);
        self.original.set(settings);
        self.harmonics.set(settings);
        self.sub.set(settings);
        self.ducker.set(settings);
        self.budget.set(settings);
        self.output.set(settings);
        self.bypass.aim(settings[Id::Bypass]);
        self.mode_change.set(settings.choice::<Mode>(Id::Mode) != self.timing.mode);
    }

    fn is_listening(&self) -> bool {
        self.harmonics.listens() || !self.sub.is_out()
    }

    /// Starts every stage from rest, in the mode of the settings.
    fn enter_mode(&mut self) {
        self.timing = Timing::new(self.settings.choice(Id::Mode), self.timing.sample_rate_hz);
        self.listener.reset(self.timing.lead_frames);
        self.original.reset();
        self.harmonics.reset(self.timing);
        self.sub.reset(self.timing);
        self.ducker.reset(self.timing);
        self.budget.reset(self.timing);
        self.output.reset(self.timing);
        self.added_taps.reset();
    }

    fn process_block(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]], mut watch: Watch<'_>) {
        let used = channels.len().min(self.input.channels.len());
        let Some((left, others)) = channels[..used].split_first_mut() else { return };
        let length = others.iter().fold(left.len(), |length, channel| length.min(channel.len()));
        let mut start = 0;
        while start < length {
            self.has_started = true;
            let end = length.min(start + CHUNK_FRAMES.min(self.mode_change.frames_to_next_step()));
            let rest_of = |channel: usize| sidechain.get(channel).and_then(|samples| samples.get(start..));
            let sidechain = &[0, 1].map(|channel| rest_of(channel).unwrap_or_default())[..sidechain.len().min(2)];
            let right = others.first_mut().map(|right| &mut right[start..end]).unwrap_or_default();
            let chunk = &mut [&mut left[start..end], right][..used];
            dispatch!(self.simd, _ => self.process_chunk(chunk, sidechain, &mut watch));
            if self.mode_change.advance(end - start) {
                self.enter_mode();
                self.harmonics.ease_in();
            }
            start = end;
        }
    }

    /// All that is hot below here is inlined, so that it is compiled once for each instruction set.
    #[inline(always)]
    fn process_chunk(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]], watch: &mut Watch<'_>) {
        let (length, right) = (channels[0].len(), channels.len() - 1);
        let is_listening = self.is_listening();
        let [harmonics, sub] = self.added.each_mut().map(|samples| &mut samples[..length]);
        self.input.push(channels, sidechain, sub);
        let input_at = |age: usize| [0, right].map(|channel| self.input.channels[channel].span(length, age));
        let Timing { lead_frames, budget_frames, .. } = self.timing;

        channels.iter_mut().zip(input_at(lead_frames)).for_each(|(channel, input)| channel.copy_from_slice(input));
        self.original.process(channels);
        if is_listening {
            self.listener.hear(self.input.source.span(length, self.listener.source_age_frames(lead_frames)));
        }
        self.harmonics.process(&self.input.source, &self.listener, harmonics);
        self.sub.process(&self.input.source, &self.listener, sub);
        let duck_gain = self.ducker.process(&self.input.sidechain, channels, harmonics, sub);
        self.budget.process(channels, [harmonics, sub], input_at(0));
        if watch.is_some() {
            self.added_taps.push([harmonics, sub]);
        }
        let limiter_gain = self.output.process(channels, [harmonics, sub], input_at(lead_frames + budget_frames));
        let input = input_at(self.timing.latency_frames());
        self.bypass.cross_fade(channels, input);
        self.mode_change.fade(channels);

        if let Some(watch) = watch {
            let [harmonics, sub] = self.added_taps.in_output(length, self.timing);
            let sidechain = self.input.sidechain.span(length, self.timing.latency_frames());
            let output = [&*channels[0], &*channels[right]];
            watch(Taps { input, harmonics, sub, sidechain, output, duck_gain, limiter_gain });
        }
    }
}

#[inline(always)]
fn add(sum: &mut [f32], samples: &[f32]) {
    sum.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
}
