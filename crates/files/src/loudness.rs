//! Removing what states the loudness of the old samples, since a player would go by it.

use id3::{Content, Frame};

use crate::bytes::Order;
use crate::chunk::{Chunk, flac_block};
use crate::comments::{self, Comments};
use crate::{id3v2, ixml};

const BEXT_VERSION_AT: usize = 346;
/// Loudness, its range, and the highest true peak, momentary and short-term loudness (EBU Tech 3285).
const BEXT_FIGURES_AT: [usize; 5] = [412, 414, 416, 418, 420];
const BEXT_NOT_GIVEN: u64 = 0x7fff;

/// Removes the figures from a chunk. False if they cannot be taken out of it.
pub(crate) fn remove_from_chunk(chunk: &mut Chunk, order: Order) -> bool {
    let body = &mut chunk.body;
    match &chunk.id {
        b"bext" if order.get(body, BEXT_VERSION_AT, 2) >= Some(2) => {
            BEXT_FIGURES_AT.into_iter().for_each(|at| order.update(body, at, 2, |_| BEXT_NOT_GIVEN));
        }
        b"iXML" => return ixml::remove_loudness(body),
        &flac_block::COMMENT => Comments::edit(body, |list| {
            list.retain(|comment| !comments::split(comment).is_some_and(|(key, _)| is_figure(key)));
        }),
        id if id3v2::is_chunk(id) => return remove_from_tag(body),
        _ => {}
    }
    true
}

/// The same for a tag that stands outside the container.
pub(crate) fn remove_from_tag(tag: &mut Vec<u8>) -> bool {
    if tag.starts_with(b"APETAGEX") {
        return !ixml::mentions(&tag.to_ascii_uppercase(), b"REPLAYGAIN_");
    }
    id3v2::edit(tag, |frame| Some(frame).filter(|frame| !is_figure_frame(frame)))
}

/// ReplayGain, its twin in Opus, MP3Gain and Apple's Sound Check.
pub(crate) fn is_figure(key: &str) -> bool {
    let key = key.to_ascii_uppercase();
    ["REPLAYGAIN_", "R128_", "MP3GAIN_", "ITUNNORM"].iter().any(|start| key.starts_with(start))
}

pub(crate) fn is_figure_frame(frame: &Frame) -> bool {
    match frame.content() {
        Content::ExtendedText(text) => is_figure(&text.description),
        Content::Comment(comment) => is_figure(&comment.description),
        _ => ["RVA2", "RVAD", "RVA", "RGAD", "XRVA"].contains(&frame.id()),
    }
}
