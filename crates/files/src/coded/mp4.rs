//! What Symphonia leaves out of M4A or gets wrong: which track plays, its format, and where its sound starts and ends.
//!
//! An AAC encoder puts up to 2112 frames ahead of the sound. Left in, they would make a kick 48 ms late.

use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, CODEC_ID_NULL_AUDIO};
use symphonia::core::formats::{self, FormatReader};
use symphonia::default::formats::IsoMp4Reader;

use super::demuxed::{Demuxed, audio_params, stream};
use super::mp4_boxes::{after_dates, children, edits, fields, time_bytes, walk};
use super::seekable::Seekable;
use super::track::{Span, Track};
use super::{decoded, mpeg, tags};
use crate::bytes::Order;
use crate::core_audio;
use crate::decoder::Audio;
use crate::error::{Error, Warning, Warnings};
use crate::format::Kind;
use crate::metadata::Metadata;
use crate::source::Source;

/// The flag of a track that plays by default.
const IS_ENABLED: u64 = 1;
/// The length of a whole fragmented movie may count a packet of padding at each end.
const MOVIE_SLACK_FRAMES: f64 = 4096.0;

/// A sound track, and the movie that it is in.
struct Sound {
    movie: Source,
    trak: Source,
    /// The start of its `stsd` box.
    description: Vec<u8>,
}

pub(super) fn open(file: &Source, metadata: &mut Metadata, warnings: &mut Warnings) -> Result<Audio, Error> {
    let mut movies = Vec::new();
    let stated_bytes = walk(file, |id, body| movies.extend((id == b"moov").then_some(body)))?;
    let sound = match &movies[..] {
        [movie] => Sound::of(movie, metadata)?,
        // Most programs write it last.
        [] => {
            return Err(Error::damaged(
                "its index (`moov`) is missing, so it was cut short or its recording never ended",
            ));
        }
        _ => return Err(Error::Unsupported("several M4A files joined end to end".to_owned())),
    };
    if stated_bytes > file.len() {
        warnings.add(Warning::CutShort);
    }
    let source = stream(Seekable::new(file.clone(), stated_bytes));
    let mut reader =
        Box::new(IsoMp4Reader::try_new(source, Default::default()).map_err(|error| sound.refusal(error.into()))?);
    let gapless_note = tags::read(&mut *reader, Kind::Mp4, &mut metadata.details);
    let id = after_dates(&fields(&sound.trak, &[b"tkhd"])?);
    let found = reader.tracks().iter().find(|track| Some(track.id.into()) == id).cloned();
    let found = found.ok_or(Error::NoAudioTrack)?;
    let mut params = audio_params(&found).ok_or_else(|| sound.not_read())?.clone();

    let mut packets = Demuxed::new(reader, Kind::Mp4, found.id);
    if params.codec == CODEC_ID_MP3 {
        params = mpeg::params_of(packets.peek()?)?;
    }
    params.codec = sound.big_endian_codec().unwrap_or(params.codec);
    let mut track = sound.track(&params)?;
    sound.set_length(&mut track, &found, gapless_note.as_deref())?;
    let audio = decoded((track, Box::new(packets)), metadata);
    // A codec has an order of its own.
    let layout = sound.find(b"chan").filter(|_| sound.coding() == b"lpcm").and_then(|chan| chan.get(4..));
    Ok(core_audio::arranged(audio, layout.unwrap_or_default(), metadata))
}

impl Sound {
    /// The first sound track that plays by default, or else the first.
    fn of(movie: &Source, metadata: &mut Metadata) -> Result<Self, Error> {
        let mut sounds = Vec::new();
        for trak in children(movie, b"trak")? {
            if fields(&trak, &[b"mdia", b"hdlr"])?.get(8..12) == Some(b"soun") {
                sounds.push((Order::Big.get(&fields(&trak, &[b"tkhd"])?, 0, 4).unwrap_or(0) & IS_ENABLED == 0, trak));
            }
        }
        if sounds.len() > 1 {
            metadata.details.lose("the other audio tracks");
        }
        let (_, trak) = sounds.into_iter().min_by_key(|(is_disabled, _)| *is_disabled).ok_or(Error::NoAudioTrack)?;
        let description = fields(&trak, &[b"mdia", b"minf", b"stbl", b"stsd"])?;
        Ok(Self { movie: movie.clone(), trak, description })
    }

    /// The four letters that name it.
    fn coding(&self) -> &[u8] {
        self.description.get(12..16).unwrap_or_default()
    }

