//! AAC with no container (ADTS), and telling HE-AAC from the plain AAC that it wraps.

use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;
use symphonia::core::packet::Packet;

use super::frames::{Frames, Header, Syntax};
use super::track::Track;
use super::{Packets, Piece, Stream};
use crate::bytes::Order;
use crate::error::{Error, Warnings};
use crate::source::Source;

const RATES_HZ: [u32; 13] =
    [96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8_000, 7_350];
const PACKET_FRAMES: u64 = 1024;
/// The three bits that start an element of a packet: a filling, and the end.
const FILL: usize = 6;
const END: usize = 7;

pub(super) fn not_plain() -> Error {
    Error::Unsupported("HE-AAC, or any other AAC than AAC-LC in mono or stereo,".to_owned())
}

fn header(bytes: &[u8]) -> Option<Header> {
    let [0xff, 0xf0 | 0xf1 | 0xf8 | 0xf9, format, high, middle, low, last, ..] = *bytes else { return None };
    let header = Header {
        bytes: usize::from(high & 3) << 11 | usize::from(middle) << 3 | usize::from(low >> 5),
        frames: PACKET_FRAMES * u64::from(1 + (last & 3)),
        rate_hz: *RATES_HZ.get(usize::from(format >> 2 & 15))?,
        channels: (format & 1) << 2 | high >> 6,
        coding: 1 + (format >> 6),
    };
    (header.bytes > header_bytes(bytes)).then_some(header)
}

/// It is longer with a checksum.
fn header_bytes(frame: &[u8]) -> usize {
    if frame[1] & 1 == 0 { 9 } else { 7 }
}

/// Any file can start like one frame by chance, so a second has to follow it.
pub(crate) fn starts_adts(bytes: &[u8]) -> bool {
    header(bytes).and_then(|first| header(bytes.get(first.bytes..)?)).is_some()
}

pub(super) fn open_adts(stream: Source) -> Result<Stream, Error> {
    let frames = Frames::new(Syntax(header), stream);
    let (first, _) = frames.clone().next(&mut Warnings::default())?.ok_or(Error::NoSamples)?;
    let rate_index = RATES_HZ.iter().position(|rate_hz| *rate_hz == first.rate_hz).unwrap_or(0) as u64;
    // The same facts, in the form that a container has them in.
    let config = u64::from(first.coding) << 11 | rate_index << 7 | u64::from(first.channels) << 3;
    let mut params = AudioCodecParameters::new();
    params.for_codec(CODEC_ID_AAC).with_extra_data(Order::Big.pack(&[(config, 2)]).into());
    Ok((Track::new(&params)?, Box::new(Adts { frames, first })))
}

struct Adts {
    frames: Frames,
    first: Header,
}

impl Packets for Adts {
    fn next(&mut self, _: &mut Track, warnings: &mut Warnings) -> Result<Option<Piece>, Error> {
        let Some((header, frame)) = self.frames.next(warnings)? else { return Ok(None) };
        let format = |header: Header| (header.coding, header.rate_hz, header.channels);
        if format(header) != format(self.first) {
            return Err(Error::changing_format());
        } else if header.frames != PACKET_FRAMES {
            return Err(Error::Unsupported("AAC with several packets in a frame".to_owned()));
        }
        let Some(frame) = frame else { return Ok(Some(Piece::Lost(PACKET_FRAMES))) };
        let frame = frame.peek(u64::MAX)?;
        Ok(Some(Piece::Packet(Packet::new(0, 0.into(), PACKET_FRAMES.into(), &frame[header_bytes(&frame)..]))))
    }
}

/// Watches for HE-AAC whose header calls it plain AAC at half the rate. The decoder would drop its top octave.
#[derive(Default)]
pub(super) struct HighBandWatch {
    /// How many packets in a row have seemed to hold a high band.
    streak: u32,
    last_packet: Vec<u8>,
}

impl HighBandWatch {
    /// About one packet of plain AAC in fifty seems to by chance.
    const CONVINCING_PACKETS: u32 = 8;

    pub fn check(&mut self, packet: &[u8]) -> Result<(), Error> {
        // Silence is one packet over and over, which is only one chance.
        if packet == self.last_packet {
            return Ok(());
        }
        packet.clone_into(&mut self.last_packet);
        let last = packet.iter().rposition(|byte| *byte != 0);
        let end_at = last.and_then(|last| (8 * last + 5).checked_sub(packet[last].trailing_zeros() as usize));
        let is_found = end_at.is_some_and(|at| bits(packet, at, 3) == END && high_band_ends_at(packet, at, 2));
        self.streak = if is_found { self.streak + 1 } else { 0 };
        if self.streak < Self::CONVINCING_PACKETS { Ok(()) } else { Err(not_plain()) }
    }
}

/// Whether a filling with spectral band replication (ISO 14496-3, table 4.11) ends at this bit, or ahead of a few
/// fillings of padding that do. Only the decoder could find it from the front.
fn high_band_ends_at(packet: &[u8], end_at: usize, paddings: u32) -> bool {
    (0..270).any(|payload_bytes| {
        // A length of 15 or more takes another byte.
        let (length, length_bits) =
            if payload_bytes < 15 { (payload_bytes, 4) } else { (15 << 8 | (payload_bytes - 14), 12) };
        let Some(start) = end_at.checked_sub(3 + length_bits + 8 * payload_bytes) else { return false };
        bits(packet, start, 3) == FILL
            && bits(packet, start + 3, length_bits) == length
            && match if payload_bytes == 0 { 0 } else { bits(packet, start + 3 + length_bits, 4) } {
                13 | 14 => true,
                0 | 1 => paddings > 0 && high_band_ends_at(packet, start, paddings - 1),
                _ => false,
            }
    })
}

fn bits(bytes: &[u8], at: usize, count: usize) -> usize {
    (at..at + count).fold(0, |number, at| number << 1 | usize::from(bytes[at / 8] >> (7 - at % 8) & 1))
}
