//! Each published block against its closed form and its source's worked examples.

use std::f64::consts::{PI, TAU};

use fundament_dsp::filter::{BUTTERWORTH_6_Q, BUTTERWORTH_Q, Section};
use fundament_dsp::generators::{Divider, Envelope, FullWaveIntegrator, IntegrateDump, Multiplier, Shape, Shaper};

use crate::signal::*;

/// No whole number of samples a period, so that the crossings fall everywhere.
const HZ: f64 = 61.7;

/// DC and the first eight harmonics of what a block makes of a full-scale sine.
fn series(mut block: impl FnMut(f32) -> f32) -> Vec<f64> {
    let output: Vec<f32> = sine(HZ, 1.0, 1.5).into_iter().map(&mut block).collect();
    (0..=8).map(|k| amplitude(&output[at(0.5)..], f64::from(k) * HZ) / if k == 0 { 2.0 } else { 1.0 }).collect()
}

fn shaped(shape: Shape) -> Vec<f64> {
    let mut shaper = Shaper::new(shape);
    series(|sample| shaper.process(sample))
}

#[track_caller]
fn assert_series(actual: &[f64], closed_form: impl Fn(f64, bool) -> f64) {
    for (k, &level) in actual.iter().enumerate() {
        assert_near(level, closed_form(k as f64, k % 2 == 1).abs(), 2e-4, k);
    }
}

#[test]
fn both_ramps_give_a_near_sawtooth() {
    let (mut dump, mut integrator) = (IntegrateDump::new(1500, RATE as f32), FullWaveIntegrator::new(RATE as f32));
    for actual in [series(|sample| dump.process(sample)), series(|sample| integrator.process(sample))] {
        assert_series(&actual, |k, odd| match (k, odd) {
            (0.0, _) => 0.5,
            (_, true) => 1.0 / (PI * k),
            _ => k / (PI * (k * k - 1.0)),
        });
        for (k, expected_db) in [(2, -3.52), (3, -9.54), (4, -11.48), (5, -13.98)] {
            assert_near(db(actual[k] / actual[1]), expected_db, 0.02, k);
        }
    }
}

#[test]
fn integrate_dump_scales_each_ramp_by_its_own_period_and_the_integrator_by_the_last() {
    // Periods of 50 and 100 Hz in turn.
    let input = signal(0.3, |time| if time % 0.03 < 0.02 { sin(50.0, time % 0.03) } else { sin(100.0, time % 0.03) });
    let short_ramp = at(0.14)..at(0.15) + 1;
    let mut dump = IntegrateDump::new(1500, RATE as f32);
    let ramps: Vec<f32> = input.iter().map(|&sample| dump.process(sample)).skip(1500).collect();
    assert_near(peak(&ramps[short_ramp.start + 4..short_ramp.end]), 1.0, 0.01, "its own");
    let mut integrator = FullWaveIntegrator::new(RATE as f32);
    let ramps: Vec<f32> = input.iter().map(|&sample| integrator.process(sample)).collect();
    assert_near(peak(&ramps[short_ramp.start + 4..short_ramp.end]), 0.5, 0.01, "the last");
}

#[test]
fn a_ramp_on_dc_stays_bounded() {
    let mut integrator = FullWaveIntegrator::new(RATE as f32);
    assert!(peak(&signal(2.0, |_| integrator.process(1.0).into())) < PI / 2.0 + 1e-3);
}

#[test]
fn the_rectifiers_give_even_harmonics() {
    let full =
        |k: f64, odd: bool| if odd { 0.0 } else { 4.0 / (PI * (k * k - 1.0)) / if k == 0.0 { 2.0 } else { 1.0 } };
    assert_series(&shaped(Shape::FullWave), full);
    assert_series(&shaped(Shape::HalfWave), |k, odd| if k == 1.0 { 0.5 } else { full(k, odd) / 2.0 });
    assert_near(full(2.0, false), 0.4244, 1e-4, "H2");
    assert_near(full(4.0, false), 0.0849, 1e-4, "H4");
}

#[test]
fn the_hard_clipper_gives_odd_harmonics() {
    let (actual, angle) = (shaped(Shape::Clipper { limit: 0.5 }), 0.5f64.asin());
    assert_series(&actual, |k, odd| match (k, odd) {
        (1.0, _) => (2.0 * angle + (2.0 * angle).sin()) / PI,
        (_, true) => 2.0 / (PI * k) * (((k - 1.0) * angle).sin() / (k - 1.0) + ((k + 1.0) * angle).sin() / (k + 1.0)),
        _ => 0.0,
    });
    for (k, expected) in [(1, 0.6090), (3, 0.1378), (5, 0.0276), (7, 0.0098)] {
        assert_near(actual[k], expected, 1e-4, k);
    }
}

#[test]
fn the_soft_clipper_gives_odd_harmonics() {
    let actual = shaped(Shape::Tanh { gain: 2.0 });
    let term = |k: f64, index: u32| {
        let p = (f64::from(index) + 0.5) * PI / 2.0;
        (p + p.hypot(1.0)).powf(-k) / p.hypot(1.0)
    };
    assert_series(&actual, |k, odd| if odd { 2.0 * (0..20_000).map(|index| term(k, index)).sum::<f64>() } else { 0.0 });
    for (k, expected) in [(1, 1.1179), (3, 0.1887), (5, 0.0430)] {
        assert_near(actual[k], expected, 1e-4, k);
    }
}

