//! The audio thread's side of the CLAP host.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use clack_extensions::tail::PluginTail;
use clack_host::events::event_types::{NoteOnEvent, ParamValueEvent, TransportEvent, TransportFlags};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, EventHeader};
use clack_host::prelude::*;
use clack_host::process::PluginAudioProcessor;
use clack_host::utils::BeatTime;

use super::Scales;
use super::handlers::Host;
use crate::threads::as_audio_thread;
use crate::{Audio, Edit, Note, Point, Processor, Setup, Sidechain, Song};

pub fn events(points: &[Point], scales: &Scales) -> Vec<ParamValueEvent> {
    let event = |point: &Point| {
        let value = f64::from(point.position) * scales[&point.number];
        let value = if scales[&point.number] > 1.0 { value.round() } else { value };
        ParamValueEvent::new(point.frame as u32, ClapId::new(point.number), Pckn::match_all(), value)
    };
    points.iter().map(event).collect()
}

fn transport(song: Song) -> TransportEvent {
    let (bar_number, bar_start_beats, [numerator, denominator]) = song.bar();
    let [loop_start_beats, loop_end_beats] = song.loop_beats.unwrap_or_default().map(BeatTime::from_float);
    let mut flags = TransportFlags::IS_PLAYING
        | TransportFlags::HAS_TEMPO
        | TransportFlags::HAS_BEATS_TIMELINE
        | TransportFlags::HAS_TIME_SIGNATURE;
    flags.set(TransportFlags::IS_LOOP_ACTIVE, song.loop_beats.is_some());
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags,
        loop_start_beats,
        loop_end_beats,
        bar_start: BeatTime::from_float(bar_start_beats),
        bar_number: bar_number as i32,
        time_signature_numerator: numerator,
        time_signature_denominator: denominator,
        song_pos_beats: BeatTime::from_float(song.position_beats),
        tempo: song.tempo_bpm,
        // SAFETY: the event is plain numbers.
        ..unsafe { std::mem::zeroed() }
    }
}

pub struct Running {
    pub processor: PluginAudioProcessor<Host>,
    pub setup: Setup,
    pub sidechain: Option<Sidechain>,
    pub tail: PluginTail,
    pub scales: Scales,
    pub edits: Arc<Mutex<Vec<Edit>>>,
    pub notes: Vec<Note>,
}

impl Running {
    fn edit(&self, event: &UnknownEvent) -> Option<Edit> {
        Some(match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(event) => Edit::Begin(event.param_id()?.get()),
            CoreEventSpace::ParamGestureEnd(event) => Edit::End(event.param_id()?.get()),
            CoreEventSpace::ParamValue(event) => {
                let number = event.param_id()?.get();
                Edit::Set(number, (event.value() / self.scales[&number]) as f32)
            }
            _ => return None,
        })
    }
}

impl Processor for Running {
    fn process(&mut self, channels: &mut Audio, key: &mut Audio, points: &[Point]) {
        let transport = self.setup.play(channels[0].len()).map(transport);
        let mut buses = vec![channels.clone()];
        buses.extend(self.sidechain.and_then(|sidechain| match sidechain {
            Sidechain::On => Some(key.clone()),
            Sidechain::Off => Some(vec![vec![0.0; channels[0].len()]; channels.len()]),
            Sidechain::Null => Some(Vec::new()),
            Sidechain::Unconnected => None,
        }));
        // Whatever the plugin does not write will show.
        channels.iter_mut().for_each(|channel| channel.fill(f32::NAN));

        let (mut inputs, mut outputs) = (AudioPorts::with_capacity(4, 2), AudioPorts::with_capacity(2, 1));
        let inputs = inputs.with_input_buffers(buses.iter_mut().map(|bus| AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(bus.iter_mut().map(InputChannel::variable)),
        }));
        let mut outputs = outputs.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(channels.iter_mut().map(Vec::as_mut_slice)),
        }]);
        // With room for the answers, since a plugin inside this program would take the host's allocation for its own.
        let (changes, mut events, mut answers) =
            (events(points, &self.scales), EventBuffer::new(), EventBuffer::with_capacity(256));
        changes.iter().for_each(|change| events.push(change));
        for Note { frame, key, velocity } in self.notes.drain(..) {
            events.push(&NoteOnEvent::new(frame as u32, Pckn::new(0u16, 9u16, u16::from(key), 1u32), velocity.into()));
        }
        events.sort();
        let tail_before = self.tail_frames();
        as_audio_thread(|| {
            let (events, answers) = (InputEvents::from_buffer(&events), &mut answers.as_output());
            let processor = self.processor.ensure_processing_started().unwrap();
            let status = processor.process(&inputs, &mut outputs, &events, answers, None, transport.as_ref()).unwrap();
            assert_eq!(status, ProcessStatus::Tail, "a host has to be free to let it sleep after its tail");
        });
        let is_announced = self.processor.access_shared_handler(|host| host.tail_changed.swap(false, Ordering::SeqCst));
        assert!(is_announced || self.tail_frames() == tail_before, "the tail changed without a notice");
        self.edits.lock().unwrap().extend(answers.iter().filter_map(|event| self.edit(event)));
    }

    fn play_notes(&mut self, notes: Vec<Note>) {
        self.notes = notes;
    }

    fn reset(&mut self) {
        as_audio_thread(|| self.processor.reset());
    }

    fn tail_frames(&mut self) -> usize {
        self.tail.get(&self.processor.plugin_handle()).to_raw() as usize
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        as_audio_thread(|| _ = self.processor.ensure_processing_stopped());
    }
}
