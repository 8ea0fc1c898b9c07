//! Apple's Core Audio Format.

use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_ALAC};
use symphonia::core::io::BufReader;
use symphonia::core::packet::Packet;
use symphonia_common::mpeg::formats::{ESDescriptor, ObjectDescriptor, read_object_descriptor_header};

use super::track::{Span, Track};
use super::{Packets, Piece, adpcm, decoded, mpeg};
use crate::bytes::Order;
use crate::coding::Coding;
use crate::core_audio;
use crate::decoder::Audio;
use crate::details::Details;
use crate::error::{Error, Warning, Warnings};
use crate::format::{Format, SampleType};
use crate::limits::MAX_CHUNKS;
use crate::metadata::{Metadata, read_limited};
use crate::pcm::PcmDecoder;
use crate::source::Source;

const FILE_HEADER_BYTES: u64 = 8;
const CHUNK_HEADER_BYTES: u64 = 12;
/// The size of an audio chunk that runs to the end of the file.
const OPEN_ENDED: u64 = u64::MAX;
const DESCRIPTION_BYTES: usize = 32;
/// A packet table starts with its counts of packets, of valid frames, and of the frames before and after those.
const TABLE_HEADER_BYTES: usize = 24;
/// The flags of uncompressed audio.
const IS_FLOAT: u64 = 1;
const IS_LITTLE_ENDIAN: u64 = 2;

/// The chunks that make the sound. One that the file lacks is empty.
#[derive(Default)]
struct Chunks {
    description: Vec<u8>,
    layout: Vec<u8>,
    cookie: Vec<u8>,
    table: Vec<u8>,
    audio: Option<Source>,
}

struct Description {
    rate_hz: f64,
    coding: [u8; 4],
    flags: u64,
    /// These two are zero where the packet table has them for each packet.
    packet_bytes: u64,
    packet_frames: u64,
    channels: usize,
    bits: u64,
}

impl Description {
    fn read(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() < DESCRIPTION_BYTES {
            return Err(Error::damaged("it has no `desc` chunk"));
        }
        let field = |at, width| Order::Big.get(bytes, at, width).unwrap_or(0);
        Ok(Self {
            rate_hz: f64::from_bits(field(0, 8)),
            coding: (field(8, 4) as u32).to_be_bytes(),
            flags: field(12, 4),
            packet_bytes: field(16, 4),
            packet_frames: field(20, 4),
            channels: field(24, 4) as usize,
            bits: field(28, 4),
        })
    }

    fn uncompressed(&self, samples: &Source) -> Result<Audio, Error> {
        let width = Format::new(self.rate_hz, self.channels, SampleType::Int(16))
            .map(|format| (self.packet_bytes / self.packet_frames.max(1)) as usize / format.channels)?;
        let coding = match (&self.coding, self.flags & IS_FLOAT != 0, width) {
            (b"ulaw", ..) => Coding::MuLaw,
            (b"alaw", ..) => Coding::ALaw,
            (_, true, 4) => Coding::Float32,
            (_, true, 8) => Coding::Float64,
            (_, true, _) => return Err(Error::Unsupported(format!("{}-bit floating-point audio", self.bits))),
            (_, false, _) => Coding::Signed(width),
        };
        let order = if self.flags & IS_LITTLE_ENDIAN == 0 { Order::Big } else { Order::Little };
        let samples = samples.whole_frames((self.channels * coding.bytes()) as u64);
        let (coding, sample_type) = coding.verified(self.bits, order, &samples)?;
        let format = Format::new(self.rate_hz, self.channels, sample_type)?;
        Ok(Audio { format, is_lossy: false, decoder: Box::new(PcmDecoder::new(samples, coding, order)) })
    }

    fn codec_params(&self, cookie: Vec<u8>) -> Result<AudioCodecParameters, Error> {
        let mut params = AudioCodecParameters::new();
        params.with_sample_rate(self.rate_hz as u32);
        if &self.coding == b"alac" {
            params.for_codec(CODEC_ID_ALAC).with_extra_data(cookie.into());
        } else {
            let mut cookie = BufReader::new(&cookie);
            let (_, length) = read_object_descriptor_header(&mut cookie)?;
            let config = ESDescriptor::read(&mut cookie, length)?.dec_config.dec_specific_info;
            let config = config.ok_or_else(|| Error::damaged("its AAC header is missing"))?;
            params.for_codec(CODEC_ID_AAC).with_extra_data(config.extra_data);
        }
        Ok(params)
    }
}

