//! Sony's Wave64: WAV's own chunks, each named by a GUID that starts with its four letters, and with a 64-bit size.

use crate::bytes::Order;
use crate::decoder::Audio;
use crate::error::{Error, Warning, Warnings};
use crate::limits::MAX_CHUNKS;
use crate::metadata::Metadata;
use crate::source::Source;
use crate::{container, wav};

const FORM_BYTES: u64 = 40;
/// A chunk's size counts this header too.
const HEADER_BYTES: u64 = 24;

pub(crate) fn open(file: &Source, warnings: &mut Warnings) -> Result<(Audio, Metadata), Error> {
    let (mut contents, mut metadata, mut rest) =
        (container::Contents::default(), Metadata::default(), file.after(FORM_BYTES));
    for _ in 0..MAX_CHUNKS {
        let header = rest.peek(HEADER_BYTES)?;
        let Some(size) = Order::Little.get(&header, 16, 8) else { break };
        // A writer that could not go back leaves a size that is too small or too large to be one.
        let is_open = !(HEADER_BYTES..1 << 62).contains(&size);
        let size = if is_open { rest.len() } else { size };
        let body = rest.first(size).after(HEADER_BYTES);
        match &header[..4] {
            b"fmt " => contents.format = Some(body.peek(container::FORMAT_BYTES)?),
            b"fact" => contents.stated_frames = Order::Little.get(&body.peek(4)?, 0, 4),
            b"data" => {
                if size > rest.len() {
                    warnings.add(Warning::CutShort);
                }
                (contents.audio, contents.is_streamed) = (Some(body), is_open);
            }
            b"junk" | b"levl" | [0, 0, 0, 0] => {}
            b"bext" => metadata.details.lose("broadcast details (bext)"),
            _ => metadata.details.lose("markers or tags (Wave64)"),
        }
        rest = rest.after(size.next_multiple_of(8));
    }
    Ok((wav::audio(contents, Order::Little, &mut metadata.dialect, warnings)?, metadata))
}
