//! The cost of each effect at its defaults and at its dearest. Every run is one second of stereo at 48 kHz, so 10 ms is
//! 1 % of a core.

use divan::Bencher;
use fundament_effects::{Effect, Engine, Settings};
use fundament_params::Choice;
use fundament_signal::stream::Layout;

const RATE_HZ: usize = 48_000;
const BLOCK_FRAMES: usize = 256;

/// What makes each effect work hardest. An effect ignores the others' rows.
const DEAREST: [(&str, &str); 11] = [
    ("keep_lows", "120"),
    ("biquad_in", "24"),
    ("delay_time", "20.01"),
    ("echo_time", "250.01"),
    ("echo_feedback", "80"),
    ("flanger_feedback", "80"),
    ("flanger_spread", "90"),
    ("chorus_feedback", "80"),
    ("auto_wah_source", "lfo"),
    ("pitch_shift", "11"),
    ("robot_freq", "140"),
];

fn main() {
    divan::main();
}

#[divan::bench(args = Effect::WORDS, sample_count = 30)]
fn defaults(bencher: Bencher, effect: &str) {
    run(bencher, effect, &[]);
}

#[divan::bench(args = Effect::WORDS, sample_count = 30)]
fn dearest(bencher: Bencher, effect: &str) {
    run(bencher, effect, &DEAREST);
}

fn run(bencher: Bencher, effect: &str, values: &[(&str, &str)]) {
    let mut settings = Settings::default();
    for (id, text) in [("effect", effect)].iter().chain(values) {
        settings.set_text(id, text).expect("a value in range");
    }
    let mut engine = Engine::new(RATE_HZ as f32, Layout::Stereo, &settings).expect("a supported rate");
    // Four bursts of noise: as many spectral peaks as a signal can have, and onsets too.
    let mut rng = fastrand::Rng::with_seed(1);
    let decay = |frame: usize| (-16.0 * (frame % (RATE_HZ / 4)) as f32 / RATE_HZ as f32).exp();
    let input = [(); 2].map(|()| (0..RATE_HZ).map(|frame| (rng.f32() - 0.5) * decay(frame)).collect::<Vec<f32>>());
    bencher.with_inputs(|| input.clone()).bench_local_refs(|[left, right]| {
        for (left, right) in left.chunks_mut(BLOCK_FRAMES).zip(right.chunks_mut(BLOCK_FRAMES)) {
            engine.process(&mut [left, right]);
        }
    });
}
