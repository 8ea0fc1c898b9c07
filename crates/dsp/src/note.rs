//! Note names in scientific pitch notation: A4 is 440 Hz, and a bass guitar's lowest string is E1.

use std::fmt;

const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
const A4_HZ: f32 = 440.0;
const A4_NUMBER: f32 = 69.0;

/// The equal-tempered note nearest to a pitch. It displays as its name, such as `A#1`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    /// MIDI note number.
    pub number: i32,
    /// How far the pitch lies above the note, from −50 to 50.
    pub cents: f32,
}

impl Note {
    /// The note nearest to a frequency, which must be positive and finite.
    pub fn nearest(hz: f32) -> Option<Self> {
        let exact = A4_NUMBER + 12.0 * (hz / A4_HZ).log2();
        exact.is_finite().then(|| Self { number: exact.round() as i32, cents: 100.0 * (exact - exact.round()) })
    }

    /// Reads a name such as `E1`, `f#2`, `Bb0` or `C♯-1`.
    pub fn parse(name: &str) -> Option<Self> {
        let (letter, rest) = name.trim().split_at_checked(1)?;
        let natural = NAMES.iter().position(|name| name.eq_ignore_ascii_case(letter))? as i32;
        let (shift, octave) = match (rest.strip_prefix(['#', '♯']), rest.strip_prefix(['b', 'B', '♭'])) {
            (Some(octave), _) => (1, octave),
            (_, Some(octave)) => (-1, octave),
            _ => (0, rest),
        };
        let octave = i32::from(octave.trim().parse::<i8>().ok()?);
        Some(Self { number: 12 * (octave + 1) + natural + shift, cents: 0.0 })
    }

    /// The pitch, cents included.
    pub fn hz(self) -> f32 {
        A4_HZ * ((self.number as f32 + self.cents / 100.0 - A4_NUMBER) / 12.0).exp2()
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", NAMES[self.number.rem_euclid(12) as usize], self.number.div_euclid(12) - 1)
    }
}
