//! The tracker as an engine uses it: frames go in, and ticks come out.

use fearless_simd::{Level, dispatch};
use fundament_signal::filter::{BUTTERWORTH_Q, Section};
use fundament_signal::history::History;
use fundament_signal::lanes::*;
use fundament_signal::resample::{self, Decimator, Interpolator, REACH};

use crate::features::{HOP, RATE_HZ};
use crate::heard::{Heard, MIN_HZ, Phase, Shaping};
use crate::hits::Hits;
use crate::network::{Horizon, Network};
use crate::oscillator::Oscillator;
use crate::reader::Reader;
use crate::sampler::Sampler;
use crate::tuner::{Tuned, Tuner};

/// Hits are looked for under this, so that a hi-hat is none.
const HITS_HZ: f64 = 150.0;
/// A note that follows another closely makes no hit, but its overtones still leap, around this frequency.
const ATTACKS_HZ: f64 = 450.0;
/// The tuner's samples: the longest look-ahead, and two periods of the lowest note.
const TUNED_SAMPLES: usize = Horizon::Long.age() as usize + 2 * (RATE_HZ / MIN_HZ) as usize + 2 * LANES;

/// Eight inner samples of the source as they come in, and what is heard in the eight that are being played.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tick {
    /// The source as it comes in.
    pub source: [f32; LANES],
    /// The source that is being played or, with no look-ahead, the newest.
    pub played: [f32; LANES],
    /// The frame at which a hit comes in, counted from the tick's first.
    pub coming_hit: Option<usize>,
    /// The frame at which a hit is played.
    pub hit: Option<usize>,
    /// What is played.
    pub note: Heard,
    /// What has been done to it since it was heard.
    pub shaping: Shaping,
}

impl Tick {
    /// The note at the pitch and the phase that it has been given.
    #[inline(always)]
    pub fn retuned_note(&self) -> Heard {
        let (Heard { hz, tied, .. }, Shaping { ratio, turn, .. }) = (self.note, self.shaping);
        let tied = Phase { cycles: tied.cycles + turn.cycles, step_cycles: f64::from(ratio) * tied.step_cycles };
        Heard { hz: ratio * hz, tied, ..self.note }
    }
}

/// A stretch of a block that lies within one tick.
#[derive(Clone, Copy, Debug)]
pub struct Piece<'a> {
    /// Its first frame, counted in the block.
    pub start: usize,
    /// The same, counted in the tick.
    pub start_in_tick: usize,
    /// Its length.
    pub frames: usize,
    /// The tick that it completes.
    pub tick: Option<&'a Tick>,
}

/// A moment at which a reading was started.
#[derive(Clone, Copy, Default)]
struct Moment {
    frame: f64,
    /// How many samples it lies after the one before, and how many have come in since.
    elapsed: usize,
    age: usize,
}

/// Follows the source, a fixed time ahead of what is played. Only [`Tracker::new`] allocates.
#[derive(Clone)]
pub struct Tracker {
    simd: Level,
    ratio: usize,
    frame_s: f32,
    /// How many frames after a sound has come in it is played.
    lead_frames: i64,
    /// How many frames have come in.
    frame: i64,
    horizon: Horizon,
    decimator: Decimator,
    /// The source at the inner rate, and the age at which it is played.
    source: History,
    played_age: usize,
    hits: Hits,
    /// The same detector on the overtones, at the inner rate. It only times the readings.
    attacks: Hits,
    sampler: Sampler,
    samples: History,
    moment: Moment,
    reader: Reader,
    tuner: Tuner,
    /// A pitch that has yet to be played, the frame that it was measured at, and the frame that it waits for.
    waiting: Option<(Tuned, f64, i64)>,
    oscillator: Oscillator,
    /// The last block: how far into a tick it began, its length, and the ticks that it completed.
    start_in_tick: usize,
    block_frames: usize,
    ticks: Vec<Tick>,
}

impl Tracker {
    /// It has to be [reset](Self::reset) before it is used.
    pub fn new(sample_rate_hz: f32, max_block_frames: usize, max_lead_frames: usize) -> Self {
        let (ratio, rate_hz) = (resample::ratio(sample_rate_hz), resample::inner_rate_hz(sample_rate_hz));
        Self {
            simd: Level::new(),
            ratio,
            frame_s: sample_rate_hz.recip(),
            lead_frames: 0,
            frame: 0,
            horizon: Horizon::None,
            decimator: Decimator::new(ratio),
            source: History::for_spans((max_lead_frames / ratio).next_multiple_of(LANES) + LANES, LANES),
            played_age: 0,
            hits: Hits::new(Section::low_pass(HITS_HZ, BUTTERWORTH_Q), sample_rate_hz),
            attacks: Hits::new(Section::band_pass(ATTACKS_HZ, BUTTERWORTH_Q), rate_hz),
            sampler: Sampler::new(sample_rate_hz),
            samples: History::new(TUNED_SAMPLES + HOP),
            moment: Moment::default(),
            reader: Reader::new(Network::trained(), Horizon::None),
            tuner: Tuner::default(),
            waiting: None,
            oscillator: Oscillator::new(rate_hz),
            start_in_tick: 0,
            block_frames: 0,
            ticks: Vec::with_capacity(max_block_frames.div_ceil(LANES * ratio)),
        }
    }

