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
        let NoteName { step, octave } = NoteName::parse(name)?;
        Some(Self { number: 12 * (octave? + 1) + step, cents: 0.0 })
    }

    /// Its number, cents included.
    pub fn semitones(self) -> f32 {
        self.number as f32 + self.cents / 100.0
    }

    /// The pitch, cents included.
    pub fn hz(self) -> f32 {
        A4_HZ * ((self.semitones() - A4_NUMBER) / 12.0).exp2()
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", NAMES[self.number.rem_euclid(12) as usize], self.number.div_euclid(12) - 1)
    }
}

/// A note as people name it, with or without its octave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoteName {
    /// How many semitones it lies above C.
    pub step: i32,
    /// Its octave, unless any will do.
    pub octave: Option<i32>,
}

impl NoteName {
    /// Reads a name such as `F`, `g#`, `Bb` or `E1`.
    pub fn parse(name: &str) -> Option<Self> {
        let (letter, rest) = name.trim().split_at_checked(1)?;
        let natural = NAMES.iter().position(|name| name.eq_ignore_ascii_case(letter))? as i32;
        let (shift, octave) = match (rest.strip_prefix(['#', '♯']), rest.strip_prefix(['b', 'B', '♭'])) {
            (Some(octave), _) => (1, octave),
            (_, Some(octave)) => (-1, octave),
            _ => (0, rest),
        };
        let octave = if octave.is_empty() { None } else { Some(octave.trim().parse::<i8>().ok()?.into()) };
        Some(Self { step: natural + shift, octave })
    }

    /// The note of this name that lies nearest to another.
    pub fn nearest_to(self, other: Note) -> Note {
        let nearest_octave = ((other.semitones() - self.step as f32) / 12.0).round() as i32 - 1;
        Note { number: 12 * (self.octave.unwrap_or(nearest_octave) + 1) + self.step, cents: 0.0 }
    }
}

impl fmt::Display for NoteName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.octave {
            Some(octave) => Note { number: 12 * (octave + 1) + self.step, cents: 0.0 }.fmt(f),
            None => f.write_str(NAMES[self.step.rem_euclid(12) as usize]),
        }
    }
}
