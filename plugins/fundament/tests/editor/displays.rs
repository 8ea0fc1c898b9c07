//! The spectrum, the scope and the meters, and their coming to rest.

use fundament_dsp::Id;
use fundament_plugin::editor::{AXES, BassView, Signal};
use fundament_ui::View;
use fundament_ui::egui::{Pos2, Shape};
use fundament_ui::testing::{NodeT, Queryable};
use fundament_ui::theme::TEXT;

use crate::{Desk, assert_near, kick, sine};

impl Desk {
    /// An editor whose output is its input.
    fn transparent() -> Self {
        let mut desk = Self::new();
        desk.automate(Id::Harmonics, -60.0);
        desk
    }

    /// The frequency and level of each peak above −50 dB in the output's line, as it was painted.
    fn drawn_peaks(&self) -> Vec<(f32, f32)> {
        let plot = self.rect("Spectrum");
        let read = |point: Pos2| {
            let height = (plot.bottom() - point.y) / plot.height();
            (AXES.hz((point.x - plot.left()) / plot.width()), AXES.bottom_db + height * (AXES.top_db - AXES.bottom_db))
        };
        let white = fundament_ui::egui::epaint::ColorMode::Solid(TEXT.gamma_multiply(0.9));
        let lines = self.harness.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
            Shape::Path(path) if clipped.clip_rect.width() <= plot.width() + 1.0 && path.stroke.color == white => {
                Some(&path.points)
            }
            _ => None,
        });
        let crests = lines
            .flat_map(|points| points.windows(3).filter(|three| three[1].y < three[0].y && three[1].y <= three[2].y));
        crests.map(|three| read(three[1])).filter(|(_, level_db)| *level_db > -50.0).collect()
    }

    /// The number beside a meter.
    pub fn reading(&self, name: &str) -> f32 {
        let label = self.harness.get_by_label_contains(&format!("{name}: ")).accesskit_node().label().unwrap();
        label.rsplit(' ').next().unwrap().replace('−', "-").parse().unwrap_or_else(|_| panic!("{label}"))
    }
}

#[test]
fn a_55_hz_tone_is_drawn_at_55_hz_and_at_its_level_and_is_named_a1() {
    for rate_hz in [22_050.0, 44_100.0, 48_000.0, 192_000.0] {
        let mut desk = Desk::transparent();
        desk.host().sample_rate_hz.set(rate_hz);
        desk.play(1.0, sine(55.0, -12.0));
        let [(hz, level_db)] = desk.drawn_peaks()[..] else { panic!("{:?}", desk.drawn_peaks()) };
        assert_near(hz, 55.0, 0.25);
        assert_near(level_db, -12.0, 0.1);
        assert!(desk.has("Note: A1 +0¢"));
    }
}

#[test]
fn tones_across_the_axis_read_their_level_within_half_a_decibel() {
    let tones_hz = [20.0, 97.3, 441.0, 1234.5, 4800.0];
    let mut desk = Desk::transparent();
    desk.play(1.2, |time_s| {
        tones_hz.map(|hz| sine(hz, -20.0)(time_s)).iter().sum::<f32>() + sine(7300.0, -6.0)(time_s)
    });
    let peaks = desk.drawn_peaks();
    assert_eq!(peaks.len(), tones_hz.len(), "{peaks:?}");
    for ((hz, level_db), expected_hz) in peaks.into_iter().zip(tones_hz) {
        assert_near(hz / expected_hz as f32, 1.0, 0.005);
        assert_near(level_db, -20.0, 0.5);
    }
}

#[test]
fn tones_of_41_and_55_hz_show_as_two_peaks_at_every_moment() {
    let mut desk = Desk::transparent();
    let both = |time_s| sine(41.0, -12.0)(time_s) + sine(55.0, -12.0)(time_s);
    desk.play(1.0, both);
    for _ in 0..10 {
        desk.play(0.05, both);
        let [(low_hz, low_db), (high_hz, high_db)] = desk.drawn_peaks()[..] else { panic!("{:?}", desk.drawn_peaks()) };
        assert_near(low_hz, 41.0, 0.3);
        assert_near(high_hz, 55.0, 0.3);
        assert!(low_db.min(high_db) - desk.live().spectrum(Signal::Input).peak_db(48.0) > 5.0);
    }
}

#[test]
fn a_note_that_is_out_of_tune_shows_its_cents() {
    let mut desk = Desk::transparent();
    desk.play(1.0, sine(41.2034 * (-20.0f64 / 1200.0).exp2(), -12.0));
    assert!(desk.has("Note: E1 −20¢"), "{:?}", desk.live().note_hz());
}

#[test]
fn the_scope_stands_still_on_a_held_note_with_or_without_a_sub() {
    for (sub_db, cycles) in [(-60.0, 2.0), (0.0, 4.0)] {
        let (mut desk, note) = (Desk::new(), sine(73.4, -12.0));
        desk.automate(Id::Sub, sub_db);
        desk.play(1.0, note);
        let first = desk.live().scope().clone();
        assert_near(first.duration_s, cycles / 73.4, 1e-4);
        for _ in 0..6 {
            desk.play(0.05, note);
            for (now, before) in desk.live().scope().traces.iter().flatten().zip(first.traces.iter().flatten()) {
                assert_near(*now, *before, 0.01);
            }
        }
    }
}

