//! The boxes that an M4A file is made of.

use crate::bytes::Order;
use crate::error::Error;
use crate::source::Source;

/// Enough of a box for the fields that are read, for the first few edits, and for a description of the audio.
const FIELD_BYTES: u64 = 2048;

/// Visits the type and the body of each box, and returns the length that they state in all.
pub(super) fn walk(parent: &Source, mut visit: impl FnMut(&[u8], Source)) -> Result<u64, Error> {
    let mut at = 0u64;
    loop {
        let rest = parent.after(at);
        let header = rest.peek(16)?;
        let (size, header_bytes) = match Order::Big.get(&header, 0, 4) {
            Some(0) => (rest.len(), 8),
            Some(1) => (Order::Big.get(&header, 8, 8).unwrap_or(0), 16),
            size => (size.unwrap_or(0), 8),
        };
        let Some(id) = header.get(4..8).filter(|id| size >= header_bytes && id[1..].is_ascii() && id[1] != 0) else {
            return Ok(at);
        };
        visit(id, rest.first(size).after(header_bytes));
        at = at.saturating_add(size);
    }
}

/// The bodies of the boxes of one type.
pub(super) fn children(parent: &Source, wanted: &[u8; 4]) -> Result<Vec<Source>, Error> {
    let mut found = Vec::new();
    walk(parent, |id, body| found.extend((id == wanted).then_some(body)))?;
    Ok(found)
}

/// The start of the box at the end of a path, or nothing if it is not there.
pub(super) fn fields(parent: &Source, path: &[&[u8; 4]]) -> Result<Vec<u8>, Error> {
    let mut found = parent.clone();
    for id in path {
        found = children(&found, id)?.pop().unwrap_or_else(|| found.first(0));
    }
    Ok(found.peek(FIELD_BYTES)?)
}

/// How wide a box's times are, which goes by its version.
pub(super) fn time_bytes(fields: &[u8]) -> usize {
    if fields.first() == Some(&1) { 8 } else { 4 }
}

/// The number after a header's two dates: a track's ID, or the ticks in a second.
pub(super) fn after_dates(header: &[u8]) -> Option<u64> {
    Order::Big.get(header, 4 + 2 * time_bytes(header), 4)
}

/// The duration and the start of each edit that is not a pause.
pub(super) fn edits(list: &[u8]) -> Vec<(u64, u64)> {
    let (width, count) = (time_bytes(list), Order::Big.get(list, 4, 4).unwrap_or(0));
    let edit = |at| Order::Big.get(list, at, width).zip(Order::Big.get(list, at + width, width));
    let all = (8..).step_by(2 * width + 4).take(count as usize).map_while(edit);
    all.filter(|(_, start)| start >> (8 * width - 1) == 0).collect()
}
