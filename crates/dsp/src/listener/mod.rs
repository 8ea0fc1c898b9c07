//! The listener: one analysis of what the source is playing.
//!
//! Every 4 ms the [`Reader`] takes a reading of the newest sound: its period, how well it repeats, and its partials.
//! An [`Estimate`] then weighs the readings around the moment that is being played, and the [`Oscillator`] turns that
//! into a steady pitch and phase. More look-ahead only means that more of those readings lie in the future.

mod candidate;
mod correlation;
mod estimate;
mod heard;
mod hits;
mod oscillator;
mod partials;
mod peaks;
mod period;
mod reader;
mod readings;
mod sampler;
mod tracks;

use fearless_simd::{Level, dispatch};

pub(crate) use self::heard::{Heard, MIN_HZ, Phase};

use self::estimate::{Around, Estimate};
use self::hits::Hits;
use self::oscillator::Oscillator;
use self::reader::Reader;
use self::readings::Readings;
use crate::history::History;
use crate::lanes::*;
use crate::resample::{self, Decimator, Interpolator, REACH};

/// Eight inner samples of the source as they come in, and what is heard in the eight that are being played.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tick {
    pub source: [f32; LANES],
    /// The source that is being played or, with no look-ahead, the newest.
    pub played: [f32; LANES],
    /// The frame at which a hit comes in, and the one at which a hit is played. Both count from the tick's first.
    pub coming_hit: Option<usize>,
    pub hit: Option<usize>,
    pub note: Heard,
}

/// A stretch of a block that lies within one tick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece<'a> {
    /// Its first frame, counted in the block and in the tick.
    pub start: usize,
    pub start_in_tick: usize,
    pub frames: usize,
    /// The tick that it completes.
    pub tick: Option<&'a Tick>,
}

#[derive(Clone)]
pub(crate) struct Listener {
    simd: Level,
    ratio: usize,
    frame_s: f32,
    /// How many frames after a sound has come in it is played.
    lead_frames: i64,
    /// How many frames have come in.
    frame: i64,
    /// The hit after which the last estimate was made.
    estimated_hit: u64,
    decimator: Decimator,
    /// The source at the inner rate, and the age at which it is played.
    source: History,
    played_age: usize,
    hits: Hits,
    reader: Reader,
    readings: Readings,
    oscillator: Oscillator,
    /// The last block: how far into a tick it began, its length, and the ticks that it completed.
    start_in_tick: usize,
    block_frames: usize,
    ticks: Vec<Tick>,
}

impl Listener {
    /// It has to be [reset](Self::reset) before it is used.
    pub fn new(sample_rate_hz: f32, max_block_frames: usize, max_lead_frames: usize) -> Self {
        let (ratio, rate_hz) = (resample::ratio(sample_rate_hz), resample::inner_rate_hz(sample_rate_hz));
        let reader = Reader::new(sample_rate_hz);
        let hop_s = reader.hop_s();
        Self {
            simd: Level::new(),
            ratio,
            frame_s: sample_rate_hz.recip(),
            lead_frames: 0,
            frame: 0,
            estimated_hit: 0,
            decimator: Decimator::new(ratio),
            source: History::for_spans((max_lead_frames / ratio).next_multiple_of(LANES) + LANES, LANES),
            played_age: 0,
            hits: Hits::new(sample_rate_hz),
            reader,
            readings: Readings::new(),
            oscillator: Oscillator::new(rate_hz, hop_s),
            start_in_tick: 0,
            block_frames: 0,
            ticks: Vec::with_capacity(max_block_frames.div_ceil(LANES * ratio)),
        }
    }

    /// Forgets the past. From now on the source is heard `lead_frames` before it is played.
    pub fn reset(&mut self, lead_frames: usize) {
        (self.lead_frames, self.frame, self.estimated_hit) = ((lead_frames / self.ratio * self.ratio) as i64, 0, 0);
        self.decimator.reset();
        self.source.reset();
        self.played_age = resample::inner_lead(lead_frames, self.ratio).max(0) as usize;
        self.hits.reset();
        self.reader.reset();
        self.readings.reset();
        self.oscillator.reset();
    }

    /// How old the source has to be, since the look-ahead is a whole number of inner samples.
    pub fn source_age_frames(&self, lead_frames: usize) -> usize {
        lead_frames % self.ratio
    }

