//! Works the real editor, fed by the real engine, without a display.

mod compare;
mod controls;
mod displays;
mod duck;
mod feed;
mod figures;
mod handles;
mod kick;
mod layout;
mod learn;
mod presets;
mod session;
mod warnings;

use std::f64::consts::TAU;
use std::ops::{Deref, DerefMut};

use fundament_dsp::{Engine, Id, Layout, Settings};
use fundament_plugin::editor::{BassView, Live, Watcher, watch};
use fundament_ui::egui::{Event, Key, Vec2};
use fundament_ui::testing::{Call, Queryable, Rig};
use fundament_ui::{Host, View};

const TABS: [&str; 8] =
    ["Harmonics tab", "Tone tab", "Sub tab", "Low end tab", "Kick tab", "Duck tab", "Carve tab", "Level tab"];

/// An editor with an engine behind it.
struct Desk {
    rig: Rig<BassView>,
    watcher: Watcher,
    engine: Option<Engine>,
    frames_played: usize,
    /// The left channel of all that has been played.
    output: Vec<f32>,
}

impl Desk {
    fn new() -> Self {
        Self::sized(BassView::DEFAULT_SIZE)
    }

    /// In the full view.
    fn sized(size: Vec2) -> Self {
        let mut desk = Self::fresh(size);
        desk.click("Full");
        desk.send(Event::PointerGone);
        desk.harness.run();
        desk
    }

    /// As a new instance opens.
    fn fresh(size: Vec2) -> Self {
        let (watcher, feed) = watch();
        Self { rig: Rig::new(BassView::new(feed), size), watcher, engine: None, frames_played: 0, output: Vec::new() }
    }

    /// Plays left, right and the side-chain, as functions of time, with 20 frames of the editor to a second.
    fn play_all(&mut self, duration_s: f64, signal: impl Fn(f64) -> [f32; 3]) {
        let rate_hz = self.host().sample_rate_hz();
        let block = (rate_hz / 20.0) as usize;
        for _ in 0..(duration_s * 20.0).round() as usize {
            let frames: Vec<_> =
                (0..block).map(|at| signal((self.frames_played + at) as f64 / f64::from(rate_hz))).collect();
            let [mut left, mut right, key] =
                [0, 1, 2].map(|channel| frames.iter().map(|frame| frame[channel]).collect::<Vec<_>>());
            let settings = self.played();
            let engine = self.engine.get_or_insert_with(|| Engine::new(rate_hz, Layout::Stereo, &settings).unwrap());
            engine.set(&settings);
            engine.process_watched(&mut [&mut left, &mut right], &[&key], &mut |taps| _ = self.watcher.send(taps));
            self.frames_played += block;
            self.output.extend(left);
            self.rig.wait(0.05);
        }
    }

    /// The settings that the engine gets.
    fn played(&mut self) -> Settings {
        let real = self.host().values();
        self.watcher.comparison(&real, true).unwrap_or(real)
    }

    fn play(&mut self, duration_s: f64, signal: impl Fn(f64) -> f32) {
        self.play_all(duration_s, |time_s| [signal(time_s), signal(time_s), 0.0]);
    }

    fn live(&self) -> &Live {
        self.view().live().unwrap()
    }

    fn says(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    /// Lets the editor's other thread finish what it is working out.
    fn wait_for_work(&mut self) {
        while self.says("Working it out") {
            std::thread::sleep(std::time::Duration::from_millis(10));
            self.harness.step();
        }
        self.harness.run_steps(2);
    }

    /// The RMS level of the last 0.3 s, in dBFS for a sine.
    fn output_db(&self) -> f32 {
        let samples = &self.output[self.output.len() - 14_400..];
        10.0 * (2.0 * samples.iter().map(|sample| sample * sample).sum::<f32>() / samples.len() as f32).log10()
    }

    fn enter(&mut self, name: &str, text: &str) {
        self.click(&format!("{name} value"));
        self.type_then(text, Key::Enter);
    }

    /// The parameters of the gestures so far, in order, all of which must have ended.
    fn gestures(&self) -> Vec<Id> {
        assert_eq!(*self.host().held.borrow(), []);
        self.host()
            .calls
            .take()
            .into_iter()
            .filter_map(|call| if let Call::Begin(id) = call { Some(id) } else { None })
            .collect()
    }
}

impl Deref for Desk {
    type Target = Rig<BassView>;

    fn deref(&self) -> &Self::Target {
        &self.rig
    }
}

impl DerefMut for Desk {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.rig
    }
}

fn sine(hz: f64, level_db: f64) -> impl Fn(f64) -> f32 + Copy {
    move |time_s| (10f64.powf(level_db / 20.0) * (TAU * hz * time_s).sin()) as f32
}

/// A 55 Hz thump every half second, which dies away by 8.7 dB in each 50 ms.
fn kick(time_s: f64) -> f32 {
    let since_s = time_s % 0.5;
    (-since_s / 0.05).exp() as f32 * sine(55.0, -6.0)(since_s)
}

#[track_caller]
fn assert_near(value: f32, expected: f32, tolerance: f32) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}
