//! What every audio target demands: a file is refused, or it comes back with the same samples.

use std::io::Cursor;

use fundament_files::{Block, Error, FileType, Format, Header, Kind, Metadata, Reader, SampleType, Source, sniff};

/// A few bytes of FLAC can hold hours of silence.
const MAX_FRAMES: usize = 5000;

/// Lets the reader catch the panics of other crates' codecs, as it does in use. Any other still ends the run.
pub fn let_panics_unwind() {
    drop(std::panic::take_hook());
}

/// The bytes as a file.
pub fn source(bytes: &[u8]) -> Source {
    Source::new(Cursor::new(bytes.to_vec())).expect("memory can seek")
}

/// Checks the bytes if they are a file of this type.
pub fn round_trip(bytes: &[u8], file_type: FileType) {
    if !sniff(&source(bytes)).is_ok_and(|kind| kind == Some(Kind::Writable(file_type))) {
        return;
    }
    let Ok((format, audio, mut metadata)) = read(bytes) else { return };
    let mut stretched = metadata.clone();
    stretched.stretch(2.0);
    let header = Header { file_type, format, frames: audio.frames() as u64, metadata: &stretched };
    let mut out = Cursor::new(Vec::new());
    let written = fundament_files::write(&mut out, &header, &mut |block| {
        block.clone_from(&audio);
        Ok(())
    });
    if file_type == FileType::Flac && audio.frames() == 0 {
        return;
    }
    written.expect("what was read can be written");
    let (new_format, new_audio, _) = read(out.get_ref()).expect("what was written can be read");
    assert_eq!((new_format.channels, new_audio.frames()), (format.channels, audio.frames()));
    // MP3 or Vorbis inside a WAV file is rounded, and a damaged FLAC frame can pass full scale.
    let lossy_or_over = |sample: &f64| (sample * 2f64.powi(23)).fract() != 0.0 || !(-1.0..1.0).contains(sample);
    let is_rounded =
        matches!(format.sample_type, SampleType::Int(..=24)) && audio.channels.iter().flatten().any(lossy_or_over);
    assert!(is_rounded || new_audio == audio);
    metadata.convert(if file_type == FileType::Wav { FileType::Flac } else { FileType::Wav }, format.channels);
}

fn read(bytes: &[u8]) -> Result<(Format, Block, Metadata), Error> {
    let ((mut reader, metadata), mut audio) = (Reader::open(&source(bytes))?, Block::default());
    reader.read(&mut audio, MAX_FRAMES)?;
    Ok((reader.format(), audio, metadata))
}
