//! `fundament render`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use fundament_dsp::DEFAULT_TEMPO_BPM;
use fundament_dsp::note::NoteName;
use fundament_dsp::params::{Choice, DuckTrigger};
use fundament_dsp::{Id, Settings};
use fundament_learn::Audience;
use fundament_render::{Enhancement, Input, Learning, MidiNote, Treatment};

use super::files::FileArgs;
use crate::audience::audience_parser;
use crate::learning_bar::learning_bar;
use crate::sound::SoundArgs;
use crate::tempo::{AtOwnTempo, parse_tempo};
use crate::{console, midi};

const EXAMPLES: &str = "\
Examples:
  fundament render kick.wav kick-big.wav
  fundament render 808.flac out.wav --preset 808-phone --set harmonics=-3
  fundament render bass.wav ducked.wav --sidechain kick.wav --set duck=9
  fundament render bass.wav pumping.wav --preset pump --tempo 128
  fundament render \"My Pack\" --out-dir Enhanced --normalize -1
  fundament render \"My Pack\" --out-dir Enhanced --learn phone
  fundament render Kicks --out-dir \"Kicks in G\" --tune G --set harmonics=off
  fundament render loops --out-dir Enhanced/loops --loop
  ffmpeg -i song.m4a -f wav - | fundament render - song.flac";

/// Run files or whole folders through the plugin
#[derive(clap::Args)]
#[command(
    override_usage = "fundament render [OPTIONS] IN OUT\n       fundament render [OPTIONS] IN... --out-dir DIR",
    after_help = EXAMPLES
)]
pub struct Args {
    #[command(flatten)]
    sound: SoundArgs,
    /// Let Learn choose the settings for each file, for this speaker; --set applies after it
    #[arg(long, value_name = "SPEAKER", ignore_case = true, conflicts_with = "preset", value_parser = audience_parser())]
    learn: Option<Audience>,
    /// Tune each file's kick to the nearest such note, as F or G#, or to one in a given octave, as F1
    #[arg(long, value_name = "NOTE", value_parser = parse_note)]
    tune: Option<NoteName>,
    /// A file whose hits do the ducking, at the input's sample rate
    #[arg(long, value_name = "FILE")]
    sidechain: Option<PathBuf>,
    /// The tempo that ducks with duck_trigger=tempo, and that duck_sync goes by; the file starts on a bar [default: the file's own]
    #[arg(long, value_name = "BPM", value_parser = parse_tempo)]
    tempo: Option<f64>,
    /// A MIDI file whose notes duck with duck_trigger=midi; if it has no tempo, it plays at --tempo or else at 120
    #[arg(long, value_name = "FILE")]
    midi: Option<PathBuf>,
    #[command(flatten)]
    files: FileArgs,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let settings = self.sound.values::<Id>()?;
        let sidechain = self.sidechain.as_deref().map(Input::open).transpose()?;
        let notes = self.midi.as_deref().map(|path| midi::read_notes(path, self.tempo.unwrap_or(DEFAULT_TEMPO_BPM)));
        let notes = notes.transpose()?.unwrap_or_default();
        let is_wanted =
            |note: &MidiNote| !settings.is_on(Id::DuckNote) || f32::from(note.key) == settings[Id::DuckNote];
        if !notes.is_empty() && !notes.iter().any(is_wanted) {
            console::tell(&format!("the MIDI file has no note {}, which `duck_note` asks for", settings[Id::DuckNote]));
        }
        // Many files have a bar of their own.
        let (changes, watcher) = (self.sound.changes()?, if self.files.are_many() { None } else { learning_bar() });
        let sets_tune = changes.iter().any(|(id, _)| *id == Id::KickTune);
        ensure!(self.tune.is_none() || !sets_tune, "--tune sets `kick_tune` for each file, so leave one of them out");
        let learning = self.learn.map(|audience| Learning { audience, changes, watcher });
        let enhancement = Enhancement { settings, tempo_bpm: self.tempo, notes, learning, tuning: self.tune };
        let also_read = Vec::from_iter(self.midi.as_deref().into_iter().chain(self.sound.preset_file()));
        let by_tempo = settings.choice::<DuckTrigger>(Id::DuckTrigger) == DuckTrigger::Tempo;
        if settings.ducks() && (by_tempo || settings.is_on(Id::DuckSync)) && self.tempo.is_none() {
            let otherwise = if by_tempo { "nothing was ducked" } else { "`duck_sync` goes by 120 BPM" };
            let treatment =
                &|tempo_bpm| Box::new(Enhancement { tempo_bpm, ..enhancement.clone() }) as Box<dyn Treatment>;
            self.files.run(&AtOwnTempo { treatment, otherwise }, sidechain.as_ref(), &also_read)?;
        } else {
            self.files.run(&enhancement, sidechain.as_ref(), &also_read)?;
        }
        // Learn's own sentence says what became of the side-chain.
        if self.learn.is_none() || self.sidechain.is_none() {
            self.tell_of_idle_triggers(&settings);
        }
        Ok(())
    }

    fn tell_of_idle_triggers(&self, settings: &Settings) {
        let (chosen, ducks) = (settings.choice::<DuckTrigger>(Id::DuckTrigger), settings.ducks());
        let sources = [
            ("--sidechain", "the side-chain", DuckTrigger::Sidechain, self.sidechain.is_some()),
            ("--midi", "the MIDI file", DuckTrigger::Midi, self.midi.is_some()),
            ("--tempo", "the tempo", DuckTrigger::Tempo, self.tempo.is_some()),
        ];
        for (flag, name, trigger, is_given) in sources {
            let is_chosen = trigger == chosen || (trigger.hears_sidechain() && chosen.hears_sidechain());
            let times_more = trigger == DuckTrigger::Tempo && (self.midi.is_some() || settings.is_on(Id::DuckSync));
            let is_told_for_each_file = trigger == DuckTrigger::Tempo;
            let [chosen, trigger] = [chosen, trigger].map(Choice::word);
            console::tell(&match (is_given, is_chosen, ducks) {
                (false, true, true) if !is_told_for_each_file => {
                    format!("nothing was ducked, because there is no {flag}")
                }
                (true, true, false) => format!("{name} did nothing, because `duck` is 0; try --set duck=6"),
                (true, false, _) if !times_more => {
                    format!("{name} did nothing, because `duck_trigger` is {chosen}; try --set duck_trigger={trigger}")
                }
                _ => continue,
            });
        }
    }
}

fn parse_note(text: &str) -> Result<NoteName> {
    NoteName::parse(text).context("it takes a note such as F, G# or Bb, with an octave if you like, as in F1")
}
