//! Fundament FX against the equations of its effects.

mod biquad;
mod delays;
mod modulation;
mod path;
mod table;
mod tempo;
mod vocoder;

use fundament_dsp::Layout;
use fundament_effects::{Engine, Settings};

use crate::signal::RATE;
use crate::subject::Subject;

fn settings(text: &str) -> Settings {
    crate::subject::settings(text)
}

fn engine(text: &str) -> Engine {
    Engine::with(RATE, Layout::Stereo, text)
}

/// Both channels' output for the same input in each, with the latency left in.
fn play(engine: &mut Engine, input: &[f32]) -> [Vec<f32>; 2] {
    engine.play([input, input], &[], input.len())
}

fn render_at(rate: f64, text: &str, input: &[f32]) -> Vec<f32> {
    Engine::render_with(rate, text, input, &[])
}

fn render(text: &str, input: &[f32]) -> Vec<f32> {
    render_at(RATE, text, input)
}
