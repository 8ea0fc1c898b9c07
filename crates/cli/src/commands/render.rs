//! `fundament render`.

use std::path::PathBuf;

use anyhow::Result;
use fundament_dsp::fx::DEFAULT_TEMPO_BPM;
use fundament_dsp::learn::Audience;
use fundament_dsp::params::{Choice, DuckTrigger};
use fundament_dsp::{Id, Settings};
use fundament_render::{Enhancement, Input, Learning, Treatment};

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
    /// A file whose hits do the ducking, at the input's sample rate
    #[arg(long, value_name = "FILE")]
    sidechain: Option<PathBuf>,
    /// The tempo that ducks with duck_trigger=tempo; the file starts on a bar [default: the file's own]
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
        let notes = self.midi.as_deref().map(|path| midi::note_starts_s(path, self.tempo.unwrap_or(DEFAULT_TEMPO_BPM)));
        let note_starts_s = notes.transpose()?.unwrap_or_default();
        // Many files have a bar of their own.
        let (changes, watcher) = (self.sound.changes()?, if self.files.are_many() { None } else { learning_bar() });
        let learning = self.learn.map(|audience| Learning { audience, changes, watcher });
        let enhancement = Enhancement { settings, tempo_bpm: self.tempo, note_starts_s, learning };
        let also_read = Vec::from_iter(self.midi.as_deref().into_iter().chain(self.sound.preset_file()));
        let ducks_by_tempo =
            settings[Id::Duck] > 0.0 && settings.choice::<DuckTrigger>(Id::DuckTrigger) == DuckTrigger::Tempo;
        if ducks_by_tempo && self.tempo.is_none() {
            let treatment =
                &|tempo_bpm| Box::new(Enhancement { tempo_bpm, ..enhancement.clone() }) as Box<dyn Treatment>;
            self.files.run(
                &AtOwnTempo { treatment, otherwise: "nothing was ducked" },
                sidechain.as_ref(),
                &also_read,
            )?;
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
        let (chosen, ducks) = (settings.choice::<DuckTrigger>(Id::DuckTrigger), settings[Id::Duck] > 0.0);
        let sources = [
            ("--sidechain", "the side-chain", DuckTrigger::Sidechain, self.sidechain.is_some()),
            ("--midi", "the MIDI file", DuckTrigger::Midi, self.midi.is_some()),
            ("--tempo", "the tempo", DuckTrigger::Tempo, self.tempo.is_some()),
        ];
        for (flag, name, trigger, is_given) in sources {
            let is_chosen = trigger == chosen || (trigger.hears_sidechain() && chosen.hears_sidechain());
            let times_midi = trigger == DuckTrigger::Tempo && self.midi.is_some();
            let is_told_for_each_file = trigger == DuckTrigger::Tempo;
            let [chosen, trigger] = [chosen, trigger].map(Choice::word);
            console::tell(&match (is_given, is_chosen, ducks) {
                (false, true, true) if !is_told_for_each_file => {
                    format!("nothing was ducked, because there is no {flag}")
                }
                (true, true, false) => format!("{name} did nothing, because `duck` is 0; try --set duck=6"),
                (true, false, _) if !times_midi => {
                    format!("{name} did nothing, because `duck_trigger` is {chosen}; try --set duck_trigger={trigger}")
                }
                _ => continue,
            });
        }
    }
}
