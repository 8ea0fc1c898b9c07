//! Four bars of a synthesised kick and 808.

use std::f64::consts::TAU;
use std::io::Cursor;

/// Its tempo.
pub const TEMPO_BPM: f64 = 140.0;
const SAMPLE_RATE_HZ: u32 = 48_000;
/// A sixteenth note.
const STEP_S: f64 = 60.0 / TEMPO_BPM / 4.0;
const STEPS: u32 = 64;
/// Leaves room for what is added.
const PEAK: f64 = 0.5;

/// The step that each hit starts on, its length in steps, and its MIDI note: a line in F minor from D♭1 to C2.
const LINE: [(u32, u32, u8); 10] = [
    (0, 6, 29),
    (6, 4, 29),
    (10, 6, 32),
    (16, 10, 29),
    (26, 6, 36),
    (32, 6, 25),
    (38, 4, 25),
    (42, 6, 27),
    (48, 8, 29),
    (56, 6, 29),
];

/// The loop as a WAV file.
pub fn wav() -> Vec<u8> {
    wav_of(mix)
}

/// A kick that rings for too long, on every beat, as a WAV file.
pub fn long_kick_wav() -> Vec<u8> {
    let beat_s = 4.0 * STEP_S;
    wav_of(|time_s| kick(time_s % beat_s, 0.16) * ((beat_s - time_s % beat_s) / 0.02).min(1.0))
}

fn wav_of(sound: impl Fn(f64) -> f64) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    write_loop(&mut file, sound).expect("memory takes any file");
    file.into_inner()
}

fn write_loop(file: &mut Cursor<Vec<u8>>, sound: impl Fn(f64) -> f64) -> hound::Result<()> {
    let frames = (f64::from(STEPS) * STEP_S * f64::from(SAMPLE_RATE_HZ)) as u32;
    let samples: Vec<f64> = (0..frames).map(|frame| sound(f64::from(frame) / f64::from(SAMPLE_RATE_HZ))).collect();
    let gain = PEAK / samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));

    let format = hound::WavSpec {
        channels: 2,
        sample_rate: SAMPLE_RATE_HZ,
        bits_per_sample: 24,
        sample_format: hound::SampleFormat::Int,
    };
    let mut file = hound::WavWriter::new(file, format)?;
    for sample in samples.iter().flat_map(|sample| [sample; 2]) {
        file.write_sample((sample * gain * f64::from(1 << 23)).round() as i32)?;
    }
    file.finalize()
}

fn mix(time_s: f64) -> f64 {
    let hit = |(step, steps, note): (u32, u32, u8)| {
        let (age_s, length_s) = (time_s - f64::from(step) * STEP_S, f64::from(steps) * STEP_S);
        if (0.0..length_s).contains(&age_s) { kick(age_s, 0.04) + bass(age_s, length_s, note) } else { 0.0 }
    };
    LINE.into_iter().map(hit).sum()
}

/// A sine whose pitch falls from `from_hz` to `to_hz`, with the time constant `fall_s`.
fn falling_sine(age_s: f64, from_hz: f64, to_hz: f64, fall_s: f64) -> f64 {
    (TAU * (to_hz * age_s + (from_hz - to_hz) * fall_s * (1.0 - (-age_s / fall_s).exp()))).sin()
}

fn kick(age_s: f64, decay_s: f64) -> f64 {
    falling_sine(age_s, 180.0, 52.0, 0.018) * (-age_s / decay_s).exp()
}

/// It swells as the kick fades, and closes before the next hit.
fn bass(age_s: f64, length_s: f64, note: u8) -> f64 {
    let pitch_hz = 440.0 * ((f64::from(note) - 69.0) / 12.0).exp2();
    let ramp = |position: f64| (position.min(1.0) * TAU / 4.0).sin().powi(2);
    let level = ramp(age_s / 0.08) * (-age_s / 1.2).exp() * ramp((length_s - age_s) / 0.04);
    0.85 * level * falling_sine(age_s, 1.3 * pitch_hz, pitch_hz, 0.03)
}
