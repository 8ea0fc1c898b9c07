//! `fundament_dsp::analysis`.

use std::fmt::Debug;

use fundament_dsp::analysis::{LevelMeter, Levels, NoteFinder, Span};
use fundament_dsp::engine::{Layout, UnsupportedRate};

use super::Auto;

implements!(LevelMeter: Auto);
const _: fn(f32, Layout, f32, Span) -> Result<LevelMeter, UnsupportedRate> = LevelMeter::new;
const _: fn(&mut LevelMeter, f32) = LevelMeter::set_speaker;
const _: fn(&mut LevelMeter, &[&[f32]]) = LevelMeter::add;
const _: fn(&LevelMeter) -> Levels = LevelMeter::levels;

fields!(..Levels { peak_dbfs: f32, loudness_lufs: f32, speaker_lufs: f32 });
implements!(Levels: Auto + Clone + Copy + Debug + PartialEq);

variants!(Span: Recent Whole);
implements!(Span: Auto + Clone + Copy + Debug + PartialEq + Eq);

implements!(NoteFinder: Send + Sync + Unpin + Clone);
const _: fn(f32) -> Result<NoteFinder, UnsupportedRate> = NoteFinder::new;
const _: fn(&mut NoteFinder, &[&[f32]]) = NoteFinder::add;
const _: fn(&NoteFinder) -> Option<f32> = NoteFinder::current_hz;
const _: fn(&NoteFinder) -> Option<f32> = NoteFinder::main_hz;
