//! Loops, markers and tags in WAV: `smpl`, `inst`, `cue `, `acid`, and the lists `adtl` and `INFO`.

use std::collections::HashMap;

use super::records::{chunk, numbers, take};
use crate::bytes::Order;
use crate::chunk::Chunk;
use crate::details::{Details, Direction, Instrument, Loop, Marker};
use crate::format::Format;
use crate::tags::decode;

/// The keys that have a field in `INFO`. A key is written as the first of its fields.
const INFO_FIELDS: [(&str, &[u8; 4]); 13] = [
    ("TITLE", b"INAM"),
    ("ARTIST", b"IART"),
    ("ALBUM", b"IPRD"),
    ("GENRE", b"IGNR"),
    ("DATE", b"ICRD"),
    ("TRACKNUMBER", b"ITRK"),
    ("TRACKNUMBER", b"IPRT"),
    ("COMMENT", b"ICMT"),
    ("COPYRIGHT", b"ICOP"),
    ("ENGINEER", b"IENG"),
    ("KEYWORDS", b"IKEY"),
    ("SUBJECT", b"ISBJ"),
    ("ENCODER", b"ISFT"),
];
/// `smpl` gives the pitch above its note in these parts of a cent.
const CENT: f64 = (1u64 << 32) as f64 / 100.0;
const RECORD_BYTES: usize = 24;
const ACID_ONE_SHOT: u64 = 1;

pub(super) fn read(chunks: &mut Vec<Chunk>, order: Order, details: &mut Details) {
    let loop_cues = take(chunks, b"smpl", b"").map(|smpl| read_sampler(&smpl, order, details)).unwrap_or_default();
    if let Some(&[root_note, detune, gain, low_note, high_note, low, high, ..]) = take(chunks, b"inst", b"").as_deref()
    {
        let ranges = [low_note, high_note, low, high];
        let own = Instrument { root_note, detune_cents: detune as i8, gain_db: gain as i8, ranges };
        // Samplers go by `smpl` for the pitch.
        details.instrument =
            Some(details.instrument.map_or(own, |tuned| Instrument { gain_db: own.gain_db, ranges, ..tuned }));
    }
    let mut names = HashMap::new();
    for (id, body) in fields(&take(chunks, b"LIST", b"adtl").unwrap_or_default(), order) {
        match id {
            b"labl" => _ = names.insert(order.get(body, 0, 4), decode(body.get(4..).unwrap_or_default())),
            _ => details.lose("the lengths and notes of markers (LIST)"),
        }
    }
    for record in take(chunks, b"cue ", b"").unwrap_or_default().get(4..).unwrap_or_default().chunks_exact(RECORD_BYTES)
    {
        let [id, .., frame] = numbers::<6>(record, order, 4);
        let name = names.remove(&Some(id)).unwrap_or_default();
        if !name.is_empty() || loop_cues.get(&id) != Some(&frame) {
            details.markers.push(Marker { frame, name });
        }
    }
    while let Some(info) = take(chunks, b"LIST", b"INFO") {
        for (id, body) in fields(&info, order) {
            let known = INFO_FIELDS.iter().find(|(_, field)| *field == id);
            details.tags.fill(
                &known.map_or_else(|| id.escape_ascii().to_string(), |(key, _)| (*key).to_owned()),
                &decode(body),
            );
        }
    }
    if let Some(acid) = take(chunks, b"acid", b"") {
        if let Some(tempo_bpm) = acid_tempo_bpm(&acid, order) {
            details.tags.fill("BPM", &((tempo_bpm * 1e3).round() / 1e3).to_string());
        }
        details.lose("beats and key (acid)");
    }
}

/// A one-shot has no tempo, whatever its chunk holds.
pub(super) fn acid_tempo_bpm(acid: &[u8], order: Order) -> Option<f32> {
    let [flags, .., tempo] = numbers::<6>(acid, order, 4);
    Some(f32::from_bits(tempo as u32)).filter(|bpm| flags & ACID_ONE_SHOT == 0 && (1.0..1e4).contains(bpm))
}

