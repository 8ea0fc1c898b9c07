//! A processor's output with its latency taken out, beside the input that it came from.

use anyhow::Result;
use fearless_simd::{Level, dispatch};
use fundament_files::Block;

use crate::feed::Feed;
use crate::processor::Processor;

/// How many channels of a file are processed, at this ratio of lengths.
pub fn processed_channels(channels: usize, length_ratio: f64) -> usize {
    if length_ratio == 1.0 { channels.min(2) } else { channels }
}

/// An endless stream: once the feed has ended, the processor is fed silence.
pub struct Stream<'a> {
    /// The latest frames of the result.
    pub output: Block,
    /// The same frames of the input, or none if the length changes.
    pub input: Block,
    /// How many frames came before them.
    pub position: u64,
    feed: &'a mut dyn Feed,
    processor: Box<dyn Processor>,
    length_ratio: f64,
    block_frames: usize,
    fed: Block,
    fed_frames: u64,
    has_ended: bool,
    latency_left: usize,
    /// Input whose output is still inside the processor.
    waiting: Block,
    main: Vec<Vec<f32>>,
    sidechain: Vec<Vec<f32>>,
}

impl<'a> Stream<'a> {
    pub fn new(
        feed: &'a mut dyn Feed,
        processor: Box<dyn Processor>,
        channels: usize,
        length_ratio: f64,
        block_frames: usize,
    ) -> Self {
        Self {
            output: Block::new(channels),
            input: Block::new(channels),
            position: 0,
            latency_left: processor.latency_frames(),
            feed,
            processor,
            length_ratio,
            block_frames,
            fed: Block::default(),
            fed_frames: 0,
            has_ended: false,
            waiting: Block::new(channels),
            main: vec![Vec::new(); processed_channels(channels, length_ratio)],
            sidechain: Vec::new(),
        }
    }

    /// Where in the output the input ends, once that is known.
    pub fn end(&self) -> Option<u64> {
        self.has_ended.then(|| (self.fed_frames as f64 * self.length_ratio).round() as u64)
    }

    /// Cuts the latest frames off at a position, and says whether they reach it.
    pub fn stop_at(&mut self, end: u64) -> bool {
        let frames = end.saturating_sub(self.position).min(self.output.frames() as u64) as usize;
        self.output.resize(frames);
        self.input.resize(frames.min(self.input.frames()));
        self.position + frames as u64 >= end
    }

    /// Moves on to the next frames, of which there can be none yet.
    pub fn advance(&mut self) -> Result<()> {
        self.position += self.output.frames() as u64;
        self.read()?;
        let (main, sidechain) = self.fed.channels.split_at(self.output.channels.len());
        self.sidechain.resize(sidechain.len(), Vec::new());
        for (single, double) in self.main.iter_mut().zip(main).chain(self.sidechain.iter_mut().zip(sidechain)) {
            single.resize(double.len(), 0.0);
            dispatch!(Level::new(), _ => single.iter_mut().zip(double).for_each(|(single, double)| *single = *double as f32));
        }
        self.processor.process(&mut self.main, &self.sidechain.iter().map(Vec::as_slice).collect::<Vec<_>>());

        let early = self.latency_left.min(self.main[0].len());
        self.latency_left -= early;
        self.output.resize(0);
        if self.length_ratio == 1.0 {
            self.merge_with_input(early);
        } else {
            for (output, processed) in self.output.channels.iter_mut().zip(&self.main) {
                output.extend(processed[early..].iter().copied().map(f64::from));
            }
        }
        Ok(())
    }

    fn read(&mut self) -> Result<()> {
        if self.has_ended {
            self.fed.resize(0);
        } else {
            self.feed.read(&mut self.fed, self.block_frames)?;
            self.fed_frames += self.fed.frames() as u64;
            self.has_ended = self.fed.frames() < self.block_frames;
        }
        self.fed.resize(self.block_frames);
        Ok(())
    }

    /// Passes the other channels through, and gives each sample that was left alone its full precision back.
    fn merge_with_input(&mut self, early: usize) {
        let frames = self.main[0].len() - early;
        let from_waiting = frames.min(self.waiting.frames());
        self.input.resize(0);
        self.input.append(&self.waiting, 0..from_waiting);
        self.input.append(&self.fed, 0..frames - from_waiting);
        self.waiting.drop_front(from_waiting);
        self.waiting.append(&self.fed, frames - from_waiting..self.fed.frames());

        let merge = |(old, new): (&f64, &f32)| if *old as f32 == *new { *old } else { f64::from(*new) };
        for (index, (output, input)) in self.output.channels.iter_mut().zip(&self.input.channels).enumerate() {
            match self.main.get(index) {
                Some(processed) => {
                    dispatch!(Level::new(), _ => output.extend(input.iter().zip(&processed[early..]).map(merge)))
                }
                None => output.extend(input),
            }
        }
    }
}
