use std::f64::consts::TAU;
use std::io::Cursor;

use fundament_files::{Block, Error, FileType, Format, Header, Metadata, Reader, SampleType, Source, Warning};

/// Three stereo frames, which every sample type holds exactly.
pub const SAMPLES: [f64; 6] = [0.0, -1.0, 0.5, -0.25, 127.0 / 128.0, -1.0 / 128.0];
/// 48000 as an 80-bit float.
const RATE_80: [u8; 10] = [0x40, 0x0e, 0xbb, 0x80, 0, 0, 0, 0, 0, 0];

#[derive(Debug)]
pub struct Read {
    pub format: Format,
    pub audio: Block,
    pub metadata: Metadata,
    pub warnings: Vec<Warning>,
}

impl Read {
    pub fn interleaved(&self) -> Vec<f64> {
        (0..self.audio.frames())
            .flat_map(|frame| self.audio.channels.iter().map(move |channel| channel[frame]))
            .collect()
    }

    pub fn write(&self, file_type: FileType) -> Vec<u8> {
        write(file_type, self.format, &self.audio, &self.metadata).unwrap()
    }
}

pub fn source(bytes: &[u8]) -> Source {
    Source::new(Cursor::new(bytes.to_vec())).unwrap()
}

pub fn read(bytes: &[u8]) -> Result<Read, Error> {
    let (mut reader, metadata) = Reader::open(&source(bytes))?;
    let (mut audio, mut block) = (Block::new(reader.format().channels), Block::default());
    loop {
        reader.read(&mut block, 1000)?;
        audio.append(&block, 0..block.frames());
        if block.frames() == 0 {
            return Ok(Read { format: reader.format(), audio, metadata, warnings: reader.warnings().to_vec() });
        }
    }
}

pub fn write(file_type: FileType, format: Format, audio: &Block, metadata: &Metadata) -> Result<Vec<u8>, Error> {
    let mut out = Cursor::new(Vec::new());
    let header = Header { file_type, format, frames: audio.frames() as u64, metadata };
    fundament_files::write(&mut out, &header, &mut |block| {
        block.clone_from(audio);
        Ok(())
    })?;
    Ok(out.into_inner())
}

/// Seeded noise that lies exactly on the steps of this many bits.
pub fn noise(channels: usize, frames: usize, bits: u8) -> Block {
    let (mut random, full) = (fastrand::Rng::with_seed(7), 1i64 << (bits - 1));
    let mut channel = || (0..frames).map(|_| random.i64(-full..full) as f64 / full as f64).collect();
    Block { channels: (0..channels).map(|_| channel()).collect() }
}

pub fn flac(frames: usize) -> Vec<u8> {
    let format = Format::new(48_000.0, 2, SampleType::Int(16)).unwrap();
    write(FileType::Flac, format, &noise(2, frames, 16), &Metadata::default()).unwrap()
}

/// A FLAC file with more blocks after its first.
pub fn flac_with(blocks: &[(u8, &[u8])]) -> Vec<u8> {
    let file = flac(100);
    let block = |(kind, body): &(u8, &[u8])| [&[*kind], &(body.len() as u32).to_be_bytes()[1..], *body].concat();
    [&file[..42], &blocks.iter().flat_map(block).collect::<Vec<_>>(), &file[42..]].concat()
}

pub fn le(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// [`SAMPLES`] as little-endian integers of this many bytes.
pub fn ints(width: usize) -> Vec<u8> {
    SAMPLES.iter().flat_map(|sample| ((sample * 2f64.powi(31)) as i32).to_le_bytes()[4 - width..].to_vec()).collect()
}

pub fn swapped(bytes: &[u8], width: usize) -> Vec<u8> {
    bytes.chunks(width).flat_map(|sample| sample.iter().rev().copied()).collect()
}

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

pub fn big_chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_be_bytes(), body, &[0][..body.len() % 2]].concat()
}

pub fn fmt_body(tag: u32, channels: u32, rate_hz: u32, width: u32, bits: u32) -> Vec<u8> {
    le(&[tag | channels << 16, rate_hz, rate_hz * channels * width, (channels * width) | bits << 16])
}

pub fn fmt(tag: u32, width: u32) -> Vec<u8> {
    chunk(b"fmt ", &fmt_body(tag, 2, 48_000, width, 8 * width))
}

pub fn extensible(tag: u32, channels: u32, width: u32, bits: u32, speakers: u32) -> Vec<u8> {
    let extension = le(&[22 | bits << 16, speakers, tag, 0x0010_0000, 0xaa00_0080, 0x719b_3800]);
    chunk(b"fmt ", &[fmt_body(0xfffe, channels, 48_000, width, 8 * width), extension].concat())
}

pub fn data() -> Vec<u8> {
    chunk(b"data", &ints(2))
}

pub fn wav(chunks: &[Vec<u8>]) -> Vec<u8> {
    let body = chunks.concat();
    [&b"RIFF"[..], &le(&[body.len() as u32 + 4]), b"WAVE", &body].concat()
}

pub fn comm(frames: u32, bits: u8, compression: &[u8]) -> Vec<u8> {
    big_chunk(b"COMM", &[&[0, 2][..], &frames.to_be_bytes(), &[0, bits], &RATE_80, compression].concat())
}

pub fn ssnd(samples: &[u8]) -> Vec<u8> {
    big_chunk(b"SSND", &[&[0; 8], samples].concat())
}

pub fn form(form_type: &[u8; 4], chunks: &[Vec<u8>]) -> Vec<u8> {
    big_chunk(b"FORM", &[&form_type[..], &chunks.concat()].concat())
}

pub fn id3v1() -> Vec<u8> {
    [&b"TAGA"[..], &[0; 124]].concat()
}

pub fn id3v2() -> Vec<u8> {
    [&b"ID3\x03\0\0\0\0\x01\x02"[..], &[0; 130]].concat()
}

pub fn contains(file: &[u8], part: &[u8]) -> bool {
    file.windows(part.len()).any(|window| window == part)
}

/// One of the files that ffmpeg made.
pub fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/coded/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The RMS by which these frames differ from the tones, in the worse channel.
pub fn error(read: &Read, frames: std::ops::Range<usize>) -> f64 {
    let of_channel = |(number, channel): (u32, &Vec<f64>)| {
        let tone = |frame| (TAU * f64::from(100 * number) * frame as f64 / read.format.sample_rate_hz).sin() / 4.0;
        (frames.clone().map(|frame| (channel[frame] - tone(frame)).powi(2)).sum::<f64>() / frames.len() as f64).sqrt()
    };
    (1..).zip(&read.audio.channels).map(of_channel).fold(0.0, f64::max)
}

pub fn refusal(file: &[u8]) -> String {
    read(file).unwrap_err().to_string()
}

/// Where the bytes after these start.
pub fn after(file: &[u8], part: &[u8]) -> usize {
    file.windows(part.len()).position(|window| window == part).unwrap() + part.len()
}

/// Packs a text of ones and zeros, and fills the last byte with zeros.
pub fn bits(text: &str) -> Vec<u8> {
    let byte = |digits: &[u8]| (0..8).fold(0, |byte, at| byte << 1 | u8::from(digits.get(at) == Some(&b'1')));
    text.as_bytes().chunks(8).map(byte).collect()
}
