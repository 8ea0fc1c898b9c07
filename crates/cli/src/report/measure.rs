//! Playing a file through the engine, and measuring it before and after.

use std::borrow::Cow;

use anyhow::Result;
use fundament_dsp::analysis::{Kick, KickFinder, LevelMeter, Levels, NoteFinder, Span, Weight};
use fundament_dsp::note::Note;
use fundament_dsp::{Id, Settings};
use fundament_files::{Block, Format, Kind, Speaker};
use fundament_render::{DEFAULT_BLOCK_FRAMES, Ending, Enhancement, Input, Playing};

pub struct Report {
    pub name: String,
    pub kind: Kind,
    pub is_lossy: bool,
    pub format: Format,
    pub frames: u64,
    pub note: Option<Note>,
    pub kick: Option<KickFigures>,
    pub speaker_hz: f32,
    pub input: Levels,
    /// The engine's own output, before a render would turn it down.
    pub output: Levels,
}

/// The input's usual kick. It is kept without its samples, since a report is kept for each of many files.
#[derive(Clone, Copy)]
pub struct KickFigures {
    pub note: Option<Note>,
    pub length_ms: f32,
    /// Whether the next drum comes before it has faded.
    pub is_cut: bool,
}

/// Sees each block in one or two channels, before and after the engine.
pub type Watch<'a> = &'a mut dyn FnMut(&Format, &[&[f32]], &[&[f32]]);

impl Report {
    /// Plays a file through the engine. Also returns what the user should know.
    pub fn measure(input: &Input, settings: &Settings, watch: Watch<'_>) -> Result<(Self, Vec<String>)> {
        let (reader, metadata) = input.read()?;
        let (kind, format, speaker_hz) = (reader.kind(), reader.format(), settings[Id::Speaker]);
        let (rate_hz, is_lossy) = (format.sample_rate_hz as f32, reader.is_lossy());
        let weights: Vec<_> = metadata.speakers(format.channels).into_iter().map(weight).collect();
        let meter = || LevelMeter::weighted(rate_hz, &weights, speaker_hz, Span::Whole);
        let (mut input_meter, mut output_meter, mut finder) = (meter()?, meter()?, NoteFinder::new(rate_hz)?);
        let mut kick_finder = KickFinder::new(rate_hz)?;

        let narrowed = |block: &Block| -> Vec<Vec<f32>> {
            let narrow = |channel: &Vec<f64>| channel.iter().map(|sample| *sample as f32).collect();
            block.channels.iter().map(narrow).collect()
        };
        let playing = Playing {
            treatment: &Enhancement::new(*settings),
            sidechain: None,
            block_frames: DEFAULT_BLOCK_FRAMES,
            ending: Ending::Exact,
        };
        let played = playing.play(input, reader, &mut |before, after| {
            let blocks = [before, after].map(narrowed);
            let [before, after] = blocks.each_ref().map(|block| block.iter().map(Vec::as_slice).collect::<Vec<_>>());
            input_meter.add(&before);
            output_meter.add(&after);
            let [before, after] = [before, after].map(folded_to_stereo);
            let [before, after] =
                [&before, &after].map(|block| block.iter().map(|channel| &**channel).collect::<Vec<_>>());
            finder.add(&before);
            kick_finder.add(&before);
            watch(&format, &before, &after);
            Ok(())
        })?;

        let (name, frames, note) = (input.name.clone(), played.frames, finder.main_hz().and_then(Note::nearest));
        let (input, output) = (input_meter.levels(), output_meter.levels());
        let figures = |Kick { note, length_s, is_cut, .. }| KickFigures { note, length_ms: 1e3 * length_s, is_cut };
        let kick = kick_finder.finish().map(figures);
        Ok((Self { name, kind, is_lossy, format, frames, note, kick, speaker_hz, input, output }, played.remarks))
    }

    /// Its name without its folders.
    pub fn file_name(&self) -> &str {
        self.name.rsplit(std::path::is_separator).next().unwrap_or_default()
    }

    pub fn duration_s(&self) -> f64 {
        self.frames as f64 / self.format.sample_rate_hz
    }

    /// `24-bit WAV, stereo, 44.1 kHz, 1.20 s`.
    pub fn describe_file(&self) -> String {
        let Self { kind, format, .. } = self;
        let depth = if self.is_lossy { String::new() } else { format!("{} ", format.sample_type) };
        let channels = match format.channels {
            1 => "mono".to_owned(),
            2 => "stereo".to_owned(),
            more => format!("{more} channels"),
        };
        format!("{depth}{kind}, {channels}, {} kHz, {:.2} s", format.sample_rate_hz.round() / 1e3, self.duration_s())
    }

    pub fn peak(&self) -> Change {
        Change { before: self.input.peak_dbfs, after: self.output.peak_dbfs }
    }

    pub fn loudness(&self) -> Change {
        Change { before: self.input.loudness_lufs, after: self.output.loudness_lufs }
    }

    pub fn on_speaker(&self) -> Change {
        Change { before: self.input.speaker_lufs, after: self.output.speaker_lufs }
    }
}

fn weight(speaker: Speaker) -> Weight {
    match speaker {
        Speaker::Main => Weight::Main,
        Speaker::Surround => Weight::Surround,
        Speaker::Lfe => Weight::Silent,
    }
}

/// The front pair with every further channel added to both sides, since the bass can be in any of them.
fn folded_to_stereo(channels: Vec<&[f32]>) -> Vec<Cow<'_, [f32]>> {
    let (front, others) = channels.split_at(channels.len().min(2));
    let mut folded: Vec<_> = front.iter().copied().map(Cow::from).collect();
    for other in others {
        for side in &mut folded {
            side.to_mut().iter_mut().zip(*other).for_each(|(sum, sample)| *sum += sample);
        }
    }
    folded
}

/// One level, in the input and in the output.
#[derive(Clone, Copy)]
pub struct Change {
    pub before: f32,
    pub after: f32,
}

impl Change {
    /// Not finite where either is silent.
    pub fn rise(self) -> f32 {
        self.after - self.before
    }
}
