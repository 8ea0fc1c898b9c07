//! What a plugin has to say about itself.

use std::sync::Arc;

use fundament_params::{ParamId, Values};
use fundament_signal::stream::Layout;
use fundament_signal::stream::UnsupportedRate;
use fundament_signal::timeline::Timeline;
use nice_plug::prelude::{ClapFeature, Vst3SubCategory};

use crate::{Editor, Note, Params};

/// How hosts name and file a plugin. Saved projects refer to the IDs, so they never change.
pub struct Identity {
    /// The name in a host's browser.
    pub name: &'static str,
    /// One line on what it does.
    pub description: &'static str,
    /// The CLAP ID.
    pub clap_id: &'static str,
    /// The LV2 URI.
    pub lv2_uri: &'static std::ffi::CStr,
    /// The VST3 class ID.
    pub vst3_class_id: [u8; 16],
    /// Its categories in CLAP hosts.
    pub clap_features: &'static [ClapFeature],
    /// Its categories in VST3 hosts.
    pub vst3_subcategories: &'static [Vst3SubCategory],
}

/// Some frames of audio, within which no parameter changes and no note starts.
pub struct Block<'a, 'audio> {
    /// The main input, to be replaced by the output.
    pub channels: &'a mut [&'audio mut [f32]],
    /// No, one or two channels; they are silent where they are shorter than the block.
    pub sidechain: &'a [&'a [f32]],
    /// Whether the side-chain and the notes are in time with the output, and so late by the latency.
    pub sidechain_is_late: bool,
    /// The song at the first frame.
    pub timeline: Timeline,
}

/// One plugin. A value of this type lives as long as the instance in the host, and its engine as long as one
/// activation. Only `default`, [`Self::editor`] and [`Self::start`] may allocate. A panic in any of them is caught.
pub trait Product: Default + Send + 'static {
    /// Its parameter table. A row with the ID `bypass` becomes the host's bypass.
    type Id: ParamId;
    /// Its signal processing.
    type Engine: Send;

    /// Its names.
    const IDENTITY: Identity;
    /// Whether it has a side-chain and a MIDI input.
    const HAS_TRIGGER_INPUTS: bool = false;
    /// What a hardware controller's eight knobs should turn.
    const MAIN_CONTROLS: &'static [Self::Id] = &[];

    /// Its window. Called once, before any saved state is loaded.
    fn editor(&mut self, params: &Arc<Params<Self::Id>>) -> Option<Editor>;

    /// An engine at rest, already at these values.
    fn start(
        &mut self,
        sample_rate_hz: f32,
        layout: Layout,
        values: &Values<Self::Id>,
    ) -> Result<Self::Engine, UnsupportedRate>;

    /// Called between blocks, and only when a value has changed.
    fn set(&mut self, engine: &mut Self::Engine, values: &Values<Self::Id>);

    /// A MIDI note starts with the next frame. Each note of a chord has a call of its own.
    fn note_on(&mut self, _engine: &mut Self::Engine, _note: Note) {}

    /// Forgets all past audio.
    fn reset(engine: &mut Self::Engine);

    /// The present delay from input to output.
    fn latency_frames(engine: &Self::Engine) -> usize;

    /// The delay that an engine comes to have at these values.
    fn latency_frames_at(params: &Params<Self::Id>, sample_rate_hz: f32) -> usize;

    /// How long the output can outlast the input, latency included.
    fn tail_frames(engine: &Self::Engine) -> usize;

    /// Processes a block of any length in place.
    fn process(&mut self, engine: &mut Self::Engine, block: Block<'_, '_>);
}
