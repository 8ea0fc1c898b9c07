//! The cost of Fundament's engine in stereo: for each mode, generator, stage and rate, and in its worst blocks.

use std::f32::consts::TAU;
use std::hint::black_box;
use std::time::Instant;

use fundament_dsp::params::{Choice, Generator, Mode};
use fundament_dsp::{Engine, Layout, Settings};

const RATE_HZ: usize = 48_000;
const LOOP_S: usize = 2;
const ROUNDS: usize = 15;
const SILENT_ROUNDS: usize = 6;
const USUAL_BLOCK_FRAMES: usize = 256;
const SMALL_BLOCK_FRAMES: usize = 32;

const STAGES: [&str; 17] = [
    "",
    "sub=0",
    "sub=0 sub2=0 sub_generator=divider",
    "sub_unison=0",
    "bass=-6",
    "phase=60",
    "leveller=6",
    "peak_budget=1",
    "mono_below=120",
    "duck=9",
    "duck=9 duck_trigger=kick",
    "duck=9 duck_carve=100",
    "kick_punch=6",
    "kick_tune=3 kick_length=200",
    "res=on",
    "match=on",
    "limiter=on",
];
const EVERYTHING: &str = "sub=0 sub2=0 bass=-6 mono_below=120 duck=9 res=on match=on limiter=on ceiling=-12 \
    dynamics=0.8 tone_hp=80 tone_lp1=3000 tone_lp2=5000 tone_bell=3 listen=speaker \
    sub_unison=-6 phase=60 leveller=6 peak_budget=1 duck_carve=50 kick_punch=3 kick_tune=3 kick_length=200";

/// Left, right and side-chain.
type Audio = [Vec<f32>; 3];

fn main() {
    // `cargo test --all-targets` runs this too, without the flag.
    let (flags, filters): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|word| word.starts_with('-'));
    if flags.iter().any(|flag| flag == "--bench") && filters.iter().all(|filter| "engine".contains(filter)) {
        print_costs();
        print_worst_blocks();
    }
}

fn print_costs() {
    println!("| ns a stereo frame, at 48 kHz | {} |\n|---|---|---|---|", Mode::WORDS.join(" | "));
    let (music, fast_music) = (music(RATE_HZ), music(4 * RATE_HZ));
    let silence = music.each_ref().map(|channel| vec![0.0; channel.len()]);
    let row = |title: &str, cost_ns: &dyn Fn(&str) -> f64| {
        let cells: Vec<_> = Mode::WORDS.iter().map(|mode| format!("{:.0}", cost_ns(&format!("mode={mode}")))).collect();
        println!("| {title} | {} |", cells.join(" | "));
    };
    let playing = |words: &str, mode: &str| frame_ns(&mut engine(RATE_HZ, &format!("{mode} {words}")), &music);
    for generator in Generator::WORDS {
        row(&format!("`generator={generator}`"), &|mode| playing(&format!("generator={generator}"), mode));
    }
    for stage in STAGES.map(|stage| format!("harmonics=off {stage}")) {
        row(&format!("`{}`", stage.trim()), &|mode| playing(&stage, mode));
    }
    row("everything on", &|mode| playing(EVERYTHING, mode));
    row("everything on, in silence after sound", &|mode| {
        let mut quickest_ns = [f64::INFINITY; SILENT_ROUNDS];
        for _ in 0..ROUNDS {
            let mut engine = engine(RATE_HZ, &format!("{mode} {EVERYTHING}"));
            play(&mut engine, &music, USUAL_BLOCK_FRAMES);
            quickest_ns = quickest_ns.map(|quickest| quickest.min(mean_ns(&mut engine, &silence)));
        }
        // The dearest stretch counts, since a decaying state would turn subnormal in just one of them.
        quickest_ns.into_iter().fold(0.0, f64::max)
    });
    row("everything on, asleep", &|mode| frame_ns(&mut engine(RATE_HZ, &format!("{mode} {EVERYTHING}")), &silence));
    for (title, words) in [("the defaults", ""), ("everything on", EVERYTHING)] {
        row(&format!("{title} at 192 kHz, for four frames"), &|mode| {
            4.0 * frame_ns(&mut engine(4 * RATE_HZ, &format!("{mode} {words}")), &fast_music)
        });
    }
}

