//! Loops, markers and tags, in a form that belongs to no type of file.

use crate::speakers;
use crate::tags::Tags;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Details {
    pub tags: Tags,
    pub instrument: Option<Instrument>,
    pub loops: Vec<Loop>,
    pub markers: Vec<Marker>,
    /// What the user is told was dropped.
    pub lost: Vec<String>,
}

/// How a sampler plays the file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Instrument {
    pub root_note: u8,
    /// What brings the sound to its root note, from -50 to 50.
    pub detune_cents: i8,
    pub gain_db: i8,
    /// The lowest and highest note, and the lowest and highest velocity.
    pub ranges: [u8; 4],
}

impl Default for Instrument {
    fn default() -> Self {
        Self { root_note: 60, detune_cents: 0, gain_db: 0, ranges: [0, 127, 1, 127] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Loop {
    pub start: u64,
    /// The first frame after it.
    pub end: u64,
    pub direction: Direction,
}

/// Numbered as in WAV.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Alternating,
    Backward,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Marker {
    pub frame: u64,
    pub name: String,
}

impl Details {
    pub fn lose(&mut self, name: &str) {
        self.lost.push(name.to_owned());
    }

    /// The layout that a tag states.
    pub fn take_speakers(&mut self) -> Option<u32> {
        speakers::from_comment(&self.tags.take(speakers::MASK_KEY)?)
    }

    /// Games and samplers loop FLAC and Ogg by these tags.
    pub fn take_loop_tags(&mut self) {
        const KEYS: [[&str; 2]; 3] =
            [["LOOPSTART", "LOOP_START"], ["LOOPLENGTH", "LOOP_LENGTH"], ["LOOPEND", "LOOP_END"]];
        let [start, length, end] =
            KEYS.map(|keys| keys.iter().find_map(|key| self.tags.get(key)?.parse::<u32>().ok()).map(u64::from));
        let span = start.and_then(|start| Some((start, length.map(|length| start + length).or(end)?)));
        if let Some((start, end)) =
            span.filter(|(start, end)| start < end && *end <= u32::MAX.into() && self.loops.is_empty())
        {
            self.loops.push(Loop { start, end, direction: Direction::Forward });
            KEYS.as_flattened().iter().for_each(|key| _ = self.tags.take(key));
        }
    }
}
