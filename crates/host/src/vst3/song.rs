//! The song, from a block's context.

use fundament_signal::timeline::{Bar, Timeline};
use vst3::Steinberg::Vst::ProcessContext;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::{
    kBarPositionValid, kCycleActive, kCycleValid, kPlaying, kProjectTimeMusicValid, kTempoValid, kTimeSigValid,
};

use super::ardour::{BarLines, Block};

#[derive(Default)]
pub struct Song {
    ardours_bars: BarLines,
}

impl Song {
    /// The song at the first frame of a block of this length.
    pub fn read(&mut self, context: &ProcessContext, frames: i32, sample_rate_hz: f64, is_ardour: bool) -> Timeline {
        let has = |flag| context.state & flag as u32 != 0;
        let mut timeline = Timeline::default();
        if has(kTempoValid) {
            timeline.tempo_bpm = context.tempo;
        }
        let by_frames =
            has(kTempoValid).then(|| context.projectTimeSamples as f64 / sample_rate_hz * context.tempo / 60.0);
        let position_beats = has(kProjectTimeMusicValid).then_some(context.projectTimeMusic).or(by_frames);
        // A stopped host repeats one position, which is no song.
        let Some(position_beats) = position_beats.filter(|_| has(kPlaying)) else { return timeline };
        timeline.position_beats = Some(position_beats);

        let [numerator, denominator] =
            if has(kTimeSigValid) { [context.timeSigNumerator, context.timeSigDenominator] } else { [4, 4] };
        let length_beats = Bar::length_of(numerator.into(), denominator.into());
        let start_beats = if has(kBarPositionValid) { context.barPositionMusic } else { 0.0 };
        timeline.bar = if is_ardour {
            // In its place, Ardour gives four times the bar's number, which it counts from 1.
            let (number, start_frame) = (start_beats / 4.0 - 1.0, context.projectTimeSamples);
            let frames = start_frame..start_frame.saturating_add(frames.into());
            self.ardours_bars.bar(Block { frames, position_beats, number, length_beats, denominator })
        } else {
            // VST3 does not number its bars. A tie is moved off the half, where rounding would decide it.
            Bar { number: (start_beats / length_beats + 0.501).floor(), start_beats, length_beats }
        };

        let loop_beats = [context.cycleStartMusic, context.cycleEndMusic];
        match has(kCycleValid) && has(kCycleActive) {
            // Ardour never plays on past its loop, but the latency of later plugins can put its position there.
            true if is_ardour => Timeline { loop_beats: Some(loop_beats), ..timeline },
            true => timeline.with_loop(loop_beats),
            false => timeline,
        }
    }
}