/// Returns the start of each loop by the ID of its cue point.
fn read_sampler(smpl: &[u8], order: Order, details: &mut Details) -> HashMap<u64, u64> {
    let [_, _, _, note, fraction, _, _, count] = numbers(smpl, order, 4);
    let cents = (fraction as f64 / CENT).round() as i8;
    let (note, detune_cents) = if cents > 50 { (note + 1, 100 - cents) } else { (note, -cents) };
    details.instrument = Some(Instrument { root_note: note.min(127) as u8, detune_cents, ..Instrument::default() });
    let mut cues = HashMap::new();
    for record in smpl.get(36..).unwrap_or_default().chunks_exact(RECORD_BYTES).take(count as usize) {
        let [cue, kind, start, last] = numbers(record, order, 4);
        match [Direction::Forward, Direction::Alternating, Direction::Backward].get(kind as usize) {
            Some(&direction) if start <= last && last < u32::MAX.into() => {
                details.loops.push(Loop { start, end: last + 1, direction })
            }
            _ => details.lose("a loop (smpl)"),
        }
        cues.insert(cue, start);
    }
    cues
}

/// The ID and body of each chunk in a list.
fn fields(mut list: &[u8], order: Order) -> impl Iterator<Item = (&[u8; 4], &[u8])> {
    std::iter::from_fn(move || {
        let (id, mut rest) = list.split_first_chunk()?;
        let body = order.take_counted(&mut rest)?;
        // Some programs forget the padding.
        list = rest.strip_prefix(&[0][..body.len() % 2]).unwrap_or(rest);
        Some((id, body))
    })
}

pub(super) fn write(details: &mut Details, format: &Format) -> Vec<Chunk> {
    let words = |numbers: &[u64]| numbers.iter().flat_map(|number| (*number as u32).to_le_bytes()).collect::<Vec<_>>();
    let mut chunks = Vec::new();
    if details.instrument.is_some() || !details.loops.is_empty() {
        let Instrument { root_note, detune_cents, gain_db, ranges } = details.instrument.unwrap_or_default();
        let pitch_cents = (100 * i64::from(root_note) - i64::from(detune_cents)).max(0) as u64;
        let (period_ns, fraction) =
            ((1e9 / format.sample_rate_hz) as u64, ((pitch_cents % 100) as f64 * CENT).round() as u64);
        let mut smpl = words(&[0, 0, period_ns, pitch_cents / 100, fraction, 0, 0, details.loops.len() as u64, 0]);
        for (id, region) in (details.markers.len() as u64 + 1..).zip(&details.loops) {
            smpl.extend(words(&[id, region.direction as u64, region.start, region.end - 1, 0, 0]));
        }
        chunks.push(chunk(b"smpl", smpl));
        if details.instrument.is_some() {
            chunks.push(chunk(b"inst", [&[root_note, detune_cents as u8, gain_db as u8][..], &ranges].concat()));
        }
    }
    if !details.markers.is_empty() {
        let (mut cue, mut labels) = (words(&[details.markers.len() as u64]), Vec::new());
        for (id, Marker { frame, name }) in (1..).zip(&details.markers) {
            cue.extend(words(&[id, *frame, u32::from_le_bytes(*b"data").into(), 0, 0, *frame]));
            if !name.is_empty() {
                labels.extend(text_field(b"labl", &words(&[id]), name));
            }
        }
        chunks.push(chunk(b"cue ", cue));
        chunks.extend(list(b"adtl", &labels));
    }
    let mut info_fields = INFO_FIELDS.to_vec();
    info_fields.dedup_by_key(|(key, _)| *key);
    let info = info_fields.iter().filter_map(|(key, id)| Some(text_field(id, &[], &details.tags.get(key)?)));
    chunks.extend(list(b"INFO", &info.flatten().collect::<Vec<_>>()));
    chunks
}

fn text_field(id: &[u8; 4], start: &[u8], text: &str) -> Vec<u8> {
    let body = [start, text.as_bytes(), &[0]].concat();
    [id, &Order::Little.counted(&body)[..], &[0][..body.len() % 2]].concat()
}

fn list(kind: &[u8; 4], fields: &[u8]) -> Option<Chunk> {
    (!fields.is_empty()).then(|| chunk(b"LIST", [kind, fields].concat()))
}
