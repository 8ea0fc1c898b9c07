//! Tags, pictures and a loop in FLAC's blocks.

use super::records::take;
use crate::bytes::Order;
use crate::chunk::flac_block::{COMMENT, PICTURE};
use crate::chunk::{Chunk, flac_block};
use crate::comments::{self, Comments};
use crate::details::{Details, Direction, Instrument};
use crate::speakers;
use crate::tags::{decode, picture};

/// A picture's width, height, depth and colours, which may be left at zero.
const PICTURE_SIZE_BYTES: usize = 16;

pub(super) fn read(chunks: &mut Vec<Chunk>, details: &mut Details) {
    while let Some(block) = take(chunks, &COMMENT, b"") {
        match Comments::parse(&block) {
            Some(comments) => {
                let pairs = comments.list.iter().filter_map(|comment| comments::split(comment));
                pairs.for_each(|(key, value)| details.tags.add(key, &decode(value)));
            }
            None => details.lose("tags"),
        }
    }
    // It has been read with the format.
    details.take_speakers();
    while let Some(block) = take(chunks, &PICTURE, b"") {
        match read_picture(&block) {
            Some(picture) => details.tags.pictures.push(picture),
            None => details.lose("pictures"),
        }
    }
}

fn read_picture(block: &[u8]) -> Option<id3::frame::Picture> {
    let ([.., role], mut rest) = block.split_first_chunk::<4>()?;
    let (media_type, description) = (Order::Big.take_counted(&mut rest)?, Order::Big.take_counted(&mut rest)?);
    let data = Order::Big.take_counted(&mut rest.get(PICTURE_SIZE_BYTES..)?)?;
    Some(picture(*role, &decode(media_type), &decode(description), data))
}

pub(super) fn write(details: &mut Details, unusual_speakers: Option<u32>) -> Vec<Chunk> {
    if let Some(mask) = unusual_speakers {
        details.tags.add(speakers::MASK_KEY, &format!("0x{mask:04X}"));
    }
    let forward = details.loops.iter().find(|region| region.direction == Direction::Forward).copied();
    if let Some(region) = forward {
        details.tags.fill("LOOPSTART", &region.start.to_string());
        details.tags.fill("LOOPLENGTH", &(region.end - region.start).to_string());
    }
    let has_root_note = details.instrument.is_some_and(|instrument| instrument != Instrument::default());
    for (is_lost, name) in [
        (details.loops.len() > usize::from(forward.is_some()), "loops other than one forward loop"),
        (has_root_note, "the root note"),
        (!details.markers.is_empty(), "markers"),
        (!details.tags.other_frames.is_empty(), "some tags (ID3)"),
    ] {
        if is_lost {
            details.lose(name);
        }
    }
    let mut comments = Comments::default();
    for (key, value) in details.tags.iter() {
        let key = key.replace(|letter| !matches!(letter, ' '..='<' | '>'..='}'), "_");
        comments.list.push(format!("{key}={value}").into_bytes());
    }
    let mut blocks = Vec::from_iter((!comments.list.is_empty()).then(|| (COMMENT, comments.to_bytes())));
    for picture in &details.tags.pictures {
        let [media_type, description, data] =
            [picture.mime_type.as_bytes(), picture.description.as_bytes(), &picture.data]
                .map(|field| Order::Big.counted(field));
        let role = vec![0, 0, 0, picture.picture_type.into()];
        blocks.push((PICTURE, [role, media_type, description, vec![0; PICTURE_SIZE_BYTES], data].concat()));
    }
    if blocks.extract_if(.., |(_, body)| body.len() > flac_block::MAX_BYTES).count() > 0 {
        details.lose("tags or pictures of 16 MiB");
    }
    blocks.into_iter().map(|(id, body)| Chunk { id, body, follows_audio: false }).collect()
}
