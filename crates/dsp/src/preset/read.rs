//! Reading a preset as a person typed it.
//!
//! A preset is flat, so each line is read by itself: as TOML where it is that, and as `id = bare words` otherwise.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::sound::{Preset, VERSION};
use crate::params::{ParamError, ParamId, Values, excerpt};

/// Straight quotes, and the curly ones that word processors put in their place.
const QUOTES: [char; 9] = ['"', '\'', '“', '”', '„', '‘', '’', '«', '»'];

/// Why a preset was refused. Each displays as one line.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PresetError {
    /// A later release wrote it.
    #[error("it is a version {0} preset, and this release reads version {VERSION}; update Fundament")]
    NewerVersion(u64),
    /// There is nothing in it but comments.
    #[error("it holds no settings")]
    Empty,
    /// A line is not an ID and a value.
    #[error("line {line}: expected {expected}, and found {found:?}")]
    Syntax {
        /// The line, counted from 1.
        line: usize,
        /// The form that it should have.
        expected: &'static str,
        /// How it starts.
        found: String,
    },
    /// An ID is unknown, or its value is not allowed.
    #[error("line {line}: {cause}")]
    Param {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong with it.
        cause: ParamError,
    },
    /// An ID has two different values.
    #[error("line {line}: `{id}` already has another value")]
    Repeated {
        /// The second line, counted from 1.
        line: usize,
        /// The parameter's ID.
        id: &'static str,
    },
    /// It sets a monitoring control.
    #[error("line {line}: `{id}` is not part of a preset; remove the line")]
    NotInPreset {
        /// The line, counted from 1.
        line: usize,
        /// The parameter's ID.
        id: &'static str,
    },
}

impl<P: ParamId> Preset<P> {
    /// Reads a file's content, in UTF-8, UTF-16 or one of Windows's code pages.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, PresetError> {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        Self::parse(&detector.guess(None, Utf8Detection::Allow).decode(bytes).0)
    }

    /// Reads a preset's text. A missing ID takes its default, and an unknown one is an error.
    pub fn parse(text: &str) -> Result<Self, PresetError> {
        // Zeros are padding, or all that sets UTF-16 without a byte-order mark apart.
        let text = text.replace('\0', "").replace("\r\n", "\n").replace('\r', "\n");
        let lines = (1..).zip(text.lines().map(trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        let entries: Vec<_> = lines.map(|(number, line)| Entry::read(number, line)).collect();
        if entries.is_empty() {
            return Err(PresetError::Empty);
        }
        // The version comes first wherever it stands, because a newer one explains every other error.
        entries.iter().flatten().filter(|entry| entry.is_version()).try_for_each(Entry::check_version)?;

        let (mut values, mut seen) = (Values::default(), Vec::new());
        for entry in entries {
            let entry = entry?;
            if entry.is_version() {
                continue;
            }
            let (line, before) = (entry.line, values);
            let id: P = values.set_text(entry.key, &entry.value).map_err(|cause| PresetError::Param { line, cause })?;
            if !id.param().in_preset {
                return Err(PresetError::NotInPreset { line, id: id.param().id });
            }
            if seen.contains(&id) && values != before {
                return Err(PresetError::Repeated { line, id: id.param().id });
            }
            seen.push(id);
        }
        Ok(Self { description: leading_comment(&text).to_owned(), values })
    }
}

/// The first line of the comment that a text starts with.
pub(super) fn leading_comment(text: &str) -> &str {
    let comments = text.lines().map(trim).filter(|line| !line.is_empty()).map_while(|line| line.strip_prefix('#'));
    comments.map(str::trim).find(|comment| !comment.is_empty()).unwrap_or_default()
}

struct Entry<'a> {
    line: usize,
    key: &'a str,
    value: String,
}

impl<'a> Entry<'a> {
    fn read(line: usize, text: &'a str) -> Result<Self, PresetError> {
        match text.split_once('=') {
            _ if text.starts_with('[') => Err(syntax(line, "values at the top level, with no [section]", text)),
            Some((key, value)) => Ok(Self { line, key: unquote(key), value: value_text(value) }),
            None => Err(syntax(line, "`id = value`", text)),
        }
    }

    fn is_version(&self) -> bool {
        self.key.eq_ignore_ascii_case("version")
    }

    fn check_version(&self) -> Result<(), PresetError> {
        match self.value.parse() {
            Ok(1..=VERSION) => Ok(()),
            Ok(newer) if newer > VERSION => Err(PresetError::NewerVersion(newer)),
            _ => Err(syntax(self.line, "a version from 1 up", &self.value)),
        }
    }
}

fn syntax(line: usize, expected: &'static str, text: &str) -> PresetError {
    PresetError::Syntax { line, expected, found: excerpt(text) }
}

/// What follows an equals sign, without quotes or comment.
fn value_text(text: &str) -> String {
    let table = format!("value = {text}").parse::<toml::Table>().ok();
    match table.and_then(|mut table| table.remove("value")) {
        Some(toml::Value::String(words)) => words,
        Some(toml::Value::Integer(number)) => number.to_string(),
        Some(toml::Value::Float(number)) => number.to_string(),
        _ => unquote(&text[..comment_start(text)]).to_owned(),
    }
}

/// The first `#` that is not the sharp of a note name such as `F#1`.
fn comment_start(text: &str) -> usize {
    let is_sharp = |at: usize| matches!(unquote(&text[..at]).as_bytes(), [b'a'..=b'g' | b'A'..=b'G']);
    text.match_indices('#').map(|(at, _)| at).find(|at| !is_sharp(*at)).unwrap_or(text.len())
}

fn unquote(text: &str) -> &str {
    trim(trim(text).trim_matches(QUOTES))
}

/// Also drops a byte-order mark, a zero-width space and the end-of-file mark of DOS.
fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'))
}
