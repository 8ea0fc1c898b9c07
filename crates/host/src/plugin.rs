//! A product in the terms of the plugin framework.

use std::any::Any;
use std::cell::Cell;
use std::sync::mpsc::SyncSender;
use std::sync::{Arc, Weak};

use fundament_dsp::Layout;
use nice_plug::prelude::*;

use crate::instance::Instance;
use crate::product::Timeline;
use crate::vst3::Relay;
use crate::{Product, state};

const ONE: NonZeroU32 = new_nonzero_u32(1);
const TWO: NonZeroU32 = new_nonzero_u32(2);

const fn ports(name: &'static str, width: NonZeroU32, sidechain: &'static [NonZeroU32]) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: Some(width),
        main_output_channels: Some(width),
        aux_input_ports: sidechain,
        aux_output_ports: &[],
        names: PortNames { layout: Some(name), aux_inputs: &["Sidechain"], ..PortNames::const_default() },
    }
}

/// The CLAP's guard tells the host itself, because the framework does so at times that CLAP forbids.
fn frameworks_latency_is_used(format: PluginApi) -> bool {
    format != PluginApi::Clap
}

thread_local! {
    /// The framework builds the plugin itself and hides it, so this is the only way to its [`Insides`].
    static NEWEST: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) };
}

/// What a format's guard needs of a plugin.
pub(crate) struct Insides<T: Product> {
    pub params: Weak<crate::Params<T::Id>>,
    pub relay: Arc<Relay>,
    /// The way to the framework's worker thread.
    pub executor: AsyncExecutor<Hosted<T>>,
}

/// Those of the plugin that the framework has just built on this thread.
pub(crate) fn take_newest<T: Product>() -> Option<Insides<T>> {
    NEWEST.take()?.downcast().ok().map(|insides| *insides)
}

/// The framework's view of a [`Product`].
pub struct Hosted<T: Product> {
    instance: Instance<T>,
    relay: Arc<Relay>,
}

impl<T: Product> Default for Hosted<T> {
    fn default() -> Self {
        Self { instance: Instance::new(), relay: Arc::default() }
    }
}

impl<T: Product> Plugin for Hosted<T> {
    const NAME: &'static str = T::IDENTITY.name;
    const VENDOR: &'static str = "Fundament";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    // Hosts start with the first layout.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = if T::HAS_TRIGGER_INPUTS {
        &[ports("Stereo", TWO, &[TWO]), ports("Mono", ONE, &[ONE])]
    } else {
        &[ports("Stereo", TWO, &[]), ports("Mono", ONE, &[])]
    };
    const MIDI_INPUT: MidiConfig = if T::HAS_TRIGGER_INPUTS { MidiConfig::Basic } else { MidiConfig::None };
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = crate::Editor;
    type SysExMessage = ();
    /// The only task is to answer, which shows that the tasks before it are done.
    type BackgroundTask = SyncSender<()>;

    fn params(&self) -> Arc<dyn Params> {
        self.instance.params.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(|answer| _ = answer.try_send(()))
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let insides =
            Insides { params: Arc::downgrade(&self.instance.params), relay: Arc::clone(&self.relay), executor };
        NEWEST.set(Some(Box::new(insides)));
        self.instance.editor()
    }

    fn filter_state(state: &mut PluginState) {
        state::repair::<T::Id>(state);
    }

    fn activate(
        &mut self,
        ports: &AudioIOLayout,
        config: &BufferConfig,
        host: &mut impl ActivateContext<Self>,
    ) -> bool {
        let layout = if ports.main_output_channels == Some(ONE) { Layout::Mono } else { Layout::Stereo };
        if let Err(error) = self.instance.start(config.sample_rate, layout) {
            nice_error!("{}: {error}", Self::NAME);
            // A plugin has to start at any rate. Without an engine, it passes the audio through.
            if host.plugin_api() == PluginApi::Standalone {
                return false;
            }
        }
        if frameworks_latency_is_used(host.plugin_api()) {
            host.set_latency_samples(self.instance.params.latency_frames());
        }
        true
    }

    fn reset(&mut self) {
        self.instance.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        host: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let frames = buffer.samples();
        let keys = aux.inputs.first().map_or(&[][..], Buffer::as_slice_immutable);
        // The buffer of an unconnected side-chain can have any length.
        let sidechain = [0, 1].map(|channel| keys.get(channel).map_or(&[][..], |key| &key[..frames.min(key.len())]));
        let sidechain = if self.relay.lacks_sidechain() { &[] } else { &sidechain[..keys.len().min(2)] };
        let transport = host.transport();
        let timeline =
            Timeline { playing: transport.playing, tempo_bpm: transport.tempo, position_beats: transport.pos_beats() };
        let own_notes = std::iter::from_fn(|| host.next_event()).filter_map(|event| match event {
            NoteEvent::NoteOn { timing, velocity, .. } if velocity > 0.0 => Some(timing as usize),
            _ => None,
        });
        let note_frames = self.relay.starts_note().then_some(0).into_iter().chain(own_notes);
        self.instance.process(buffer.as_slice(), sidechain, timeline, note_frames);
        // The framework tells the host only if this differs from the last time.
        if frameworks_latency_is_used(host.plugin_api()) {
            host.set_latency_samples(self.instance.params.latency_frames());
        }
        ProcessStatus::Tail(self.instance.params.tail_frames())
    }
}

impl<T: Product> ClapPlugin for Hosted<T> {
    const CLAP_ID: &'static str = T::IDENTITY.clap_id;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(T::IDENTITY.description);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = T::IDENTITY.clap_features;

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        if !T::MAIN_CONTROLS.is_empty() {
            context.add_section(Self::NAME, |section| {
                section.add_page("Main", |page| {
                    T::MAIN_CONTROLS.iter().for_each(|id| self.instance.params.add_to_page(*id, page));
                });
            });
        }
    }
}

impl<T: Product> Vst3Plugin for Hosted<T> {
    const VST3_CLASS_ID: [u8; 16] = T::IDENTITY.vst3_class_id;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = T::IDENTITY.vst3_subcategories;
}
