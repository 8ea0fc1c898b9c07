//! Reading a preset, which is flat TOML.

use std::collections::BTreeMap;

use toml::{Spanned, Value};

use super::sound::{Preset, VERSION};
use crate::{ParamError, ParamId, Values, excerpt};

/// Why a preset was refused. Each displays as one line.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PresetError {
    /// A later release wrote it.
    #[error("it is a version {0} preset, and this release reads version {VERSION}; update Fundament")]
    NewerVersion(u64),
    /// There is nothing in it but comments.
    #[error("it holds no settings")]
    Empty,
    /// Its bytes are not text in an encoding that is read.
    #[error("line {0}: it is not UTF-8 text; save the file as UTF-8")]
    Encoding(usize),
    /// It breaks the rules of TOML.
    #[error("line {line}: {cause}, in {found:?}; write `id = 1.5` or `id = \"text\"`")]
    NotToml {
        /// The line, counted from 1.
        line: usize,
        /// The rule that it breaks.
        cause: String,
        /// How it starts.
        found: String,
    },
    /// A line is TOML, but has no meaning in a preset.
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
    /// Reads a file's content, in UTF-8 or in the encoding that its byte-order mark names.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, PresetError> {
        let (text, _, is_malformed) = encoding_rs::UTF_8.decode(bytes);
        // UTF-16 without a mark is valid UTF-8 that is full of zeros.
        match text.find(|letter| letter == '\0' || is_malformed && letter == char::REPLACEMENT_CHARACTER) {
            Some(offset) => Err(PresetError::Encoding(line_at(&text, offset))),
            None => Self::parse(&text),
        }
    }

    /// Reads a preset's text. A missing ID takes its default, and an unknown one is an error.
    pub fn parse(text: &str) -> Result<Self, PresetError> {
        let table: BTreeMap<Spanned<String>, Value> = toml::from_str(text).map_err(|error| not_toml(text, &error))?;
        let mut entries = Vec::from_iter(table);
        if entries.is_empty() {
            return Err(PresetError::Empty);
        }
        // The version comes first wherever it stands, because a newer one explains every other error.
        let is_version = |key: &Spanned<String>| key.get_ref().eq_ignore_ascii_case("version");
        entries.sort_by_key(|(key, _)| (!is_version(key), key.span().start));

        let (mut values, mut seen) = (Values::default(), Vec::new());
        for (key, value) in entries {
            let (line, before) = (line_at(text, key.span().start), values);
            let typed = match value {
                Value::String(words) => words,
                Value::Float(number) => number.to_string(),
                Value::Table(_) => {
                    return Err(syntax(line, "values at the top level, with no [section]", key.get_ref()));
                }
                other => other.to_string(),
            };
            if is_version(&key) {
                check_version(line, &typed)?;
                continue;
            }
            let id: P = values.set_text(key.get_ref(), &typed).map_err(|cause| PresetError::Param { line, cause })?;
            if !id.param().in_preset {
                return Err(PresetError::NotInPreset { line, id: id.param().id });
            }
            if seen.contains(&id) && values != before {
                return Err(PresetError::Repeated { line, id: id.param().id });
            }
            seen.push(id);
        }
        Ok(Self { description: leading_comment(text).to_owned(), values })
    }
}

/// The first line of the comment that a text starts with.
pub(super) fn leading_comment(text: &str) -> &str {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines
        .map_while(|line| line.strip_prefix('#'))
        .map(str::trim)
        .find(|comment| !comment.is_empty())
        .unwrap_or_default()
}

fn check_version(line: usize, typed: &str) -> Result<(), PresetError> {
    match typed.parse() {
        Ok(1..=VERSION) => Ok(()),
        Ok(newer) if newer > VERSION => Err(PresetError::NewerVersion(newer)),
        _ => Err(syntax(line, "a version from 1 up", typed)),
    }
}

/// The line that a byte is on, counted from 1.
fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
}

fn not_toml(text: &str, error: &toml::de::Error) -> PresetError {
    let line = line_at(text, error.span().map_or(0, |span| span.start));
    let found = excerpt(text.lines().nth(line - 1).unwrap_or_default());
    // What follows the cause is a list of the parser's tokens.
    let cause = error.message().split(", expected").next().unwrap_or_default().to_owned();
    PresetError::NotToml { line, cause, found }
}

fn syntax(line: usize, expected: &'static str, text: &str) -> PresetError {
    PresetError::Syntax { line, expected, found: excerpt(text) }
}
