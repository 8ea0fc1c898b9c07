//! `fundament_dsp::note`.

use std::fmt::{Debug, Display};

use fundament_dsp::note::Note;

use super::Auto;

fields!(Note { number: i32, cents: f32 });
implements!(Note: Auto + Clone + Copy + Debug + PartialEq + Display);
const _: fn(f32) -> Option<Note> = Note::nearest;
const _: fn(&str) -> Option<Note> = Note::parse;
const _: fn(Note) -> f32 = Note::hz;
