//! Fundament FX as a plugin.

#[doc(hidden)]
pub mod editor;

use std::sync::Arc;

use fundament_dsp::Layout;
use fundament_dsp::engine::UnsupportedRate;
use fundament_dsp::params::Choice;
use fundament_effects::{Effect, Engine, Id, Settings, latency_frames};
use fundament_host::{Block, Editor, Identity, Params, Product};
use nice_plug::prelude::{ClapFeature, Vst3SubCategory};

/// One instance of the plugin.
#[derive(Default)]
pub struct FundamentFx {
    watching: Option<(editor::Watcher, Arc<Params<Id>>)>,
}

impl FundamentFx {
    /// Opens the channel to an editor.
    pub fn watch(&mut self, params: &Arc<Params<Id>>) -> editor::Feed {
        let (watcher, feed) = editor::watch();
        self.watching = Some((watcher, Arc::clone(params)));
        feed
    }
}

impl Product for FundamentFx {
    type Id = Id;
    type Engine = Engine;

    const IDENTITY: Identity = Identity {
        name: "Fundament FX",
        description: env!("CARGO_PKG_DESCRIPTION"),
        clap_id: "fundament.fx",
        lv2_uri: c"urn:fundament:fx",
        vst3_class_id: *b"FundamentEffects",
        clap_features: &[ClapFeature::AudioEffect, ClapFeature::MultiEffects, ClapFeature::Stereo, ClapFeature::Mono],
        vst3_subcategories: &[Vst3SubCategory::Fx, Vst3SubCategory::Modulation],
    };
    const MAIN_CONTROLS: &[Id] =
        &[Id::KeepLows, Id::Mix, Id::Output, Id::BiquadFreq, Id::BiquadQ, Id::WahFreq, Id::PitchShift, Id::RobotFreq];

    fn editor(&mut self, params: &Arc<Params<Id>>) -> Option<Editor> {
        let feed = self.watch(params);
        Some(fundament_window::editor(params, move || editor::FxView::new(feed.clone())))
    }

    fn start(&mut self, sample_rate_hz: f32, layout: Layout, settings: &Settings) -> Result<Engine, UnsupportedRate> {
        Engine::new(sample_rate_hz, layout, settings)
    }

    fn set(&mut self, engine: &mut Engine, settings: &Settings) {
        engine.set(settings);
    }

    fn reset(engine: &mut Engine) {
        engine.reset();
    }

    fn latency_frames(engine: &Engine) -> usize {
        engine.latency_frames()
    }

    fn latency_frames_at(params: &Params<Id>, sample_rate_hz: f32) -> usize {
        latency_frames(Effect::ALL[params.value(Id::Effect) as usize], sample_rate_hz)
    }

    fn tail_frames(engine: &Engine) -> usize {
        engine.tail_frames()
    }

    fn process(&mut self, engine: &mut Engine, block: Block<'_, '_>) {
        engine.set_timeline(block.timeline);
        let Some((watcher, params)) = self.watching.as_mut().filter(|(_, params)| params.editor_is_open()) else {
            return engine.process(block.channels);
        };
        let mut sounds = false;
        engine.process_watched(block.channels, &mut |taps| sounds |= watcher.send(taps));
        if sounds {
            params.request_repaint();
        }
    }
}

fundament_host::export!(FundamentFx);
