//! The one audio path: the input or the player, then MIDI, then the plugin.

use std::ops::Range;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use fundament_host::{Instance, Product, lock, without_allocating};
use fundament_signal::stream::Layout;
use fundament_signal::timeline::Timeline;

use super::midi::{Message, MidiMap};
use super::player::{Deck, Player};

/// A device's period is played in pieces of at most this length, so it can have any.
pub const PIECE_FRAMES: usize = 512;

/// Left, right, and the side-chain's left and right. The first two come back as the output.
pub type Piece = [[f32; PIECE_FRAMES]; 4];

/// JACK's transport at the first frame of a piece.
#[derive(Clone, Copy)]
pub struct Transport {
    pub is_rolling: bool,
    pub frame: u64,
    /// The song, if there is a master to count it.
    pub count: Option<Timeline>,
}

pub trait Play: Send {
    /// Allocates a new engine, unless the present one has this rate and layout.
    fn start(&mut self, sample_rate_hz: u32, layout: Layout) -> Result<()>;

    /// Says whether the audio is being rendered to a file.
    fn set_offline(&mut self, is_offline: bool);

    fn play(
        &mut self,
        piece: &mut Piece,
        frames: usize,
        transport: Option<Transport>,
        midi: &mut dyn Iterator<Item = (usize, Message)>,
    );
}

/// The path, which outlives each connection, with what a driver has to know of the plugin.
#[derive(Clone)]
pub struct SharedPath {
    pub name: &'static str,
    pub has_trigger_inputs: bool,
    path: Arc<Mutex<dyn Play>>,
}

impl SharedPath {
    pub fn new<T: Product>(path: Path<T>) -> Self {
        Self { name: T::IDENTITY.name, has_trigger_inputs: T::HAS_TRIGGER_INPUTS, path: Arc::new(Mutex::new(path)) }
    }

    pub fn start(&self, sample_rate_hz: u32, layout: Layout) -> Result<()> {
        lock(&self.path).start(sample_rate_hz, layout)
    }

    /// For a driver that can run free of real time. Like [`Self::play`], it does not wait.
    pub fn set_offline(&self, is_offline: bool) {
        if let Ok(mut path) = self.path.try_lock() {
            path.set_offline(is_offline);
        }
    }

    /// For the audio thread. It does not wait for an engine that is being made, and gives silence meanwhile.
    pub fn play(
        &self,
        piece: &mut Piece,
        frames: usize,
        transport: Option<Transport>,
        midi: &mut dyn Iterator<Item = (usize, Message)>,
    ) {
        match self.path.try_lock() {
            Ok(mut path) => without_allocating(|| path.play(piece, frames, transport, midi)),
            Err(_) => piece.as_flattened_mut().fill(0.0),
        }
    }
}

pub struct Path<T: Product> {
    instance: Instance<T>,
    player: Player,
    deck: Arc<Deck>,
    midi_map: Arc<MidiMap<T::Id>>,
    format: (u32, Layout),
    /// Where the grid is while there is neither a file nor a transport to follow.
    free_beats: f64,
}

impl<T: Product> Path<T> {
    pub fn new(instance: Instance<T>, deck: Arc<Deck>, midi_map: Arc<MidiMap<T::Id>>) -> Self {
        Self {
            instance,
            player: Player::new(Arc::clone(&deck)),
            deck,
            midi_map,
            format: (0, Layout::Stereo),
            free_beats: 0.0,
        }
    }

    fn beats_in(&self, frames: u64, tempo_bpm: f64) -> f64 {
        frames as f64 / f64::from(self.format.0) * tempo_bpm / 60.0
    }

    /// A rolling transport comes first. Otherwise a file starts on a bar, as it does in an export.
    fn timeline(&self, transport: Option<Transport>, file_frame: Option<usize>) -> Timeline {
        let count = transport.and_then(|transport| transport.count);
        let tempo_bpm = count.map_or(self.deck.tempo_bpm.load(Ordering::Relaxed), |count| count.tempo_bpm);
        let at_frame = |frame: u64| Timeline::new(tempo_bpm, Some(self.beats_in(frame, tempo_bpm)));
        match (transport, file_frame) {
            (Some(Transport { is_rolling: true, frame, .. }), _) => count.unwrap_or(at_frame(frame)),
            (_, Some(frame)) => {
                at_frame(frame as u64).with_loop([0.0, self.beats_in(self.player.frames() as u64, tempo_bpm)])
            }
            (Some(_), None) => Timeline::new(tempo_bpm, None),
            (None, None) => Timeline::new(tempo_bpm, Some(self.free_beats)),
        }
    }

    fn process(&mut self, piece: &mut Piece, frames: Range<usize>, timeline: Timeline) {
        let timeline = timeline.after(frames.start as f64 / f64::from(self.format.0));
        let [left, right, key_left, key_right] = piece.each_mut().map(|channel| &mut channel[frames.clone()]);
        let (width, sidechain) = (self.format.1.channels(), [&*key_left, &*key_right]);
        if width == 1 {
            left.iter_mut().zip(&*right).for_each(|(left, right)| *left = (*left + right) / 2.0);
        }
        let mut main = [left, right];
        self.instance.process(&mut main[..width], &sidechain[..width], timeline);
        if let (1, [left, right]) = (width, main) {
            right.copy_from_slice(left);
        }
    }
}

impl<T: Product> Play for Path<T> {
    fn start(&mut self, sample_rate_hz: u32, layout: Layout) -> Result<()> {
        self.set_offline(false);
        if self.format != (sample_rate_hz, layout) {
            self.format.0 = 0;
            self.instance.start(sample_rate_hz as f32, layout)?;
            self.format = (sample_rate_hz, layout);
        }
        Ok(())
    }

    fn set_offline(&mut self, is_offline: bool) {
        self.instance.params.set_offline(is_offline);
    }

    fn play(
        &mut self,
        piece: &mut Piece,
        frames: usize,
        transport: Option<Transport>,
        midi: &mut dyn Iterator<Item = (usize, Message)>,
    ) {
        let [left, right, ..] = piece;
        let rolling_at = transport.filter(|transport| transport.is_rolling).map(|transport| transport.frame);
        let file_frame = self.player.play([&mut left[..frames], &mut right[..frames]], self.format.0, rolling_at);
        let timeline = self.timeline(transport, file_frame);
        self.free_beats += self.beats_in(frames as u64, timeline.tempo_bpm);

        let mut start = 0;
        for (frame, message) in midi {
            let frame = frame.clamp(start, frames - 1);
            if frame > start {
                self.process(piece, start..frame, timeline);
                start = frame;
            }
            match message {
                Message::NoteOn(note) => self.instance.note_on(note),
                Message::ControlChange(knob, position) => {
                    self.midi_map.target(knob).into_iter().for_each(|id| self.instance.automate(id, position));
                }
            }
        }
        self.process(piece, start..frames, timeline);
    }
}
