//! Fundament's engine.

mod duck;
mod filters;
mod locked;
mod output;
mod path;
mod poly;
mod published;
mod sub;

use fundament_dsp::Engine;

use crate::signal::{RATE, at};
use crate::subject::Subject;

const MODES: [&str; 3] = ["mode=live", "mode=studio", "mode=poly"];

fn render(text: &str, input: &[f32]) -> Vec<f32> {
    Engine::render_with(RATE, text, input, &[])
}

/// The output from half a second on, short of the end that the look-ahead sees coming.
fn steady(text: &str, input: &[f32]) -> Vec<f32> {
    render(text, input)[at(0.5)..input.len() - at(0.25)].to_vec()
}

/// An input this long leaves one second of [`steady`] output.
const STEADY_S: f64 = 1.75;
