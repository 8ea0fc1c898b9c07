//! FLAC. The codec sees only the stream's description and frames; other blocks pass by it as they are.

use std::io::{self, BufReader, Chain, Cursor, Read, Seek, SeekFrom, Write};

use flac_codec::decode::FlacChannelReader;
use flac_codec::encode::{FlacChannelWriter, Options};
use flac_codec::metadata::Metadata as _;

use crate::block::Block;
use crate::bytes::Order;
use crate::chunk::flac_block;
use crate::chunk::flac_block::{COMMENT, PADDING, SEEK_TABLE, STREAM_INFO};
use crate::comments::{self, Comments};
use crate::decoder::{Audio, Decoder};
use crate::error::{Error, Warning, Warnings, guard_codec};
use crate::format::{FileType, Format, SampleType};
use crate::header::{Blocks, Header};
use crate::limits::MAX_CHUNKS;
use crate::metadata::Metadata;
use crate::outer_tags::trailing_tag_bytes;
use crate::quantize::{Quantizer, full_scale_steps};
use crate::source::Source;
use crate::speakers;

const LAST_BLOCK: u8 = 0x80;
/// The magic, and the block that describes the stream.
const OPENING_BYTES: usize = 42;
/// The stream's length is the low 36 bits of five bytes in the opening, or zero if it is not known.
const LENGTH_AT: usize = 21;
const LENGTH_BITS: u64 = (1 << 36) - 1;

pub(crate) fn open(file: &Source) -> Result<(Audio, Metadata), Error> {
    let mut metadata = Metadata::of(FileType::Flac);
    let untagged = file.first(file.len() - trailing_tag_bytes(file)?);
    metadata.trailing_tag = file.after(untagged.len()).peek(u64::MAX)?;
    let frames = read_blocks(untagged.after(4), &mut metadata)?;

    let mut opening = untagged.peek(OPENING_BYTES as u64)?;
    opening[4] |= LAST_BLOCK;
    // The codec would stop at the stated length, however much follows.
    let stated_frames =
        Order::Big.get(&opening, LENGTH_AT, 5).map(|field| field & LENGTH_BITS).filter(|frames| *frames > 0);
    Order::Big.update(&mut opening, LENGTH_AT, 5, |field| field & !LENGTH_BITS);
    let stream = FlacChannelReader::new(Cursor::new(opening).chain(BufReader::new(frames))).map_err(Error::damaged)?;
    let (channels, bits) = (stream.channel_count().into(), stream.bits_per_sample() as u8);
    let format = Format::new(stream.sample_rate().into(), channels, SampleType::Int(bits))?;
    metadata.dialect.speakers = stated_speakers(&metadata).or(speakers::usual(channels));
    let decoder =
        FlacDecoder { stream, step: full_scale_steps(bits).recip(), stated_frames, frames_read: 0, has_ended: false };
    Ok((Audio { format, is_lossy: false, decoder: Box::new(decoder) }, metadata))
}

fn stated_speakers(metadata: &Metadata) -> Option<u32> {
    let comments = Comments::parse(&metadata.chunks.iter().find(|chunk| chunk.id == COMMENT)?.body)?;
    let mut pairs = comments.list.iter().filter_map(|comment| comments::split(comment));
    let (_, mask) = pairs.find(|(key, _)| key.eq_ignore_ascii_case(speakers::MASK_KEY))?;
    speakers::from_comment(str::from_utf8(mask).ok()?)
}

/// Keeps the blocks that are not made anew, and returns what follows them.
fn read_blocks(mut rest: Source, metadata: &mut Metadata) -> Result<Source, Error> {
    for _ in 0..MAX_CHUNKS {
        let header = rest.peek(4)?;
        let size = Order::Big.get(&header, 1, 3).filter(|size| 4 + size <= rest.len());
        let size = size.ok_or_else(|| Error::damaged("it ends inside its metadata"))?;
        let id = [0, 0, 0, header[0] & !LAST_BLOCK];
        if ![STREAM_INFO, PADDING, SEEK_TABLE].contains(&id) {
            metadata.keep(id, &rest.after(4).first(size), false)?;
        }
        rest = rest.after(4 + size);
        if header[0] & LAST_BLOCK != 0 {
            return Ok(rest);
        }
    }
    Err(Error::LargeMetadata)
}

struct FlacDecoder {
    stream: FlacChannelReader<Chain<Cursor<Vec<u8>>, BufReader<Source>>>,
    step: f64,
    stated_frames: Option<u64>,
    frames_read: u64,
    has_ended: bool,
}

