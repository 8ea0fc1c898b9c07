//! What the editor keeps from one frame to the next, and how new audio reaches it.

use fundament_dsp::{Id, Settings};
use fundament_ui::Controls;
use fundament_ui::egui::Ui;

use crate::editor::audition::{heard, untouched};
use crate::editor::blind::BlindTest;
use crate::editor::learning::Learning;
use crate::editor::live::{Follow, Live};
use crate::editor::watch::{CHANNELS, Feed};

/// Which side of the comparison on the small speaker is heard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comparison {
    Before,
    After,
}

/// Fundament's part of its editor.
pub struct BassView {
    pub(super) feed: Feed,
    frames: Vec<[f32; CHANNELS]>,
    pub(super) live: Option<Live>,
    last_frame_s: Option<f64>,
    pub(super) follow: Follow,
    pub(super) learning: Learning,
    pub(super) comparison: Option<Comparison>,
    pub(super) blind_test: Option<BlindTest>,
    /// The warnings that the user has hidden.
    pub(super) dismissed: Vec<String>,
}

impl BassView {
    /// A view that has heard nothing.
    pub fn new(feed: Feed) -> Self {
        Self {
            feed,
            frames: Vec::new(),
            live: None,
            last_frame_s: None,
            follow: Follow::Auto,
            learning: Learning::default(),
            comparison: None,
            blind_test: None,
            dismissed: Vec::new(),
        }
    }

    /// What has been measured; nothing before the first frame, or at a rate that the engine refuses.
    pub fn live(&self) -> Option<&Live> {
        self.live.as_ref()
    }

    pub(super) fn listen(&mut self, ui: &Ui, controls: &mut Controls<Id>) {
        let (rate_hz, now_s) = (controls.sample_rate_hz(), ui.input(|input| input.time));
        if self.live.as_ref().is_none_or(|live| live.sample_rate_hz != rate_hz) {
            (self.live, self.learning.job, self.blind_test) = (Live::new(rate_hz).ok(), None, None);
        }
        let played = self.audition(controls.values()).unwrap_or(*controls.values());
        let Some(live) = &mut self.live else { return };
        let elapsed_s = (now_s - self.last_frame_s.replace(now_s).unwrap_or(now_s)) as f32;
        self.feed.receiver.receive(&mut self.frames, elapsed_s, rate_hz);
        if self.feed.receiver.has_gap() {
            live.figures.cut();
        }
        live.figures.follow(controls.values());
        if !self.frames.is_empty() {
            live.hear(&self.frames, &played, self.follow);
        }
        self.learning.advance(&self.frames, controls);
        self.blind_test.iter_mut().for_each(|test| test.advance(&self.frames));
        if live.is_moving() || self.learning.job.is_some() || matches!(self.blind_test, Some(BlindTest::Measuring(..)))
        {
            ui.ctx().request_repaint();
        }
    }

    /// What has to be played in place of the real settings.
    pub(super) fn audition(&self, real: &Settings) -> Option<Settings> {
        match (&self.blind_test, self.comparison) {
            (Some(test), _) => test.audition(),
            (None, Some(Comparison::Before)) => Some(heard(&untouched(real), true)),
            (None, Some(Comparison::After)) => Some(heard(real, true)),
            (None, None) => None,
        }
    }
}
