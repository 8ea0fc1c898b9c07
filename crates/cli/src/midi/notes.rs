//! When the notes of a Standard MIDI File start.

use anyhow::{Result, anyhow, ensure};
use midly::{Format, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

pub struct Notes {
    /// In order, from every track and channel.
    pub starts_s: Vec<f64>,
    /// Whether every track reaches its end.
    pub is_whole: bool,
}

/// The file's own tempo takes over from `tempo_bpm`.
pub fn parse(bytes: &[u8], tempo_bpm: f64) -> Result<Notes> {
    let file = Smf::parse(bytes).map_err(|error| anyhow!("not a MIDI file: {}", error.kind().message()))?;
    let ends = |track: &Vec<_>| {
        matches!(track.last(), Some(TrackEvent { kind: TrackEventKind::Meta(MetaMessage::EndOfTrack), .. }))
    };
    Ok(Notes { starts_s: timed_notes(&file, tempo_bpm)?, is_whole: file.tracks.iter().all(ends) })
}

fn timed_notes(file: &Smf<'_>, tempo_bpm: f64) -> Result<Vec<f64>> {
    let (mut events, mut tick) = (Vec::new(), 0);
    for track in &file.tracks {
        if file.header.format != Format::Sequential {
            tick = 0;
        }
        for event in track {
            tick += u64::from(event.delta.as_int());
            events.push((tick, event.kind));
        }
    }
    events.sort_by_key(|(tick, _)| *tick);

    let tick_s = |beat_s: f64| match file.header.timing {
        Timing::Metrical(ticks_per_beat) => beat_s / f64::from(ticks_per_beat.as_int()),
        Timing::Timecode(frames_per_s, ticks_per_frame) => {
            (f64::from(frames_per_s.as_f32()) * f64::from(ticks_per_frame)).recip()
        }
    };
    ensure!(tick_s(1.0).is_finite(), "its header gives a tick no length");
    let (mut beat_s, mut time_s, mut last_tick, mut starts_s) = (60.0 / tempo_bpm, 0.0, 0, Vec::new());
    for (tick, kind) in events {
        (time_s, last_tick) = (time_s + (tick - last_tick) as f64 * tick_s(beat_s), tick);
        match kind {
            TrackEventKind::Meta(MetaMessage::Tempo(beat_us)) => beat_s = f64::from(beat_us.as_int()) / 1e6,
            // A velocity of zero ends a note.
            TrackEventKind::Midi { message: MidiMessage::NoteOn { vel, .. }, .. } if vel > 0 => starts_s.push(time_s),
            _ => {}
        }
    }
    Ok(starts_s)
}
