//! What messages call a file.

use std::path::Path;

/// A path as text. Bytes that are no UTF-8 are spelled out, so that no two files get one name.
pub fn name_of(path: &Path) -> String {
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}
