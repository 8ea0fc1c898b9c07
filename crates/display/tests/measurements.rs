//! The measurements against theory.

use std::f64::consts::TAU;

use fundament_display::{Decimator, Periodogram, Window, extremes, peak};

fn sine(hz: f64, rate_hz: f64, frames: u32) -> impl Iterator<Item = f32> {
    (0..frames).map(move |frame| (TAU * hz * f64::from(frame) / rate_hz).sin() as f32)
}

#[test]
fn a_sine_on_a_bin_reads_the_square_of_its_amplitude() {
    for window in [Window::Hann, Window::Nuttall] {
        let mut periodogram = Periodogram::new(window, 1000, 2);
        let hz = 300.0 * periodogram.bin_hz(12_000.0);
        periodogram.transform(&sine(hz.into(), 12_000.0, 1000).map(|sample| 0.5 * sample).collect::<Vec<_>>());
        assert!((periodogram.power(300) - 0.25).abs() < 1e-4);
        assert!(periodogram.powers().all(|power| power <= periodogram.power(300)));
    }
}

/// A Blackman window's stop band is 74 dB down, and its pass band is as flat.
#[test]
fn the_decimator_keeps_its_band_and_stops_what_would_alias_into_it() {
    let gain = |hz: f64| {
        let (mut decimator, mut reduced) = (Decimator::new(48_000.0, 5_000.0), Vec::new());
        decimator.process(sine(hz, 48_000.0, 9600), &mut reduced);
        assert_eq!((decimator.rate_hz(), reduced.len()), (12_000.0, 2400));
        (reduced[1200..].iter().map(|sample| sample * sample).sum::<f32>() / 600.0).sqrt()
    };
    assert!([50.0, 1000.0, 4900.0].into_iter().all(|hz| (gain(hz) - 1.0).abs() < 1e-3));
    assert!([7100.0, 11_000.0, 20_000.0].into_iter().all(|hz| 20.0 * gain(hz).log10() < -73.0));
}

#[test]
fn an_extreme_is_found_at_any_place() {
    for place in 0..19 {
        let mut samples = [0.25; 19];
        samples[place] = -0.5;
        assert_eq!((extremes(&samples), peak(&samples)), ((-0.5, 0.25), 0.5));
    }
    assert_eq!(peak(&[]), 0.0);
}
