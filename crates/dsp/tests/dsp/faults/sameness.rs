//! What must not change the sound: the block size, the past, the sample rate.

use fundament_dsp::Layout;

use super::{Suspect, music};
use crate::signal::*;
use crate::subject::settings;

pub fn the_block_size_changes_no_bit<S: Suspect>() {
    let ([left, right, sidechain], setups) = (music(RATE, 0.4), S::setups());
    for (setup, next) in setups.iter().zip(setups.iter().cycle().skip(1)) {
        let [whole, others @ ..] = [at(1.0), 1, 37].map(|block_frames| {
            let (mut engine, half) = (S::with(RATE, Layout::Stereo, setup), at(0.2) + 3);
            let first = engine.play([&left[..half], &right[..half]], &sidechain, block_frames);
            engine.apply(&settings(next));
            (first, engine.play([&left[half..], &right[half..]], &sidechain[half..], block_frames))
        });
        assert!(others.iter().all(|other| *other == whole), "{setup}");
    }
}

pub fn a_reset_engine_equals_a_new_one<S: Suspect>() {
    let ([left, right, sidechain], setups) = (music(RATE, 0.3), S::setups());
    let mut used = S::with(RATE, Layout::Stereo, "");
    for setup in &setups {
        // It is reset in the middle of a sound and of a glide.
        used.apply(&settings(setup));
        used.play([&right[..333], &left[..333]], &sidechain, 512);
        used.clear();
        let fresh = S::with(RATE, Layout::Stereo, setup).play([&left, &right], &sidechain, 512);
        assert!(used.play([&left, &right], &sidechain, 512) == fresh, "{setup}");
    }
}

pub fn levels_agree_across_rates<S: Suspect>() {
    for setup in S::setups().iter().filter(|setup| S::agrees_across_rates(setup)) {
        let [usual_db, others_db @ ..] = [48_000.0, 22_050.0, 44_100.0, 192_000.0].map(|rate| {
            let input = signal_at(rate, 0.9, |time| 0.2 * sin(80.0, time));
            db(rms(&S::render_with(rate, setup, &input, &[])[(0.4 * rate) as usize..(0.75 * rate) as usize]))
        });
        others_db.into_iter().for_each(|level_db| assert_near(level_db, usual_db, 0.2, setup));
    }
}

pub fn bypass_keeps_the_spacing_of_pulses<S: Suspect>() {
    const SPACING: usize = 1000;
    let pulses: Vec<f32> = (0..11 * SPACING).map(|frame| if frame % SPACING == 0 { 0.25 } else { 0.0 }).collect();
    for setup in S::setups() {
        let mut engine = S::with(RATE, Layout::Stereo, &setup);
        let latency = engine.latency();
        for bypass in ["off", "on", "off", "on"] {
            engine.apply(&settings(&format!("{setup} bypass={bypass}")));
            let [output, _] = engine.play([&pulses, &pulses], &[], 64);
            assert_eq!(engine.latency(), latency, "{setup}");
            if bypass == "on" {
                assert_eq!(output[10 * SPACING..], pulses[SPACING - latency % SPACING..][..SPACING], "{setup}");
            }
        }
    }
}
