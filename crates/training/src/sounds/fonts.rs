//! Single notes from a sound font, by way of FluidSynth.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use midly::{Format, Header, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};

use super::{KEPT_RATE_HZ, Recording, decode};

/// A note is held for the first of these times, and the next starts after the second.
const NOTE_MS: [u32; 2] = [2000, 2200];
/// At MIDI's default tempo, a tick is then a millisecond.
const TICKS_PER_BEAT: u16 = 500;
const KIT_CHANNEL: u8 = 9;
const ALL_SOUND_OFF: u8 = 120;

/// Every key of every program.
#[derive(Clone, Copy, Hash)]
pub(super) struct Part<'a> {
    pub programs: &'a [u8],
    pub keys: &'a [u8],
    pub velocity: u8,
    pub is_kit: bool,
}

/// The notes of a part, program by program. The rendering is kept in `folder` for the next time.
pub(super) fn render(font: &Path, part: Part<'_>, folder: &Path) -> Result<Vec<Recording>> {
    let mut hasher = DefaultHasher::new();
    (font, part).hash(&mut hasher);
    let [midi, draft, audio] = ["mid", "draft", "wav"].map(|kind| folder.join(format!("{:x}.{kind}", hasher.finish())));
    if !audio.exists() {
        score(part).save(&midi).with_context(|| format!("writing {}", midi.display()))?;
        let mut fluidsynth = Command::new("fluidsynth");
        fluidsynth.args([
            "-niq",
            "-R0",
            "-C0",
            "-r24000",
            "-Twav",
            "-Ofloat",
            "-osynth.dynamic-sample-loading=1",
            "-F",
        ]);
        let output = fluidsynth.args([&draft, font, &midi]).output().context("running fluidsynth")?;
        ensure!(output.status.success(), "fluidsynth could not play {}", font.display());
        std::fs::rename(&draft, &audio)?;
    }
    let [held, slot] = NOTE_MS.map(|ms| ms as usize * KEPT_RATE_HZ as usize / 1000);
    let samples = decode(&audio)?;
    let notes = samples.chunks(slot).take(part.programs.len() * part.keys.len());
    Ok(notes.map(|note| Recording::new(&note[..held.min(note.len())])).collect())
}

fn score(Part { programs, keys, velocity, is_kit }: Part<'_>) -> Smf<'static> {
    let channel = if is_kit { KIT_CHANNEL } else { 0 }.into();
    let event =
        |after_ms: u32, message| TrackEvent { delta: after_ms.into(), kind: TrackEventKind::Midi { channel, message } };
    let silence = MidiMessage::Controller { controller: ALL_SOUND_OFF.into(), value: 0.into() };
    let mut track = Vec::new();
    for &program in programs {
        track.push(event(0, MidiMessage::ProgramChange { program: program.into() }));
        for &key in keys {
            let note = MidiMessage::NoteOn { key: key.into(), vel: velocity.into() };
            track.extend([event(0, note), event(NOTE_MS[0], silence), event(NOTE_MS[1] - NOTE_MS[0], silence)]);
        }
    }
    Smf { header: Header::new(Format::SingleTrack, Timing::Metrical(TICKS_PER_BEAT.into())), tracks: vec![track] }
}
