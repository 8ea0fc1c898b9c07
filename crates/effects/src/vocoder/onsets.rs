//! Finds where hits and notes begin.

use crate::frame::Frame;
use fundament_signal::filter::{BUTTERWORTH_Q, Section, Svf};
use fundament_signal::units::frames;

/// Peaks are taken over blocks this long, which is how finely an onset is placed.
const BLOCK_S: f32 = 0.001;
/// A block is compared with those that came this many blocks before it: not the nearest, so that a slow attack counts,
/// and far enough back to hold a whole cycle of the lowest note, so that its cycles do not.
const PAST_BLOCKS: std::ops::Range<usize> = 5..38;
/// A band's peak must rise by this factor, 5 dB.
const RISE: f32 = 1.8;
/// A band this far under the loudest, 40 dB, starts nothing.
const MASKED: f32 = 0.01;
/// Nor does one under −100 dBFS.
const SILENT: f32 = 1e-5;
/// The bands of one hit can start this many blocks apart.
const SAME_HIT_BLOCKS: usize = 20;
/// Until this many blocks after an onset, only a hit that is louder as a whole is another.
const SETTLING_BLOCKS: usize = 50;

const BANDS: usize = 3;

/// Watches for a sudden rise in the lows, the mids or the highs.
#[derive(Clone, Copy)]
pub(super) struct OnsetDetector {
    filters: [Svf; BANDS],
    block_frames: usize,
    frames_left: usize,
    /// Each band's peak in each block, newest first.
    peaks: [[f32; PAST_BLOCKS.end]; BANDS],
    blocks_since_onset: usize,
}

impl OnsetDetector {
    pub fn new(sample_rate_hz: f32) -> Self {
        let bands = [
            Section::low_pass(200.0, BUTTERWORTH_Q),
            Section::band_pass(1000.0, BUTTERWORTH_Q),
            Section::high_pass(3500.0, BUTTERWORTH_Q),
        ];
        let block_frames = frames(BLOCK_S, sample_rate_hz);
        Self {
            filters: bands.map(|band| Svf::new(band, sample_rate_hz.into())),
            block_frames,
            frames_left: block_frames,
            peaks: [[0.0; PAST_BLOCKS.end]; BANDS],
            blocks_since_onset: SETTLING_BLOCKS,
        }
    }

    /// Takes the next frame, and says how many frames before it an onset began, if one has just shown.
    #[inline]
    pub fn process(&mut self, frame: Frame) -> Option<usize> {
        // Unequal weights, so that a hit in opposite phase does not cancel.
        let mixed = f64::from(frame[0] + frame[1] / 2.0);
        for (filter, peaks) in self.filters.iter_mut().zip(&mut self.peaks) {
            peaks[0] = peaks[0].max(filter.process(mixed).abs() as f32);
        }
        self.frames_left -= 1;
        (self.frames_left == 0 && self.end_block()).then_some(self.block_frames - 1)
    }

    fn end_block(&mut self) -> bool {
        let highest = |peaks: &[f32]| peaks.iter().copied().fold(0.0, f32::max);
        let now = self.peaks.each_ref().map(|peaks| peaks[0]);
        let before = self.peaks.each_ref().map(|peaks| highest(&peaks[PAST_BLOCKS]));
        let floor = match self.blocks_since_onset {
            ..SAME_HIT_BLOCKS => f32::INFINITY,
            SAME_HIT_BLOCKS..SETTLING_BLOCKS => RISE * highest(&before),
            _ => SILENT.max(MASKED * highest(&before)),
        };
        let is_onset = now.iter().zip(before).any(|(now, before)| *now > floor.max(RISE * before));
        self.blocks_since_onset = if is_onset { 0 } else { self.blocks_since_onset.saturating_add(1) };
        for peaks in &mut self.peaks {
            peaks.copy_within(..PAST_BLOCKS.end - 1, 1);
            peaks[0] = 0.0;
        }
        self.frames_left = self.block_frames;
        is_onset
    }
}
