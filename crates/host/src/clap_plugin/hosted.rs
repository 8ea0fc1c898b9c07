//! A product in the terms of the plugin framework.

use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use fundament_signal::stream::Layout;
use nice_plug::prelude::*;

use super::backchannel::{Backchannel, Task};
use super::editor::HostedEditor;
use super::events;
use super::rows::with_row;
use crate::unwind::survive;
use crate::{Instance, Product};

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

/// The framework's view of a [`Product`].
pub struct Hosted<T: Product> {
    instance: Instance<T>,
    backchannel: Arc<Backchannel<T::Id>>,
}

impl<T: Product> Default for Hosted<T> {
    fn default() -> Self {
        let instance = Instance::<T>::default();
        Self { backchannel: Backchannel::new(Arc::clone(&instance.params)), instance }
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

    type Editor = HostedEditor<T::Id>;
    type SysExMessage = ();
    type BackgroundTask = Task<T::Id>;

    fn params(&self) -> Arc<dyn Params> {
        self.backchannel.rows.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Arc::clone(&self.backchannel).executor()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(HostedEditor { editor: Arc::new(self.instance.editor()?), backchannel: Arc::clone(&self.backchannel) })
    }

    /// A plugin has to start at any rate. Without an engine, it passes the audio through.
    fn activate(&mut self, ports: &AudioIOLayout, config: &BufferConfig, _: &mut impl ActivateContext<Self>) -> bool {
        let layout = if ports.main_output_channels == Some(ONE) { Layout::Mono } else { Layout::Stereo };
        if let Err(error) = self.instance.start(config.sample_rate, layout) {
            nice_error!("{}: {error}", Self::NAME);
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
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let frames = buffer.samples();
        let keys = aux.inputs.first().map_or(&[][..], Buffer::as_slice_immutable);
        // The buffer of an unconnected side-chain can have any length.
        let sidechain = [0, 1].map(|channel| keys.get(channel).map_or(&[][..], |key| &key[..frames.min(key.len())]));
        let sidechain = &sidechain[..keys.len().min(2)];
        // SAFETY: the guard leaves the host's block here only while that is being processed.
        survive(|| unsafe {
            if let Some(block) = self.backchannel.block.swap(null_mut(), Ordering::Relaxed).as_ref() {
                events::play(block, &mut self.instance, buffer.as_slice(), sidechain);
            }
        });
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
                    for id in T::MAIN_CONTROLS {
                        with_row!(self.backchannel.rows.of(*id), |row| page.add_param(row));
                    }
                });
            });
        }
    }
}

impl<T: Product> Vst3Plugin for Hosted<T> {
    const VST3_CLASS_ID: [u8; 16] = T::IDENTITY.vst3_class_id;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = T::IDENTITY.vst3_subcategories;
}
