//! Finds where the tracker's hits end.

use std::ops::Range;

use fundament_display::peak;
use fundament_dsp::units::frames;

/// A hit that rings for longer is cut off here, so that its attack stays visible.
pub const LONGEST_HIT_S: f32 = 1.0;
const BLOCK_S: f32 = 0.005;
/// The level is the peak of this many blocks, which hold a crest of even the lowest note.
const LEVEL_BLOCKS: usize = 8;
/// A hit that stays under this, −54 dBFS, is not shown.
const QUIETEST_HIT: f32 = 0.002;
/// A hit ends this far (−34 dB) under its peak.
const END_RATIO: f32 = 0.02;
/// Two thirds of the way through, a hit has fallen at least this far (−4 dB). A held note has not.
const DECAYED_RATIO: f32 = 0.63;
/// A level within this ratio (2 dB) of the last one has settled.
const SETTLED_RATIO: f32 = 1.26;

pub struct HitEnds {
    rate_hz: f32,
    block_length: usize,
    into_block: usize,
    /// The newest is first, and still growing.
    block_peaks: [f32; LEVEL_BLOCKS + 2],
    open: Option<Hit>,
}

#[derive(Default)]
struct Hit {
    length: usize,
    /// One for each block.
    levels: Vec<f32>,
    peak: f32,
}

impl HitEnds {
    pub fn new(rate_hz: f32) -> Self {
        let (block_length, block_peaks) = (frames(BLOCK_S, rate_hz), [0.0; LEVEL_BLOCKS + 2]);
        Self { rate_hz, block_length, into_block: 0, block_peaks, open: None }
    }

    /// Hears samples, in which hits began at these ages. If one ended, says where it lay, in samples before their end.
    pub fn hear(&mut self, samples: &[f32], start_ages: &[usize]) -> Option<Range<usize>> {
        let mut found = None;
        for (index, sample) in samples.iter().enumerate() {
            let starts = start_ages.iter().any(|age| (*age).clamp(1, samples.len()) == samples.len() - index);
            let ended = if starts { self.open.replace(Hit::default()) } else { self.advance(sample.abs()) };
            if let Some(hit) = ended.filter(Hit::has_decayed) {
                let start = samples.len() - index + hit.length;
                found = Some(start - hit.length.min(hit.blocks_to_settle() * self.block_length)..start);
            }
        }
        found
    }

    /// Returns the hit that this sample ends.
    fn advance(&mut self, magnitude: f32) -> Option<Hit> {
        self.block_peaks[0] = self.block_peaks[0].max(magnitude);
        self.open.iter_mut().for_each(|hit| hit.length += 1);
        self.into_block = (self.into_block + 1) % self.block_length;
        if self.into_block > 0 {
            return None;
        }
        self.block_peaks.rotate_right(1);
        self.block_peaks[0] = 0.0;
        let (level, longest) = (peak(&self.block_peaks), frames(LONGEST_HIT_S, self.rate_hz));
        self.open.take_if(|hit| {
            hit.levels.push(level);
            hit.peak = hit.peak.max(level);
            level < END_RATIO * hit.peak || hit.length >= longest
        })
    }
}

impl Hit {
    /// A hit on top of a held note is over once only that note is left.
    fn blocks_to_settle(&self) -> usize {
        let rest = self.levels.last().map_or(0.0, |level| SETTLED_RATIO * level);
        self.levels.iter().position(|level| *level == self.peak).map_or(0, |top| {
            top + self.levels[top..].iter().take_while(|level| **level > rest).count() + 2 * LEVEL_BLOCKS
        })
    }

    fn has_decayed(&self) -> bool {
        // The level lags by its own span, which a note that is cut off would otherwise pass as a decay.
        let place = (2 * self.levels.len().saturating_sub(LEVEL_BLOCKS)).div_ceil(3) + LEVEL_BLOCKS / 2;
        self.peak > QUIETEST_HIT
            && self.levels.get(place).or(self.levels.last()).is_some_and(|level| *level < DECAYED_RATIO * self.peak)
    }
}
