//! Loops, markers and tags in AIFF: `MARK`, `INST` and the text chunks.

use super::records::{chunk, numbers, take};
use crate::bytes::Order;
use crate::chunk::Chunk;
use crate::core_audio;
use crate::details::{Details, Direction, Instrument, Loop, Marker};
use crate::tags::decode;

const TEXT_CHUNKS: [(&str, &[u8; 4]); 4] =
    [("TITLE", b"NAME"), ("ARTIST", b"AUTH"), ("COPYRIGHT", b"(c) "), ("COMMENT", b"ANNO")];
/// The directions of play modes 1 and 2. Mode 0 is no loop.
const PLAY_MODES: [Direction; 2] = [Direction::Forward, Direction::Alternating];
/// A marker's ID is a positive 16-bit number, and the two loops need four.
const MAX_MARKERS: usize = i16::MAX as usize - 4;

pub(super) fn read(chunks: &mut Vec<Chunk>, details: &mut Details) {
    let mut markers = read_markers(&take(chunks, b"MARK", b"").unwrap_or_default());
    if let Some(&[root_note, detune, low_note, high_note, low, high, _, gain, ref loops @ ..]) =
        take(chunks, b"INST", b"").as_deref()
    {
        let ranges = [low_note, high_note, low, high];
        details.instrument = Some(Instrument { root_note, detune_cents: detune as i8, gain_db: gain as i8, ranges });
        let mut loop_ends = Vec::new();
        for record in loops.chunks_exact(6).take(2) {
            let [mode, first_id, last_id] = numbers(record, Order::Big, 2);
            let frame = |wanted| markers.iter().find(|(id, _)| *id == wanted).map(|(_, marker)| marker.frame);
            if let (Some(&direction), Some(start), Some(end)) =
                (PLAY_MODES.get((mode as usize).wrapping_sub(1)), frame(first_id), frame(last_id))
                && start < end
            {
                details.loops.push(Loop { start, end, direction });
                loop_ends.extend([first_id, last_id]);
            }
        }
        markers.retain(|(id, _)| !loop_ends.contains(id));
    }
    details.markers = markers.into_iter().map(|(_, marker)| marker).collect();
    for (key, id) in TEXT_CHUNKS {
        let texts: Vec<_> = std::iter::from_fn(|| take(chunks, id, b"")).map(|text| decode(&text)).collect();
        details.tags.fill(key, &texts.join("\0"));
    }
    // It has been read with the format.
    chunks.retain(|chunk| &chunk.id != b"CHAN" || !core_audio::is_known(&chunk.body));
}

/// Each is an ID, a position and a counted name, padded to an even length.
fn read_markers(mark: &[u8]) -> Vec<(u64, Marker)> {
    let mut at = 2;
    let next = |_| {
        let (id, frame) = (Order::Big.get(mark, at, 2)?, Order::Big.get(mark, at + 2, 4)?);
        let name = mark.get(at + 7..)?.get(..usize::from(mark[at + 6]))?;
        at += (7 + name.len()).next_multiple_of(2);
        Some((id, Marker { frame, name: decode(name) }))
    };
    (0..Order::Big.get(mark, 0, 2).unwrap_or(0)).map_while(next).collect()
}

pub(super) fn write(details: &mut Details, speakers: Option<u32>) -> Vec<Chunk> {
    let mut markers = std::mem::take(&mut details.markers);
    if markers.len() > MAX_MARKERS {
        details.lose("some markers");
        markers.truncate(MAX_MARKERS);
    }
    let mode = |region: &Loop| PLAY_MODES.iter().position(|direction| *direction == region.direction);
    let loops: Vec<_> =
        details.loops.iter().filter_map(|region| Some((mode(region)? as u64 + 1, *region))).take(2).collect();
    if loops.len() < details.loops.len() {
        details.lose("loops that run backwards or follow the second");
    }
    let mut loop_records = Vec::new();
    for (mode, region) in &loops {
        markers.extend(
            [(region.start, "loop start"), (region.end, "loop end")]
                .map(|(frame, name)| Marker { frame, name: name.to_owned() }),
        );
        loop_records.extend(Order::Big.pack(&[(*mode, 2), (markers.len() as u64 - 1, 2), (markers.len() as u64, 2)]));
    }
    loop_records.resize(12, 0);

    let layout = speakers.map(|mask| Chunk { follows_audio: false, ..chunk(b"CHAN", core_audio::layout_of(mask)) });
    let mut chunks = Vec::from_iter(layout);
    if !markers.is_empty() {
        let mut mark = Order::Big.pack(&[(markers.len() as u64, 2)]);
        for (id, Marker { frame, name }) in (1..).zip(&markers) {
            let name = &name[..name.floor_char_boundary(u8::MAX.into())];
            mark.extend(Order::Big.pack(&[(id, 2), (*frame, 4), (name.len() as u64, 1)]));
            mark.extend(name.bytes());
            mark.resize(mark.len().next_multiple_of(2), 0);
        }
        chunks.push(chunk(b"MARK", mark));
    }
    if details.instrument.is_some() || !loops.is_empty() {
        let Instrument { root_note, detune_cents, gain_db, ranges } = details.instrument.unwrap_or_default();
        let fields = [&[root_note, detune_cents as u8][..], &ranges, &i16::from(gain_db).to_be_bytes(), &loop_records];
        chunks.push(chunk(b"INST", fields.concat()));
    }
    chunks.extend(TEXT_CHUNKS.iter().filter_map(|(key, id)| Some(chunk(id, details.tags.get(key)?.into_bytes()))));
    chunks
}
