//! A phase shift with no look-ahead. It can be exact at one frequency only.

use fearless_simd::{Level, dispatch};

use crate::filter::StereoCascade;
use crate::glide::Glides;
use crate::params::{Id, Settings};
use crate::response::original::{WHOLE_SHIFT_FRACTION, all_pass_tuning, all_passes, shift_rad};

/// Until it is given a note, it is tuned to the middle of the range that `phase` promises.
const LOWEST_HZ: f32 = 35.0;
/// A pitch within this ratio of the tuning is off by two degrees at most, and is not followed.
const SAME_NOTE_RATIO: f32 = 1.02;

pub(in crate::engine) struct AllPass {
    simd: Level,
    sample_rate_hz: f64,
    phase_rad: f32,
    cutoff_hz: f32,
    note_hz: Option<f32>,
    /// The angle itself cannot glide: near zero the corners would race.
    tuning: Glides<4>,
    filter: StereoCascade<2>,
}

impl AllPass {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            simd: Level::new(),
            sample_rate_hz: sample_rate_hz.into(),
            phase_rad: 0.0,
            cutoff_hz: 1.0,
            note_hz: None,
            tuning: Glides::slow(sample_rate_hz),
            filter: Default::default(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let was_out = self.is_out();
        self.cutoff_hz = settings[Id::Cutoff];
        if was_out {
            self.reset();
        }
        self.phase_rad = settings[Id::Phase].to_radians();
        self.aim();
    }

    /// Forgets the past and the note, and lands on the settings.
    pub fn reset(&mut self) {
        self.note_hz = None;
        self.aim();
        let tuning = self.tuning.settle();
        self.tune(tuning);
        self.filter.reset();
    }

    pub fn is_out(&self) -> bool {
        self.phase_rad == 0.0 && !self.tuning.is_moving()
    }

    /// Tunes it to a note.
    pub fn follow(&mut self, hz: f32) {
        if self.phase_rad != 0.0 && self.note_hz.is_none_or(|old_hz| (hz / old_hz).max(old_hz / hz) > SAME_NOTE_RATIO) {
            self.note_hz = Some(hz);
            self.aim();
        }
    }

    fn aim(&mut self) {
        let hz = self.note_hz.unwrap_or_else(|| (LOWEST_HZ * WHOLE_SHIFT_FRACTION * self.cutoff_hz).sqrt());
        self.tuning.aim(all_pass_tuning(shift_rad(self.phase_rad, self.cutoff_hz, hz), hz));
    }

    fn tune(&mut self, tuning: [f32; 4]) {
        self.filter.tune(all_passes(tuning), self.sample_rate_hz);
    }

    /// Filters these frames of one or two channels in place.
    pub fn process(&mut self, channels: &mut [&mut [f32]], frames: std::ops::Range<usize>) {
        let mut start = frames.start;
        while start < frames.end && !self.is_out() {
            let mut end = frames.end;
            if let Some(tuning) = self.tuning.advance() {
                self.tune(tuning);
                end = start + 1;
            }
            dispatch!(self.simd, simd => self.filter.process_frames(simd, channels, start..end));
            start = end;
        }
    }
}