#[test]
fn the_scope_shows_one_whole_kick_and_keeps_it_in_silence() {
    let mut desk = Desk::transparent();
    desk.play(1.5, kick);
    desk.play(0.5, |_| 0.0);
    let picture = desk.live().scope();
    // It takes 196 ms to fall by 34 dB.
    assert!((0.196..0.3).contains(&picture.duration_s), "{}", picture.duration_s);
    let input = &picture.traces[0];
    let peak = |part: &[f32]| part.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    assert!(peak(&input[..3]) < 0.01 && peak(&input[input.len() - 20..]) < 0.01);
    // The first crest comes after a quarter of a cycle.
    assert_near(peak(&input[..input.len() / 16]), 0.501 * (-0.25f32 / 55.0 / 0.05).exp(), 0.01);
}

#[test]
fn correlation_is_the_cosine_of_the_phase_between_the_channels_in_the_bass_alone() {
    for (cycles, expected) in [(0.25, 0.0), (0.5, -1.0), (1.0 / 6.0, 0.5)] {
        let (mut desk, bass, treble) = (Desk::transparent(), sine(50.0, -18.0), sine(2000.0, -12.0));
        desk.play_all(1.0, |time_s| {
            [bass(time_s) + treble(time_s), bass(time_s + cycles / 50.0) + treble(time_s), 0.0]
        });
        assert_near(desk.reading("Mono"), expected, 0.03);
    }
}

#[test]
fn the_editor_comes_to_rest_in_silence_and_when_the_host_stops() {
    for host_goes_on in [true, false] {
        let mut desk = Desk::new();
        assert!(desk.harness.run() < 3, "it opens at rest");
        desk.play(0.5, sine(55.0, 0.0));
        assert!(desk.harness.ctx.has_requested_repaint());
        if host_goes_on {
            desk.play(4.0, |_| 0.0);
        } else {
            (0..80).for_each(|_| desk.wait(0.05));
        }
        assert!(!desk.harness.ctx.has_requested_repaint(), "{:?}", desk.harness.ctx.repaint_causes());
        assert_eq!(desk.drawn_peaks(), []);
    }
}

#[test]
fn the_scope_keeps_a_note_through_a_gap_and_bypass_hides_the_harmonics() {
    let mut desk = Desk::new();
    desk.click("Note");
    desk.play(1.0, sine(55.0, -12.0));
    assert!(desk.has("Harmonic 4 handle"));
    desk.automate(Id::Bypass, 1.0);
    assert!(!desk.has("Harmonic 4 handle"));
    desk.play(1.0, |_| 0.0);
    assert!(desk.live().scope().traces[0].iter().any(|sample| *sample > 0.2));
}

#[test]
fn the_leveller_shows_what_each_note_got() {
    let mut desk = Desk::transparent();
    desk.automate(Id::Leveller, 12.0);
    desk.click("Level tab");
    desk.play(1.0, sine(55.0, -24.0));
    desk.play(1.0, sine(41.0, -14.0));
    let gains_db =
        desk.harness.query_all_by_label_contains("Note gain: ").map(|node| node.accesskit_node().label().unwrap());
    let gains_db: Vec<f32> =
        gains_db.map(|label| label["Note gain: ".len()..].replace('−', "-").parse().unwrap()).collect();
    assert_eq!(gains_db.len(), 2, "{gains_db:?}");
    gains_db.into_iter().zip([6.0, -4.0]).for_each(|(gain_db, expected_db)| assert_near(gain_db, expected_db, 0.3));
}

#[test]
fn the_line_names_the_notes_and_the_two_voices_get_knobs_and_traces_once_both_are_heard() {
    let bass = |time_s: f64| {
        let hz = [55.0, 73.42][(time_s / 0.5) as usize % 2];
        (1..6).map(|order| sine(f64::from(order) * hz, -20.0)(time_s % 0.5) / order as f32).sum::<f32>()
    };
    let kick = |time_s: f64| {
        let age_s = (time_s + 0.25) % 0.5;
        0.6 * (-age_s / 0.06).exp() as f32 * sine(1.0, 0.0)(45.0 * age_s + 2.5 * (1.0 - (-age_s / 0.025).exp()))
    };
    let mut desk = Desk::fresh(BassView::MIN_SIZE);
    desk.play(2.0, bass);
    assert!(desk.says("A1, D2, A1") && !desk.has("Bass Amount") && !desk.has("Kick Amount"));
    desk.play(2.4, |time_s| bass(time_s) + kick(time_s));
    assert!(desk.has("Bass Amount") && desk.has("Kick Amount"));
    let hits_db = |desk: &Desk| desk.live().spectrum(Signal::HitHarmonics).peak_db(300.0);
    let before_db = hits_db(&desk);
    desk.enter("Kick Amount", "0");
    desk.play(3.0, |time_s| bass(time_s) + kick(time_s));
    assert!(before_db > -60.0 && hits_db(&desk) < before_db - 12.0, "{before_db} {}", hits_db(&desk));
}
