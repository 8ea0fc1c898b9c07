//! A phase shift that is the same across the lows. That needs look-ahead: a filter at the inner rate works out
//! what has to be added to the delayed input.

use fearless_simd::{Level, dispatch};

use crate::engine::timing::Timing;
use crate::glide::Glides;
use crate::history::History;
use crate::lanes::*;
use crate::params::{Id, Mode, Settings};
use crate::resample::{self, Decimator, Interpolator};
use crate::response::original::shift_taps;
use crate::window::kaiser;

/// Within studio's look-ahead, this keeps the level within 0.3 dB from 25 Hz up.
const KAISER_BETA: f64 = 3.5;

struct Channel {
    decimator: Decimator,
    samples: History,
    interpolator: Interpolator,
}

pub(super) struct Rotator {
    simd: Level,
    ratio: usize,
    rate_hz: f32,
    /// How many inner samples the filter reaches to either side.
    reach: usize,
    /// The age at which it reads the input, so that its result lines up with the original.
    input_age_frames: usize,
    /// Whether the settings that are on their way, and those in force, shift the phase.
    is_expected: bool,
    is_wanted: bool,
    /// The angle, and the cutoff in octaves above 1 Hz.
    controls: Glides<2>,
    window: Box<[f32]>,
    /// The taps of this tick and of the last, for the oldest sample first.
    taps: [Box<[f32]>; 2],
    channels: [Channel; 2],
    frame_in_tick: usize,
}

impl Rotator {
    pub fn new(sample_rate_hz: f32) -> Self {
        let (ratio, rate_hz) = (resample::ratio(sample_rate_hz), resample::inner_rate_hz(sample_rate_hz));
        let reach = resample::inner_lead(Timing::new(Mode::Studio, sample_rate_hz).lead_frames, ratio) as usize;
        let length = (2 * reach + 1).next_multiple_of(LANES);
        let channel = |_| Channel {
            decimator: Decimator::new(ratio),
            samples: History::new(length + LANES),
            interpolator: Interpolator::new(ratio),
        };
        Self {
            simd: Level::new(),
            ratio,
            rate_hz,
            reach,
            input_age_frames: 0,
            is_expected: false,
            is_wanted: false,
            controls: Glides::slow(rate_hz / LANES as f32),
            window: (0..=2 * reach).map(|tap| kaiser(tap as f64 / reach as f64 - 1.0, KAISER_BETA) as f32).collect(),
            taps: std::array::from_fn(|_| vec![0.0; length].into()),
            channels: std::array::from_fn(channel),
            frame_in_tick: 0,
        }
    }

    /// Starts to fill its look-ahead if these settings, which are on their way, will need it.
    pub fn prepare(&mut self, settings: &Settings) {
        self.wake_for(settings);
        self.is_expected = settings[Id::Phase] != 0.0;
    }

    pub fn set(&mut self, settings: &Settings) {
        self.wake_for(settings);
        let was_out = self.is_out() && settings[Id::Phase] == 0.0;
        self.is_wanted = settings[Id::Phase] != 0.0;
        self.controls.aim([settings[Id::Phase].to_radians(), settings[Id::Cutoff].log2()]);
        if was_out {
            self.controls.settle();
        }
    }

    pub fn reset(&mut self, timing: Timing) {
        let own_frames = (self.reach + resample::DELAY_TICKS * LANES) * self.ratio;
        self.input_age_frames = timing.lead_frames.saturating_sub(own_frames);
        self.restart();
    }

    fn wake_for(&mut self, settings: &Settings) {
        if self.is_out() && settings[Id::Phase] != 0.0 {
            self.restart();
        }
    }

    fn restart(&mut self) {
        self.controls.settle();
        self.design();
        self.frame_in_tick = 0;
        for Channel { decimator, samples, interpolator } in &mut self.channels {
            decimator.reset();
            samples.reset();
            interpolator.reset();
        }
    }

    fn is_out(&self) -> bool {
        !self.is_expected && !self.is_wanted && !self.controls.is_moving()
    }

    fn design(&mut self) {
        let [phase_rad, cutoff_octaves] = self.controls.values();
        self.taps.swap(0, 1);
        let start = self.taps[0].len() - self.window.len();
        let taps = &mut self.taps[0][start..];
        if phase_rad == 0.0 {
            return taps.fill(0.0);
        }
        let ideal = shift_taps(phase_rad, cutoff_octaves.exp2(), self.reach, self.rate_hz);
        taps.iter_mut().zip(ideal.zip(&self.window)).for_each(|(tap, (ideal, weight))| *tap = ideal * weight);
    }

    /// Shifts the original, which is the delayed `input`.
    pub fn process(&mut self, input: &[History], original: &mut [&mut [f32]]) {
        let (length, tick_frames, mut start) = (original[0].len(), LANES * self.ratio, 0);
        while start < length && !self.is_out() {
            let frames = (length - start).min(tick_frames - self.frame_in_tick);
            let has_moved = self.frame_in_tick + frames == tick_frames && self.controls.advance().is_some();
            if has_moved {
                self.design();
            }
            for ((channel, history), original) in self.channels.iter_mut().zip(input).zip(original.iter_mut()) {
                add(&mut original[start..][..frames], &channel.interpolator.frames()[self.frame_in_tick..]);
                let input = &history.span(length, self.input_age_frames)[start..][..frames];
                dispatch!(self.simd, simd => channel.gather(simd, input, &self.taps, has_moved));
            }
            (start, self.frame_in_tick) = (start + frames, (self.frame_in_tick + frames) % tick_frames);
        }
    }
}

impl Channel {
    #[inline(always)]
    fn gather<S: Simd>(&mut self, simd: S, input: &[f32], [taps, old_taps]: &[Box<[f32]>; 2], has_moved: bool) {
        let Some(tick) = self.decimator.gather(simd, input) else { return };
        self.samples.extend(tick.as_slice());
        let mut result = self.filtered(simd, taps);
        if has_moved {
            result = (self.filtered(simd, old_taps) - result).mul_add(ramp(simd, 1.0, 0.0), result);
        }
        self.interpolator.push(result);
    }

    #[inline(always)]
    fn filtered<S: Simd>(&self, simd: S, taps: &[f32]) -> Lanes<S> {
        convolve(simd, taps, self.samples.span(taps.len() + LANES - 1, 0), 1)
    }
}