impl Decoder for FlacDecoder {
    fn append(&mut self, block: &mut Block, max_frames: usize, warnings: &mut Warnings) -> Result<(), Error> {
        if self.has_ended {
            return Ok(());
        }
        let stream = &mut self.stream;
        let channels = match guard_codec(|| Ok(stream.fill_buf()))? {
            Ok(channels) => channels,
            Err(flac_codec::Error::Io(error)) if error.kind() != io::ErrorKind::UnexpectedEof => {
                return Err(error.into());
            }
            Err(_) if self.stated_frames == Some(self.frames_read) => {
                warnings.add(Warning::StrayEnd);
                Vec::new()
            }
            Err(flac_codec::Error::Io(_)) => {
                warnings.add(Warning::CutShort);
                Vec::new()
            }
            Err(error) => return Err(Error::damaged(error)),
        };
        let ready = channels.first().map_or(0, |steps| steps.len());
        let frames = ready.min(max_frames);
        for (channel, steps) in block.channels.iter_mut().zip(channels) {
            channel.extend(steps[..frames].iter().map(|step| f64::from(*step) * self.step));
        }
        self.stream.consume(frames);
        // Asked again after its end, the codec would repeat its last frame.
        (self.frames_read, self.has_ended) = (self.frames_read + frames as u64, frames == 0);
        if let Some(stated) = self.stated_frames.filter(|stated| self.has_ended && *stated != self.frames_read) {
            warnings.add(if stated > self.frames_read { Warning::CutShort } else { Warning::WrongLength });
        }
        Ok(())
    }
}

pub(crate) fn write<W: Write + Seek>(out: &mut W, header: &Header<'_>, blocks: &mut Blocks<'_>) -> Result<(), Error> {
    let Header { format, frames, metadata, .. } = *header;
    let refuse = |cause: &str| Err(Error::DoesNotFit(format!("a FLAC file cannot hold {cause}")));
    if speakers::usual(format.channels).is_none() {
        return refuse("more than 8 channels; write WAV");
    } else if frames == 0 {
        return refuse("audio of no length; write WAV");
    }
    let mut kept = Vec::new();
    for chunk in &metadata.chunks {
        if chunk.body.len() > flac_block::MAX_BYTES {
            return refuse("a block of 16 MiB");
        }
        kept.extend(Order::Big.pack(&[(chunk.id[3].into(), 1), (chunk.body.len() as u64, 3)]));
        kept.extend(&chunk.body);
    }
    let start = out.stream_position()?;
    let mut spliced = Spliced { out, start, kept: &kept, position: 0 };
    let (rate_hz, bits) = (format.sample_rate_hz.round() as u32, format.sample_type.bits().into());
    let mut encoder =
        FlacChannelWriter::new(&mut spliced, Options::default(), rate_hz, bits, format.channels as u8, Some(frames))
            .map_err(refusal)?;
    let mut quantizer = Quantizer::new(format.sample_type);
    while let Some(block) = blocks.next()? {
        encoder.write(quantizer.round(block)).map_err(refusal)?;
    }
    encoder.finalize().map_err(refusal)?;
    Ok(out.seek(SeekFrom::End(0)).map(drop)?)
}

fn refusal(error: flac_codec::Error) -> Error {
    match error {
        flac_codec::Error::Io(error) => error.into(),
        other => Error::DoesNotFit(format!("the FLAC encoder refused: {other}")),
    }
}

/// The file as the encoder sees it: without the kept blocks, which go in between its opening and its seek table.
struct Spliced<'a, W> {
    out: &'a mut W,
    start: u64,
    kept: &'a [u8],
    position: u64,
}

impl<W: Write> Write for Spliced<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let opening_left = (OPENING_BYTES as u64).saturating_sub(self.position) as usize;
        let count = if opening_left == 0 { bytes.len() } else { bytes.len().min(opening_left) };
        self.out.write_all(&bytes[..count])?;
        if opening_left > 0 && count == opening_left {
            self.out.write_all(self.kept)?;
        }
        self.position += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl<W: Seek> Seek for Spliced<'_, W> {
    /// The encoder only asks where it is, and goes back to the start to fill in its opening.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match to {
            SeekFrom::Current(0) => {}
            SeekFrom::Start(0) => self.position = self.out.seek(SeekFrom::Start(self.start))? - self.start,
            _ => return Err(io::ErrorKind::Unsupported.into()),
        }
        Ok(self.position)
    }
}
