//! A product in the terms of the plugin framework.

use std::any::Any;
use std::cell::Cell;
use std::sync::mpsc::SyncSender;
use std::sync::{Arc, Weak};

use fundament_dsp::Layout;
use nice_plug::prelude::*;

use crate::instance::Instance;
use crate::{Block, Product, Timeline, state};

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

thread_local! {
    /// The framework builds the plugin itself and hides it, so this is the only way to its [`Insides`].
    static NEWEST: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) };
}

/// A plugin's parameters, and its way to the framework's worker thread.
pub(crate) type Insides<T> = (Weak<crate::Params<<T as Product>::Id>>, AsyncExecutor<Hosted<T>>);

/// Those of the plugin that the framework has just built on this thread.
pub(crate) fn take_newest<T: Product>() -> Option<Insides<T>> {
    NEWEST.take()?.downcast().ok().map(|insides| *insides)
}

/// The framework's view of a [`Product`].
pub struct Hosted<T: Product>(Instance<T>);

impl<T: Product> Default for Hosted<T> {
    fn default() -> Self {
        Self(Instance::new())
    }
}

impl<T: Product> Plugin for Hosted<T> {
    const NAME: &'static str = T::IDENTITY.name;
    const VENDOR: &'static str = "Fundament";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    // Hosts start with the first layout.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = if T::SIDECHAIN_DEPTH.is_some() {
        &[ports("Stereo", TWO, &[TWO]), ports("Mono", ONE, &[ONE])]
    } else {
        &[ports("Stereo", TWO, &[]), ports("Mono", ONE, &[])]
    };
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = crate::Editor;
    type SysExMessage = ();
    /// The only task is to answer, which shows that the tasks before it are done.
    type BackgroundTask = SyncSender<()>;

    fn params(&self) -> Arc<dyn Params> {
        self.0.params.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(|answer| _ = answer.try_send(()))
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let insides: Insides<T> = (Arc::downgrade(&self.0.params), executor);
        NEWEST.set(Some(Box::new(insides)));
        self.0.editor()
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
        if let Err(error) = self.0.start(config.sample_rate, layout) {
            nice_error!("{}: {error}", Self::NAME);
            return false;
        }
        host.set_latency_samples(self.0.params.latency_frames());
        true
    }

    fn reset(&mut self) {
        self.0.reset();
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
        let transport = host.transport();
        self.0.process(Block {
            channels: buffer.as_slice(),
            sidechain: &sidechain[..keys.len().min(2)],
            timeline: Timeline {
                playing: transport.playing,
                tempo_bpm: transport.tempo,
                position_beats: transport.pos_beats(),
            },
        });
        // The framework tells the host only if this differs from the last time.
        host.set_latency_samples(self.0.params.latency_frames());
        ProcessStatus::Tail(self.0.params.tail_frames())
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
                    T::MAIN_CONTROLS.iter().for_each(|id| self.0.params.add_to_page(*id, page));
                });
            });
        }
    }
}

impl<T: Product> Vst3Plugin for Hosted<T> {
    const VST3_CLASS_ID: [u8; 16] = T::IDENTITY.vst3_class_id;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = T::IDENTITY.vst3_subcategories;
}
