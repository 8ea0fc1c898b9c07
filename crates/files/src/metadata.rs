//! Everything in a file that is not its samples.

use crate::bytes::Order;
use crate::chunk::{Chunk, ChunkId, name};
use crate::coding::Coding;
use crate::details::Details;
use crate::error::Error;
use crate::format::FileType;
use crate::limits::{MAX_CHUNK_BYTES, MAX_METADATA_BYTES};
use crate::source::Source;
use crate::speakers::{self, Speaker};
use crate::{loudness, retime};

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
    /// What a file held whose type cannot be written.
    pub(crate) details: Details,
}

impl Metadata {
    pub(crate) fn of(home: FileType) -> Self {
        Self { home: Some(home), ..Self::default() }
    }

    /// The speaker that each of this many channels feeds.
    pub fn speakers(&self, channels: usize) -> Vec<Speaker> {
        if self.dialect.ambisonic {
            vec![Speaker::Main; channels]
        } else {
            speakers::of_channels(self.dialect.speakers, channels)
        }
    }

    /// Moves loop points and markers, and changes the tempo, for audio that is `ratio` times as long.
    ///
    /// Removes what holds positions that cannot be moved, and names it.
    pub fn stretch(&mut self, ratio: f64) -> Vec<String> {
        if ratio == 1.0 {
            return Vec::new();
        }
        let (order, start) = (self.order(), retime::time_of_day(&self.chunks, self.order()));
        self.revise(|chunk| retime::chunk(chunk, order, ratio, start), |tag| retime::id3(tag, ratio))
    }

    /// Removes the figures of loudness, which were true of the old samples, and names anything that goes with them.
    pub fn forget_loudness(&mut self) -> Vec<String> {
        let order = self.order();
        self.revise(|chunk| loudness::remove_from_chunk(chunk, order), loudness::remove_from_tag)
    }

    /// Changes each chunk and each outer tag. Removes and names those for which that fails.
    fn revise(&mut self, chunk: impl Fn(&mut Chunk) -> bool, tag: impl Fn(&mut Vec<u8>) -> bool) -> Vec<String> {
        let mut lost: Vec<_> = self.chunks.extract_if(.., |each| !chunk(each)).map(|chunk| name(&chunk)).collect();
        for outer in [&mut self.leading_tag, &mut self.trailing_tag] {
            if !tag(outer) {
                lost.push("tags".to_owned());
                outer.clear();
            }
        }
        lost.dedup();
        lost
    }

    /// The byte order of the numbers in its chunks.
    pub(crate) fn order(&self) -> Order {
        if self.home == Some(FileType::Aiff) || self.dialect.swapped { Order::Big } else { Order::Little }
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
