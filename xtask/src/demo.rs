//! A kick with an 808, a shaped kick, and a sampled bass line, before and after.

use std::process::Command;
use std::{env, fs};

use anyhow::Result;

use crate::packages::{self, FLUIDSYNTH, FOR_BASS_LINES};
use crate::python;
use crate::shell::{self, Run};
use crate::system::System;

const HOW_TO_GET_A_BASS: &str = "For a sampled bass line too, install Python 3.11, FluidSynth and a General MIDI sound \
    font (Debian's fluid-soundfont-gm; elsewhere, name its file in FUNDAMENT_SOUND_FONT).";

/// What is rendered from `before`, and how.
const VERSIONS: [(&str, &[&str]); 3] = [
    ("after", &[]),
    ("before-on-small-speaker", &["--set=listen=speaker", "--set=harmonics=off"]),
    ("after-on-small-speaker", &["--set=listen=speaker"]),
];

const SHAPED_KICK: [&str; 3] = ["--preset=kick-tight", "--set=kick_punch=4", "--tune=F"];

pub fn run() -> Result<()> {
    // Optimising the engine would take minutes, and save only seconds on these few renders.
    let unoptimised = ["signal", "params", "tracker", "kick", "dsp", "learn", "effects"]
        .map(|name| format!("--config=profile.dev.package.fundament-{name}.opt-level=0"));
    shell::cargo().args(["build", "--locked", "--package", "fundament-cli"]).args(unoptimised).run()?;
    let program = shell::target().join("debug").join(System::THIS.program("fundament"));
    let folder = shell::target().join("demo");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("before.wav"), fundament_demo::wav())?;

    let fundament = |arguments: &[&str]| {
        let mut command = Command::new(&program);
        command.current_dir(&folder).args(arguments);
        command
    };
    let render = |prefix: &str| -> Result<()> {
        for (version, settings) in VERSIONS {
            let [input, output] = ["before", version].map(|version| format!("{prefix}{version}.wav"));
            fundament(&["render", &input, &output, "--force"]).args(settings).run()?;
        }
        Ok(())
    };
    render("")?;
    fs::write(folder.join("kick-before.wav"), fundament_demo::long_kick_wav())?;
    fundament(&["render", "kick-before.wav", "kick-after.wav", "--force"]).args(SHAPED_KICK).run()?;
    println!("\nA kick and an 808 through Fundament at its defaults:\n");
    fundament(&["analyze", "before.wav", "--plot", "analysis.png", "--force"]).run()?;

    println!("\nIn {}:", folder.display());
    println!(
        "  before.wav, after.wav                                    on a laptop, the bass line comes through after"
    );
    println!("  before-on-small-speaker.wav, after-on-small-speaker.wav  the same comparison on any speaker");
    println!("  analysis.png                                             what was added");
    println!(
        "  kick-before.wav, kick-after.wav                          a long kick made tight and punchy, and tuned to F"
    );

    println!("\nThose are ready to hear. Next comes a sampled bass line.\n");
    if can_play_a_bass() {
        python::figures("figures.demo")?.arg("play").arg(&folder).run()?;
        render("bass-")?;
        python::figures("figures.demo")?.arg("draw").arg(&folder).run()?;
        println!("  bass-*.wav                                               the same four of a sampled bass line");
        println!("  bass-spectrogram.png                                     their spectrograms");
    } else {
        println!("\n{HOW_TO_GET_A_BASS}");
    }
    println!("\n`cargo xtask install` builds the plugins and installs them.");
    Ok(())
}

/// Gets what the sampled bass needs, where this system and its user allow that.
fn can_play_a_bass() -> bool {
    let has_font = match env::var_os("FUNDAMENT_SOUND_FONT") {
        Some(_) => packages::require(&[FLUIDSYNTH]).is_ok(),
        None => shell::is_on_path("apt-get") && packages::require(FOR_BASS_LINES).is_ok(),
    };
    has_font && Command::new("fluidsynth").arg("--version").succeeds() && python::figures("figures.demo").is_ok()
}
