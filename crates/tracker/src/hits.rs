//! Hits, timed to the frame, so that equal hits are treated alike wherever they fall.

use super::peaks::Peaks;
use fundament_signal::filter::{BlockCascade, Section};
use fundament_signal::lanes::*;
use fundament_signal::resample;
use fundament_signal::units::frames;

/// A hit has this long to rise before it counts as its own background.
const RISE_S: f32 = 0.01;
/// A hit stands this far, 4.6 dB, over the stretch before it, which holds a period of the lowest note.
const HIT_RATIO: f32 = 1.7;
const BACKGROUND_S: f32 = 0.04;
/// A note that swells makes one hit in this time, and not one for each cycle.
const SWELL_S: f32 = 0.09;
/// Unless it leaps by 14 dB, as a kick does after bleed.
const LEAP_RATIO: f32 = 5.0;
const MIN_GAP_S: f32 = 0.02;
/// A hit moves on for as long as the sound leaps within this time, so that noise just ahead of it cannot set its time.
const LEAP_S: f32 = 0.0007;
/// Under −100 dBFS nothing is a hit.
const MIN_LEVEL: f32 = 1e-5;
/// The longest look-ahead holds no more hits than this.
const REMEMBERED: usize = 8;
/// Far enough back to be no hit, and near enough for a grid to be counted from it exactly.
const LONG_AGO: i64 = -(1 << 24);

#[derive(Clone)]
pub(crate) struct Hits {
    filter: BlockCascade<1>,
    /// The magnitudes of the band: in the newest tick, and up to its end.
    magnitudes: Box<[f32]>,
    peaks: Peaks,
    background_frames: usize,
    rise_frames: usize,
    swell_frames: i64,
    min_gap_frames: i64,
    leap_frames: usize,
    /// The next frame to come in, and those at which the last hits did, newest first.
    frame: i64,
    starts: [i64; REMEMBERED],
}

impl Hits {
    /// Looks for hits in what this filter passes.
    pub fn new(band: Section, sample_rate_hz: f32) -> Self {
        let [swell_frames, min_gap_frames] = [SWELL_S, MIN_GAP_S].map(|time_s| frames(time_s, sample_rate_hz) as i64);
        let [background_frames, rise_frames] = [BACKGROUND_S, RISE_S].map(|time_s| frames(time_s, sample_rate_hz));
        let tick_frames = resample::tick_frames(sample_rate_hz);
        Self {
            filter: BlockCascade::new([band], sample_rate_hz.into()),
            magnitudes: vec![0.0; tick_frames].into(),
            peaks: Peaks::new(background_frames + rise_frames + tick_frames, tick_frames),
            background_frames,
            rise_frames,
            swell_frames,
            min_gap_frames,
            leap_frames: frames(LEAP_S, sample_rate_hz),
            frame: 0,
            starts: [LONG_AGO; _],
        }
    }

    pub fn reset(&mut self) {
        self.filter.reset();
        self.peaks.reset();
        (self.frame, self.starts) = (0, [LONG_AGO; _]);
    }

    /// Takes the frames of a tick.
    #[inline(always)]
    pub fn hear<S: Simd>(&mut self, simd: S, frames: &[f32]) {
        let mut highest = splat(simd, 0.0);
        for (frames, magnitudes) in frames.as_chunks().0.iter().zip(self.magnitudes.as_chunks_mut().0) {
            let band = self.filter.process(simd, frames).abs();
            (*magnitudes, highest) = (band.to_array(), highest.max(band));
        }
        let highest = highest.reduce_max();
        self.peaks.push(&self.magnitudes, highest);

        // Nearly every tick is ruled out as a whole, by the part of the background that all its frames have in common.
        let last = frames.len() - 1;
        let common =
            self.peaks.of_whole_ticks(simd, self.rise_frames + last..self.rise_frames + self.background_frames);
        if highest > self.threshold(self.frame + last as i64, common) {
            for place in 0..=last {
                self.judge(simd, self.frame + place as i64, last - place, common);
            }
        }
        self.frame += frames.len() as i64;
    }

    /// Takes a frame of this age as a hit if it stands out. Its background is at least `least_background`.
    #[inline(always)]
    fn judge<S: Simd>(&mut self, simd: S, frame: i64, age: usize, least_background: f32) {
        let magnitude = self.magnitudes[self.magnitudes.len() - 1 - age];
        let [before_rise, before_leap] =
            [self.rise_frames, self.leap_frames].map(|gap| age + gap..age + gap + self.background_frames);
        if magnitude <= self.threshold(frame, least_background) {
            return;
        }
        let is_new = frame - self.starts[0] >= self.min_gap_frames;
        let could_leap = magnitude > LEAP_RATIO * self.peaks.at(before_leap.start);
        if !(is_new || could_leap) || magnitude <= self.threshold(frame, self.peaks.of(simd, before_rise)) {
            return;
        }
        if is_new {
            self.starts.rotate_right(1);
            self.starts[0] = frame;
        } else if magnitude > LEAP_RATIO * self.peaks.of(simd, before_leap) {
            self.starts[0] = frame;
        }
    }

    /// The magnitude that a frame has to pass, over this background.
    #[inline(always)]
    fn threshold(&self, frame: i64, background: f32) -> f32 {
        let ratio = if frame - self.starts[0] < self.swell_frames { LEAP_RATIO } else { HIT_RATIO };
        (ratio * background).max(MIN_LEVEL)
    }

    /// The frame of the last hit up to this one.
    #[inline(always)]
    pub fn last_by(&self, frame: i64) -> i64 {
        self.starts.into_iter().find(|start| *start <= frame).unwrap_or(LONG_AGO)
    }
}
