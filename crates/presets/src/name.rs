//! A preset's name, and the file name that stands for it on Linux, Windows and macOS alike.

use percent_encoding::{percent_decode_str, percent_encode_byte};
use unicode_normalization::UnicodeNormalization;

use crate::error::Error;

const EXTENSION: &str = ".toml";
/// The limit of the usual file systems.
const MAX_FILE_NAME_BYTES: usize = 255;
const FORBIDDEN: &str = r#"/\:*?"<>|"#;

/// Whether two names mean one preset.
///
/// Windows and macOS ignore letter case, and macOS ignores how an accent is composed. Ignoring both everywhere lets
/// a folder be copied between systems.
pub fn same_name(a: &str, b: &str) -> bool {
    sort_key(a) == sort_key(b)
}

pub(crate) fn sort_key(name: &str) -> String {
    name.trim().to_lowercase().nfd().collect()
}

/// The name with `%XX` in place of whatever a file system would refuse, hide or take for a path.
pub(crate) fn to_file_name(name: &str) -> Result<String, Error> {
    let name: String = name.trim().nfc().collect();
    if name.is_empty() {
        return Err(Error::EmptyName);
    }
    let mut file_name = String::new();
    for (at, letter) in name.char_indices() {
        let looks_escaped =
            matches!(name.as_bytes()[at..], [b'%', a, b, ..] if [a, b].iter().all(u8::is_ascii_hexdigit));
        let starts_badly = at == 0 && (letter == '.' || is_windows_device(&name));
        if looks_escaped || starts_badly || letter.is_control() || FORBIDDEN.contains(letter) {
            file_name.extend(letter.to_string().bytes().map(percent_encode_byte));
        } else {
            file_name.push(letter);
        }
    }
    file_name += EXTENSION;
    if file_name.len() > MAX_FILE_NAME_BYTES { Err(Error::LongName) } else { Ok(file_name) }
}

/// The name that a file stands for, unless it is hidden or no preset.
pub(crate) fn from_file_name(file_name: &str) -> Option<String> {
    let (stem, extension) = file_name.split_at_checked(file_name.len().checked_sub(EXTENSION.len())?)?;
    let name = percent_decode_str(stem).decode_utf8().unwrap_or(stem.into());
    (extension.eq_ignore_ascii_case(EXTENSION) && !file_name.starts_with('.')).then(|| name.nfc().collect())
}

/// Windows opens a device for `NUL` or `COM1`, whatever follows a dot.
fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    matches!(&*stem, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || port.is_some_and(|number| number.chars().count() == 1 && number.chars().all(char::is_numeric))
}
