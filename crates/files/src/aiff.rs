//! AIFF and AIFC.

use std::io::Write;

use crate::bytes::Order;
use crate::coded::adpcm;
use crate::coding::Coding;
use crate::container::{Container, Contents, Grammar};
use crate::core_audio;
use crate::decoder::Audio;
use crate::error::{Error, Warning, Warnings};
use crate::format::{FileType, Format, SampleType};
use crate::header::{Blocks, Header};
use crate::metadata::{Dialect, Metadata};
use crate::pcm::{self, PcmDecoder};
use crate::source::Source;

/// The sound chunk starts with an offset and a block size.
const SOUND_HEADER_BYTES: u64 = 8;
/// Some programs fill the sound chunk up to the end of a disk block.
const MAX_FILLING_BYTES: u64 = 4096;
/// The only version of AIFC.
const AIFC_VERSION: u64 = 0xa280_5140;
/// An 80-bit float is its 64-bit mantissa times two to the power of its exponent less this.
const EXTENDED_BIAS: i32 = 16_383 + 63;

pub(crate) fn open(file: &Source, warnings: &mut Warnings) -> Result<(Audio, Metadata), Error> {
    let grammar = Grammar {
        order: Order::Big,
        format_id: *b"COMM",
        audio_id: *b"SSND",
        not_kept: &[b"FVER", b"FLLR", b"PEAK", b"hash"],
        long_audio_bytes: None,
    };
    let mut metadata = Metadata::of(FileType::Aiff);
    let contents = grammar.walk(file, &mut metadata, warnings)?;
    metadata.dialect.extended = file.after(8).peek(4)? == b"AIFC";
    let audio = audio(file, contents, &mut metadata.dialect, warnings)?;
    let layout = metadata.chunks.iter().find(|chunk| &chunk.id == b"CHAN").map(|chunk| chunk.body.clone());
    Ok((core_audio::arranged(audio, &layout.unwrap_or_default(), &mut metadata), metadata))
}

/// The audio that a `COMM` and an `SSND` chunk make.
fn audio(file: &Source, contents: Contents, dialect: &mut Dialect, warnings: &mut Warnings) -> Result<Audio, Error> {
    let comm = contents.format.ok_or_else(|| Error::damaged("it has no `COMM` chunk"))?;
    let field =
        |at, width| Order::Big.get(&comm, at, width).ok_or_else(|| Error::damaged("its `COMM` chunk is too short"));
    let (channels, frames, bits) = (field(0, 2)?, field(2, 4)?, field(6, 2)?);
    let rate_hz = field(10, 8)? as f64 * 2f64.powi(field(8, 2)? as i32 - EXTENDED_BIAS);

    let sound = match contents.audio {
        None if frames > 0 => return Err(Error::damaged("it has no `SSND` chunk")),
        sound => sound.unwrap_or_else(|| file.first(0)),
    };
    let mut samples = sound.after(SOUND_HEADER_BYTES + Order::Big.get(&sound.peek(4)?, 0, 4).unwrap_or(0));

    let compression = comm.get(18..22).filter(|_| dialect.extended).unwrap_or(b"NONE");
    let as_wide_as_bits = Coding::Signed(bits.div_ceil(8) as usize);
    let (coding, order) = match &compression.to_ascii_lowercase()[..] {
        b"none" | b"twos" => (as_wide_as_bits, Order::Big),
        b"sowt" => (as_wide_as_bits, Order::Little),
        b"in24" => (Coding::Signed(3), Order::Big),
        b"42ni" | b"42n1" => (Coding::Signed(3), Order::Little),
        b"in32" => (Coding::Signed(4), Order::Big),
        b"23ni" => (Coding::Signed(4), Order::Little),
        b"raw " => (Coding::Unsigned8, Order::Big),
        b"fl32" => (Coding::Float32, Order::Big),
        b"fl64" => (Coding::Float64, Order::Big),
        b"alaw" => (Coding::ALaw, Order::Big),
        b"ulaw" => (Coding::MuLaw, Order::Big),
        b"ima4" => {
            // Programs disagree on whether the header counts frames or blocks, so the chunk's size decides.
            let format = Format::new(rate_hz, channels as usize, SampleType::Int(16))?;
            return adpcm::Layout::apple(format, None).open(samples, warnings);
        }
        _ => return Err(Error::Unsupported(format!("compressed AIFC audio (`{}`)", compression.escape_ascii()))),
    };
    // Only 16-bit audio is read in this order by every program.
    dialect.swapped = order == Order::Little && coding == Coding::Signed(2);

    if !contents.is_streamed && frames > 0 {
        let announced_bytes = frames * channels * coding.bytes() as u64;
        if announced_bytes > samples.len() {
            warnings.add(Warning::CutShort);
        } else if samples.len() - announced_bytes > MAX_FILLING_BYTES {
            warnings.add(Warning::WrongLength);
        } else {
            samples = samples.first(announced_bytes);
        }
    }
    let samples = samples.whole_frames(channels * coding.bytes() as u64);
    let (coding, sample_type) = coding.verified(bits, order, &samples)?;
    let format = Format::new(rate_hz, channels as usize, sample_type)?;
    Ok(Audio { format, is_lossy: false, decoder: Box::new(PcmDecoder::new(samples, coding, order)) })
}

pub(crate) fn write(out: &mut impl Write, header: &Header<'_>, blocks: &mut Blocks<'_>) -> Result<(), Error> {
    let (format, metadata) = (header.format, header.metadata);
    let (compression, order) = match format.sample_type {
        SampleType::Float32 => (b"fl32", Order::Big),
        SampleType::Float64 => (b"fl64", Order::Big),
        SampleType::Int(_) if metadata.dialect.swapped => (b"sowt", Order::Little),
        SampleType::Int(_) => (b"NONE", Order::Big),
    };
    let shift = 63 - (format.sample_rate_hz as u64).ilog2() as i32;
    let comm = Order::Big.pack(&[
        (format.channels as u64, 2),
        (header.frames, 4),
        (format.sample_type.bits().into(), 2),
        ((EXTENDED_BIAS - shift) as u64, 2),
        ((format.sample_rate_hz * 2f64.powi(shift)) as u64, 8),
    ]);
    let (form_type, opening) = if metadata.dialect.extended || compression != b"NONE" {
        let empty_name = [0; 2];
        let comm = [&comm[..], compression, &empty_name].concat();
        (*b"AIFC", vec![(*b"FVER", Order::Big.pack(&[(AIFC_VERSION, 4)])), (*b"COMM", comm)])
    } else {
        (*b"AIFF", vec![(*b"COMM", comm)])
    };
    let coding = Coding::of(format.sample_type);
    let audio_bytes = SOUND_HEADER_BYTES + pcm::audio_bytes(header, coding);
    let container =
        Container { order: Order::Big, id: *b"FORM", form_type, opening, metadata, audio_id: *b"SSND", audio_bytes };
    if container.size() > u32::MAX.into() {
        return Err(Error::DoesNotFit("an AIFF file cannot pass 4 GB; write WAV or FLAC".to_owned()));
    }
    container.write(out, |out| {
        out.write_all(&[0; SOUND_HEADER_BYTES as usize])?;
        pcm::write(out, format.sample_type, coding, order, blocks)
    })
}
