//! Reads the notes and the song's position from a sequence of atoms, as `lv2/atom/atom.h` lays them out.

use std::ffi::CStr;

use super::song::Position;
use crate::Note;

/// The host's numbers for the URIs that matter. A host without any sends no events.
#[derive(Default)]
pub struct Vocabulary {
    midi: u32,
    position: u32,
    objects: [u32; 2],
    /// Int, Long, Float and Double.
    numbers: [u32; 4],
    /// In the order of [`Position`]'s fields.
    keys: [u32; 8],
}

impl Vocabulary {
    pub fn new(map: impl Fn(&CStr) -> u32) -> Self {
        let of =
            |name: &str| map(&std::ffi::CString::new(format!("http://lv2plug.in/ns/ext/{name}")).unwrap_or_default());
        Self {
            midi: of("midi#MidiEvent"),
            position: of("time#Position"),
            objects: ["atom#Object", "atom#Blank"].map(of),
            numbers: ["atom#Int", "atom#Long", "atom#Float", "atom#Double"].map(of),
            keys: ["speed", "beatsPerMinute", "beatUnit", "beatsPerBar", "bar", "barBeat", "beat", "frame"]
                .map(|key| of(&format!("time#{key}"))),
        }
    }

    fn number(&self, atom: Atom<'_>) -> Option<f64> {
        Some(match self.numbers.iter().position(|kind| *kind == atom.kind)? {
            0 => i32::from_ne_bytes(*atom.body.first_chunk()?).into(),
            1 => i64::from_ne_bytes(*atom.body.first_chunk()?) as f64,
            2 => f32::from_ne_bytes(*atom.body.first_chunk()?).into(),
            _ => f64::from_ne_bytes(*atom.body.first_chunk()?),
        })
    }

    pub fn position(&self, atom: Atom<'_>) -> Option<Position> {
        if !self.objects.contains(&atom.kind) || word(atom.body, 1) != Some(self.position) {
            return None;
        }
        let [speed, beats_per_minute, beat_unit, beats_per_bar, bar, bar_beat, beat, frame] = self.keys.map(|key| {
            let (_, value) = entries(atom.body).find(|(label, _)| word(label, 0) == Some(key))?;
            self.number(value).filter(|number| number.is_finite())
        });
        Some(Position { speed, beats_per_minute, beat_unit, beats_per_bar, bar, bar_beat, beat, frame })
    }

    pub fn note(&self, atom: Atom<'_>) -> Option<Note> {
        Note::from_midi(atom.body).filter(|_| atom.kind == self.midi)
    }
}

#[derive(Clone, Copy)]
pub struct Atom<'a> {
    kind: u32,
    body: &'a [u8],
}

fn word(bytes: &[u8], index: usize) -> Option<u32> {
    Some(u32::from_ne_bytes(*bytes.get(4 * index..)?.first_chunk()?))
}

/// The body of a sequence and that of an object both have eight bytes, and then entries: eight bytes of time or key, and
/// an atom that is padded to eight.
fn entries(body: &[u8]) -> impl Iterator<Item = ([u8; 8], Atom<'_>)> {
    let mut rest = body.get(8..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (label, size, kind) = (*rest.first_chunk()?, word(rest, 2)? as usize, word(rest, 3)?);
        let body = rest.get(16..)?.get(..size)?;
        rest = rest.get(16 + size.next_multiple_of(8)..).unwrap_or_default();
        Some((label, Atom { kind, body }))
    })
}

/// Each event of a sequence's body, with its frame.
pub fn events(body: &[u8]) -> impl Iterator<Item = (usize, Atom<'_>)> {
    entries(body).map(|(frame, atom)| (i64::from_ne_bytes(frame).max(0) as usize, atom))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lv2::song::Song;

    fn entry(label: [u8; 8], kind: u32, body: &[u8]) -> Vec<u8> {
        let padding = &[0; 8][..body.len().next_multiple_of(8) - body.len()];
        [&label[..], &(body.len() as u32).to_ne_bytes(), &kind.to_ne_bytes(), body, padding].concat()
    }

    fn pair(first: u32, second: u32) -> [u8; 8] {
        [first.to_ne_bytes(), second.to_ne_bytes()].concat().try_into().unwrap()
    }

    #[test]
    fn a_song_in_six_eight_counts_in_quarter_notes_and_damage_does_no_harm() {
        let vocabulary = Vocabulary {
            midi: 1,
            position: 2,
            objects: [3, 4],
            numbers: [5, 6, 7, 8],
            keys: [10, 11, 12, 13, 14, 15, 16, 17],
        };
        let float = |key, number: f32| entry(pair(key, 0), 7, &number.to_ne_bytes());
        let [unit, bar] = [entry(pair(12, 0), 5, &8_i32.to_ne_bytes()), entry(pair(14, 0), 6, &2_i64.to_ne_bytes())];
        let position =
            [pair(0, 2).to_vec(), float(10, 1.0), float(11, 180.0), unit, float(13, 6.0), bar, float(15, 1.0)].concat();
        let sequence =
            [vec![0; 8], entry(0_i64.to_ne_bytes(), 3, &position), entry(77_i64.to_ne_bytes(), 1, &[0x99, 36, 90])]
                .concat();
        let read = |sequence: &[u8]| {
            let mut song = Song::new(48_000.0, false);
            events(sequence)
                .filter_map(|(_, atom)| vocabulary.position(atom))
                .for_each(|position| song.update(position));
            song.advance(48_000);
            (
                song.timeline(),
                Vec::from_iter(events(sequence).filter_map(|(frame, atom)| Some((frame, vocabulary.note(atom)?)))),
            )
        };
        // Two bars, an eighth and a second are 16 eighths.
        let (timeline, notes) = read(&sequence);
        assert_eq!((timeline.tempo_bpm, timeline.position_beats), (90.0, Some(8.0)));
        assert_eq!(notes, [(77, Note { key: 36, velocity: 90.0 / 127.0 })]);

        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let mut damaged = sequence[..random.usize(1..=sequence.len())].to_vec();
            let place = random.usize(..damaged.len());
            damaged[place] = random.u8(..);
            assert!(read(&damaged).1.len() <= 2);
        }
    }
}
