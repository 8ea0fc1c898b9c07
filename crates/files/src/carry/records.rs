//! Taking chunks apart, and making them.

use crate::bytes::Order;
use crate::chunk::{Chunk, ChunkId};

/// Removes the first chunk with this ID whose body starts so, and returns the rest of its body.
pub fn take(chunks: &mut Vec<Chunk>, id: &ChunkId, start: &[u8]) -> Option<Vec<u8>> {
    let index = chunks.iter().position(|chunk| chunk.id == *id && chunk.body.starts_with(start))?;
    Some(chunks.remove(index).body.split_off(start.len()))
}

/// A chunk that goes after the audio, where even the simplest reader is not troubled by it.
pub fn chunk(id: &ChunkId, body: Vec<u8>) -> Chunk {
    Chunk { id: *id, body, follows_audio: true }
}

/// The numbers of a record's fields, of which those past its end are zero.
pub fn numbers<const N: usize>(record: &[u8], order: Order, width: usize) -> [u64; N] {
    std::array::from_fn(|index| order.get(record, index * width, width).unwrap_or(0))
}
