//! `fundament stretch`.

use anyhow::{Context, Result};
use fundament_effects::{STRETCH_RATIOS, Stretcher};
use fundament_render::{Processor, Treatment, layout};

use super::files::FileArgs;

const EXAMPLES: &str = "\
Examples:
  fundament stretch kick.wav long-kick.wav --ratio 1.5
  fundament stretch loop-140.wav loop-128.wav --ratio 140/128 --loop";

/// Make files longer or shorter, at the same pitch
#[derive(clap::Args)]
#[command(
    override_usage = "fundament stretch [OPTIONS] --ratio R IN OUT\n       fundament stretch [OPTIONS] --ratio R IN... --out-dir DIR",
    after_help = EXAMPLES
)]
pub struct Args {
    /// The new length against the old, from 0.5 to 2: a number, or the old tempo over the new, such as 140/128
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = parse_ratio)]
    ratio: f64,
    #[command(flatten)]
    files: FileArgs,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        self.files.run(self, None, &[])
    }
}

fn parse_ratio(text: &str) -> Result<f64> {
    let number = |text: &str| text.trim().replace(',', ".").parse::<f64>().ok();
    let (over, under) = text.split_once('/').unwrap_or((text, "1"));
    (number(over).zip(number(under)).map(|(over, under)| over / under).filter(|ratio| STRETCH_RATIOS.contains(ratio)))
        .with_context(|| format!("it takes {} to {}", STRETCH_RATIOS.start(), STRETCH_RATIOS.end()))
}

impl Treatment for Args {
    fn start(&self, sample_rate_hz: f32, channels: usize) -> Result<Box<dyn Processor>> {
        // At a ratio of 1 the vocoder would only add rounding, and a reason to dither.
        let firsts = (0..if self.ratio == 1.0 { 0 } else { channels }).step_by(2);
        let stretchers = firsts.map(|first| Stretcher::new(sample_rate_hz, layout(channels - first), self.ratio));
        Ok(Box::new(Pairs(stretchers.collect::<Result<_, _>>()?)))
    }

    fn length_ratio(&self) -> f64 {
        self.ratio
    }
}

/// A stretcher for each pair of channels, and for an odd last one.
struct Pairs(Vec<Stretcher>);

impl Processor for Pairs {
    fn latency_frames(&self) -> usize {
        0
    }

    fn tail_frames(&self) -> usize {
        self.0.first().map_or(0, Stretcher::tail_frames)
    }

    fn process(&mut self, channels: &mut [Vec<f32>], _: &[&[f32]]) {
        for (stretcher, pair) in self.0.iter_mut().zip(channels.chunks_mut(2)) {
            let input: Vec<Vec<f32>> = pair.iter_mut().map(std::mem::take).collect();
            stretcher.process(&input.iter().map(Vec::as_slice).collect::<Vec<_>>(), pair);
        }
    }
}
