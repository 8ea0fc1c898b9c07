//! The start of a MIDI note, whichever format brings it.

const HIGHEST_KEY: u8 = 127;

/// A key that has been struck, on any channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    /// From 0 to 127, where 60 is middle C.
    pub key: u8,
    /// From 0 to 1.
    pub velocity: f32,
}

impl Note {
    /// From a VST3's or a CLAP's event, unless that names no key or no velocity.
    pub(crate) fn new(key: i16, velocity: f32) -> Option<Self> {
        let key = u8::try_from(key).ok().filter(|key| *key <= HIGHEST_KEY && !velocity.is_nan())?;
        Some(Self { key, velocity: velocity.clamp(0.0, 1.0) })
    }

    /// From a message of MIDI 1, in which a velocity of zero ends a note.
    pub fn from_midi(message: &[u8]) -> Option<Self> {
        match *message {
            [0x90..=0x9f, key, velocity @ 1..=0x7f] => Self::new(key.into(), f32::from(velocity) / 127.0),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_struck_key_is_a_note() {
        assert_eq!(Note::from_midi(&[0x9f, 127, 127]), Some(Note { key: 127, velocity: 1.0 }));
        for message in [&[0x90, 36, 0][..], &[0x80, 36, 64], &[0x90, 128, 64], &[0x90, 36, 128], &[0x90, 36]] {
            assert_eq!(Note::from_midi(message), None, "{message:?}");
        }
        assert_eq!([Note::new(-1, 1.0), Note::new(128, 1.0), Note::new(36, f32::NAN)], [None; 3]);
        assert_eq!(Note::new(0, 7.0), Some(Note { key: 0, velocity: 1.0 }));
    }
}
