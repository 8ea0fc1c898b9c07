//! FLAC's block of Vorbis comments: the encoder's name, and then a counted list of `KEY=value`.

use crate::bytes::Order;

#[derive(Default)]
pub(crate) struct Comments {
    encoder: Vec<u8>,
    pub list: Vec<Vec<u8>>,
}

impl Comments {
    pub fn parse(mut body: &[u8]) -> Option<Self> {
        let encoder = Order::Little.take_counted(&mut body)?.to_vec();
        let count = Order::Little.get(body, 0, 4)?;
        body = &body[4..];
        let list = (0..count).map(|_| Some(Order::Little.take_counted(&mut body)?.to_vec())).collect::<Option<_>>()?;
        Some(Self { encoder, list })
    }

    /// Changes the list in a block, which stays as it is if it is malformed or the list comes back the same.
    pub fn edit(body: &mut Vec<u8>, change: impl FnOnce(&mut Vec<Vec<u8>>)) {
        let Some(mut comments) = Self::parse(body) else { return };
        let before = comments.list.clone();
        change(&mut comments.list);
        if comments.list != before {
            *body = comments.to_bytes();
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let count = Order::Little.pack(&[(self.list.len() as u64, 4)]);
        let list = self.list.iter().flat_map(|comment| Order::Little.counted(comment));
        Order::Little.counted(&self.encoder).into_iter().chain(count).chain(list).collect()
    }
}

/// A comment's key and value.
pub(crate) fn split(comment: &[u8]) -> Option<(&str, &[u8])> {
    let at = comment.iter().position(|byte| *byte == b'=')?;
    Some((str::from_utf8(&comment[..at]).ok()?, &comment[at + 1..]))
}
