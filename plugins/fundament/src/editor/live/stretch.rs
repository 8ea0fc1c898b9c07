//! The integrated levels of the input and the output since some moment.

use std::f32::consts::PI;

use fundament_dsp::Layout;
use fundament_dsp::analysis::{LevelMeter, Levels, Span};
use fundament_dsp::units::frames;

/// A cut in mid-wave is a click, which can be all that a small speaker has of a bass. So each cut is faded, this slowly.
const FADE_S: f32 = 0.04;

pub struct Stretch {
    meters: [LevelMeter; 2],
    fade_frames: usize,
    /// Of each channel, the newest frames, which wait in case they have to be faded out.
    held: [[Vec<f32>; 2]; 2],
    frames_since_cut: usize,
    pub heard_s: f32,
}

impl Stretch {
    pub fn new(sample_rate_hz: f32, speaker_hz: f32) -> Option<Self> {
        let meter = || LevelMeter::new(sample_rate_hz, Layout::Stereo, speaker_hz, Span::Whole).ok();
        let (meters, fade_frames) = ([meter()?, meter()?], frames(FADE_S, sample_rate_hz));
        Some(Self { meters, fade_frames, held: Default::default(), frames_since_cut: 0, heard_s: 0.0 })
    }

    pub fn hear(&mut self, stereo: [[&[f32]; 2]; 2], elapsed_s: f32) {
        for (held, samples) in self.held.as_flattened_mut().iter_mut().zip(stereo.as_flattened()) {
            let gains = (self.frames_since_cut..).map(|frame| fade_gain(frame, self.fade_frames));
            held.extend(samples.iter().zip(gains).map(|(sample, gain)| sample * gain));
        }
        self.frames_since_cut += stereo[0][0].len();
        self.heard_s += elapsed_s;
        self.measure_all_but(self.fade_frames);
    }

    /// What comes next does not follow on from what has come.
    pub fn cut(&mut self) {
        for held in self.held.as_flattened_mut() {
            held.iter_mut().rev().enumerate().for_each(|(age, sample)| *sample *= fade_gain(age, self.fade_frames));
        }
        self.frames_since_cut = 0;
        self.measure_all_but(0);
    }

    /// Of the input and the output.
    pub fn levels(&self) -> [Levels; 2] {
        self.meters.each_ref().map(LevelMeter::levels)
    }

    fn measure_all_but(&mut self, kept_frames: usize) {
        for (meter, held) in self.meters.iter_mut().zip(&mut self.held) {
            let length = held[0].len().saturating_sub(kept_frames);
            meter.add(&[&held[0][..length], &held[1][..length]]);
            held.iter_mut().for_each(|channel| drop(channel.drain(..length)));
        }
    }
}

fn fade_gain(frame: usize, fade_frames: usize) -> f32 {
    if frame < fade_frames { 0.5 - 0.5 * (PI * frame as f32 / fade_frames as f32).cos() } else { 1.0 }
}
