//! Carrying loops, markers and tags from one type of file to another, through a form that belongs to none.

mod aiff;
mod flac;
mod tags;
mod wav;

use std::collections::HashSet;

pub(crate) use self::tags::{Tags, picture};
use crate::bytes::Order;
use crate::metadata::{Chunk, ChunkId, Metadata, name};
use crate::{FileType, Format, id3v2, speakers};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Details {
    pub tags: Tags,
    instrument: Option<Instrument>,
    loops: Vec<Loop>,
    markers: Vec<Marker>,
    /// What the user is told was dropped.
    lost: Vec<String>,
}

/// How a sampler plays the file.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Instrument {
    root_note: u8,
    /// What brings the sound to its root note, from -50 to 50.
    detune_cents: i8,
    gain_db: i8,
    /// The lowest and highest note, and the lowest and highest velocity.
    ranges: [u8; 4],
}

impl Default for Instrument {
    fn default() -> Self {
        Self { root_note: 60, detune_cents: 0, gain_db: 0, ranges: [0, 127, 1, 127] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Loop {
    start: u64,
    /// The first frame after it.
    end: u64,
    direction: Direction,
}

/// Numbered as in WAV.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Direction {
    Forward,
    Alternating,
    Backward,
}

#[derive(Clone, Debug, PartialEq)]
struct Marker {
    frame: u64,
    name: String,
}

impl Details {
    /// All that a file's metadata says.
    pub fn of(metadata: Metadata) -> Self {
        let (order, mut details) = (metadata.order(), metadata.details);
        // ID3v2 and Vorbis comments come first, since the other tags are often shortened copies of them.
        let (rich, mut plain): (Vec<_>, Vec<_>) =
            metadata.chunks.into_iter().partition(|chunk| id3v2::is_chunk(&chunk.id));
        let outer = [metadata.leading_tag, metadata.trailing_tag];
        if metadata.home == Some(FileType::Flac) {
            flac::read(&mut plain, &mut details);
        }
        for tag in rich.iter().map(|chunk| &chunk.body).chain(&outer).filter(|tag| !tag.is_empty()) {
            if !details.tags.add_id3(tag) {
                details.lose(if tag.starts_with(b"APE") { "tags (APE)" } else { "tags (ID3)" });
            }
        }
        match metadata.home {
            Some(FileType::Wav) => wav::read(&mut plain, order, &mut details),
            Some(FileType::Aiff) => aiff::read(&mut plain, &mut details),
            _ => {}
        }
        plain.iter().for_each(|chunk| details.lose(&name(chunk)));
        details.take_loop_tags();
        details
    }

    /// The chunks of a file of this type, and the names of what they leave out.
    pub fn into_chunks(
        mut self,
        file_type: FileType,
        format: &Format,
        speakers: Option<u32>,
    ) -> (Vec<Chunk>, Vec<String>) {
        let mut chunks = match file_type {
            FileType::Wav => wav::write(&mut self, format),
            FileType::Aiff => aiff::write(&mut self, speakers),
            FileType::Flac => {
                flac::write(&mut self, speakers.filter(|mask| Some(*mask) != speakers::usual(format.channels)))
            }
        };
        if file_type != FileType::Flac && !self.tags.is_empty() {
            let (tag, is_whole) = self.tags.to_id3();
            let id = if file_type == FileType::Wav { *b"id3 " } else { *b"ID3 " };
            chunks.extend(tag.map(|body| Chunk { id, body, follows_audio: true }));
            if !is_whole {
                self.lose("some tags (ID3)");
            }
        }
        let mut seen = HashSet::new();
        self.lost.retain(|name| seen.insert(name.clone()));
        (chunks, self.lost)
    }

    pub fn lose(&mut self, name: &str) {
        self.lost.push(name.to_owned());
    }

    /// The layout that a tag states.
    pub fn take_speakers(&mut self) -> Option<u32> {
        speakers::from_comment(&self.tags.take(speakers::MASK_KEY)?)
    }

    /// Games and samplers loop FLAC and Ogg by these tags.
    fn take_loop_tags(&mut self) {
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

/// Removes the first chunk with this ID whose body starts so, and returns the rest of its body.
fn take(chunks: &mut Vec<Chunk>, id: &ChunkId, start: &[u8]) -> Option<Vec<u8>> {
    let index = chunks.iter().position(|chunk| chunk.id == *id && chunk.body.starts_with(start))?;
    Some(chunks.remove(index).body.split_off(start.len()))
}

/// A chunk that goes after the audio, where even the simplest reader is not troubled by it.
fn chunk(id: &ChunkId, body: Vec<u8>) -> Chunk {
    Chunk { id: *id, body, follows_audio: true }
}

/// The numbers of a record's fields, of which those past its end are zero.
fn numbers<const N: usize>(record: &[u8], order: Order, width: usize) -> [u64; N] {
    std::array::from_fn(|index| order.get(record, index * width, width).unwrap_or(0))
}
