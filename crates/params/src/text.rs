//! Values as text: what is shown, and the many ways in which people type them.

use super::choices::Choice;
use super::param::{Param, Range, Taper, Unit};
use crate::note::Note;

/// How much of a bad text an error repeats. Every ID and value is shorter.
const EXCERPT_CHARS: usize = 40;

/// Why an ID or a value was refused. Each displays as one line.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ParamError {
    /// No row has this ID.
    #[error("unknown parameter {:?}; the nearest is `{nearest}`", excerpt(id))]
    UnknownId {
        /// What was typed.
        id: String,
        /// The most similar ID in the table.
        nearest: &'static str,
    },
    /// The text is no value of this parameter, or lies outside its range.
    #[error("`{}` cannot be {:?}; it takes {}", param.id, excerpt(text), param.describe_range())]
    BadValue {
        /// The parameter.
        param: Box<Param>,
        /// What was typed.
        text: String,
    },
    /// A comma could be a decimal mark or a thousands mark, and both readings are in range.
    #[error("`{id}` = {:?} has two readings; use a point for decimals, and no mark for thousands", excerpt(text))]
    Ambiguous {
        /// The parameter's ID.
        id: &'static str,
        /// What was typed.
        text: String,
    },
}

/// The start of a text, to be repeated in an error.
pub fn excerpt(text: &str) -> String {
    text.char_indices().nth(EXCERPT_CHARS).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// The name that a mistyped one most likely meant.
pub fn nearest_name<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = &excerpt(typed);
    let likeness = |name: &str| strsim::jaro_winkler(typed, name) + strsim::normalized_damerau_levenshtein(typed, name);
    names.into_iter().min_by(|a, b| likeness(b).total_cmp(&likeness(a)))
}

impl Param {
    /// A value with its unit, rounded for display: `120 Hz`, `-9.0 dB`, `off`, `studio`.
    pub fn format(&self, value: f32) -> String {
        let value = self.clamp(value);
        let (min, max, taper) = match self.range {
            Range::Choice(words) => return words[value as usize].to_owned(),
            _ if self.is_off(value) => return self.off_word().to_owned(),
            Range::Number { min, max, taper, .. } => (min, max, taper),
        };
        // Three figures, judged after rounding so that 99.97 reads 100 and not 100.0.
        let decimals = match if taper == Taper::Log { value } else { max - min } {
            _ if self.unit == Unit::Coefficient => 6,
            _ if self.unit == Unit::Semitones => 2,
            99.95.. => 0,
            9.995.. => 1,
            _ => 2,
        };
        let scale = 10f32.powi(decimals as i32);
        let shown = (value * scale).round() / scale + 0.0;
        if self.is_off(shown) {
            return self.with_unit(&value.to_string());
        }
        let signed = matches!(self.unit, Unit::Decibels | Unit::Semitones);
        let sign = if signed && min < 0.0 && shown > 0.0 { "+" } else { "" };
        self.with_unit(&format!("{sign}{shown:.decimals$}"))
    }

    /// The allowed values in a few words: `30 to 1000 Hz`, `off, or -60 to 24 dB`, `live, studio or poly`.
    pub fn describe_range(&self) -> String {
        match self.range {
            Range::Choice([others @ .., last]) => format!("{} or {last}", others.join(", ")),
            Range::Choice([]) => String::new(),
            Range::Number { min, max, off, .. } => {
                let off = off.map(|_| format!("{}, or ", self.off_word())).unwrap_or_default();
                self.with_unit(&format!("{off}{min} to {max}"))
            }
        }
    }

    /// Reads a typed value such as `1.2k`, `120 Hz`, `-inf`, `1,5` or `E1`, and refuses one out of range.
    pub fn parse(&self, text: &str) -> Result<f32, ParamError> {
        let mut readings = self.readings(text);
        readings.retain(|value| self.admits(*value));
        match readings[..] {
            [value] => Ok(self.clamp(value)),
            [] => Err(ParamError::BadValue { param: Box::new(*self), text: text.to_owned() }),
            _ => Err(ParamError::Ambiguous { id: self.id, text: text.to_owned() }),
        }
    }

