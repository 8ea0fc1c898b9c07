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
    let Ok((format, audio, metadata)) = read(bytes) else { return };
    let mut stretched = metadata.clone();
    stretched.stretch(2.0);
    stretched.forget_loudness();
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
    convert(bytes);
}

/// Whatever is read, its metadata goes into a file of each type that can be read again.
pub fn convert(bytes: &[u8]) {
    let Ok((mut format, audio, metadata)) = read(bytes) else { return };
    format.sample_type = SampleType::Int(16);
    for file_type in [FileType::Wav, FileType::Aiff, FileType::Flac] {
        let (mut metadata, mut out) = (metadata.clone(), Cursor::new(Vec::new()));
        metadata.convert(file_type, &format);
        let header = Header { file_type, format, frames: audio.frames().min(1) as u64, metadata: &metadata };
        let written = fundament_files::write(&mut out, &header, &mut |block| {
            *block = Block::new(format.channels);
            block.resize(header.frames as usize);
            Ok(())
        });
        if written.is_ok() && header.frames > 0 {
            read(out.get_ref()).expect("what was written can be read");
        }
    }
}

fn read(bytes: &[u8]) -> Result<(Format, Block, Metadata), Error> {
    let ((mut reader, metadata), mut audio) = (Reader::open(&source(bytes))?, Block::default());
    reader.read(&mut audio, MAX_FRAMES)?;
    Ok((reader.format(), audio, metadata))
}
