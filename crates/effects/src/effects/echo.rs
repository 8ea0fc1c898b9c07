//! `echo`, and `delay`, which is its first tap alone.

use crate::frame::{Frame, per_side};
use crate::line::{Delay, Line, SHORTEST_DELAY_FRAMES};
use crate::processor::{Processor, trips_to_silence};
use crate::tempo::Period;
use fundament_params::ParamId;
use fundament_params::fx::{Effect, Id, Settings};
use fundament_signal::clock::Clock;
use fundament_signal::glide::{Glide, Glides};
use fundament_signal::stream::Layout;
use fundament_signal::units::{frames, smooth_step};

pub(crate) const TAPS: usize = 5;
const TAP_IDS: [Id; TAPS] = [Id::EchoTap1, Id::EchoTap2, Id::EchoTap3, Id::EchoTap4, Id::EchoTap5];
/// A new time is faded to, not slid to, so that the repeats keep their pitch.
const CROSSFADE_S: f32 = 0.04;
/// A time this near a whole number of frames is read as one, so that a repeat is an exact copy.
const WHOLE_FRAME_TOLERANCE: f64 = 1e-3;

/// Each tap's gain into the left output, into the right output, and back into the line.
pub(crate) fn tap_gains(effect: Effect, settings: &Settings, layout: Layout) -> [[f32; TAPS]; 3] {
    if effect == Effect::Delay {
        let only_first = [settings[Id::DelayGain], 0.0, 0.0, 0.0, 0.0];
        return [only_first, only_first, [0.0; TAPS]];
    }
    let gains = TAP_IDS.map(|id| settings[id]);
    let far_side = if layout == Layout::Stereo { 1.0 - settings[Id::EchoSpread] / 100.0 } else { 1.0 };
    let on_side = |side: usize| std::array::from_fn(|tap| gains[tap] * if tap % 2 == side { 1.0 } else { far_side });
    let feedback = settings[Id::EchoFeedback] / 100.0 / gains.iter().sum::<f32>().max(1.0);
    [on_side(0), on_side(1), gains.map(|gain| gain * feedback)]
}

pub(super) struct Echo {
    effect: Effect,
    layout: Layout,
    lines: [Line; 2],
    /// As [`tap_gains`] gives them.
    gains: [Glides<TAPS>; 3],
    delays: [Delay; TAPS],
    /// Those that are being faded away from.
    old_delays: [Delay; TAPS],
    /// Those to fade to once the present fade is over.
    wanted_delays: [Delay; TAPS],
    fade_frames: usize,
    fade_frames_left: usize,
}

impl Echo {
    pub fn new(effect: Effect, sample_rate_hz: f32, layout: Layout) -> Self {
        let (time, taps) = if effect == Effect::Delay { (Id::DelayTime, 1) } else { (Id::EchoTime, TAPS) };
        let longest_s = taps as f32 * time.param().denormalize(1.0) / 1e3;
        Self {
            effect,
            layout,
            lines: [(); 2].map(|()| Line::new(longest_s, sample_rate_hz)),
            gains: [Glides::like(Glide::new(0.0, sample_rate_hz)); 3],
            delays: [Delay::new(0.0); TAPS],
            old_delays: [Delay::new(0.0); TAPS],
            wanted_delays: [Delay::new(0.0); TAPS],
            fade_frames: frames(CROSSFADE_S, sample_rate_hz),
            fade_frames_left: 0,
        }
    }

    /// The old delays' fraction of this frame.
    fn advance_fade(&mut self) -> f32 {
        if self.fade_frames_left == 0 && self.delays[0] != self.wanted_delays[0] {
            self.old_delays = std::mem::replace(&mut self.delays, self.wanted_delays);
            self.fade_frames_left = self.fade_frames;
        }
        self.fade_frames_left = self.fade_frames_left.saturating_sub(1);
        smooth_step(0.0, self.fade_frames as f32, self.fade_frames_left as f32)
    }
}

impl Processor for Echo {
    fn aim(&mut self, settings: &Settings, clock: &Clock) {
        for (controls, gains) in self.gains.iter_mut().zip(tap_gains(self.effect, settings, self.layout)) {
            controls.aim(gains);
        }
        let exact = Period::of(self.effect, settings, clock.tempo_bpm).seconds * clock.sample_rate_hz;
        let is_whole = (exact - exact.round()).abs() < WHOLE_FRAME_TOLERANCE;
        let spacing = if is_whole { exact.round() } else { exact };
        self.wanted_delays = std::array::from_fn(|tap| Delay::new((tap + 1) as f64 * spacing));
    }

    fn restart(&mut self, _: &Clock) {
        self.lines.iter_mut().for_each(Line::reset);
        self.gains.iter_mut().for_each(|gains| _ = gains.settle());
        (self.delays, self.fade_frames_left) = (self.wanted_delays, 0);
    }

    fn process(&mut self, input: Frame, _: &Clock) -> Frame {
        let old_fraction = self.advance_fade();
        for gains in &mut self.gains {
            gains.advance();
        }
        per_side(|side| {
            let line = &mut self.lines[side];
            let (mut output, mut fed_back) = (input[side], input[side]);
            for tap in 0..TAPS {
                let (gain, feedback) = (self.gains[side].values()[tap], self.gains[2].values()[tap]);
                if gain != 0.0 || feedback != 0.0 {
                    let mut repeat = line.read(self.delays[tap]);
                    if old_fraction > 0.0 {
                        repeat += old_fraction * (line.read(self.old_delays[tap]) - repeat);
                    }
                    output += gain * repeat;
                    fed_back += feedback * repeat;
                }
            }
            line.push(fed_back);
            output
        })
    }

    fn tail_s(&self, settings: &Settings, clock: &Clock) -> f32 {
        let [gains, _, feedback] = tap_gains(self.effect, settings, Layout::Mono);
        let taps = gains.iter().rposition(|gain| *gain != 0.0).map_or(0, |last| last + 1);
        let trip_s = taps as f64 * Period::of(self.effect, settings, clock.tempo_bpm).seconds
            + SHORTEST_DELAY_FRAMES as f64 / clock.sample_rate_hz;
        trip_s as f32 * (1.0 + trips_to_silence(feedback.iter().sum()))
    }
}
