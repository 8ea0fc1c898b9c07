//! What the processor is fed: the input with its side-chain, once or round and round.

use anyhow::{Context, Result, ensure};
use fundament_files::{Block, Reader};
use fundament_learn::Hear;

use crate::input::Input;
use crate::processor::DEFAULT_BLOCK_FRAMES;

/// A loop of up to this many samples is kept in memory, rather than decoded for each repeat.
const MAX_HELD_SAMPLES: u64 = 1 << 20;

/// Blocks that hold the input's channels, and then the side-chain's.
pub trait Feed {
    /// Fills a block with the next `frames` frames, or with fewer at the end.
    fn read(&mut self, block: &mut Block, frames: usize) -> Result<()>;
}

/// The input from start to end. The side-chain is cut off there, or filled up with silence.
pub struct Once<'a> {
    main: Track<'a>,
    sidechain: Option<Track<'a>>,
}

struct Track<'a> {
    input: &'a Input,
    reader: Reader,
    block: Block,
}

impl<'a> Track<'a> {
    fn open(input: &'a Input) -> Result<Self> {
        Ok(Self { input, reader: input.read()?.0, block: Block::default() })
    }

    fn read(&mut self, frames: usize) -> Result<()> {
        self.reader.read(&mut self.block, frames).with_context(|| self.input.name.clone())
    }
}

impl<'a> Once<'a> {
    pub fn new(input: &'a Input, reader: Reader, sidechain: Option<&'a Input>) -> Result<Self> {
        let sidechain = sidechain.map(Track::open).transpose()?;
        if let Some(side) = &sidechain {
            let (rate_hz, side_hz) = (reader.format().sample_rate_hz, side.reader.format().sample_rate_hz);
            let (name, side_name) = (&input.name, &side.input.name);
            ensure!(
                rate_hz == side_hz,
                "{name}: it is at {rate_hz} Hz, and the side-chain {side_name} is at {side_hz} Hz"
            );
        }
        Ok(Self { main: Track { input, reader, block: Block::default() }, sidechain })
    }

    /// The faults that were read past, each with its file's name.
    pub fn warnings(&self) -> Vec<String> {
        let tracks = [&self.main].into_iter().chain(&self.sidechain);
        tracks.flat_map(|track| track.reader.warnings().iter().map(|w| format!("{}: {w}", track.input.name))).collect()
    }

    fn again(&self) -> Result<Self> {
        Ok(Self {
            main: Track::open(self.main.input)?,
            sidechain: self.sidechain.as_ref().map(|side| Track::open(side.input)).transpose()?,
        })
    }
}

impl Feed for Once<'_> {
    fn read(&mut self, block: &mut Block, frames: usize) -> Result<()> {
        self.main.read(frames)?;
        std::mem::swap(block, &mut self.main.block);
        if let Some(side) = &mut self.sidechain {
            side.read(block.frames())?;
            side.block.resize(block.frames());
            block.channels.extend(side.block.channels.iter().take(2).cloned());
        }
        Ok(())
    }
}

/// The input over and over.
pub struct Cycle<'a> {
    pub period_frames: u64,
    /// Reads each repeat anew, unless the whole loop is held.
    repeat: Option<Once<'a>>,
    held: Block,
    position: usize,
}

impl<'a> Cycle<'a> {
    /// Reads `first` to its end, to learn its length.
    pub fn new(first: &mut Once<'a>) -> Result<Self> {
        let (mut block, mut held, mut period_frames, mut is_held) = (Block::default(), Block::default(), 0, true);
        loop {
            first.read(&mut block, DEFAULT_BLOCK_FRAMES)?;
            period_frames += block.frames() as u64;
            is_held &= period_frames * block.channels.len() as u64 <= MAX_HELD_SAMPLES;
            held.channels.resize(block.channels.len(), Vec::new());
            if is_held {
                held.append(&block, 0..block.frames());
            }
            if block.frames() < DEFAULT_BLOCK_FRAMES {
                break;
            }
        }
        let repeat = if is_held { None } else { Some(first.again()?) };
        Ok(Self { period_frames, repeat, position: held.frames(), held })
    }
}

impl Feed for Cycle<'_> {
    fn read(&mut self, block: &mut Block, frames: usize) -> Result<()> {
        *block = Block::new(self.held.channels.len());
        while block.frames() < frames && self.period_frames > 0 {
            if self.position == self.held.frames() {
                self.position = 0;
                if let Some(repeat) = &mut self.repeat {
                    repeat.read(&mut self.held, DEFAULT_BLOCK_FRAMES)?;
                    if self.held.frames() == 0 {
                        *repeat = repeat.again()?;
                        repeat.read(&mut self.held, DEFAULT_BLOCK_FRAMES)?;
                        ensure!(self.held.frames() > 0, "{}: it changed while it was read", repeat.main.input.name);
                    }
                }
            }
            let end = self.held.frames().min(self.position + frames - block.frames());
            block.append(&self.held, self.position..end);
            self.position = end;
        }
        Ok(())
    }
}

/// Plays the front two channels and the side-chain from start to end, and returns what the user should know.
pub(crate) fn hear_front(input: &Input, sidechain: Option<&Input>, hear: Hear<'_>) -> Result<Vec<String>> {
    let (reader, _) = input.read()?;
    let channels = reader.format().channels;
    let (mut once, mut block) = (Once::new(input, reader, sidechain)?, Block::default());
    loop {
        once.read(&mut block, DEFAULT_BLOCK_FRAMES)?;
        let single = |channel: &Vec<f64>| channel.iter().map(|sample| *sample as f32).collect();
        let all: Vec<Vec<f32>> = block.channels.iter().map(single).collect();
        let all: Vec<&[f32]> = all.iter().map(Vec::as_slice).collect();
        hear(&all[..channels.min(2)], &all[channels..]);
        if block.frames() < DEFAULT_BLOCK_FRAMES {
            break;
        }
    }
    let left_out = format!("{}: of its {channels} channels, only the front two were heard", input.name);
    Ok(once.warnings().into_iter().chain((channels > 2).then_some(left_out)).collect())
}
