//! Playing a file through a processor, with each of the ways that it can end.

use anyhow::{Context, Result};
use fundament_files::{Block, Reader};

use crate::feed::{Cycle, Once};
use crate::input::Input;
use crate::processor::{Processor, Treatment};
use crate::stream::{Stream, processed_channels};

/// A tail is over once it stays under this: half a step of 16 bits, or −96 dBFS.
const INAUDIBLE: f64 = 1.0 / 65_536.0;
/// Feedback can ring for ever.
const MAX_TAIL_S: f64 = 60.0;
/// A loop plays for at least this long before the repeat that is kept, so that slow envelope followers have settled.
const MIN_RUN_IN_S: f64 = 4.0;
/// Two cycles of a low note.
const SEAM_S: f64 = 0.05;

/// How the result ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// With the input.
    Exact,
    /// When it has rung out.
    Tail,
    /// By running into its own start.
    Loop,
}

/// How each file is played.
pub struct Playing<'a> {
    /// What is done to it.
    pub treatment: &'a dyn Treatment,
    /// What is played beside it.
    pub sidechain: Option<&'a Input>,
    /// How many frames the processor gets at a time.
    pub block_frames: usize,
    /// How the result ends.
    pub ending: Ending,
}

/// What came of playing a file.
pub struct Played {
    /// The length of the result. The sink may have been given silence past it.
    pub frames: u64,
    /// What the user should know, each with its file's name.
    pub remarks: Vec<String>,
}

/// Takes each block of the input, and the same frames of the result.
pub type Sink<'a> = &'a mut dyn FnMut(&Block, &Block) -> Result<()>;

impl Playing<'_> {
    /// Plays an input, which `reader` is at the start of.
    pub fn play(&self, input: &Input, reader: Reader, sink: Sink<'_>) -> Result<Played> {
        let (format, ratio) = (reader.format(), self.treatment.length_ratio());
        let to_frames = |duration_s: f64| (duration_s * format.sample_rate_hz) as u64;
        let (frames, remarks) = self.with_processor(input, reader, |once, mut processor| {
            let tail_frames = (processor.tail_frames() as u64).min(to_frames(MAX_TAIL_S));
            if self.ending == Ending::Loop {
                let mut cycle = Cycle::new(once)?;
                processor.loop_after(cycle.period_frames);
                let run_in = tail_frames.max(to_frames(MIN_RUN_IN_S)).next_multiple_of(cycle.period_frames.max(1));
                let [start, length] =
                    [run_in, cycle.period_frames].map(|frames| (frames as f64 * ratio).round() as u64);
                let stream = Stream::new(&mut cycle, processor, format.channels, ratio, self.block_frames);
                play_repeat(stream, start, length, to_frames(SEAM_S).min(length / 2), sink)
            } else {
                let stream = Stream::new(once, processor, format.channels, ratio, self.block_frames);
                play_through(stream, if self.ending == Ending::Tail { tail_frames } else { 0 }, sink)
            }
        })?;
        Ok(Played { frames, remarks })
    }

    /// Has `play` put the input through a new processor, and adds what the user should know to its result.
    pub(crate) fn with_processor<T>(
        &self,
        input: &Input,
        reader: Reader,
        play: impl FnOnce(&mut Once<'_>, Box<dyn Processor>) -> Result<T>,
    ) -> Result<(T, Vec<String>)> {
        let format = reader.format();
        let (channels, processed) =
            (format.channels, processed_channels(format.channels, self.treatment.length_ratio()));
        let mut processor =
            self.treatment.start(format.sample_rate_hz as f32, processed).context(input.name.clone())?;
        if self.ending == Ending::Exact {
            processor.end_after(&|| input.frames())?;
        }
        let mut once = Once::new(input, reader, self.sidechain)?;
        let result = play(&mut once, processor)?;
        let mut remarks = once.warnings();
        if processed < channels {
            let name = &input.name;
            remarks.push(format!(
                "{name}: of its {channels} channels, the front two were processed and the rest passed through"
            ));
        }
        Ok((result, remarks))
    }
}

/// Plays to the end of the input and on through the tail, and returns the length up to the last audible frame.
fn play_through(mut stream: Stream<'_>, tail_frames: u64, sink: Sink<'_>) -> Result<u64> {
    let mut length = 0;
    loop {
        stream.advance()?;
        let is_done = stream.end().is_some_and(|end| stream.stop_at(end + tail_frames));
        sink(&stream.input, &stream.output)?;
        if let Some(end) = stream.end() {
            let last_audible = |channel: &Vec<f64>| channel.iter().rposition(|sample| sample.abs() >= INAUDIBLE);
            let last = stream.output.channels.iter().filter_map(last_audible).max();
            length = length.max(end).max(last.map_or(0, |last| stream.position + last as u64 + 1));
        }
        if is_done {
            return Ok(length);
        }
    }
}

/// Plays the repeat of a loop that begins at `start`.
///
/// A sub-octave or a slow modulation need not repeat with the loop. So the end fades into the end of the repeat
/// before, which did run into this start.
fn play_repeat(mut stream: Stream<'_>, start: u64, length: u64, seam_frames: u64, sink: Sink<'_>) -> Result<u64> {
    let (end, mut lead_in) = (start + length, Block::new(stream.output.channels.len()));
    loop {
        stream.advance()?;
        let is_done = stream.stop_at(end);
        let (position, mut output, mut input) = (stream.position, stream.output.clone(), stream.input.clone());
        let frames = output.frames();
        let index = |at: u64| at.saturating_sub(position).min(frames as u64) as usize;
        lead_in.append(&output, index(start - seam_frames)..index(start));
        for (channel, earlier) in output.channels.iter_mut().zip(&lead_in.channels) {
            for (at, sample) in (position..).zip(channel).skip(index(end - seam_frames)) {
                let step = at - (end - seam_frames);
                *sample += (earlier[step as usize] - *sample) * (step + 1) as f64 / seam_frames as f64;
            }
        }
        input.drop_front(index(start));
        output.drop_front(index(start));
        sink(&input, &output)?;
        if is_done {
            return Ok(length);
        }
    }
}
