//! Where the sound starts and ends in an M4A file, which Symphonia does not tell.
//!
//! An AAC encoder puts up to 2112 frames ahead of the sound. Left in, they would make a kick 48 ms late.

use super::track::{Span, Track};
use crate::bytes::Order;
use crate::error::Error;
use crate::limits::MAX_CHUNKS;
use crate::source::Source;

/// Enough of a box for the fields that are read here, and for the first few edits.
const FIELD_BYTES: u64 = 256;

/// Refuses a file without its index, which most programs write last.
pub(super) fn check_index(file: &Source) -> Result<(), Error> {
    let cause = "its index (`moov`) is missing, so it was cut short or its recording never ended";
    if children(file, b"moov")?.is_empty() { Err(Error::damaged(cause)) } else { Ok(()) }
}

/// By Apple's `iTunSMPB` note if there is one, and else by the track's edit list.
pub(super) fn heard_span(file: &Source, track: &Track, gapless_note: Option<&str>) -> Result<Span, Error> {
    let note = |index| u64::from_str_radix(gapless_note?.split_whitespace().nth(index)?, 16).ok();
    if let (Some(start), Some(frames @ 1..)) = (note(1), note(3)) {
        return Ok(Span { start, frames: Some(frames) });
    }
    let stored_frames = Some(track.frames_promised).filter(|frames| *frames > 0);
    let movie = children(file, b"moov")?.pop().unwrap_or_else(|| file.first(0));
    for trak in children(&movie, b"trak")? {
        if after_dates(&fields(&trak, &[b"tkhd"])?) != Some(track.id.into()) {
            continue;
        }
        let frames_per_tick =
            |header: &[u8]| track.format.sample_rate_hz / after_dates(header).unwrap_or(1).max(1) as f64;
        let movie_tick = frames_per_tick(&fields(&movie, &[b"mvhd"])?);
        let media_tick = frames_per_tick(&fields(&trak, &[b"mdia", b"mdhd"])?);
        match edits(&fields(&trak, &[b"edts", b"elst"])?)[..] {
            [] => {}
            [(duration, start)] => {
                let (start, stated) = ((start as f64 * media_tick).round() as u64, duration as f64 * movie_tick);
                let stored = stored_frames.map(|frames| frames.saturating_sub(start));
                // The movie's clock often ticks in milliseconds, so the stored length is the finer of the two.
                let is_shorter = duration > 0 && stored.is_none_or(|stored| stated + movie_tick <= stored as f64);
                return Ok(Span { start, frames: if is_shorter { Some(stated.round() as u64) } else { stored } });
            }
            _ => return Err(Error::Unsupported("an M4A file that is pieced together by edits".to_owned())),
        }
    }
    Ok(Span { start: 0, frames: stored_frames })
}

/// How wide a box's times are, which goes by its version.
fn time_bytes(fields: &[u8]) -> usize {
    if fields.first() == Some(&1) { 8 } else { 4 }
}

/// The number after a header's two dates: a track's ID, or the ticks in a second.
fn after_dates(header: &[u8]) -> Option<u64> {
    Order::Big.get(header, 4 + 2 * time_bytes(header), 4)
}

/// The duration and the start of each edit that is not a pause.
fn edits(list: &[u8]) -> Vec<(u64, u64)> {
    let (width, count) = (time_bytes(list), Order::Big.get(list, 4, 4).unwrap_or(0));
    let edit = |at| Order::Big.get(list, at, width).zip(Order::Big.get(list, at + width, width));
    let all = (8..).step_by(2 * width + 4).take(count as usize).map_while(edit);
    all.filter(|(_, start)| start >> (8 * width - 1) == 0).collect()
}

/// The start of the box at the end of a path, or nothing if it is not there.
fn fields(parent: &Source, path: &[&[u8; 4]]) -> Result<Vec<u8>, Error> {
    let mut found = parent.clone();
    for id in path {
        found = children(&found, id)?.pop().unwrap_or_else(|| found.first(0));
    }
    Ok(found.peek(FIELD_BYTES)?)
}

/// The bodies of the boxes of one type.
fn children(parent: &Source, id: &[u8; 4]) -> Result<Vec<Source>, Error> {
    let (mut found, mut rest) = (Vec::new(), parent.clone());
    for _ in 0..MAX_CHUNKS {
        let header = rest.peek(16)?;
        let (size, header_bytes) = match Order::Big.get(&header, 0, 4) {
            Some(0) => (rest.len(), 8),
            Some(1) => (Order::Big.get(&header, 8, 8).unwrap_or(0), 16),
            size => (size.unwrap_or(0), 8),
        };
        if size < header_bytes {
            break;
        } else if header.get(4..8) == Some(id) {
            found.push(rest.first(size).after(header_bytes));
        }
        rest = rest.after(size);
    }
    Ok(found)
}
