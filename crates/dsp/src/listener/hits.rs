//! Hits, timed to the frame, so that equal hits are treated alike wherever they fall.

use crate::filter::{BUTTERWORTH_Q, Section, Svf};
use crate::onset::Background;
use crate::units::{flushed, frames};

/// Hits are looked for under this, so that a hi-hat is none.
const LOW_PASS_HZ: f64 = 150.0;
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
const LONG_AGO: i64 = i64::MIN / 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Hit {
    pub number: u64,
    pub frame: i64,
}

#[derive(Clone)]
pub(super) struct Hits {
    low_pass: Svf,
    background: Background,
    swell_frames: i64,
    min_gap_frames: i64,
    leap_frames: usize,
    /// The next frame to come in, and those at which the last hits did, newest first.
    frame: i64,
    starts: [i64; REMEMBERED],
    count: u64,
}

impl Hits {
    pub fn new(sample_rate_hz: f32) -> Self {
        let [swell_frames, min_gap_frames] = [SWELL_S, MIN_GAP_S].map(|time_s| frames(time_s, sample_rate_hz) as i64);
        Self {
            low_pass: Svf::new(Section::low_pass(LOW_PASS_HZ, BUTTERWORTH_Q), sample_rate_hz.into()),
            background: Background::new(BACKGROUND_S, sample_rate_hz),
            swell_frames,
            min_gap_frames,
            leap_frames: frames(LEAP_S, sample_rate_hz),
            frame: 0,
            starts: [LONG_AGO; _],
            count: 0,
        }
    }

    pub fn reset(&mut self) {
        self.low_pass.reset();
        self.background.reset();
        (self.frame, self.starts, self.count) = (0, [LONG_AGO; _], 0);
    }

    /// Takes the newest frames.
    #[inline(always)]
    pub fn hear(&mut self, frames: &[f32]) {
        for &sample in frames {
            let magnitude = flushed(self.low_pass.process(sample.into()) as f32).abs();
            let since_last = self.frame - self.starts[0];
            let ratio = if since_last < self.swell_frames { LEAP_RATIO } else { HIT_RATIO };
            if magnitude > (ratio * self.background.behind(magnitude)).max(MIN_LEVEL) {
                if since_last >= self.min_gap_frames {
                    self.starts.rotate_right(1);
                    (self.starts[0], self.count) = (self.frame, self.count + 1);
                } else if magnitude > LEAP_RATIO * self.background.peak_at(self.leap_frames) {
                    self.starts[0] = self.frame;
                }
            }
            self.frame += 1;
        }
    }

    /// The last hit up to a frame: its number, and the frame at which it starts.
    #[inline(always)]
    pub fn last_by(&self, frame: i64) -> Hit {
        let later = self.starts[..REMEMBERED - 1].iter().take_while(|start| **start > frame).count();
        Hit { number: self.count.saturating_sub(later as u64), frame: self.starts[later] }
    }
}
