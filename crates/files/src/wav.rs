//! WAV, with its extensible, big-endian (RIFX) and 64-bit (RF64) forms.

use std::io::Write;

use crate::bytes::Order;
use crate::coded::{self, adpcm};
use crate::coding::Coding;
use crate::container::{Container, Contents, FORM_BYTES, Grammar};
use crate::decoder::Audio;
use crate::error::{Error, Warning, Warnings};
use crate::format::{FileType, Format, Kind, SampleType};
use crate::header::{Blocks, Header};
use crate::metadata::{Dialect, Metadata};
use crate::pcm::{self, PcmDecoder};
use crate::sniff::sniff;
use crate::source::Source;

const PCM: u64 = 1;
const MICROSOFT_ADPCM: u64 = 2;
const FLOAT: u64 = 3;
const A_LAW: u64 = 6;
const MU_LAW: u64 = 7;
const IMA_ADPCM: u64 = 0x11;
const EXTENSIBLE: u64 = 0xfffe;

/// What follows the format tag in an extensible header's GUID: two numbers, then eight bytes.
type GuidTail = ([(u64, usize); 2], [u8; 8]);
const PLAIN_GUID: GuidTail = ([(0, 2), (0x0010, 2)], [0x80, 0x00, 0x00, 0xaa, 0x00, 0x38, 0x9b, 0x71]);
const AMBISONIC_GUID: GuidTail = ([(0x0721, 2), (0x11d3, 2)], [0x86, 0x44, 0xc8, 0xc1, 0xca, 0x00, 0x00, 0x00]);

/// RF64's chunk of sizes: the container's, the audio's, the frames, and an empty table.
const DS64_BYTES: u64 = 28;

pub(crate) fn open(file: &Source, warnings: &mut Warnings) -> Result<(Audio, Metadata), Error> {
    let order = if file.peek(4)? == b"RIFX" { Order::Big } else { Order::Little };
    let first_chunk = file.after(FORM_BYTES).peek(8 + DS64_BYTES)?;
    let grammar = Grammar {
        order,
        format_id: *b"fmt ",
        audio_id: *b"data",
        not_kept: &[b"ds64", b"fact", b"JUNK", b"junk", b"PAD ", b"FLLR", b"PEAK", b"levl", b"MD5 ", b"rgad"],
        long_audio_bytes: order.get(&first_chunk, 16, 8).filter(|_| first_chunk.starts_with(b"ds64")),
    };
    let mut metadata = Metadata::of(FileType::Wav);
    let contents = grammar.walk(file, &mut metadata, warnings)?;
    Ok((audio(contents, order, &mut metadata.dialect, warnings)?, metadata))
}

/// The audio that a `fmt ` and a `data` chunk make.
pub(crate) fn audio(
    contents: Contents,
    order: Order,
    dialect: &mut Dialect,
    warnings: &mut Warnings,
) -> Result<Audio, Error> {
    let fmt = contents.format.ok_or_else(|| Error::damaged("it has no `fmt ` chunk"))?;
    let data = contents.audio.ok_or_else(|| Error::damaged("it has no `data` chunk"))?;
    let stated_frames =
        contents.stated_frames.filter(|frames| !contents.is_streamed && ![0, u32::MAX.into()].contains(frames));

    let field = |at, width| order.get(&fmt, at, width).ok_or_else(|| Error::damaged("its `fmt ` chunk is too short"));
    let (mut tag, channels, rate_hz) = (field(0, 2)?, field(2, 2)?, field(4, 4)?);
    let (frame_bytes, mut bits) = (field(12, 2)?, field(14, 2)?);
    // The frame size is often wrong, and says more than the bits only for 24 of them in four bytes.
    let is_padded = bits == 24 && frame_bytes == 4 * channels;
    let width = if is_padded { 4 } else { bits.div_ceil(8) as usize };
    dialect.swapped = order == Order::Big;
    if tag == EXTENSIBLE {
        // Some big-endian writers swap only the first two bytes of the GUID.
        (bits, tag) = (field(18, 2)?, field(24, 2)?.max(field(26, 2)?));
        dialect.extended = true;
        dialect.speakers = Some(field(20, 4)? as u32);
        dialect.ambisonic = fmt.get(32..40) == Some(&AMBISONIC_GUID.1);
    }
    let coding = match (tag, width) {
        (PCM, 1) => Coding::Unsigned8,
        (PCM, _) => Coding::Signed(width),
        (FLOAT, 4) => Coding::Float32,
        (FLOAT, 8) => Coding::Float64,
        (FLOAT, _) => return Err(Error::Unsupported(format!("{bits}-bit floating-point audio"))),
        (A_LAW, _) => Coding::ALaw,
        (MU_LAW, _) => Coding::MuLaw,
        (MICROSOFT_ADPCM | IMA_ADPCM, _) if bits == 4 => {
            let codec = if tag == IMA_ADPCM { adpcm::IMA } else { adpcm::MICROSOFT };
            let format = Format::new(rate_hz as f64, channels as usize, SampleType::Int(16))?;
            return adpcm::Layout { codec, format, block_bytes: frame_bytes, stated_frames }.open(data, warnings);
        }
        _ => match sniff(&data)? {
            Some(kind @ (Kind::Mp3 | Kind::Aac | Kind::Vorbis)) => return Ok(coded::open(&data, kind, warnings)?.0),
            _ => return Err(Error::Unsupported(format!("compressed WAV audio (format {tag:#06x})"))),
        },
    };
    let data = data.whole_frames(channels * coding.bytes() as u64);
    // The size of Wave64's audio can count its padding.
    if stated_frames.is_some_and(|frames| (frames * channels * coding.bytes() as u64).abs_diff(data.len()) >= 8) {
        warnings.add(Warning::WrongLength);
    }
    let (coding, sample_type) = coding.verified(bits, order, &data)?;
    if is_padded && sample_type == SampleType::Int(32) {
        return Err(Error::Unsupported("audio that claims 24 bits and uses 32".to_owned()));
    }
    dialect.padding = Some(coding).filter(|_| width == 4 && sample_type == SampleType::Int(24));
    let format = Format::new(rate_hz as f64, channels as usize, sample_type)?;
    Ok(Audio { format, is_lossy: false, decoder: Box::new(PcmDecoder::new(data, coding, order)) })
}

