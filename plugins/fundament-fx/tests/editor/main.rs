//! Works the real editor, fed by the real engine, without a display.

mod biquad;
mod controls;
mod displays;

use fundament_dsp::{Layout, Timeline};
use fundament_effects::{Engine, Id, Settings};
use fundament_fx_plugin::editor::{FxView, Watcher, watch};
use fundament_ui::testing::Rig;
use fundament_ui::{Host, View};

const RATE_HZ: f32 = 48_000.0;

/// An editor at its smallest, showing words such as `effect=delay`, and the audio thread's end of its feed.
fn open(words: &str) -> (Rig<FxView>, Watcher) {
    let (watcher, feed) = watch();
    let mut rig = Rig::new(FxView::new(feed), FxView::MIN_SIZE);
    rig.host().values.set(settings(words));
    rig.wait(0.1);
    (rig, watcher)
}

fn settings(words: &str) -> Settings {
    words.split_whitespace().fold(Settings::default(), |mut settings, word| {
        let (id, value) = word.split_once('=').unwrap();
        settings.set_text(id, value).map(|_: Id| settings).unwrap()
    })
}

/// Plays half a second of a sine through a new engine at 90 BPM.
fn play(rig: &mut Rig<FxView>, watcher: &mut Watcher, hz: f32, amplitude: f32) {
    let mut engine = Engine::new(RATE_HZ, Layout::Mono, &rig.host().values()).unwrap();
    engine.set_timeline(Timeline::new(90.0, None));
    let phase = |frame: u16| std::f64::consts::TAU * f64::from(hz) * f64::from(frame) / f64::from(RATE_HZ);
    let mut samples: Vec<f32> = (0..24_000).map(|frame| amplitude * phase(frame).sin() as f32).collect();
    for block in samples.chunks_mut(4800) {
        engine.process_watched(&mut [block], &mut |taps| _ = watcher.send(taps));
        rig.wait(0.1);
    }
}
