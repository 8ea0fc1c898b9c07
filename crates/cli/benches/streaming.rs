//! Whether the command streams: an hour must take ten times as long as six minutes, in the same small memory.

#[cfg(unix)]
fn main() -> anyhow::Result<()> {
    // `cargo test --all-targets` runs this too, without the flag.
    let is_wanted = std::env::args().skip(1).all(|word| word.starts_with('-') || "streaming".contains(&word));
    if is_wanted && std::env::args().any(|word| word == "--bench") { unix::run() } else { Ok(()) }
}

#[cfg(not(unix))]
fn main() {
    println!("This benchmark reads a child's CPU time and memory with getrusage, which this system lacks.");
}

#[cfg(unix)]
mod unix {
    use std::f64::consts::TAU;
    use std::fs::File;
    use std::io::BufWriter;
    use std::path::Path;
    use std::process::Command;

    use anyhow::{Result, ensure};
    use fundament_files::{FileType, Format, Header, Metadata, SampleType};
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    const RATE_HZ: u64 = 48_000;
    const BEAT_FRAMES: u64 = RATE_HZ / 2;
    const ROUNDS: usize = 3;
    const MAX_MEMORY_MB: f64 = 50.0;
    const RSS_UNIT_BYTES: f64 = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };

    pub fn run() -> Result<()> {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
        println!("| 24-bit stereo WAV, 48 kHz | CPU s | ns a frame | peak MB |\n|---|---|---|---|");
        // The system reports the largest child so far, so the short file has to go first.
        let (short_s, short_mb) = measure(folder.path(), 6)?;
        let (long_s, long_mb) = measure(folder.path(), 60)?;
        println!("\nTen times the length takes {:.1} times the time.", long_s / short_s);
        ensure!(long_mb < MAX_MEMORY_MB && long_mb < 1.1 * short_mb, "memory grows with the length");
        Ok(())
    }

    /// The least CPU time of a few renders, and the most memory.
    fn measure(folder: &Path, minutes: u64) -> Result<(f64, f64)> {
        let (input, output, frames) = (folder.join("in.wav"), folder.join("out.wav"), minutes * 60 * RATE_HZ);
        write_kicks(&input, frames)?;
        let mut least_s = f64::INFINITY;
        for _ in 0..ROUNDS {
            let before_s = children()?.0;
            let status =
                Command::new(env!("CARGO_BIN_EXE_fundament")).arg("render").args([&input, &output]).status()?;
            ensure!(status.success(), "the render failed");
            least_s = least_s.min(children()?.0 - before_s);
            std::fs::remove_file(&output)?;
        }
        let memory_mb = children()?.1;
        println!("| {minutes} minutes | {least_s:.2} | {:.1} | {memory_mb:.1} |", least_s * 1e9 / frames as f64);
        Ok((least_s, memory_mb))
    }

    /// The CPU seconds of all children so far, and the megabytes of the largest.
    fn children() -> Result<(f64, f64)> {
        let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
        let cpu_s = (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6;
        Ok((cpu_s, usage.max_rss() as f64 * RSS_UNIT_BYTES / 1e6))
    }

    fn write_kicks(path: &Path, frames: u64) -> Result<()> {
        let kick = |t: f64| 0.5 * (-6.0 * t).exp() * (TAU * (50.0 * t - 2.0 * (-50.0 * t).exp_m1())).sin();
        let beat: Vec<_> = (0..BEAT_FRAMES).map(|frame| kick(frame as f64 / RATE_HZ as f64)).collect();
        let format = Format::new(RATE_HZ as f64, 2, SampleType::Int(24))?;
        let header = Header { file_type: FileType::Wav, format, frames, metadata: &Metadata::default() };
        Ok(fundament_files::write(&mut BufWriter::new(File::create(path)?), &header, &mut |block| {
            block.channels.fill(beat.clone());
            Ok(())
        })?)
    }
}
