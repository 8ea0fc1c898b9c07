//! Integer samples of any width and byte order, to and from the high bytes of 32-bit words.
//!
//! One byte shuffle converts four samples. Taken one by one, samples of three bytes load and store slowly.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i32x4, u8x16};

use crate::bytes::Order;

const VECTOR_BYTES: usize = 16;
const WORD_BYTES: usize = 4;
const GROUP: usize = VECTOR_BYTES / WORD_BYTES;
/// A shuffle gives zero for an index past its vector.
const NO_BYTE: u8 = 0x80;

/// Where a byte of some samples belongs among their little-endian words.
fn place_in_words(byte: usize, width: usize, order: Order) -> usize {
    let (sample, within) = (byte / width, byte % width);
    WORD_BYTES * sample + if order == Order::Big { WORD_BYTES - 1 - within } else { WORD_BYTES - width + within }
}

/// Replaces `words` by the samples in `bytes`, which it uses up.
pub(crate) fn unpack(bytes: &mut Vec<u8>, width: usize, order: Order, words: &mut Vec<i32>) {
    let mut shuffle = [NO_BYTE; VECTOR_BYTES];
    (0..GROUP * width).for_each(|byte| shuffle[place_in_words(byte, width, order)] = byte as u8);
    let count = bytes.len() / width;
    words.resize(count.next_multiple_of(GROUP), 0);
    // A whole vector is read for the last group too.
    bytes.resize(words.len() * width + VECTOR_BYTES, 0);
    let (bytes, groups) = (&bytes[..], words.as_chunks_mut::<GROUP>().0);
    dispatch!(Level::new(), simd => {
        let shuffle = u8x16::load_array(simd, shuffle);
        for (index, group) in groups.iter_mut().enumerate() {
            let packed = u8x16::from_slice(simd, &bytes[index * GROUP * width..][..VECTOR_BYTES]);
            *group = packed.swizzle_dyn_precise(shuffle).bitcast::<i32x4<_>>().to_array().map(i32::from_le);
        }
    });
    words.truncate(count);
}

/// Replaces `bytes` by the samples in `words`, which it uses up.
pub(crate) fn pack(words: &mut Vec<i32>, width: usize, order: Order, bytes: &mut Vec<u8>) {
    let mut shuffle = [NO_BYTE; VECTOR_BYTES];
    (0..GROUP * width).for_each(|byte| shuffle[byte] = place_in_words(byte, width, order) as u8);
    let count = words.len();
    words.resize(count.next_multiple_of(GROUP), 0);
    // A whole vector is written for each group, and the next group overwrites its spare end.
    bytes.resize(words.len() * width + VECTOR_BYTES, 0);
    let (groups, room) = (words.as_chunks::<GROUP>().0, &mut bytes[..]);
    dispatch!(Level::new(), simd => {
        let shuffle = u8x16::load_array(simd, shuffle);
        for (index, group) in groups.iter().enumerate() {
            let packed = i32x4::load_array(simd, group.map(i32::to_le)).bitcast::<u8x16<_>>().swizzle_dyn_precise(shuffle);
            packed.store_slice(&mut room[index * GROUP * width..][..VECTOR_BYTES]);
        }
    });
    bytes.truncate(count * width);
}
