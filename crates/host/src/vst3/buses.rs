//! The buses, and the speakers that the host has given each.

use fundament_signal::stream::Layout;
use vst3::Steinberg::Vst::*;

use super::values::wide;

pub const AUDIO: MediaType = MediaTypes_::kAudio as _;
const EVENTS: MediaType = MediaTypes_::kEvent as _;
pub const INPUT: BusDirection = BusDirections_::kInput as _;
const OUTPUT: BusDirection = BusDirections_::kOutput as _;
pub const SIDECHAIN_BUS: i32 = 1;
const MIDI_CHANNELS: i32 = 16;

#[derive(Clone, Copy)]
pub struct Buses {
    input: SpeakerArrangement,
    output: SpeakerArrangement,
    /// A plugin that has one has a MIDI input too.
    sidechain: Option<SpeakerArrangement>,
}

impl Buses {
    pub fn stereo(has_trigger_inputs: bool) -> Self {
        let stereo = SpeakerArr::kStereo;
        Self { input: stereo, output: stereo, sidechain: has_trigger_inputs.then_some(stereo) }
    }

    /// Only the main buses decide: a side-chain of any width will do, and so will none.
    pub fn arranged(self, inputs: &[SpeakerArrangement], outputs: &[SpeakerArrangement]) -> Option<Self> {
        let (&[input, ref sidechain @ ..], &[output]) = (inputs, outputs) else { return None };
        let fits = input.count_ones() == output.count_ones()
            && (1..=2).contains(&output.count_ones())
            && sidechain.len() <= self.sidechain.iter().len();
        let sidechain = self.sidechain.map(|_| sidechain.first().copied().unwrap_or(input));
        fits.then_some(Self { input, output, sidechain })
    }

    pub fn layout(self) -> Layout {
        if self.output.count_ones() == 1 { Layout::Mono } else { Layout::Stereo }
    }

    pub fn count(self, media: MediaType, direction: BusDirection) -> i32 {
        (0..).take_while(|index| self.info(media, direction, *index).is_some()).count() as i32
    }

    pub fn speakers(self, direction: BusDirection, index: i32) -> Option<SpeakerArrangement> {
        match (direction, index) {
            (INPUT, 0) => Some(self.input),
            (INPUT, SIDECHAIN_BUS) => self.sidechain,
            (OUTPUT, 0) => Some(self.output),
            _ => None,
        }
    }

    pub fn info(self, media: MediaType, direction: BusDirection, index: i32) -> Option<BusInfo> {
        let audio_channels = || self.speakers(direction, index).map(|speakers| speakers.count_ones() as i32);
        let (name, channels) = match (media, direction, index) {
            (AUDIO, INPUT, 0) => ("Input", audio_channels()?),
            (AUDIO, INPUT, _) => ("Sidechain", audio_channels()?),
            (AUDIO, OUTPUT, _) => ("Output", audio_channels()?),
            (EVENTS, INPUT, 0) if self.sidechain.is_some() => ("Note Input", MIDI_CHANNELS),
            _ => return None,
        };
        // A host activates the side-chain when it connects it. Until then, its buffers may hold anything.
        let is_main = index == 0;
        Some(BusInfo {
            mediaType: media,
            direction,
            channelCount: channels,
            name: wide(name),
            busType: if is_main { BusTypes_::kMain } else { BusTypes_::kAux } as _,
            flags: if is_main { BusInfo_::BusFlags_::kDefaultActive as _ } else { 0 },
        })
    }
}
