//! `duck_upper`, from what a small speaker plays of the kick and of the bass.

use super::block::Block;
use super::measure::{CHECKED_RATE, filtered, percentile, power_db};
use fundament_dsp::engine::Engine;
use fundament_dsp::response::speaker;
use fundament_params::{Id, Settings};
use fundament_signal::stream::Layout;
use fundament_signal::units::frames;

/// A kick is judged by this much of its start, where it has to stand this far over the bass.
const START_S: f32 = 0.05;
const CLEARANCE_DB: f32 = 3.0;
/// That has to hold for this fraction of the kicks.
const KICKS_FRACTION: f32 = 0.9;
/// The duck's attack and its shelf let a little through, so the depth is measured again this many times.
const CORRECTIONS: usize = 3;

/// Ducks the upper bass until the kicks that start at these frames stand over it, and says whether they then do.
pub(super) fn clear_the_kick(audio: &Block, starts: &[usize], rate_hz: f32, settings: &mut Settings) -> bool {
    let speaker = speaker(settings[Id::Speaker]);
    let levels_db = |samples: &[f32]| -> Vec<f32> {
        let played = filtered(speaker, samples, rate_hz);
        let stretch = |start: &usize| played.iter().skip(*start).take(frames(START_S, rate_hz));
        starts.iter().map(|start| power_db(stretch(start).map(|sample| f64::from(*sample).powi(2)).sum())).collect()
    };
    let (kicks_db, mid) = (levels_db(&audio.sidechain), audio.mid());
    let over_db = |settings: &Settings| {
        let mut engine = Engine::new(rate_hz, Layout::Mono, settings).expect(CHECKED_RATE);
        let mut bass = [&mid[..], &vec![0.0; engine.latency_frames()]].concat();
        engine.process(&mut [&mut bass], &[&audio.sidechain]);
        let overs = levels_db(&bass[engine.latency_frames()..]).into_iter().zip(&kicks_db);
        percentile(&overs.map(|(bass_db, kick_db)| (bass_db - kick_db, 1.0)).collect::<Vec<_>>(), KICKS_FRACTION)
            .unwrap_or(f32::MIN)
    };
    let mut last_over_db = over_db(settings);
    for _ in 0..CORRECTIONS {
        let deeper =
            settings.with(Id::DuckUpper, settings[Id::DuckUpper] + (last_over_db + CLEARANCE_DB).max(0.0).ceil());
        if deeper != *settings {
            (*settings, last_over_db) = (deeper, over_db(&deeper));
        }
    }
    last_over_db < 0.0
}
