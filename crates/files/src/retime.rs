//! Moving the positions in metadata when the audio is stretched.

use id3::frame::{Chapter, ExtendedText};
use id3::{Content, Frame};

use crate::bytes::Order;
use crate::chunk::{Chunk, flac_block};
use crate::comments::{self, Comments};
use crate::{id3v2, ixml};

const BEXT_TIME_AT: usize = 338;

/// When the recording started, in frames since midnight.
pub(crate) fn time_of_day(chunks: &[Chunk], order: Order) -> Option<u64> {
    let bext = &chunks.iter().find(|chunk| &chunk.id == b"bext")?.body;
    Some(order.get(bext, BEXT_TIME_AT, 4)? | order.get(bext, BEXT_TIME_AT + 4, 4)? << 32)
}

/// Updates a chunk for audio that is `ratio` times as long. False if its positions cannot be moved.
pub(crate) fn chunk(chunk: &mut Chunk, order: Order, ratio: f64, time_of_day: Option<u64>) -> bool {
    match chunk.id {
        flac_block::COMMENT => {
            let change = |old: &mut Vec<u8>| *old = comment(old, ratio).unwrap_or_else(|| old.clone());
            Comments::edit(&mut chunk.body, |list| list.iter_mut().for_each(change));
            true
        }
        id if id3v2::is_chunk(&id) => id3(&mut chunk.body, ratio),
        id if &id == b"iXML" => ixml::stretch(&mut chunk.body, |frames| scale(frames, ratio), time_of_day),
        // These hold the chunks of the file that was encoded, with its length.
        flac_block::APPLICATION => ![b"riff", b"aiff", b"w64 "].iter().any(|id| chunk.body.starts_with(*id)),
        flac_block::CUE_SHEET => false,
        id => Fields { body: &mut chunk.body, order, ratio }.stretch(&id),
    }
}

fn scale(position: u64, ratio: f64) -> u64 {
    (position as f64 * ratio).round() as u64
}

struct Fields<'a> {
    body: &'a mut [u8],
    order: Order,
    ratio: f64,
}

impl Fields<'_> {
    fn stretch(&mut self, id: &[u8; 4]) -> bool {
        let ratio = self.ratio;
        match id {
            b"smpl" => {
                for at in self.records(28, 36, 24) {
                    self.position(at + 8);
                    // The end is the loop's last frame, so it is the boundary after it that scales.
                    self.order.update(self.body, at + 12, 4, |last| scale(last + 1, ratio).saturating_sub(1));
                }
            }
            b"cue " => self.records(0, 4, 24).flat_map(|at| [at + 4, at + 20]).for_each(|at| self.position(at)),
            b"plst" => self.records(0, 4, 12).for_each(|at| self.position(at + 4)),
            b"acid" => {
                self.order.update(self.body, 20, 4, |bpm| (f32::from_bits(bpm as u32) / ratio as f32).to_bits().into())
            }
            b"LIST" if self.body.starts_with(b"adtl") => self.region_lengths(),
            b"MARK" => self.aiff_markers(),
            b"strc" | b"trns" | b"r64m" | b"regn" | b"tlst" | b"ResU" => return false,
            b"_PMX" => return !ixml::mentions(self.body, b"xmpDM:startTime"),
            _ => {}
        }
        true
    }

    /// The offset of each record in a table, whose length stands at `count_at`.
    fn records(&self, count_at: usize, first_at: usize, record_bytes: usize) -> impl Iterator<Item = usize> + use<> {
        let count = self.order.get(self.body, count_at, 4).unwrap_or(0);
        (first_at..self.body.len()).step_by(record_bytes).take(count as usize)
    }

    fn position(&mut self, at: usize) {
        self.order.update(self.body, at, 4, |position| scale(position, self.ratio));
    }

    fn region_lengths(&mut self) {
        let mut at = 4;
        while let Some(size) = self.order.get(self.body, at + 4, 4) {
            if self.body[at..].starts_with(b"ltxt") && size >= 8 {
                self.position(at + 12);
            }
            at += 8 + size.next_multiple_of(2).min(self.body.len() as u64) as usize;
        }
    }

    /// Each is an ID, a position and a counted name, padded to an even length.
    fn aiff_markers(&mut self) {
        let mut at = 2;
        for _ in 0..self.order.get(self.body, 0, 2).unwrap_or(0) {
            self.position(at + 2);
            let Some(name_bytes) = self.body.get(at + 6) else { break };
            at += (7 + usize::from(*name_bytes)).next_multiple_of(2);
        }
    }
}

/// The new value of a tag that holds a position or a tempo.
fn tag(key: &str, value: &str, ratio: f64) -> Option<String> {
    match &*key.to_ascii_uppercase().replace('_', "") {
        "LOOPSTART" | "LOOPEND" | "LOOPLENGTH" | "TLEN" => Some(scale(value.trim().parse().ok()?, ratio).to_string()),
        "BPM" | "TEMPO" | "TBPM" => Some(((value.trim().parse::<f64>().ok()? / ratio * 1e3).round() / 1e3).to_string()),
        _ => None,
    }
}

fn comment(comment: &[u8], ratio: f64) -> Option<Vec<u8>> {
    let (key, value) = comments::split(comment)?;
    Some(format!("{key}={}", tag(key, str::from_utf8(value).ok()?, ratio)?).into_bytes())
}

/// Updates the tempo, the loop and the chapters of an ID3 tag. False if they cannot be written back.
pub(crate) fn id3(bytes: &mut Vec<u8>, ratio: f64) -> bool {
    let time = |ms: u32| scale(ms.into(), ratio).min(u32::MAX.into()) as u32;
    id3v2::edit(bytes, |frame| {
        let changed = match frame.content().clone() {
            Content::Text(value) => tag(frame.id(), &value, ratio).map(|value| Frame::text(frame.id(), value)),
            Content::ExtendedText(text) => {
                tag(&text.description, &text.value, ratio).map(|value| ExtendedText { value, ..text }.into())
            }
            Content::Chapter(old) => {
                Some(Chapter { start_time: time(old.start_time), end_time: time(old.end_time), ..old }.into())
            }
            _ => None,
        };
        changed.or(Some(frame))
    })
}