    /// As [`Self::parse`], but a number out of range goes to the nearest end, as it does on a knob.
    pub fn parse_clamped(&self, text: &str) -> Option<f32> {
        match self.parse(text) {
            Err(ParamError::BadValue { .. }) => self.readings(text).last().map(|value| self.clamp(*value)),
            parsed => parsed.ok(),
        }
    }

    /// The word for the value beyond its range.
    pub fn off_word(&self) -> &'static str {
        if self.unit == Unit::MidiNote { "any" } else { "off" }
    }

    fn with_unit(&self, number: &str) -> String {
        let space = if self.unit.symbol().is_empty() || self.unit == Unit::Degrees { "" } else { " " };
        format!("{number}{space}{}", self.unit.symbol())
    }

    fn admits(&self, value: f32) -> bool {
        match self.range {
            Range::Choice(_) => true,
            _ if self.unit == Unit::MidiNote && value.fract() != 0.0 => false,
            // A level can lie anywhere on the way down to silence; a detent is one exact value.
            Range::Number { min, max, off, .. } => {
                (min..=max).contains(&value) || off == Some(value) || (off == Some(min) && value < min)
            }
        }
    }

    /// Every value that the text could mean, in range or not.
    fn readings(&self, text: &str) -> Vec<f32> {
        let text = text.trim().to_lowercase().replace(['−', '–', '—', '‑'], "-");
        let off = match self.range {
            Range::Choice(words) => return choice_index(words, &text).map(|index| index as f32).into_iter().collect(),
            Range::Number { off, .. } => off,
        };
        let text: String = text.split_whitespace().collect();
        if let (Unit::Hertz, Some(note)) = (self.unit, Note::parse(&text)) {
            return vec![note.hz()];
        }
        let (number, scale) = split_unit(&text, self.unit);
        // Silence is `off` only where that lies at the bottom.
        let is_silence = matches!(number, "-inf" | "-infinity" | "-∞") && self.is_off(f32::NEG_INFINITY);
        if matches!(number, "off" | "false" | "no") || number == self.off_word() || is_silence {
            return off.into_iter().collect();
        }
        let as_thousands = has_thousands_comma(number).then(|| number.replace(',', ""));
        [Some(number.replace(',', ".")), as_thousands]
            .into_iter()
            .filter_map(|spelling| spelling?.parse::<f64>().ok())
            .map(|value| (value * scale) as f32)
            .filter(|value| value.is_finite())
            .collect()
    }
}

fn choice_index(words: &[&str], text: &str) -> Option<usize> {
    let word = match text {
        "true" | "yes" | "1" if words == bool::WORDS => "on",
        "false" | "no" | "0" if words == bool::WORDS => "off",
        _ => &text.replace([' ', '_'], "-"),
    };
    words.iter().position(|candidate| *candidate == word)
}

/// The number, and the factor that its suffix stands for.
fn split_unit(text: &str, unit: Unit) -> (&str, f64) {
    let suffixes: &[(&str, f64)] = match unit {
        Unit::None | Unit::MidiNote | Unit::Coefficient => &[],
        Unit::Hertz => &[("khz", 1e3), ("hz", 1.0), ("k", 1e3)],
        Unit::Decibels | Unit::DecibelsFullScale => &[("dbfs", 1.0), ("db", 1.0)],
        Unit::DecibelsPerDecibel => &[("db/db", 1.0)],
        Unit::Percent => &[("%", 1.0)],
        Unit::Milliseconds => &[("ms", 1.0), ("sec", 1e3), ("s", 1e3), ("k", 1e3)],
        Unit::Degrees => &[("°", 1.0), ("degrees", 1.0), ("deg", 1.0)],
        Unit::Semitones => &[("semitones", 1.0), ("st", 1.0), ("cents", 0.01), ("oct", 12.0), ("ct", 0.01)],
    };
    suffixes.iter().find_map(|(suffix, scale)| Some((text.strip_suffix(suffix)?, *scale))).unwrap_or((text, 1.0))
}

/// True for `1,200` and `1,200.5`; false for `1,5` and `0,707`.
fn has_thousands_comma(number: &str) -> bool {
    let whole = number.trim_start_matches(['+', '-']).split('.').next().unwrap_or_default();
    whole.split_once(',').is_some_and(|(high, low)| (1..=3).contains(&high.len()) && high != "0" && low.len() == 3)
}
