//! The period and the level of a kick's body, four times in each of its cycles.
//!
//! A period is the time that the analytic signal takes to go round, which its overtones and its decay do not change.

use fundament_signal::history::History;
use num_complex::Complex64;

use crate::band::Band;

/// A body under 28 Hz counts as that, since a period has to fit into the look-ahead of `studio`.
pub(crate) const MAX_PERIOD_S: f32 = 0.036;
/// A longer turn is the gap between two sounds.
const LONGEST_TURN_S: f32 = 0.06;
/// So is one that began with less than this fraction of the amplitude that it ends with.
const GAP_FRACTION: f32 = 0.2;
/// A kick sweeps down from up to this frequency. It is followed there while the lows have less than this fraction of it.
const SWEEP_TOP_HZ: f32 = 420.0;
const SWEEPING_FRACTION: f32 = 0.55;
/// More than the longest look-ahead holds.
const REMEMBERED: usize = 256;

/// Values in order of time, for a reader that only moves on.
struct Log {
    entries: History<(i64, f32)>,
    /// How many of them lie ahead of the reader.
    unread: usize,
}

impl Log {
    fn new() -> Self {
        Self { entries: History::for_spans(REMEMBERED + 1, 0), unread: 0 }
    }

    fn reset(&mut self) {
        self.entries.reset();
        self.unread = 0;
    }

    fn push(&mut self, frame: i64, value: f32) {
        self.entries.push((frame.max(self.entries.at(0).0), value));
        self.unread = REMEMBERED.min(self.unread + 1);
    }

    /// The first entry from this frame on, or else the newest.
    #[inline]
    fn at(&mut self, frame: i64) -> (i64, f32) {
        while self.unread > 0 && self.entries.at(self.unread - 1).0 < frame {
            self.unread -= 1;
        }
        self.entries.at(self.unread.saturating_sub(1))
    }
}

/// Times an analytic signal at each of the four axes.
#[derive(Clone, Copy, Default)]
struct Turns {
    signal: Complex64,
    /// When it last crossed each, and with what amplitude.
    crossings: [(f64, f32); 4],
}

impl Turns {
    /// The length in frames of a whole turn that ends within this frame, and the amplitudes at its start and its end.
    #[inline]
    fn hear(&mut self, signal: Complex64, frame: i64) -> Option<(f32, [f32; 2])> {
        let before = std::mem::replace(&mut self.signal, signal);
        let quadrant = |z: Complex64| if z.im >= 0.0 { usize::from(z.re < 0.0) } else { 2 + usize::from(z.re >= 0.0) };
        let axis = Some(quadrant(signal)).filter(|axis| *axis == (quadrant(before) + 1) % 4)?;
        let [from, to] = [before, signal].map(|z| if axis % 2 == 0 { z.im } else { z.re });
        let now = (frame as f64 - to / (to - from), signal.norm() as f32);
        let (then, earlier_amplitude) = std::mem::replace(&mut self.crossings[axis], now);
        // A signal that has swung back over one axis has not gone round.
        let is_whole = self.crossings.iter().all(|(crossed, _)| *crossed > then);
        Some((if is_whole { (now.0 - then) as f32 } else { f32::MAX }, [earlier_amplitude, now.1]))
    }
}

pub(crate) struct Cycles {
    longest_turn_frames: f32,
    lows_lag_frames: f32,
    sweep: Band,
    /// Of the lows and of the sweep.
    turns: [Turns; 2],
    periods: Log,
    levels: Log,
}

impl Cycles {
    pub fn new(lows_lag_frames: f32, sample_rate_hz: f32) -> Self {
        Self {
            longest_turn_frames: LONGEST_TURN_S * sample_rate_hz,
            lows_lag_frames,
            sweep: Band::new(SWEEP_TOP_HZ, sample_rate_hz),
            turns: Default::default(),
            periods: Log::new(),
            levels: Log::new(),
        }
    }

    pub fn reset(&mut self) {
        self.sweep.reset();
        self.turns = Default::default();
        self.periods.reset();
        self.levels.reset();
    }

    /// Hears a frame and its lows. Only a young hit can still be sweeping.
    #[inline]
    pub fn hear(&mut self, sample: f32, lows: Complex64, frame: i64, is_young: bool) {
        let sweep = self.sweep.next(sample);
        let turns = [self.turns[0].hear(lows, frame), self.turns[1].hear(sweep, frame)];
        let sweeps = is_young && lows.norm_sqr() < f64::from(SWEEPING_FRACTION).powi(2) * sweep.norm_sqr();
        let Some((period_frames, [earlier_amplitude, amplitude])) = turns[usize::from(sweeps)] else { return };
        let lag_frames = if sweeps { self.sweep.lag_frames } else { self.lows_lag_frames };
        self.levels.push(frame - lag_frames as i64, amplitude);
        if period_frames < self.longest_turn_frames && earlier_amplitude > GAP_FRACTION * amplitude {
            self.periods.push(frame - (lag_frames + period_frames / 2.0) as i64, period_frames);
        }
    }

    /// The period in frames around a frame, unless none has been measured since another.
    #[inline]
    pub fn period_frames(&mut self, frame: i64, since_frame: i64) -> Option<f32> {
        let (measured_frame, period_frames) = self.periods.at(frame);
        (measured_frame > since_frame).then_some(period_frames)
    }

    /// The same for the amplitude, which is zero once the lows have stopped turning.
    #[inline]
    pub fn level(&mut self, frame: i64, since_frame: i64) -> Option<f32> {
        let (measured_frame, level) = self.levels.at(frame);
        let (passed_frame, _) = self.levels.entries.at(self.levels.unread);
        let has_stopped = passed_frame > since_frame && (frame - passed_frame) as f32 > self.longest_turn_frames / 2.0;
        (measured_frame > since_frame).then_some(if has_stopped { 0.0 } else { level })
    }
}
