//! Fundament as a plugin.

#[doc(hidden)]
pub mod editor;

use std::sync::Arc;

use fundament_dsp::engine::{UnsupportedRate, latency_frames};
use fundament_dsp::params::{Choice, Mode};
use fundament_dsp::{Engine, Id, Layout, Settings};
use fundament_host::{Block, Editor, Identity, Note, Params, Product};
use nice_plug::prelude::{ClapFeature, Vst3SubCategory};

/// One instance of the plugin.
#[derive(Default)]
pub struct Fundament {
    watching: Option<(editor::Watcher, Arc<Params<Id>>)>,
    /// The host's settings, which the editor can have others played in place of.
    settings: Settings,
    is_comparing: bool,
}

impl Fundament {
    /// Has the engine play the host's settings, or those that the editor is comparing. An export never gets those.
    fn aim(&mut self, engine: &mut Engine) {
        let Some((watcher, params)) = &mut self.watching else { return engine.set(&self.settings) };
        let is_offline = params.is_offline();
        let compared = watcher.comparison(&self.settings, params.editor_is_open()).filter(|_| !is_offline);
        engine.set(compared.as_ref().unwrap_or(&self.settings));
        // Not every host resets before an export, which would then start by gliding out of the comparison.
        if std::mem::replace(&mut self.is_comparing, compared.is_some()) && is_offline {
            engine.reset();
        }
    }

    /// Opens the channel to an editor.
    pub fn watch(&mut self, params: &Arc<Params<Id>>) -> editor::Feed {
        let (watcher, feed) = editor::watch();
        self.watching = Some((watcher, Arc::clone(params)));
        feed
    }
}

impl Product for Fundament {
    type Id = Id;
    type Engine = Engine;

    const IDENTITY: Identity = Identity {
        name: "Fundament",
        description: env!("CARGO_PKG_DESCRIPTION"),
        clap_id: "fundament.bass",
        lv2_uri: c"urn:fundament:bass",
        vst3_class_id: *b"FundamentBassEnh",
        clap_features: &[ClapFeature::AudioEffect, ClapFeature::Mixing, ClapFeature::Stereo, ClapFeature::Mono],
        vst3_subcategories: &[Vst3SubCategory::Fx, Vst3SubCategory::Custom("Bass")],
    };
    const HAS_TRIGGER_INPUTS: bool = true;
    const MAIN_CONTROLS: &[Id] =
        &[Id::Cutoff, Id::Speaker, Id::Harmonics, Id::Amount, Id::Bass, Id::Sub, Id::Duck, Id::Output];

    fn editor(&mut self, params: &Arc<Params<Id>>) -> Option<Editor> {
        let feed = self.watch(params);
        Some(fundament_window::editor(params, move || editor::BassView::new(feed.clone())))
    }

    fn start(&mut self, sample_rate_hz: f32, layout: Layout, settings: &Settings) -> Result<Engine, UnsupportedRate> {
        self.settings = *settings;
        Engine::new(sample_rate_hz, layout, settings)
    }

    fn set(&mut self, engine: &mut Engine, settings: &Settings) {
        self.settings = *settings;
        self.aim(engine);
    }

    fn note_on(&mut self, engine: &mut Engine, note: Note) {
        // Aiming can reset the engine, which would forget the note if it came second.
        self.aim(engine);
        engine.note_on(note.key, note.velocity);
    }

    fn reset(engine: &mut Engine) {
        engine.reset();
    }

    fn latency_frames(engine: &Engine) -> usize {
        engine.latency_frames()
    }

    fn latency_frames_at(params: &Params<Id>, sample_rate_hz: f32) -> usize {
        latency_frames(Mode::ALL[params.value(Id::Mode) as usize], sample_rate_hz)
    }

    fn tail_frames(engine: &Engine) -> usize {
        engine.tail_frames()
    }

    fn process(&mut self, engine: &mut Engine, block: Block<'_, '_>) {
        self.aim(engine);
        engine.set_timeline(block.timeline);
        engine.set_sidechain_late(block.sidechain_is_late);
        match &mut self.watching {
            Some((watcher, params)) if params.editor_is_open() => {
                engine.process_watched(block.channels, block.sidechain, &mut |taps| {
                    if watcher.send(taps) {
                        params.request_repaint();
                    }
                });
            }
            _ => engine.process(block.channels, block.sidechain),
        }
    }
}

fundament_host::export!(Fundament);