    /// Hears a block, which [`Self::pieces`] then describes.
    pub fn hear(&mut self, mut source: &[f32]) {
        self.ticks.clear();
        (self.start_in_tick, self.block_frames) = (LANES * self.ratio - self.decimator.frames_wanted(), source.len());
        dispatch!(self.simd, simd => while !source.is_empty() {
            let now;
            (now, source) = source.split_at(source.len().min(self.decimator.frames_wanted()));
            if let Some(samples) = self.decimator.gather(simd, now) {
                let tick = self.tick(samples);
                self.ticks.push(tick);
            }
        });
    }

    /// The last block, cut where its ticks end.
    #[inline(always)]
    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        let (tick_frames, mut ticks) = (LANES * self.ratio, self.ticks.iter());
        let (mut start, mut start_in_tick) = (0, self.start_in_tick);
        std::iter::from_fn(move || {
            let frames = (self.block_frames - start).min(tick_frames - start_in_tick);
            let piece = Piece { start, start_in_tick, frames, tick: ticks.next() };
            (start, start_in_tick) = (start + frames, 0);
            (frames > 0).then_some(piece)
        })
    }

    /// The ticks that the last block completed.
    #[inline(always)]
    pub fn ticks(&self) -> &[Tick] {
        &self.ticks
    }

    /// Writes as many frames as the last block had, from the inner samples that `play` gives for each of its ticks.
    #[inline(always)]
    pub fn interpolate<S: Simd>(
        &self,
        interpolator: &mut Interpolator,
        output: &mut [f32],
        mut play: impl FnMut(&Tick) -> Lanes<S>,
    ) {
        for piece in self.pieces() {
            let frames = &interpolator.frames()[piece.start_in_tick..][..piece.frames];
            copy(&mut output[piece.start..][..piece.frames], frames);
            if let Some(tick) = piece.tick {
                interpolator.push(play(tick));
            }
        }
    }

    #[inline(always)]
    fn tick<S: Simd>(&mut self, source: Lanes<S>) -> Tick {
        let (tick_frames, reach_frames) = ((LANES * self.ratio) as i64, (REACH * self.ratio) as i64);
        self.frame += tick_frames;
        self.hits.hear(source.simd, self.decimator.frames());
        // This tick is heard once the next has been gathered and its first sample has left the interpolator.
        let played = self.frame + reach_frames - self.lead_frames;
        let hit_within = |first: i64| {
            let hit = self.hits.last_by(first + tick_frames - 1);
            (hit.frame >= first).then(|| (hit.frame - first) as usize)
        };
        // Without look-ahead, a hit is late by as much as it takes to hear it.
        let hits_from = played.min(self.frame - tick_frames);
        let (coming_hit, hit) = (hit_within(self.frame - tick_frames), hit_within(hits_from));

        let newest = self.frame - reach_frames - self.ratio as i64;
        let mut due = None;
        if let Some(read) = self.reader.push(source, newest, self.hits.last_by(self.frame), &mut self.readings) {
            // The estimate is for a moment that hangs on the reading alone, and so on the last hit.
            let now = read + (played - newest) + self.reader.delay_frames();
            due = Some((now, read, self.hits.last_by(now + hits_from - played).number));
        }
        // A hit does not wait for the next reading. It goes by those that have come in however it falls in a tick.
        let played_hit = self.hits.last_by(hits_from + tick_frames - 1);
        if hit.is_some() && due.map_or(self.estimated_hit, |(.., number)| number) < played_hit.number {
            let certain =
                played_hit.frame + self.lead_frames - 2 * (tick_frames + reach_frames) - self.reader.delay_frames();
            if certain > played_hit.frame {
                due = Some((played_hit.frame, certain, played_hit.number));
            } else {
                self.oscillator.interrupt();
            }
        }
        if let Some((now, last_read, hit)) = due {
            self.steer(source.simd, now, last_read, hit, played);
        }
        self.source.extend(source.as_slice());
        let played = load(source.simd, self.source.span(LANES, self.played_age)).to_array();
        Tick { source: source.to_array(), played, coming_hit, hit, note: self.oscillator.advance() }
    }

    /// Estimates the note at `now`, which follows this hit, from the readings up to `last_read`.
    #[inline(always)]
    fn steer<S: Simd>(&mut self, simd: S, now: i64, last_read: i64, hit: u64, played: i64) {
        self.estimated_hit = hit;
        let around = Around::new(simd, &self.readings, now, last_read, self.frame_s);
        let estimate = Estimate::at(around, hit, self.oscillator.track());
        self.oscillator.steer(estimate.map(|estimate| estimate.later((played - now) as f32 * self.frame_s)).as_ref());
    }
}