    /// What follows the type of a box that lies somewhere in the description.
    fn find(&self, id: &[u8; 4]) -> Option<&[u8]> {
        self.description.windows(4).position(|window| window == id).map(|at| &self.description[at + 4..])
    }

    fn not_read(&self) -> Error {
        Error::Unsupported(format!("this form of `{}` audio in an M4A file or a film", self.coding().escape_ascii()))
    }

    /// Symphonia calls many of QuickTime's forms of uncompressed audio malformed.
    fn refusal(&self, error: Error) -> Error {
        let is_usual = [&b"mp4a"[..], b"alac", b"fLaC"].contains(&self.coding());
        if matches!(error, Error::Damaged(_)) && !is_usual { self.not_read() } else { error }
    }

    /// These are big-endian unless an `enda` box says otherwise, and Symphonia takes them all for little-endian.
    fn big_endian_codec(&self) -> Option<AudioCodecId> {
        match self.coding() {
            _ if self.find(b"enda").is_some_and(|flag| flag.starts_with(&[0, 1])) => None,
            b"in24" => Some(CODEC_ID_PCM_S24BE),
            b"in32" => Some(CODEC_ID_PCM_S32BE),
            b"fl32" => Some(CODEC_ID_PCM_F32BE),
            b"fl64" => Some(CODEC_ID_PCM_F64BE),
            _ => None,
        }
    }

    fn track(&self, params: &AudioCodecParameters) -> Result<Track, Error> {
        if params.codec == CODEC_ID_NULL_AUDIO {
            Err(self.not_read())
        } else if Order::Big.get(&self.description, 4, 4) > Some(1) {
            Err(Error::changing_format())
        } else {
            Track::new(params)
        }
    }

    /// By Apple's `iTunSMPB` note if there is one, and else by the track's edit list.
    fn set_length(&self, track: &mut Track, found: &formats::Track, gapless_note: Option<&str>) -> Result<(), Error> {
        let note = |index| u64::from_str_radix(gapless_note?.split_whitespace().nth(index)?, 16).ok();
        if let (Some(start), Some(frames @ 1..)) = (note(1), note(3)) {
            track.keep(Span { start, frames: Some(frames), is_edit: false });
            return Ok(());
        }
        let rate_hz = track.format.sample_rate_hz;
        let frames_per_tick = |header: &[u8]| rate_hz / after_dates(header).unwrap_or(1).max(1) as f64;
        let movie_tick = frames_per_tick(&fields(&self.movie, &[b"mvhd"])?);
        let media_tick = frames_per_tick(&fields(&self.trak, &[b"mdia", b"mdhd"])?);
        let (edited, start) = match edits(&fields(&self.trak, &[b"edts", b"elst"])?)[..] {
            [] => (0.0, 0.0),
            [(duration, start)] => (duration as f64 * movie_tick, (start as f64 * media_tick).round()),
            _ => return Err(Error::Unsupported("an M4A file that is pieced together by edits".to_owned())),
        };
        let stored_tick = found.time_base.map_or(0.0, |base| rate_hz / f64::from(base.denom.get()));
        // A length that is not known is written as all ones.
        let ticks =
            found.duration.map(|ticks| ticks.get()).filter(|ticks| ![u32::MAX.into(), u64::MAX].contains(ticks));
        let stored = (ticks.unwrap_or(0) as f64 * stored_tick - start).max(0.0);
        let mut span = Span { start: start as u64, frames: None, is_edit: false };
        let mut least_frames = if stored_tick > 1.0 { stored - stored_tick } else { stored };

        if !children(&self.movie, b"mvex")?.is_empty() {
            // The index of a fragmented file knows only the first fragments, so its lengths cut nothing off.
            let whole = fields(&self.movie, &[b"mvex", b"mehd"])?;
            if children(&self.movie, b"trak")?.len() == 1 {
                let ticks = Order::Big.get(&whole, 4, time_bytes(&whole)).unwrap_or(0);
                least_frames = least_frames.max(ticks as f64 * movie_tick - MOVIE_SLACK_FRAMES);
            }
        } else if edited > 0.0 && edited + movie_tick <= stored {
            // The movie's clock often ticks in milliseconds, so the stored length is otherwise the finer of the two.
            (span.frames, span.is_edit, least_frames) = (Some(edited.round() as u64), true, edited.round());
        } else if stored > 0.0 && stored_tick <= 1.0 {
            span.frames = Some(stored.round() as u64);
        }
        track.keep(span);
        track.frames_promised = least_frames as u64;
        Ok(())
    }
}