#[test]
fn the_multiplier_gives_the_harmonics_asked_for_at_full_scale_only() {
    let block = Multiplier { harmonics: [0.0, 1.0, 0.0, 1.0, 1.0, 1.0] };
    assert_series(&series(|sample| block.process(sample)), |k, _| {
        block.harmonics.get(k as usize).map_or(0.0, |&h| h.into())
    });
    let halved = series(|sample| block.process(sample / 2.0));
    assert_near(halved[2], 0.75, 1e-3, "H2");
    assert_near(halved[5], 0.03125, 1e-3, "H5");
}

/// Bergen's wet path at a cutoff of 150 Hz and a width of two octaves.
fn bergen(input: &[f32]) -> Vec<f32> {
    let band = filtered([Section::band_pass(93.75, 2.0 / 3.0); 2], RATE, input);
    let mut dump = IntegrateDump::new(1500, RATE as f32);
    let ramps: Vec<f32> = band.into_iter().map(|sample| dump.process(sample)).collect();
    let low_pass = Section::low_pass(400.0, BUTTERWORTH_Q);
    filtered([Section::high_pass(150.0, BUTTERWORTH_Q), low_pass, low_pass], RATE, &ramps).split_off(at(0.5))
}

#[test]
fn bergens_80_hz_spectrum() {
    let wet = bergen(&sine(80.0, 1.0, 1.5));
    for (k, expected_db) in (1..).zip([-21.6, -16.6, -21.5, -25.0, -30.4, -35.4]) {
        assert_near(db(amplitude(&wet, 80.0 * f64::from(k))), expected_db, 0.1, k);
    }
    assert!(off_lines_db(&wet, |hz| is_multiple(hz, 80.0)) < -80.0);
}

#[test]
fn bergens_two_intermodulation_cases() {
    let worst_db = |hz: f64, level_db: f64| {
        let wet = bergen(&tones(&[(80.0, 1.0), (hz, 10f64.powf(level_db / 20.0))], 1.0));
        let products =
            (1..50).map(|step| 20.0 * f64::from(step)).filter(|&product| product != hz && !is_multiple(product, 80.0));
        db(products.map(|product| amplitude(&wet, product)).fold(0.0, f64::max))
    };
    let (near, far) = (worst_db(300.0, -8.0), worst_db(500.0, -12.0));
    assert!(near <= -28.0 && far <= near - 10.0, "{near} {far}");
    assert_near(near, -39.0, 2.0, "300 Hz");
    assert_near(far, -53.0, 2.0, "500 Hz");
}

fn sixth_order(corner_hz: f64) -> [Section; 3] {
    BUTTERWORTH_6_Q.map(|q| Section::low_pass(corner_hz, q))
}

#[test]
fn chowdhurys_2_khz_example() {
    let mut divider = Divider::default();
    let square = signal_at(44_100.0, 1.0, |time| divider.process(sin(2000.0, time) as f32).into());
    let sub = filtered(sixth_order(1200.0), 44_100.0, &square);
    let [fundamental, third] = [1000.0, 3000.0].map(|hz| tone_at(44_100.0, &sub[4410..], hz).norm());
    assert_near(fundamental, 1.21, 0.01, "1 kHz");
    assert_near(db(third / fundamental), -57.5, 0.5, "3 kHz");
}

#[test]
fn chowdhurys_burst() {
    let (mut divider, mut envelope) = (Divider::default(), Envelope::new(0.001, 0.005, 44_100.0));
    let burst =
        |frame: u32| if (1000..4000).contains(&frame) { (TAU * f64::from(frame) / 22.05).sin() as f32 } else { 0.0 };
    let shaped: Vec<f32> =
        (0..7000).map(burst).map(|sample| divider.process(sample) * envelope.process(sample)).collect();
    let sub = filtered(sixth_order(1200.0), 44_100.0, &shaped);
    assert_eq!(peak(&sub[..1000]), 0.0);
    // The envelope of a rectified sine lies between its mean and its peak.
    assert!((1.21 * 2.0 / PI..1.21).contains(&tone_at(44_100.0, &sub[1500..4000], 1000.0).norm()));
    assert!(peak(&sub[4000 + 7 * 221..]) < 2e-3, "seven time constants later");
}

#[test]
fn chowdhurys_defaults() {
    let (mut divider, mut envelope) = (Divider::default(), Envelope::new(0.01, 0.1, RATE as f32));
    let smooth = filtered([Section::low_pass(500.0, BUTTERWORTH_Q)], RATE, &sine(100.0, 1.0, 1.5));
    let shaped: Vec<f32> =
        smooth.into_iter().map(|sample| divider.process(sample) * envelope.process(sample)).collect();
    let sub = filtered(sixth_order(500.0), RATE, &shaped);
    assert_near(amplitude(&sub[at(0.5)..], 50.0), 1.11, 0.01, "50 Hz");
    assert_near(amplitude(&sub[at(0.5)..], 150.0), 0.37, 0.01, "150 Hz");
    let sub = filtered([Section::high_pass(35.0, BUTTERWORTH_Q)], RATE, &sub);
    assert_near(amplitude(&sub[at(0.5)..], 50.0), 1.0, 0.01, "with the high-pass");
}
