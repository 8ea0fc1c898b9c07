//! One piece of metadata, as the bytes that a file held.

/// A chunk's four letters. A FLAC block's are three zeros and its type.
pub(crate) type ChunkId = [u8; 4];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Chunk {
    pub id: ChunkId,
    pub body: Vec<u8>,
    pub follows_audio: bool,
}

/// FLAC's types of block.
pub(crate) mod flac_block {
    use super::ChunkId;

    pub const STREAM_INFO: ChunkId = [0, 0, 0, 0];
    pub const PADDING: ChunkId = [0, 0, 0, 1];
    pub const APPLICATION: ChunkId = [0, 0, 0, 2];
    pub const SEEK_TABLE: ChunkId = [0, 0, 0, 3];
    pub const COMMENT: ChunkId = [0, 0, 0, 4];
    pub const CUE_SHEET: ChunkId = [0, 0, 0, 5];
    pub const PICTURE: ChunkId = [0, 0, 0, 6];

    /// A block states its size in three bytes.
    pub const MAX_BYTES: usize = (1 << 24) - 1;
}

/// What the user knows a chunk as.
pub(crate) fn name(chunk: &Chunk) -> String {
    let meaning = match &chunk.id {
        &flac_block::COMMENT => return "tags".to_owned(),
        &flac_block::PICTURE => return "pictures".to_owned(),
        &flac_block::CUE_SHEET => return "the cue sheet".to_owned(),
        [0, 0, 0, _] => return "other programs' data".to_owned(),
        b"smpl" | b"INST" => "loop points and root note",
        b"inst" => "root note and key range",
        b"acid" | b"basc" => "tempo and key",
        b"cue " | b"MARK" | b"r64m" | b"regn" | b"tlst" => "markers",
        b"strc" | b"trns" => "slices",
        b"iXML" => "recording notes and sync points",
        b"_PMX" => "Adobe's markers and tags",
        b"ResU" => "Logic's tempo map",
        b"CHAN" => "the speaker layout",
        b"bext" => "broadcast details",
        b"LIST" if chunk.body.starts_with(b"adtl") => "marker names",
        b"LIST" | b"id3 " | b"ID3 " | b"NAME" | b"AUTH" | b"ANNO" | b"COMT" | b"(c) " => "tags",
        _ => "other data",
    };
    format!("{meaning} ({})", chunk.id.trim_ascii_end().escape_ascii())
}