fn print_worst_blocks() {
    println!("\n| % of a 32-frame block's time | median | 99 % | worst |\n|---|---|---|---|");
    let music = music(RATE_HZ);
    let setups = [("the defaults", ""), ("everything on", EVERYTHING)];
    for (mode, (title, words)) in Mode::WORDS.iter().flat_map(|mode| setups.map(|setup| (mode, setup))) {
        // Each round does the same work, so a block's quickest round is its cost without the system's interruptions.
        let round = |_| {
            let mut engine = engine(RATE_HZ, &format!("mode={mode} {words}"));
            [(); 2].map(|()| play(&mut engine, &music, SMALL_BLOCK_FRAMES)).concat()
        };
        let quickest =
            |best: Vec<f64>, times: Vec<f64>| best.iter().zip(times).map(|(best, time)| best.min(time)).collect();
        let mut times_s = (0..ROUNDS).map(round).reduce(quickest).unwrap_or_default();
        times_s.sort_by(f64::total_cmp);
        let [median, nearly_all, worst] = [0.5, 0.99, 1.0].map(|rank| {
            100.0 * times_s[(rank * (times_s.len() - 1) as f64) as usize] * RATE_HZ as f64 / SMALL_BLOCK_FRAMES as f64
        });
        println!("| `{mode}`, {title} | {median:.1} | {nearly_all:.1} | {worst:.1} |");
    }
    println!();
    for rate_hz in [RATE_HZ, 4 * RATE_HZ] {
        let bytes = allocation_counter::measure(|| drop(black_box(Box::new(engine(rate_hz, EVERYTHING))))).bytes_max;
        println!("One engine holds {:.2} MB at {rate_hz} Hz.", bytes as f64 / 1e6);
    }
}

fn engine(rate_hz: usize, words: &str) -> Engine {
    let mut settings = Settings::default();
    for (id, text) in words.split_whitespace().filter_map(|pair| pair.split_once('=')) {
        settings.set_text(id, text).expect("a value in range");
    }
    Engine::new(rate_hz as f32, Layout::Stereo, &settings).expect("a supported rate")
}

/// A kick on every beat, over a saw bass and some noise.
fn music(rate_hz: usize) -> Audio {
    let mut rng = fastrand::Rng::with_seed(1);
    let times_s = || (0..LOOP_S * rate_hz).map(|frame| frame as f32 / rate_hz as f32);
    let kick = |age_s: f32| 0.4 * (-12.0 * age_s).exp() * (TAU * (48.0 * age_s - 2.5 * (-40.0 * age_s).exp_m1())).sin();
    let mut mix = |time_s: f32| kick(time_s % 0.5) + 0.4 * ((55.0 * time_s).fract() - 0.5) + 0.02 * (rng.f32() - 0.5);
    let [left, right] = [(); 2].map(|()| times_s().map(&mut mix).collect());
    [left, right, times_s().map(|time_s| kick(time_s % 0.5)).collect()]
}

/// The seconds that each block takes.
fn play(engine: &mut Engine, audio: &Audio, block_frames: usize) -> Vec<f64> {
    let [mut left, mut right, sidechain] = audio.clone();
    let blocks = left.chunks_mut(block_frames).zip(right.chunks_mut(block_frames)).zip(sidechain.chunks(block_frames));
    let time = |((left, right), sidechain)| {
        let start = Instant::now();
        engine.process(black_box(&mut [left, right]), &[sidechain]);
        start.elapsed().as_secs_f64()
    };
    blocks.map(time).collect()
}

fn mean_ns(engine: &mut Engine, audio: &Audio) -> f64 {
    1e9 * play(engine, audio, USUAL_BLOCK_FRAMES).iter().sum::<f64>() / audio[0].len() as f64
}

/// The time for a frame in the quickest round, which other programs have disturbed least.
fn frame_ns(engine: &mut Engine, audio: &Audio) -> f64 {
    (0..ROUNDS).map(|_| mean_ns(engine, audio)).fold(f64::INFINITY, f64::min)
}
