//! The instance that the audio thread plays, and the copies of the host's buffers that it works on.

use std::ops::Range;

use fundament_signal::stream::Layout;
use fundament_signal::timeline::Timeline;
use vst3::Steinberg::Vst::ProcessData;

use super::buses::SIDECHAIN_BUS;
use super::channels::Channels;
use super::song::Song;
use crate::{Instance, Product, StartError};

/// Blocks are played in slices of at most this length, so it does not matter what the host has announced.
pub const SLICE_FRAMES: usize = 1024;

pub struct Audio<T: Product> {
    pub instance: Instance<T>,
    /// The channels in each bus, or zero while the plugin is not active.
    pub width: usize,
    pub frames_played: u64,
    pub song: Song,
    /// Copies of the input and the side-chain, since any of the host's buffers may also be an output.
    copies: Box<[[[f32; SLICE_FRAMES]; 2]; 2]>,
}

impl<T: Product> Audio<T> {
    pub fn new(instance: Instance<T>) -> Self {
        let copies = Box::new([[[0.0; SLICE_FRAMES]; 2]; 2]);
        Self { instance, width: 0, frames_played: 0, song: Song::default(), copies }
    }

    pub fn activate(&mut self, sample_rate_hz: f32, layout: Layout) -> Result<(), StartError> {
        (self.width, self.frames_played) = (layout.channels(), 0);
        self.instance.start(sample_rate_hz, layout)
    }

    pub fn deactivate(&mut self) {
        self.width = 0;
    }

    /// # Safety
    /// `data` is what the host passed to `process`, and has these frames.
    pub unsafe fn play(&mut self, data: &ProcessData, frames: Range<usize>, has_sidechain: bool, song: Timeline) {
        let [mut main, mut key] =
            self.copies.each_mut().map(|bus| bus.each_mut().map(|copy| &mut copy[..frames.len()]));
        let main = &mut main[..self.width];
        // SAFETY: the caller's promise.
        unsafe {
            match Channels::of(data.inputs, data.numInputs, 0) {
                Some(input) => input.read(frames.start, main),
                None => main.iter_mut().for_each(|channel| channel.fill(0.0)),
            }
            let sidechain = has_sidechain.then(|| Channels::of(data.inputs, data.numInputs, SIDECHAIN_BUS)).flatten();
            sidechain.inspect(|sidechain| sidechain.read(frames.start, &mut key[..self.width]));
            let key = &key.map(|channel| &*channel)[..sidechain.map_or(0, |_| self.width)];
            self.instance.process(main, key, song);
            if let Some(output) = Channels::of(data.outputs, data.numOutputs, 0) {
                output.write(frames.start, main);
                (*data.outputs).silenceFlags = 0;
            }
        }
    }
}
