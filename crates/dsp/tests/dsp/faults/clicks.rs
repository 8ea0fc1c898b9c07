//! Controls that jump.

use fundament_dsp::Layout;
use fundament_dsp::params::ParamId;
use fundament_dsp::response::speaker;

use super::{Suspect, ends};
use crate::signal::*;
use crate::subject::settings;

/// How long each end is held, and how much of that shows what the end has of its own. Neither is whole cycles.
const HOLD_S: f64 = 0.471;
const SETTLED_S: f64 = 0.1;
const TONE_LEVEL: f64 = 0.25;
/// Against the sound's own peak, and never less than the tone's: −70 dBFS.
const MAX_BURST_DB: f64 = -58.0;
/// It listens from each of these up, because harmonics that lie over one corner would hide a click there.
const CORNERS_HZ: [f32; 3] = [300.0, 1500.0, 5000.0];
/// A moving phase or filter bends the pitch, which can carry an end's own harmonics this far up.
const BEND_RATIO: f32 = 1.4;

pub fn no_control_clicks_when_stepped_from_end_to_end<S: Suspect>() {
    let mut clicks = Vec::new();
    let (hold, mut block_sizes) = (at(HOLD_S), [32, 2048].into_iter().cycle());
    let tone =
        |level: f64, phase_s: f64| signal(12.0, |time| level * (time / 0.05).min(1.0) * sin(60.0, time + phase_s));
    let (left, right, sidechain) =
        (tone(TONE_LEVEL, 0.0), tone(0.15, 0.002), signal(12.0, |time| kick(time % SETTLED_S) / 3.0));
    for setup in S::setups() {
        let base = settings(&setup);
        let mut engine = S::start(RATE, Layout::Stereo, &base);
        for id in S::controls(&setup) {
            let mut values = ends(id.param());
            values.push(values[0]);
            let (block_frames, mut output) = (block_sizes.next().unwrap(), Vec::new());
            engine.clear();
            for (step, &value) in values.iter().enumerate() {
                engine.apply(&base.with(id, value));
                let frames = step * hold..(step + 1) * hold;
                let [played, _] =
                    engine.play([&left[frames.clone()], &right[frames.clone()]], &sidechain[frames], block_frames);
                output.extend(played);
            }
            for corner_hz in CORNERS_HZ.into_iter().filter(|hz| *hz >= S::lowest_click_hz(&setup)) {
                let [highs, own_highs] = [corner_hz, corner_hz / BEND_RATIO]
                    .map(|hz| filtered(speaker(hz), RATE, &filtered(speaker(hz), RATE, &output)));
                let own = |step: usize| peak(&own_highs[(step + 1) * hold - at(SETTLED_S)..(step + 1) * hold]);
                for step in 1..values.len() {
                    let burst = peak(&highs[step * hold..(step + 1) * hold]);
                    let level = peak(&output[step * hold..(step + 1) * hold]).max(TONE_LEVEL);
                    if db(burst / level) > MAX_BURST_DB && burst > 2.0 * own(step - 1).max(own(step)) {
                        let (id, value, burst_db) = (id.param().id, values[step], db(burst / level));
                        clicks.push(format!("{id} to {value} in [{setup}]: {burst_db:.1} dB over {corner_hz} Hz"));
                    }
                }
            }
        }
        block_sizes.next();
    }
    assert!(clicks.is_empty(), "{}", clicks.join("\n"));
}
