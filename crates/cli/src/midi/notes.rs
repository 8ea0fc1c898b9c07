//! The notes of a Standard MIDI File.

use anyhow::{Result, anyhow, ensure};
use fundament_render::MidiNote;
use midly::{EventIter, Format, Header, MetaMessage, MidiMessage, Timing, TrackEventKind};

pub struct Notes {
    /// In order, from every track and channel.
    pub played: Vec<MidiNote>,
    /// Whether every track reaches its end.
    pub is_whole: bool,
}

/// An event, and the ticks from the start of its track.
type Event<'a> = (u64, TrackEventKind<'a>);

/// The file's own tempo takes over from `tempo_bpm`.
pub fn parse(bytes: &[u8], tempo_bpm: f64) -> Result<Notes> {
    let (header, tracks) =
        midly::parse(bytes).map_err(|error| anyhow!("not a MIDI file: {}", error.kind().message()))?;
    let stated_tracks = tracks.size_hint().0;
    let tracks: Vec<_> = tracks.flatten().map(|track| events_of(track.unread())).collect();
    let ends = |track: &Vec<_>| matches!(track.last(), Some((_, TrackEventKind::Meta(MetaMessage::EndOfTrack))));
    let is_whole = tracks.len() >= stated_tracks && tracks.iter().all(ends);
    Ok(Notes { played: timed_notes(header, &tracks, tempo_bpm)?, is_whole })
}

/// Reads past two things that the standard forbids and files have: a running status that outlasts a meta or
/// system-exclusive event, and messages that belong on a cable, such as its clock.
fn events_of(mut track: &[u8]) -> Vec<Event<'_>> {
    let (mut events, mut tick, mut status) = (Vec::new(), 0, None);
    loop {
        if let Some((wait_ticks, rest)) = after_cable_message(track) {
            (tick, track) = (tick + wait_ticks, rest);
            continue;
        }
        let mut reader = EventIter::new(track);
        *reader.running_status_mut() = status;
        let Some(Ok(event)) = reader.next() else { return events };
        // Padding after the end is no note.
        let has_ended = event.kind == TrackEventKind::Meta(MetaMessage::EndOfTrack);
        status = reader.running_status().or(status).filter(|_| !has_ended);
        (tick, track) = (tick + u64::from(event.delta.as_int()), reader.unread());
        events.push((tick, event.kind));
    }
}

/// If a system common or real-time message comes next: the ticks until then, and what follows it.
fn after_cable_message(track: &[u8]) -> Option<(u64, &[u8])> {
    let (wait, message) = track.split_at(1 + track.iter().take(4).position(|byte| *byte < 0x80)?);
    let message_bytes = match message.first()? {
        0xf2 => 3,
        0xf1 | 0xf3 => 2,
        0xf4..=0xf6 | 0xf8..=0xfe => 1,
        _ => return None,
    };
    Some((wait.iter().fold(0, |ticks, digit| ticks << 7 | u64::from(digit & 0x7f)), message.get(message_bytes..)?))
}

fn timed_notes(header: Header, tracks: &[Vec<Event<'_>>], tempo_bpm: f64) -> Result<Vec<MidiNote>> {
    let mut events: Vec<Event<'_>> = Vec::new();
    for track in tracks {
        let start = events.last().filter(|_| header.format == Format::Sequential).map_or(0, |(tick, _)| *tick);
        events.extend(track.iter().map(|(tick, kind)| (start + tick, *kind)));
    }
    events.sort_by_key(|(tick, _)| *tick);

    let tick_s = |beat_s: f64| match header.timing {
        Timing::Metrical(ticks_per_beat) => beat_s / f64::from(ticks_per_beat.as_int()),
        Timing::Timecode(frames_per_s, ticks_per_frame) => {
            (f64::from(frames_per_s.as_f32()) * f64::from(ticks_per_frame)).recip()
        }
    };
    ensure!(tick_s(1.0).is_finite(), "its header gives a tick no length");
    let (mut beat_s, mut time_s, mut last_tick, mut notes) = (60.0 / tempo_bpm, 0.0, 0, Vec::new());
    for (tick, kind) in events {
        (time_s, last_tick) = (time_s + (tick - last_tick) as f64 * tick_s(beat_s), tick);
        match kind {
            TrackEventKind::Meta(MetaMessage::Tempo(beat_us)) => beat_s = f64::from(beat_us.as_int()) / 1e6,
            // A velocity of zero ends a note.
            TrackEventKind::Midi { message: MidiMessage::NoteOn { key, vel }, .. } if vel > 0 => {
                notes.push(MidiNote { start_s: time_s, key: key.as_int(), velocity: f32::from(vel.as_int()) / 127.0 });
            }
            _ => {}
        }
    }
    Ok(notes)
}
