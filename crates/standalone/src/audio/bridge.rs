//! Joins an input stream to an output stream. Each may have any number of channels, and any period at each call.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use cpal::{FromSample, Sample};
use rtrb::{Consumer, Producer, RingBuffer};

use super::backlog::{Backlog, Frame};
use super::choice::Choice;
use super::driver::Stream;
use super::midi::Message;
use super::path::{PIECE_FRAMES, Piece, SharedPath};

/// Several of the longest periods.
const QUEUE_FRAMES: usize = 1 << 16;
/// A MIDI cable carries about this many in a second.
const QUEUE_MESSAGES: usize = 1024;

/// What the streams tell the session.
#[derive(Default)]
pub struct Health {
    pub is_lost: AtomicBool,
    period_frames: AtomicUsize,
    backlog_frames: AtomicUsize,
}

impl Health {
    pub fn check(&self, sample_rate_hz: u32, input_channels: usize) -> Result<Stream> {
        ensure!(!self.is_lost.load(Ordering::Relaxed), "the audio device has gone");
        let [period_frames, backlog_frames] =
            [&self.period_frames, &self.backlog_frames].map(|frames| frames.load(Ordering::Relaxed));
        Ok(Stream { sample_rate_hz, period_frames, input_channels, backlog_frames })
    }
}

/// The three ends that a driver gives to its callbacks.
pub struct Bridge {
    pub capture: Option<Capture>,
    pub playback: Playback,
    pub midi: MidiInput,
    pub health: Arc<Health>,
}

impl Bridge {
    /// Starts the path. An input of no channels is none.
    pub fn new(
        choice: &Choice,
        path: &SharedPath,
        sample_rate_hz: u32,
        input_channels: usize,
        output_channels: usize,
    ) -> Result<Self> {
        let sources = (input_channels > 0).then(|| choice.sources(input_channels)).transpose()?;
        path.start(sample_rate_hz, choice.layout())?;
        let ((producer, consumer), (midi, messages)) = (RingBuffer::new(QUEUE_FRAMES), RingBuffer::new(QUEUE_MESSAGES));
        let health = Arc::<Health>::default();
        let playback = Playback {
            path: path.clone(),
            piece: Box::new([[0.0; PIECE_FRAMES]; 4]),
            channels: output_channels.max(1),
            backlog: sources.map(|_| Backlog::new(consumer, sample_rate_hz as f32)),
            messages,
            health: Arc::clone(&health),
        };
        let capture = sources.map(|sources| Capture { queue: producer, channels: input_channels, sources });
        Ok(Self { capture, playback, midi: MidiInput(midi), health })
    }
}

pub struct MidiInput(Producer<Message>);

impl MidiInput {
    pub fn receive(&mut self, bytes: &[u8]) {
        _ = Message::parse(bytes).map(|message| self.0.push(message));
    }
}

pub struct Capture {
    queue: Producer<Frame>,
    channels: usize,
    sources: [Option<usize>; 4],
}

impl Capture {
    pub fn take<S: Sample>(&mut self, interleaved: &[S])
    where
        f32: FromSample<S>,
    {
        for frame in interleaved.chunks_exact(self.channels) {
            _ = self.queue.push(self.sources.map(|source| source.map_or(0.0, |channel| frame[channel].to_sample())));
        }
    }
}

pub struct Playback {
    path: SharedPath,
    piece: Box<Piece>,
    channels: usize,
    backlog: Option<Backlog>,
    messages: Consumer<Message>,
    health: Arc<Health>,
}

impl Playback {
    pub fn fill<S: Sample + FromSample<f32>>(&mut self, interleaved: &mut [S]) {
        let period_frames = interleaved.len() / self.channels;
        self.health.period_frames.store(period_frames, Ordering::Relaxed);
        if let Some(backlog) = &mut self.backlog {
            self.health.backlog_frames.store(backlog.begin_period(period_frames), Ordering::Relaxed);
        }
        for output in interleaved[..period_frames * self.channels].chunks_mut(PIECE_FRAMES * self.channels) {
            let frames = output.len() / self.channels;
            for index in 0..frames {
                let frame = self.backlog.as_mut().map(Backlog::next_frame).unwrap_or_default();
                self.piece.iter_mut().zip(frame).for_each(|(channel, sample)| channel[index] = sample);
            }
            let mut messages = std::iter::from_fn(|| Some((0, self.messages.pop().ok()?)));
            self.path.play(&mut self.piece, frames, None, &mut messages);
            for (index, frame) in output.chunks_exact_mut(self.channels).enumerate() {
                let [left, right] = [0, 1].map(|channel| self.piece[channel][index]);
                let samples = if frame.len() == 1 { [(left + right) / 2.0; 2] } else { [left, right] };
                frame.fill(S::EQUILIBRIUM);
                // The largest integer is just under full scale, and not every type saturates there.
                let fitted = samples.map(|sample| S::from_sample(sample.clamp(-1.0, 1.0 - f32::EPSILON)));
                frame.iter_mut().zip(fitted).for_each(|(place, sample)| *place = sample);
            }
        }
    }
}
