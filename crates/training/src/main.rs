//! Makes up songs, and trains the tracker's network on them. `cargo xtask train` fetches the sounds and runs this.
//!
//! Every scene is new and is heard once, so there is nothing to overfit but the way in which scenes are made.

mod chance;
mod learning;
mod scene;
mod sounds;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Parser;
use fundament_tracker::network::Network;

use crate::learning::{Trainer, evaluate, initial_network};
use crate::sounds::Sounds;

/// How many steps pass between two reports, each of which also saves the weights.
const REPORT_STEPS: usize = 2000;

#[derive(Parser)]
#[command(name = "cargo xtask train", about, args_override_self = true)]
struct Options {
    /// The folder that holds the recorded basses, and where rendered sound fonts are kept.
    #[arg(long)]
    sounds: PathBuf,
    /// Where the weights are written.
    #[arg(long)]
    out: PathBuf,
    /// How many steps to take. With none, it only scores the weights that it starts from.
    #[arg(long, default_value_t = 70_000)]
    steps: usize,
    /// Start from these weights, and not from random ones.
    #[arg(long)]
    from: Option<PathBuf>,
    /// The largest step of the optimiser.
    #[arg(long, default_value_t = 0.0025)]
    rate: f32,
    /// The same seed gives the same weights on the same kind of processor.
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn main() -> Result<()> {
    let options = Options::parse();
    let sounds = Sounds::load(&options.sounds)?;
    let network = match &options.from {
        Some(path) => Network::from_bytes(&std::fs::read(path).with_context(|| format!("reading {}", path.display()))?),
        None => initial_network(options.seed),
    };
    let (mut trainer, start) = (Trainer::new(network, &sounds, options.seed), Instant::now());
    for step in 1..=options.steps {
        trainer.step(options.rate * schedule(step, options.steps));
        if step % REPORT_STEPS == 0 || step == options.steps {
            println!("step {step}, {:.0} s: {}", start.elapsed().as_secs_f32(), trainer.take_tally().brief());
            std::fs::write(&options.out, trainer.network.to_bytes())
                .with_context(|| format!("writing {}", options.out.display()))?;
        }
    }
    println!("\nOn scenes that were not trained on:\n\n{}", evaluate(&trainer.network, &sounds));
    Ok(())
}

/// The fraction of the largest step: it rises briefly, and then falls in a straight line.
fn schedule(step: usize, steps: usize) -> f32 {
    const WARM_UP_STEPS: f32 = 200.0;
    (step as f32 / WARM_UP_STEPS).min(1.0 - step as f32 / (steps + 1) as f32)
}
