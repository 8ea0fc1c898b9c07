//! Levels and pitch, against what the standards and theory demand.

use std::f64::consts::TAU;

use fundament_dsp::Layout;
use fundament_dsp::analysis::{LevelMeter, Levels, NoteFinder, Span};

use crate::signal::signal_at;

const RATE_HZ: f32 = 48_000.0;

fn sine(hz: f64, level_dbfs: f64, duration_s: f64) -> Vec<f32> {
    signal_at(RATE_HZ.into(), duration_s, |t| 10f64.powf(level_dbfs / 20.0) * (TAU * hz * t).sin())
}

fn levels(samples: &[f32], span: Span, block_frames: usize) -> Levels {
    let mut meter = LevelMeter::new(RATE_HZ, Layout::Stereo, 200.0, span).unwrap();
    samples.chunks(block_frames).for_each(|block| meter.add(&[block, block]));
    meter.levels()
}

fn finder(samples: &[f32], rate_hz: f32) -> NoteFinder {
    let mut finder = NoteFinder::new(rate_hz).unwrap();
    samples.chunks(1000).for_each(|block| finder.add(&[block]));
    finder
}

fn cents_off(found_hz: Option<f32>, hz: f64) -> f64 {
    1200.0 * (f64::from(found_hz.unwrap()) / hz).log2().abs()
}

#[test]
fn the_reference_tone_of_ebu_3341_reads_minus_23_at_any_block_size() {
    let tone = sine(1000.0, -23.0, 4.0);
    for (span, block_frames) in [(Span::Whole, 77), (Span::Whole, 100_000), (Span::Recent, 512)] {
        let Levels { peak_dbfs, loudness_lufs, speaker_lufs, .. } = levels(&tone, span, block_frames);
        assert!([peak_dbfs, loudness_lufs, speaker_lufs].iter().all(|level| (level + 23.0).abs() < 0.05));
    }
}

#[test]
fn the_small_speaker_loses_24_db_an_octave_below_its_corner() {
    let levels = levels(&sine(100.0, -6.0, 4.0), Span::Recent, 512);
    assert!((levels.loudness_lufs - levels.speaker_lufs - 10.0 * 257f32.log10()).abs() < 0.05);
}

#[test]
fn a_recent_reading_forgets_and_a_whole_one_does_not() {
    let mut samples = [sine(1000.0, -3.0, 1.0), sine(1000.0, -40.0, 3.2)].concat();
    samples[10] = f32::NAN;
    let (recent, whole) = (levels(&samples, Span::Recent, 512), levels(&samples, Span::Whole, 512));
    assert!((recent.peak_dbfs + 40.0).abs() < 0.05 && (recent.loudness_lufs + 40.0).abs() < 0.05);
    assert!((whole.peak_dbfs + 3.0).abs() < 0.05 && (whole.loudness_lufs + 3.0).abs() < 1.0);
}

#[test]
fn a_short_hit_counts_as_one_gating_block() {
    let quarter_of_a_block = levels(&sine(1000.0, -23.0, 0.1), Span::Whole, 512);
    assert!((quarter_of_a_block.loudness_lufs + 23.0 + 6.02).abs() < 0.05);
}

#[test]
fn a_held_note_is_found_within_a_cent_at_any_rate() {
    for rate_hz in [8_000.0, 44_100.0, 192_000.0] {
        for hz in [27.5, 41.7, 55.0, 123.0, 330.0] {
            let finder = finder(&signal_at(rate_hz.into(), 1.0, |t| 0.2 + 0.3 * (TAU * hz * t).sin()), rate_hz);
            assert!(cents_off(finder.main_hz(), hz) < 1.0, "{hz} Hz at {rate_hz}: {:?}", finder.main_hz());
            assert!(cents_off(finder.current_hz(), hz) < 1.0, "{hz} Hz at {rate_hz}: {:?}", finder.current_hz());
        }
    }
}

#[test]
fn a_weak_and_detuned_fundamental_still_names_the_note() {
    let partials = [(1.04, 0.1), (2.0, 0.4), (3.0, 0.3)];
    let note =
        signal_at(RATE_HZ.into(), 1.0, |t| partials.iter().map(|(k, level)| level * (TAU * k * 41.2 * t).sin()).sum());
    assert!(cents_off(finder(&note, RATE_HZ).main_hz(), 41.2) < 2.0);
}

#[test]
fn a_kick_is_named_by_where_it_settles_and_a_line_by_its_longest_note() {
    let cycles = |t: f64| 49.0 * t + 100.0 * 0.02 * (1.0 - (-t / 0.02).exp());
    let kick = signal_at(RATE_HZ.into(), 0.8, |t| (-t / 0.25).exp() * (TAU * cycles(t)).sin());
    assert!(cents_off(finder(&kick, RATE_HZ).main_hz(), 49.0) < 10.0);
    assert!(cents_off(finder(&sine(80.0, -6.0, 0.06), RATE_HZ).main_hz(), 80.0) < 25.0);

    let line = finder(&[sine(55.0, -6.0, 1.5), sine(73.4, -6.0, 0.5)].concat(), RATE_HZ);
    assert!(cents_off(line.main_hz(), 55.0) < 2.0 && cents_off(line.current_hz(), 73.4) < 2.0);
}

#[test]
fn silence_noise_and_treble_have_no_bass_note() {
    let mut random = fastrand::Rng::with_seed(1);
    for samples in [vec![0.0; 48_000], signal_at(RATE_HZ.into(), 3.0, |_| random.f64() - 0.5), sine(1900.0, 0.0, 1.0)] {
        assert_eq!(finder(&samples, RATE_HZ).main_hz(), None);
    }
}

#[test]
fn hits_are_timed_within_2_ms_in_any_block() {
    let starts = [4_800, 20_001, 33_333];
    let kicks = |time: f64| starts.iter().map(|start| 0.5 * crate::signal::kick(time - f64::from(*start) / 48e3)).sum();
    let samples = signal_at(RATE_HZ.into(), 1.0, kicks);
    for block_frames in [100, 48_000] {
        let (mut finder, mut found) = (NoteFinder::new(RATE_HZ).unwrap(), Vec::new());
        for (block, samples) in samples.chunks(block_frames).enumerate() {
            finder.add(&[samples]);
            found.extend(finder.hit_ages_frames().iter().map(|age| ((block + 1) * block_frames - age) as i32));
        }
        assert!(found.iter().all(|frame| starts.iter().any(|start| (0..96).contains(&(frame - start)))), "{found:?}");
        assert!(starts.iter().all(|start| found.iter().any(|frame| (0..96).contains(&(frame - start)))), "{found:?}");
    }
}