pub(super) fn open(file: &Source, metadata: &mut Metadata, warnings: &mut Warnings) -> Result<Audio, Error> {
    let Chunks { description, layout, cookie, table, audio } = read_chunks(file, &mut metadata.details, warnings)?;
    let description = Description::read(&description)?;
    let audio = audio.ok_or_else(|| Error::damaged("it has no `data` chunk"))?;
    let number = |at, width| Order::Big.get(&table, at, width).unwrap_or(0);
    let (packets, valid_frames, early_frames) = (number(0, 8), number(8, 8), number(16, 4));
    let span = Span { start: early_frames, frames: Some(valid_frames).filter(|frames| *frames > 0), is_edit: false };

    let audio = match &description.coding {
        b"lpcm" | b"ulaw" | b"alaw" => description.uncompressed(&audio)?,
        b"ima4" => {
            let format = Format::new(description.rate_hz, description.channels, SampleType::Int(16))?;
            adpcm::Layout::apple(format, span.frames).open(audio, warnings)?
        }
        b".mp1" | b".mp2" | b".mp3" => {
            let (mut track, packets) = mpeg::open(audio)?;
            track.keep(span);
            return Ok(decoded((track, packets), metadata));
        }
        b"alac" | b"aac " if table.len() < TABLE_HEADER_BYTES && description.packet_bytes == 0 => {
            return Err(Error::damaged("its packet table (`pakt`) is missing, so it was cut short"));
        }
        b"alac" | b"aac " => {
            let mut track = Track::new(&description.codec_params(cookie)?)?;
            track.keep(span);
            // ffmpeg counts a short last packet as a full one.
            if Some(valid_frames) == packets.checked_mul(description.packet_frames) {
                track.frames_promised = valid_frames.saturating_sub(description.packet_frames);
            }
            let sizes = Vec::from(table.get(TABLE_HEADER_BYTES..).unwrap_or_default()).into_iter();
            let packets_left = audio.len().checked_div(description.packet_bytes).unwrap_or(packets);
            return Ok(decoded((track, Box::new(Table { description, sizes, packets_left, audio })), metadata));
        }
        b"opus" => return Err(Error::Unsupported("Opus audio".to_owned())),
        b"aach" | b"aacp" => return Err(super::aac::not_plain()),
        other => return Err(Error::Unsupported(format!("compressed CAF audio (`{}`)", other.escape_ascii()))),
    };
    Ok(core_audio::arranged(audio, &layout, metadata))
}

fn read_chunks(file: &Source, details: &mut Details, warnings: &mut Warnings) -> Result<Chunks, Error> {
    let (mut chunks, mut rest) = (Chunks::default(), file.after(FILE_HEADER_BYTES));
    for _ in 0..MAX_CHUNKS {
        let (header, after) = (rest.peek(CHUNK_HEADER_BYTES)?, rest.after(CHUNK_HEADER_BYTES));
        let Some(size) = Order::Big.get(&header, 4, 8) else { return Ok(chunks) };
        let body = after.first(size);
        match &header[..4] {
            b"data" => {
                if size > after.len() && size != OPEN_ENDED {
                    warnings.add(Warning::CutShort);
                }
                // The audio follows a count of edits.
                chunks.audio = Some(body.after(4));
            }
            id if size > after.len() => warnings.add(Warning::CutChunk(id.escape_ascii().to_string())),
            b"desc" => chunks.description = body.peek(DESCRIPTION_BYTES as u64)?,
            b"chan" => chunks.layout = read_limited(&body, "speaker layout")?,
            b"kuki" => chunks.cookie = read_limited(&body, "codec's header")?,
            b"pakt" => chunks.table = read_limited(&body, "packet table")?,
            b"free" | b"peak" | b"ovvw" | [0, 0, 0, 0] => {}
            b"info" => read_info(&read_limited(&body.after(4), "tags")?, details),
            b"mark" | b"regn" => details.lose("markers (CAF)"),
            b"inst" => details.lose("loop points and root note (CAF)"),
            id => details.lose(&format!("other data ({})", id.trim_ascii_end().escape_ascii())),
        }
        rest = after.after(size);
    }
    Err(Error::LargeMetadata)
}

/// The packets that a packet table lists.
struct Table {
    description: Description,
    sizes: std::vec::IntoIter<u8>,
    packets_left: u64,
    audio: Source,
}

impl Table {
    /// What all packets have in common, or else the table's next number, which has seven bits in each byte.
    fn number(&mut self, constant: u64) -> Option<u64> {
        let mut number = constant;
        let mut is_complete = constant > 0;
        while !is_complete {
            let digit = self.sizes.next()?;
            (number, is_complete) = (number.checked_mul(0x80)? | u64::from(digit & 0x7f), digit < 0x80);
        }
        Some(number)
    }
}

impl Packets for Table {
    fn next(&mut self, _: &mut Track, warnings: &mut Warnings) -> Result<Option<Piece>, Error> {
        let Some(packets_left) = self.packets_left.checked_sub(1) else {
            // libsndfile pads the audio to an even size.
            if self.audio.len() > 1 {
                warnings.add(Warning::StrayBytes(self.audio.len()));
            }
            return Ok(None);
        };
        let size = self.number(self.description.packet_bytes).zip(self.number(self.description.packet_frames));
        let Some((bytes, frames)) = size.filter(|(bytes, _)| *bytes <= self.audio.len()) else {
            warnings.add(Warning::CutShort);
            return Ok(None);
        };
        let packet = read_limited(&self.audio.first(bytes), "packet")?;
        (self.packets_left, self.audio) = (packets_left, self.audio.after(bytes));
        Ok(Some(Piece::Packet(Packet::new(0, 0.into(), frames.into(), packet))))
    }
}

/// Keys and values alternate, each ended by a zero.
fn read_info(strings: &[u8], details: &mut Details) {
    let mut strings = strings.split(|byte| *byte == 0).map(String::from_utf8_lossy);
    while let (Some(key), Some(value)) = (strings.next(), strings.next()) {
        let key = match &*key {
            "tempo" => "BPM",
            "key signature" => "INITIALKEY",
            "comments" => "COMMENT",
            "track number" | "track" => "TRACKNUMBER",
            "year" | "recorded date" => "DATE",
            "encoding application" | "approximate duration in seconds" | "nominal bit rate" => continue,
            other => other,
        };
        details.tags.add(key, &value);
    }
}
