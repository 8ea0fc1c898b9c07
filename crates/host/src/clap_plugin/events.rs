//! Reads the host's events, which the framework is not given.
//!
//! It drops a new value while modulation holds that parameter at its limit. It also gets the song wrong wherever it has cut
//! a block: it works the bar out as if the metre had never changed, and adds the cut's offset to a position that was given
//! for that very frame.

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_MIDI, CLAP_EVENT_NOTE_ON, CLAP_EVENT_PARAM_MOD, CLAP_EVENT_PARAM_VALUE,
    CLAP_EVENT_TRANSPORT, clap_event_header, clap_event_midi, clap_event_note, clap_event_param_mod,
    clap_event_param_value, clap_input_events,
};
use clap_sys::process::clap_process;
use fundament_params::ParamId;
use fundament_signal::timeline::Timeline;

use super::song::timeline;
use crate::params::{Kind, id_of};
use crate::{Instance, Note, Params, Product};

enum Event<P> {
    /// These two are in positions.
    Value(P, f32),
    Modulation(P, f32),
    Note(Note),
    Song(Timeline),
}

impl<P: ParamId> Event<P> {
    /// # Safety
    /// The event is of the type that its header names.
    unsafe fn read(event: *const clap_event_header) -> Option<(usize, Self)> {
        let in_positions =
            |number, plain: f64| id_of::<P>(number).map(|id| (id, plain as f32 / Kind::of(id.param()).highest_plain()));
        // SAFETY: the caller's promise.
        unsafe {
            let header = event.as_ref().filter(|header| header.space_id == CLAP_CORE_EVENT_SPACE_ID)?;
            let event = match header.type_ {
                CLAP_EVENT_PARAM_VALUE => {
                    let clap_event_param_value { param_id, value, .. } = *event.cast();
                    in_positions(param_id, value).map(|(id, position)| Self::Value(id, position))
                }
                CLAP_EVENT_PARAM_MOD => {
                    let clap_event_param_mod { param_id, amount, .. } = *event.cast();
                    in_positions(param_id, amount).map(|(id, offset)| Self::Modulation(id, offset))
                }
                // Unlike one of MIDI 1, this starts a note at a velocity of zero too.
                CLAP_EVENT_NOTE_ON => {
                    let clap_event_note { key, velocity, .. } = *event.cast();
                    Note::new(key, velocity as f32).map(Self::Note)
                }
                CLAP_EVENT_MIDI => Note::from_midi(&(*event.cast::<clap_event_midi>()).data).map(Self::Note),
                CLAP_EVENT_TRANSPORT => Some(Self::Song(timeline(&*event.cast()))),
                _ => None,
            };
            Some((header.time as usize, event?))
        }
    }

    fn apply_to(&self, params: &Params<P>) {
        match *self {
            Self::Value(id, position) => params.set_position(id, position),
            Self::Modulation(id, offset) => params.modulate(id, offset),
            Self::Note(_) | Self::Song(_) => {}
        }
    }
}

/// Each with its frame.
///
/// # Safety
/// `list` is null, or valid for as long as the result is used.
unsafe fn events<P: ParamId>(list: *const clap_input_events) -> impl Iterator<Item = (usize, Event<P>)> {
    // SAFETY: the caller's promise, and these are the list's own functions.
    unsafe {
        let functions = list.as_ref().and_then(|list| list.size.zip(list.get));
        functions
            .into_iter()
            .flat_map(move |(size, get)| (0..size(list)).filter_map(move |index| Event::read(get(list, index))))
    }
}

/// Takes the values from a list that comes without audio.
///
/// # Safety
/// `list` is null, or valid during this call.
pub unsafe fn take_values<P: ParamId>(list: *const clap_input_events, params: &Params<P>) {
    // SAFETY: the caller's promise.
    unsafe { events(list) }.for_each(|(_, event)| event.apply_to(params));
}

/// Plays a block in place, cut at each of its events.
///
/// # Safety
/// `block` is what the host passed to the `process` that is running.
pub unsafe fn play<T: Product>(
    block: &clap_process,
    instance: &mut Instance<T>,
    channels: &mut [&mut [f32]],
    sidechain: &[&[f32]],
) {
    // SAFETY: the caller's promise.
    let (transport, events) = unsafe { (block.transport.as_ref(), events(block.in_events)) };
    let (mut song, mut song_frame) = (transport.map(timeline).unwrap_or_default(), 0);
    let (length, mut start) = (channels.first().map_or(0, |channel| channel.len()), 0);
    // An event that lies past the end takes effect with the last frame.
    let events = events.map(|(frame, event)| (frame.min(length.saturating_sub(1)), Some(event)));
    for (frame, event) in events.chain([(length, None)]) {
        if frame > start {
            let elapsed_s = (start - song_frame) as f64 / f64::from(instance.params.sample_rate_hz());
            instance.process_part(channels, sidechain, song.after(elapsed_s), start..frame);
            start = frame;
        }
        match event {
            Some(Event::Note(note)) => instance.note_on(note),
            Some(Event::Song(changed)) => (song, song_frame) = (changed, start),
            Some(change) => change.apply_to(&instance.params),
            None => {}
        }
    }
}
