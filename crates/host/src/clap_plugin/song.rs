//! The song, from the host's own transport. The framework's goes wrong wherever it has cut a block: it works the bar
//! out as if the metre had never changed, and adds the cut's offset to a position that was given for that very frame.

use std::sync::Mutex;

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT, CLAP_TRANSPORT_HAS_BEATS_TIMELINE,
    CLAP_TRANSPORT_HAS_SECONDS_TIMELINE, CLAP_TRANSPORT_HAS_TEMPO, CLAP_TRANSPORT_HAS_TIME_SIGNATURE,
    CLAP_TRANSPORT_IS_LOOP_ACTIVE, CLAP_TRANSPORT_IS_PLAYING, clap_event_transport,
};
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::process::clap_process;
use fundament_dsp::{Bar, Timeline};

/// Of more changes than this in one block, the last is kept and those just before it are not.
const MAX_CHANGES: usize = 64;

/// Carries a block's transport past the framework. Only the audio thread uses it, so its lock is always free.
pub struct Song(Mutex<Block>);

struct Block {
    /// Each with the frame from which it holds.
    changes: Vec<(usize, Timeline)>,
    frames_played: usize,
}

impl Default for Song {
    fn default() -> Self {
        Self(Mutex::new(Block { changes: Vec::with_capacity(MAX_CHANGES), frames_played: 0 }))
    }
}

impl Song {
    /// # Safety
    /// `process` is what the host passed.
    pub unsafe fn start_block(&self, process: &clap_process) {
        let Ok(mut block) = self.0.try_lock() else { return };
        block.frames_played = 0;
        block.changes.clear();
        // SAFETY: the caller's promise, and an event is of the type that its header names.
        unsafe {
            block.changes.extend(process.transport.as_ref().map(|transport| (0, timeline(transport))));
            let Some(events) = process.in_events.as_ref() else { return };
            let Some((size, get)) = events.size.zip(events.get) else { return };
            for event in (0..size(events)).map(|index| get(events, index)) {
                if let Some(header) = event.as_ref()
                    && (header.space_id, header.type_) == (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT)
                {
                    block.changes.truncate(MAX_CHANGES - 1);
                    block.changes.push((header.time as usize, timeline(&*event.cast())));
                }
            }
        }
    }

    /// The song at the start of the block's next piece, which has this many frames.
    pub fn play(&self, frames: usize, sample_rate_hz: f32) -> Timeline {
        let Ok(mut block) = self.0.try_lock() else { return Timeline::default() };
        let start = block.frames_played;
        block.frames_played += frames;
        let newest = block.changes.iter().rfind(|(frame, _)| *frame <= start);
        newest.map_or_else(Timeline::default, |(frame, timeline)| {
            timeline.after((start - frame) as f64 / f64::from(sample_rate_hz))
        })
    }
}

fn timeline(transport: &clap_event_transport) -> Timeline {
    let has = |flags| transport.flags & flags == flags;
    let mut timeline = Timeline::default();
    if has(CLAP_TRANSPORT_HAS_TEMPO) {
        timeline.tempo_bpm = transport.tempo;
    }
    // A stopped host repeats one position, which is no song.
    if !has(CLAP_TRANSPORT_IS_PLAYING) {
        return timeline;
    }
    if has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE) {
        timeline.bar.length_beats = Bar::length_of(transport.tsig_num.into(), transport.tsig_denom.into());
    }
    let [position_beats, loop_start, loop_end] = if has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE) {
        let beats = |time| time as f64 / CLAP_BEATTIME_FACTOR as f64;
        (timeline.bar.number, timeline.bar.start_beats) = (transport.bar_number.into(), beats(transport.bar_start));
        [transport.song_pos_beats, transport.loop_start_beats, transport.loop_end_beats].map(beats)
    } else if has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE | CLAP_TRANSPORT_HAS_TEMPO) {
        [transport.song_pos_seconds, transport.loop_start_seconds, transport.loop_end_seconds]
            .map(|time| time as f64 / CLAP_SECTIME_FACTOR as f64 * transport.tempo / 60.0)
    } else {
        return timeline;
    };
    timeline.position_beats = Some(position_beats);
    if has(CLAP_TRANSPORT_IS_LOOP_ACTIVE) { timeline.with_loop([loop_start, loop_end]) } else { timeline }
}
