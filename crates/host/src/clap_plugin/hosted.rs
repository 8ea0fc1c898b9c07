//! A product in the terms of the plugin framework.

use std::any::Any;
use std::cell::Cell;
use std::sync::{Arc, Weak};

use fundament_dsp::Layout;
use nice_plug::prelude::*;

use super::song::Song;
use crate::{Instance, Note, Product};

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
    /// The framework builds the plugin itself and hides it, so this is the only way to what it shares.
    static NEWEST: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) };
}

/// What a plugin shares with its guard.
type Shared<P> = (Arc<crate::Params<P>>, Arc<Song>);

/// That of the plugin that the framework has just built on this thread.
pub(super) fn take_newest<T: Product>() -> Option<Shared<T::Id>> {
    let (params, song) = *NEWEST.take()?.downcast::<(Weak<crate::Params<T::Id>>, Weak<Song>)>().ok()?;
    params.upgrade().zip(song.upgrade())
}

/// The framework's view of a [`Product`].
#[derive(Default)]
pub struct Hosted<T: Product> {
    instance: Instance<T>,
    song: Arc<Song>,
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
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.instance.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        NEWEST.set(Some(Box::new((Arc::downgrade(&self.instance.params), Arc::downgrade(&self.song)))));
        self.instance.editor()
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
        host: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let frames = buffer.samples();
        let keys = aux.inputs.first().map_or(&[][..], Buffer::as_slice_immutable);
        // The buffer of an unconnected side-chain can have any length.
        let sidechain = [0, 1].map(|channel| keys.get(channel).map_or(&[][..], |key| &key[..frames.min(key.len())]));
        let timeline = self.song.play(frames, self.instance.params.sample_rate_hz());
        let (sidechain, mut start) = (&sidechain[..keys.len().min(2)], 0);
        while let Some(event) = host.next_event() {
            if let NoteEvent::NoteOn { timing, key, velocity, .. } = event
                && let Some(note) = key.number().and_then(|key| Note::new(key.into(), velocity))
            {
                let end = (timing as usize).clamp(start, frames);
                self.instance.process_part(buffer.as_slice(), sidechain, timeline, start..end);
                self.instance.note_on(note);
                start = end;
            }
        }
        self.instance.process_part(buffer.as_slice(), sidechain, timeline, start..frames);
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
