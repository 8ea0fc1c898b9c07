//! Moving the positions in metadata when the audio is stretched.

use crate::bytes::Order;
use crate::flac;
use crate::metadata::Chunk;

/// Updates a chunk for audio that is `ratio` times as long. False if its positions cannot be moved.
pub(crate) fn chunk(chunk: &mut Chunk, order: Order, ratio: f64) -> bool {
    match chunk.id {
        flac::COMMENT => {
            chunk.body = comments(&chunk.body, ratio).unwrap_or_else(|| chunk.body.clone());
            true
        }
        // These hold the chunks of the file that was encoded, with its length.
        flac::APPLICATION => ![b"riff", b"aiff", b"w64 "].iter().any(|id| chunk.body.starts_with(*id)),
        flac::CUE_SHEET => false,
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
            b"strc" | b"trns" => return false,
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

/// Vorbis comments with their loop and tempo tags changed, unless they are malformed.
fn comments(body: &[u8], ratio: f64) -> Option<Vec<u8>> {
    let (count, list_at) = flac::comment_count(body)?;
    let (mut changed, mut rest) = (body[..list_at].to_vec(), &body[list_at..]);
    for _ in 0..count {
        let length = Order::Little.get(rest, 0, 4)?;
        let (comment, later) = rest[4..].split_at_checked(length as usize)?;
        let comment = self::comment(comment, ratio).map_or_else(|| comment.to_vec(), String::into_bytes);
        changed.extend(Order::Little.pack(&[(comment.len() as u64, 4)]));
        changed.extend(comment);
        rest = later;
    }
    Some(changed)
}

fn comment(comment: &[u8], ratio: f64) -> Option<String> {
    let (key, value) = str::from_utf8(comment).ok()?.split_once('=')?;
    match &*key.to_ascii_uppercase().replace('_', "") {
        "LOOPSTART" | "LOOPEND" | "LOOPLENGTH" => Some(format!("{key}={}", scale(value.trim().parse().ok()?, ratio))),
        "BPM" | "TEMPO" => Some(format!("{key}={}", (value.trim().parse::<f64>().ok()? / ratio * 1e3).round() / 1e3)),
        _ => None,
    }
}