pub(crate) fn write(out: &mut impl Write, header: &Header<'_>, blocks: &mut Blocks<'_>) -> Result<(), Error> {
    let (sample_type, metadata) = (header.format.sample_type, header.metadata);
    let (order, id) = if metadata.dialect.swapped { (Order::Big, *b"RIFX") } else { (Order::Little, *b"RIFF") };
    let tightest = Some(Coding::of(sample_type)).filter(|coding| coding.bytes() > 1).unwrap_or(Coding::Unsigned8);
    let coding = metadata.dialect.padding.filter(|_| sample_type == SampleType::Int(24)).unwrap_or(tightest);
    let mut opening = vec![(*b"fmt ", fmt_chunk(header, coding.bytes() as u64, order))];
    if !matches!(sample_type, SampleType::Int(_)) {
        opening.push((*b"fact", order.pack(&[(header.frames.min(u32::MAX.into()), 4)])));
    }
    let audio_bytes = pcm::audio_bytes(header, coding);
    let mut container =
        Container { order, id, form_type: *b"WAVE", opening, metadata, audio_id: *b"data", audio_bytes };
    if container.size() >= u32::MAX.into() {
        if order == Order::Big {
            return Err(Error::DoesNotFit("a big-endian WAV file cannot pass 4 GB; write FLAC".to_owned()));
        }
        let sizes = [(container.size() + 8 + DS64_BYTES, 8), (audio_bytes, 8), (header.frames, 8), (0, 4)];
        container.id = *b"RF64";
        container.opening.insert(0, (*b"ds64", order.pack(&sizes)));
    }
    container.write(out, |out| pcm::write(out, sample_type, coding, order, blocks))
}

fn fmt_chunk(header: &Header<'_>, width: u64, order: Order) -> Vec<u8> {
    let (format, dialect) = (header.format, header.metadata.dialect);
    let (channels, rate_hz) = (format.channels as u64, format.sample_rate_hz.round() as u64);
    let bits = u64::from(format.sample_type.bits());
    let tag = if matches!(format.sample_type, SampleType::Int(_)) { PCM } else { FLOAT };
    let basics = |tag, bits| {
        let frame_bytes = channels * width;
        order.pack(&[(tag, 2), (channels, 2), (rate_hz, 4), (rate_hz * frame_bytes, 4), (frame_bytes, 2), (bits, 2)])
    };
    // Programs disagree on every longer header in big-endian order.
    let is_plain = order == Order::Big || !(dialect.extended || channels > 2 || !bits.is_multiple_of(8));
    if !is_plain {
        let (numbers, bytes) = if dialect.ambisonic { AMBISONIC_GUID } else { PLAIN_GUID };
        let extension = [(22, 2), (bits, 2), (dialect.speakers.unwrap_or(0).into(), 4), (tag, 4)];
        [basics(EXTENSIBLE, 8 * width), order.pack(&extension), order.pack(&numbers), bytes.to_vec()].concat()
    } else if tag == FLOAT && order == Order::Little {
        [basics(tag, bits), order.pack(&[(0, 2)])].concat()
    } else {
        basics(tag, bits)
    }
}
