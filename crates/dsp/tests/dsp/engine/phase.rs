//! `phase`.

use super::*;
use crate::signal::*;

const ANGLES_DEG: [f64; 7] = [-180.0, -135.0, -90.0, -20.0, 45.0, 90.0, 180.0];

fn off_deg(response: num_complex::Complex64, expected_deg: f64) -> f64 {
    (response * num_complex::Complex64::cis(-expected_deg.to_radians())).arg().to_degrees()
}

#[test]
fn with_look_ahead_the_lows_shift_as_one_and_no_frequency_changes_its_level() {
    let pulse = signal(0.5, |time| f64::from(at(time) == at(0.2)));
    for (mode, cutoff_hz) in
        [("mode=studio", 60.0), ("mode=studio", 120.0), ("mode=poly", 300.0), ("mode=studio", 1000.0)]
    {
        for angle_deg in ANGLES_DEG {
            let text = format!("{mode} harmonics=off cutoff={cutoff_hz} phase={angle_deg}");
            let output = render(&text, &pulse);
            for hz in (0..80).map(|step| 35.0 * 1.07f64.powi(step)) {
                let response = response(&output, hz) / response(&pulse, hz);
                assert_near(db(response.norm()), 0.0, 0.5, (&text, hz));
                if hz <= cutoff_hz * 2.0 / 3.0 {
                    assert_near(off_deg(response, angle_deg), 0.0, 4.0, (&text, hz));
                } else if hz > 2.0 * cutoff_hz + 120.0 {
                    assert_near(off_deg(response, 0.0), 0.0, 1.0, (&text, hz));
                }
            }
        }
    }
}

#[test]
fn live_shifts_each_held_note_by_the_angle_at_its_own_level() {
    for (hz, angle_deg) in [35.0, 55.0, 80.0].into_iter().flat_map(|hz| ANGLES_DEG.map(|angle| (hz, angle))) {
        let [shifted, plain] = [angle_deg, 0.0]
            .map(|angle| steady(&format!("mode=live harmonics=off phase={angle}"), &sine(hz, 0.3, STEADY_S)));
        let response = tone_at(RATE, &shifted, hz) / tone_at(RATE, &plain, hz);
        assert_near(off_deg(response, angle_deg), 0.0, 3.0, (hz, angle_deg));
        assert_near(db(response.norm()), 0.0, 0.05, (hz, angle_deg));
    }
}

#[test]
fn what_is_added_moves_with_the_note() {
    let added = [("listen=harmonics", 4.0), ("listen=sub sub=0", 0.5), ("listen=sub sub_unison=0", 1.0)];
    for (mode, (solo, ratio)) in MODES.into_iter().flat_map(|mode| added.map(|added| (mode, added))) {
        let [shifted, plain] = [40, 0].map(|angle| settled(&format!("{mode} {solo} phase={angle}"), 60.0, 0.3));
        let response = tone_at(RATE, &shifted, ratio * 60.0) / tone_at(RATE, &plain, ratio * 60.0);
        assert_near(off_deg(response, ratio * 40.0), 0.0, 3.0, (mode, solo));
    }
}
