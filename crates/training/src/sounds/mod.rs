//! The recorded sounds that scenes are made of. docs/dev/tracker.md credits them.

mod fonts;
mod sample;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub use self::sample::{Recording, Sample};

/// Recordings are kept at twice the tracker's rate, so that they can be played at any speed.
const KEPT_RATE_HZ: f32 = 6000.0;
const FONTS: [&str; 2] = ["/usr/share/sounds/sf2/FluidR3_GM.sf2", "/usr/share/sounds/sf3/MuseScore_General_Lite.sf3"];
const ONE_SHOTS: &str = "/usr/share/sonic-pi/samples";
/// General MIDI's basses, its double bass and its tuba.
const BASS_PROGRAMS: &[u8] = &[32, 33, 34, 35, 36, 37, 38, 39, 43, 58];
/// Its keyboards, guitars, strings, voices, winds and pads.
const OTHER_PROGRAMS: &[u8] =
    &[0, 1, 4, 5, 7, 11, 16, 18, 21, 24, 25, 26, 27, 28, 29, 30, 42, 45, 48, 50, 52, 53, 54, 57, 61, 66, 67, 81, 89];
const KIT_PROGRAMS: &[u8] = &[0, 8, 16, 24, 25, 32, 40];
const KICK_KEYS: &[u8] = &[35, 36];
const TOM_KEYS: &[u8] = &[41, 43, 45, 47, 48, 50, 63, 64];
const SNARE_KEYS: &[u8] = &[37, 38, 39, 40, 42, 46, 49];

/// One instrument's notes.
pub type Bank = Vec<Sample>;

pub struct Sounds {
    /// From the sound fonts.
    pub basses: Vec<Bank>,
    /// An electric bass and a double bass, with no loops in their notes.
    pub recorded_basses: Vec<Bank>,
    /// Single notes of synthesisers.
    pub synth_basses: Vec<Bank>,
    pub others: Vec<Bank>,
    pub kicks: Vec<Recording>,
    pub toms: Vec<Recording>,
    /// Snares, claps and cymbals.
    pub snares: Vec<Recording>,
    pub loops: Vec<Recording>,
}

impl Sounds {
    pub fn load(folder: &Path) -> Result<Self> {
        let banks = |programs: &[u8], keys: Vec<u8>, velocities: &[u8]| -> Result<Vec<Bank>> {
            let mut banks = Vec::new();
            for (font, &velocity) in FONTS.iter().flat_map(|font| velocities.iter().map(move |each| (font, each))) {
                let notes = fonts::render(
                    Path::new(font),
                    fonts::Part { programs, keys: &keys, velocity, is_kit: false },
                    folder,
                )?;
                let bank = |notes: &[Recording]| {
                    keys.iter().zip(notes).filter_map(|(&key, note)| Sample::tuned(note, key.into())).collect()
                };
                banks.extend(notes.chunks(keys.len()).map(bank).filter(|bank: &Bank| !bank.is_empty()));
            }
            Ok(banks)
        };
        let drums = |keys: &[u8], starts: &[&str]| -> Result<Vec<Recording>> {
            let mut hits = one_shots(starts)?;
            for font in FONTS {
                let part = fonts::Part { programs: KIT_PROGRAMS, keys, velocity: 105, is_kit: true };
                hits.extend(fonts::render(Path::new(font), part, folder)?);
            }
            Ok(hits.into_iter().filter(|hit| !hit.is_silent()).collect())
        };
        let synth_bass = |name: &str, key: f32| -> Result<Bank> {
            let note = Recording::new(&decode(&Path::new(ONE_SHOTS).join(name).with_extension("flac"))?);
            Ok(Sample::tuned(&note, key).into_iter().collect())
        };
        Ok(Self {
            basses: banks(BASS_PROGRAMS, (23..=62).step_by(3).collect(), &[70, 115])?,
            recorded_basses: vec![recorded(&folder.join("bass-electric"))?, recorded(&folder.join("contrabass"))?],
            synth_basses: [("bass_hard_c", 36.0), ("bass_voxy_c", 36.0), ("bass_hit_c", 36.0)]
                .into_iter()
                .map(|(name, key)| synth_bass(name, key))
                .collect::<Result<_>>()?,
            others: banks(OTHER_PROGRAMS, (35..=80).step_by(3).collect(), &[95])?,
            kicks: drums(KICK_KEYS, &["bd_", "drum_bass", "drum_heavy", "elec_hollow_kick", "elec_soft_kick"])?,
            toms: drums(TOM_KEYS, &["drum_tom", "elec_fuzz_tom", "tabla_ghe", "tabla_tun"])?,
            snares: drums(
                SNARE_KEYS,
                &["sn_", "drum_snare", "elec_hi_s", "elec_lo_s", "elec_mid_s", "elec_snare", "perc_snap"],
            )?,
            loops: one_shots(&[
                "loop_amen",
                "loop_breakbeat",
                "loop_perc",
                "loop_safari",
                "loop_industrial",
                "loop_tabla",
            ])?,
        })
    }
}

/// The files of a folder, in the order of their names.
fn files(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    let mut files = Vec::new();
    for entry in folder.read_dir().with_context(|| format!("reading {}", folder.display()))? {
        let entry = entry?;
        files.push((entry.file_name().to_string_lossy().into_owned(), entry.path()));
    }
    files.sort();
    Ok(files)
}

/// Sonic Pi's samples whose names start with one of these.
fn one_shots(starts: &[&str]) -> Result<Vec<Recording>> {
    let named =
        files(Path::new(ONE_SHOTS))?.into_iter().filter(|(name, _)| starts.iter().any(|start| name.starts_with(start)));
    named.map(|(_, path)| Ok(Recording::new(&decode(&path)?))).collect()
}

/// A folder of notes with names such as `As1.wav`.
fn recorded(folder: &Path) -> Result<Bank> {
    const NAMES: [&str; 12] = ["C", "Cs", "D", "Ds", "E", "F", "Fs", "G", "Gs", "A", "As", "B"];
    let mut bank = Vec::new();
    for (name, path) in files(folder)? {
        let named = |key: &usize| name == format!("{}{}.wav", NAMES[key % 12], key / 12 - 1);
        if let Some(key) = (12..72).find(named) {
            bank.extend(Sample::tuned(&Recording::new(&decode(&path)?), key as f32));
        }
    }
    ensure!(!bank.is_empty(), "{} holds no notes", folder.display());
    Ok(bank)
}

/// A file in mono at [`KEPT_RATE_HZ`], without what the tracker's rate cannot hold.
fn decode(path: &Path) -> Result<Vec<f32>> {
    let mut sox = Command::new("sox");
    sox.arg("-V1").arg(path).args([
        "-t",
        "f32",
        "-L",
        "-",
        "gain",
        "-6",
        "channels",
        "1",
        "rate",
        &KEPT_RATE_HZ.to_string(),
    ]);
    let output = sox.args(["sinc", "-t", "400", "-1300"]).stderr(Stdio::inherit()).output().context("running sox")?;
    ensure!(output.status.success(), "sox could not read {}", path.display());
    Ok(output.stdout.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect())
}
