//! Carrying loops, markers and tags from one type of file to another.

mod aiff;
mod flac;
mod records;
mod wav;

use std::collections::HashSet;

use crate::chunk::{Chunk, name};
use crate::details::Details;
use crate::format::{FileType, Format};
use crate::metadata::Metadata;
use crate::{id3v2, speakers};

impl Metadata {
    /// Puts everything in the form that a file of this type has for it, and names what that cannot hold.
    pub fn convert(&mut self, file_type: FileType, format: &Format) -> Vec<String> {
        if self.home == Some(file_type) {
            return Vec::new();
        }
        let old = std::mem::replace(self, Self::of(file_type));
        let is_ambisonic = old.dialect.ambisonic;
        // Plain mono and stereo need no layout.
        let is_plain = |mask: &u32| *mask == 0 || matches!((format.channels, mask), (1, 0x1 | 0x4) | (2, 0x3));
        let speakers = old.dialect.speakers.filter(|mask| !is_plain(mask));
        let (chunks, mut lost) = Details::of(old).into_chunks(file_type, format, speakers);
        lost.extend(is_ambisonic.then(|| "the speaker layout".to_owned()));
        self.chunks = chunks;
        self.dialect.speakers = speakers;
        self.dialect.extended = file_type == FileType::Wav && speakers.is_some();
        lost
    }

    /// The tempo that the file states: in an ACID loop's chunk, which is exact, or else in a tag.
    pub fn tempo_bpm(self) -> Option<f64> {
        let acid = self.chunks.iter().find(|chunk| &chunk.id == b"acid");
        match acid.map(|chunk| wav::acid_tempo_bpm(&chunk.body, self.order())) {
            Some(of_loop) => of_loop.map(f64::from),
            None => Details::of(self).tags.get("BPM")?.replace(',', ".").parse().ok(),
        }
    }
}

impl Details {
    /// All that a file's metadata says.
    fn of(metadata: Metadata) -> Self {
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
        let is_marred = |text: &str| text.contains(char::REPLACEMENT_CHARACTER);
        if details.tags.iter().any(|(_, text)| is_marred(text)) || details.markers.iter().any(|at| is_marred(&at.name))
        {
            details.lose("letters of tags or markers that are not UTF-8");
        }
        details.take_loop_tags();
        details
    }

    /// The chunks of a file of this type, and the names of what they leave out.
    fn into_chunks(mut self, file_type: FileType, format: &Format, speakers: Option<u32>) -> (Vec<Chunk>, Vec<String>) {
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
}
