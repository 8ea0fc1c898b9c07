//! Everything in a file that is not its samples.

use crate::bytes::Order;
use crate::pcm::Coding;
use crate::{Error, FileType, Source, flac, retime};

/// The largest chunk that is carried across. A FLAC block can be no larger either.
pub(crate) const MAX_CHUNK_BYTES: u64 = 16 << 20;
pub(crate) const MAX_METADATA_BYTES: u64 = 32 << 20;
pub(crate) const MAX_CHUNKS: usize = 4096;

/// A chunk's four letters. A FLAC block's are three zeros and its type.
pub(crate) type ChunkId = [u8; 4];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chunk {
    pub id: ChunkId,
    pub body: Vec<u8>,
    pub follows_audio: bool,
}

/// The variant of its type that a file is in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Dialect {
    /// The samples are in the other byte order than is usual: RIFX, or AIFC's `sowt`.
    pub swapped: bool,
    /// WAV's extensible header, or AIFC.
    pub extended: bool,
    /// How 24 bits sit in four bytes, where they are not packed into three.
    pub padding: Option<Coding>,
    /// The speakers that the channels feed, as WAV's bits.
    pub speakers: Option<u32>,
    /// The channels are ambisonic B-format.
    pub ambisonic: bool,
}

/// A file's loop points, root note, tempo, markers, tags and pictures, as the bytes that it held.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Metadata {
    /// The only type that can hold these chunks.
    pub(crate) home: Option<FileType>,
    pub(crate) dialect: Dialect,
    pub(crate) chunks: Vec<Chunk>,
    /// Tags that stand outside the container.
    pub(crate) leading_tag: Vec<u8>,
    pub(crate) trailing_tag: Vec<u8>,
}

impl Metadata {
    pub(crate) fn of(home: FileType) -> Self {
        Self { home: Some(home), ..Self::default() }
    }

    /// Removes what a file of this type, with this many channels, cannot hold, and names it.
    pub fn convert(&mut self, file_type: FileType, channels: usize) -> Vec<String> {
        if self.home == Some(file_type) {
            return Vec::new();
        }
        let old = std::mem::replace(self, Self::of(file_type));
        let mut lost = names(old.chunks.iter().filter(|chunk| !flac::is_blank_comment(chunk)));
        if !old.leading_tag.is_empty() || !old.trailing_tag.is_empty() {
            lost.push("tags (ID3)".to_owned());
        }
        let speakers = old.dialect.speakers.filter(|_| channels > 2);
        let is_implied = file_type == FileType::Flac && speakers == flac::usual_speakers(channels);
        if old.dialect.ambisonic || speakers.is_some_and(|mask| mask != 0 && file_type != FileType::Wav && !is_implied)
        {
            lost.push("the speaker layout".to_owned());
        }
        self.dialect.speakers = speakers;
        lost
    }

    /// Moves loop points and markers, and changes the tempo, for audio that is `ratio` times as long.
    ///
    /// Removes what holds positions that cannot be moved, and names it.
    pub fn stretch(&mut self, ratio: f64) -> Vec<String> {
        let order = if self.home == Some(FileType::Aiff) || self.dialect.swapped { Order::Big } else { Order::Little };
        let lost: Vec<_> =
            self.chunks.extract_if(.., |chunk| ratio != 1.0 && !retime::chunk(chunk, order, ratio)).collect();
        names(lost.iter())
    }

    pub(crate) fn keep(&mut self, id: ChunkId, body: &Source, follows_audio: bool) -> Result<(), Error> {
        let held: u64 = self.chunks.iter().map(|chunk| chunk.body.len() as u64).sum();
        let body = read_limited(body, &format!("`{}` chunk", id.escape_ascii()))?;
        if held + body.len() as u64 > MAX_METADATA_BYTES {
            return Err(Error::LargeMetadata);
        }
        self.chunks.push(Chunk { id, body, follows_audio });
        Ok(())
    }
}

/// All of a source, unless it is past the limit for one piece of metadata.
pub(crate) fn read_limited(source: &Source, name: &str) -> Result<Vec<u8>, Error> {
    match source.len() {
        bytes @ ..=MAX_CHUNK_BYTES => Ok(source.peek(bytes)?),
        bytes => Err(Error::LargeChunk { name: name.to_owned(), bytes }),
    }
}

fn names<'a>(chunks: impl Iterator<Item = &'a Chunk>) -> Vec<String> {
    let mut names = Vec::new();
    for name in chunks.map(name) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

fn name(chunk: &Chunk) -> String {
    let meaning = match &chunk.id {
        &flac::COMMENT => return "tags".to_owned(),
        &flac::PICTURE => return "pictures".to_owned(),
        &flac::CUE_SHEET => return "the cue sheet".to_owned(),
        [0, 0, 0, _] => return "other programs' data".to_owned(),
        b"smpl" | b"INST" => "loop points and root note",
        b"inst" => "root note and key range",
        b"acid" | b"basc" => "tempo and key",
        b"cue " | b"MARK" => "markers",
        b"strc" | b"trns" => "slices",
        b"bext" => "broadcast details",
        b"LIST" if chunk.body.starts_with(b"adtl") => "marker names",
        b"LIST" | b"id3 " | b"ID3 " | b"NAME" | b"AUTH" | b"ANNO" | b"COMT" | b"(c) " => "tags",
        _ => "other data",
    };
    format!("{meaning} ({})", chunk.id.trim_ascii_end().escape_ascii())
}
