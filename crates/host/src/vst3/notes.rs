//! Finds a block's notes.

use vst3::ComRef;
use vst3::Steinberg::Vst::Event_::EventTypes_::kNoteOnEvent;
use vst3::Steinberg::Vst::{Event, IEventList, IEventListTrait};
use vst3::Steinberg::kResultOk;

use crate::Note;

/// Each note that starts, with its frame, in the order of the list.
///
/// # Safety
/// `events` is null, or valid for as long as the result is used.
pub unsafe fn notes(events: *mut IEventList) -> impl Iterator<Item = (i32, Note)> {
    // SAFETY: the caller's promise.
    let events = unsafe { ComRef::from_raw(events) };
    // SAFETY: the same. An event is plain data, whose type says which part of its union holds.
    events.into_iter().flat_map(|events| unsafe {
        (0..events.getEventCount()).filter_map(move |index| {
            let mut event: Event = std::mem::zeroed();
            let is_note = events.getEvent(index, &mut event) == kResultOk && event.r#type == kNoteOnEvent as u16;
            // Hosts pass on MIDI 1's way of ending a note, which is a velocity of zero.
            let struck = is_note.then_some(event.__field0.noteOn).filter(|struck| struck.velocity > 0.0)?;
            Some((event.sampleOffset, Note::new(struck.pitch, struck.velocity)?))
        })
    })
}
