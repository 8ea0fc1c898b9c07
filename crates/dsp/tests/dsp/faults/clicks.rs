//! Controls that jump.

use fundament_dsp::Layout;
use fundament_dsp::params::ParamId;
use fundament_dsp::response::speaker;

use super::{Suspect, ends};
use crate::signal::*;
use crate::subject::settings;

/// How long each end is held, and how much of that shows what the end has of its own. Neither is whole cycles.
const HOLD_S: f64 = 0.371;
const SETTLED_S: f64 = 0.1;
const MAX_BURST_DBFS: f64 = -70.0;

pub fn no_control_clicks_when_stepped_from_end_to_end<S: Suspect>() {
    let mut clicks = Vec::new();
    let (hold, mut block_sizes) = (at(HOLD_S), [32, 2048].into_iter().cycle());
    let tone =
        |level: f64, phase_s: f64| signal(12.0, |time| level * (time / 0.05).min(1.0) * sin(60.0, time + phase_s));
    let (left, right, sidechain) =
        (tone(0.25, 0.0), tone(0.15, 0.002), signal(12.0, |time| kick(time % SETTLED_S) / 3.0));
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
            let highs = filtered(speaker(5000.0), RATE, &filtered(speaker(5000.0), RATE, &output));
            let own = |step: usize| peak(&highs[(step + 1) * hold - at(SETTLED_S)..(step + 1) * hold]);
            for step in 1..values.len() {
                let burst = peak(&highs[step * hold..(step + 1) * hold]);
                if db(burst) > MAX_BURST_DBFS && burst > 2.0 * own(step - 1).max(own(step)) {
                    clicks.push(format!("{} to {} in [{setup}]: {:.1} dBFS", id.param().id, values[step], db(burst)));
                }
            }
        }
        block_sizes.next();
    }
    assert!(clicks.is_empty(), "{}", clicks.join("\n"));
}
