//! Fundament's engine.

mod budget;
mod duck;
mod duck_shape;
mod filters;
mod kick;
mod leveller;
mod locked;
mod notes;
mod output;
mod path;
mod phase;
mod published;
mod sleep;
mod sub;
mod time;
mod triggers;
mod voices;

use fundament_dsp::Engine;

use crate::signal::{RATE, at, sine};
use crate::subject::Subject;

const MODES: [&str; 3] = ["mode=live", "mode=studio", "mode=poly"];

fn render(text: &str, input: &[f32]) -> Vec<f32> {
    Engine::render_with(RATE, text, input, &[])
}

/// The output from half a second on, short of the end that the look-ahead sees coming.
fn steady(text: &str, input: &[f32]) -> Vec<f32> {
    render(text, input)[at(0.5)..input.len() - at(0.25)].to_vec()
}

/// One second of the output for a held sine, after the DC blocker has forgotten its start.
fn settled(text: &str, hz: f64, amplitude: f64) -> Vec<f32> {
    steady(text, &sine(hz, amplitude, STEADY_S + 1.0)).split_off(at(1.0))
}

/// An input this long leaves one second of [`steady`] output.
const STEADY_S: f64 = 1.75;
