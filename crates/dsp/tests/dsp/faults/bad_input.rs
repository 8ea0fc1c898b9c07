//! Samples that are no sound, and the end of sound.

use fundament_dsp::Layout;

use super::{Suspect, music};
use crate::signal::*;

pub fn one_wild_sample_is_forgotten<S: Suspect>() {
    for (setup, wild) in S::setups().iter().zip([f32::NAN, f32::INFINITY, 1e38, -f32::INFINITY].into_iter().cycle()) {
        let mut engine = S::with(RATE, Layout::Stereo, setup);
        let later = at(1.1) + engine.latency() + engine.ringing_frames();
        let [mut left, right, mut sidechain] = music(RATE, later as f64 / RATE + 0.25);
        let [clean, _] = engine.play([&left, &right], &sidechain, 512);
        (left[at(0.1)], sidechain[at(0.1)]) = (wild, wild);
        engine.clear();
        let [output, other] = engine.play([&left, &right], &sidechain, 512);
        assert!(peak(&output).max(peak(&other)) < 4.0 * peak(&clean), "{setup}");
        assert_near(db(rms(&output[later..]) / rms(&clean[later..])), 0.0, 0.25, setup);
    }
}

pub fn silence_follows_within_the_reported_tail<S: Suspect>() {
    for setup in S::setups() {
        let mut engine = S::with(RATE, Layout::Stereo, &setup);
        let [left, right, sidechain] = music(RATE, 0.3);
        engine.play([&left, &right], &sidechain, 512);
        let silence = vec![0.0; engine.tail() + at(0.1)];
        let [output, _] = engine.play([&silence, &silence], &[], 512);
        assert!(db(peak(&output[engine.tail()..])) < -80.0, "{setup}");
    }
}