    /// Forgets the past. From now on the source is heard `lead_frames` before it is played.
    pub fn reset(&mut self, lead_frames: usize) {
        (self.lead_frames, self.frame) = ((lead_frames / self.ratio * self.ratio) as i64, 0);
        let is_seen = |horizon: &Horizon| horizon.age() as f32 / RATE_HZ < lead_frames as f32 * self.frame_s;
        self.horizon = Horizon::ALL.into_iter().rfind(is_seen).unwrap_or(Horizon::None);
        self.decimator.reset();
        self.source.reset();
        self.played_age = resample::inner_lead(lead_frames, self.ratio).max(0) as usize;
        self.hits.reset();
        self.attacks.reset();
        self.sampler.reset();
        self.samples.reset();
        self.reader.reset(self.horizon);
        (self.moment, self.tuner, self.waiting) = Default::default();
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

    /// Gives each tick of the last block the shaping of the frame that completed it.
    pub fn mark_ticks(&mut self, mut shaping: impl FnMut(usize) -> Shaping) {
        let tick_frames = LANES * self.ratio;
        let last_frames = (tick_frames - 1 - self.start_in_tick..).step_by(tick_frames);
        self.ticks.iter_mut().zip(last_frames).for_each(|(tick, frame)| tick.shaping = shaping(frame));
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
        self.attacks.hear(source.simd, source.as_slice());
        // This tick is heard once the next has been gathered and its first sample has left the interpolator.
        let played = self.frame + reach_frames - self.lead_frames;
        let hit_within = |first: i64| {
            let hit = self.hits.last_by(first + tick_frames - 1);
            (hit >= first).then(|| (hit - first) as usize)
        };
        // Without look-ahead, a hit is late by as much as it takes to hear it.
        let hits_from = played.min(self.frame - tick_frames);
        let (coming_hit, hit) = (hit_within(self.frame - tick_frames), hit_within(hits_from));

        if self.reader.is_busy() {
            self.go_on_reading(source.simd, played);
        }
        let last_hit = self.hits.last_by(self.frame);
        self.sampler.push(source, self.frame - reach_frames - self.ratio as i64, last_hit);
        // Readings are timed from the last hit, or from a later attack, so that equal notes get equal ones.
        let last_attack = self.attacks.last_by(self.frame) * self.ratio as i64 - reach_frames;
        let later = ((last_attack - last_hit) as f64 / self.sampler.stride_frames()) as i64;
        let start = if later > 2 * HOP as i64 { later } else { 0 };
        while let Some(sample) = self.sampler.next(source.simd) {
            self.samples.push(sample.value);
            self.reader.push(source.simd, sample.value);
            self.moment.age += 1;
            if (sample.since_hit - start) % HOP as i64 == HOP as i64 - 1 && !self.reader.is_busy() {
                self.moment = Moment { frame: sample.frame, elapsed: self.moment.age, age: 0 };
                if !self.reader.start() {
                    (self.tuner, self.waiting) = Default::default();
                    self.oscillator.release();
                    self.oscillator.share([0.0, 1.0]);
                }
            }
        }
        if let Some((tuned, frame, _)) = self.waiting.take_if(|(.., due)| *due < played + tick_frames) {
            self.oscillator.steer(&tuned, (played as f64 - frame) as f32 * self.frame_s);
        }
        self.source.extend(source.as_slice());
        let played = load(source.simd, self.source.span(LANES, self.played_age)).to_array();
        Tick {
            source: source.to_array(),
            played,
            coming_hit,
            hit,
            note: self.oscillator.advance(),
            shaping: Shaping::default(),
        }
    }

    /// Takes the reading's next step, during the tick that plays from this frame on.
    #[inline(always)]
    fn go_on_reading<S: Simd>(&mut self, simd: S, played: i64) {
        let Some(reading) = self.reader.advance(self.tuner.named_hz()) else { return };
        let (Moment { frame, elapsed, age }, stride_frames) = (self.moment, self.sampler.stride_frames());
        let samples = self.samples.span(TUNED_SAMPLES, age);
        let tuned = self.tuner.tune(simd, &reading, samples, elapsed as f32, self.horizon.age() as f32);
        // What began as a kick stays one, even where its tail alone would pass for a note.
        let moved = reading.bass_share * tuned.map_or(0.0, |tuned| tuned.percussiveness);
        self.oscillator.share([reading.bass_share - moved, reading.drums_share + moved]);
        let was_new = self.waiting.take().is_some_and(|(tuned, ..)| tuned.is_new);
        let Some(mut tuned) = tuned else { return self.oscillator.release() };
        tuned.is_new |= was_new;
        // A reading is only good to a hop or two, and a new note must not sound ahead of its hit.
        let due =
            if tuned.is_new { self.hits.last_by(played + (2.5 * HOP as f64 * stride_frames) as i64) } else { played };
        self.waiting = Some((tuned, frame - f64::from(tuned.age) * stride_frames, due));
    }
}
