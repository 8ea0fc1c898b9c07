use fundament_files::SampleType::{Float32, Int};
use serde_json::Value;

use crate::support::*;

fn json(studio: &Studio, arguments: &str) -> Value {
    serde_json::from_str(&studio.run(&format!("analyze {arguments} --json")).stdout).unwrap()
}

#[track_caller]
fn assert_near(figure: &Value, expected: f64, tolerance: f64) {
    assert!((figure.as_f64().unwrap() - expected).abs() <= tolerance, "{figure} is not {expected}");
}

#[test]
fn the_reference_tone_reads_minus_23_and_a_gain_shows_as_the_change() {
    let studio = Studio::new();
    studio.write("tone.wav", Float32, &vec![sine(1000.0, 10f64.powf(-23.0 / 20.0), 1.0); 2]);
    let report = &json(&studio, "tone.wav --set output=3 --set harmonics=off")[0];
    for (level, change) in [("peak_dbfs", "peak_db"), ("loudness_lufs", "loudness_lu"), ("speaker_lufs", "speaker_lu")]
    {
        assert_near(&report["input"][level], -23.0, 0.05);
        assert_near(&report["output"][level], -20.0, 0.05);
        assert_near(&report["change"][change], 3.0, 0.01);
    }
    assert!(report["note"].is_null());
}

#[test]
fn the_note_is_named_and_the_output_is_that_of_a_render() {
    let studio = Studio::new();
    studio.write("808.wav", Float32, &[sine(55.0 * (20f64 / 1200.0).exp2(), 0.5, 1.0)]);
    assert!(studio.run("analyze 808.wav").stdout.contains("Bass note: A1 +20 cents (55.6 Hz)"));
    studio.run("render 808.wav out.wav --preset 808-phone");
    let reports = json(&studio, "808.wav out.wav --preset 808-phone");
    assert_eq!(reports[0]["output"], reports[1]["input"]);
    assert!(reports[0]["note"]["midi"] == 33 && reports[0]["change"]["speaker_lu"].as_f64().unwrap() > 10.0);
}

#[test]
fn a_folder_gives_a_line_a_file_and_silence_gives_no_figure() {
    let studio = Studio::new();
    studio.write("pack/e.wav", Int(16), &[sine(41.2, 0.5, 0.6)]);
    studio.write("pack/silent.wav", Int(16), &[vec![0.0; 100]]);
    let table = studio.run("analyze pack").stdout;
    assert!(
        matches!(table.lines().collect::<Vec<_>>()[..], [_, e, silent] if e.contains(" E1 ") && silent.contains("n/a"))
    );
    assert!(json(&studio, "pack")[1]["input"]["peak_dbfs"].is_null());
    studio.put("pack/broken.wav", "");
    assert_eq!(studio.expect("analyze pack", false).stdout, table);
}

#[test]
fn a_plot_shows_what_was_added_and_is_not_replaced_unasked() {
    let studio = Studio::new();
    studio.write("pack/808.wav", Int(16), &[sine(55.0, 0.5, 0.2)]);
    studio.write("pack/empty.wav", Int(16), &[vec![]]);
    let warm_pixels = |arguments: &str| {
        studio.run(&format!("analyze {arguments} --plot plot.png --force"));
        let picture = tiny_skia::Pixmap::load_png(studio.path("plot.png")).unwrap();
        picture.pixels().iter().filter(|pixel| pixel.red() / 2 > pixel.blue()).count()
    };
    let lettering_alone = warm_pixels("pack/empty.wav");
    assert!(warm_pixels("pack/808.wav") > 3 * lettering_alone && warm_pixels("pack") > lettering_alone);
    studio.refuses("analyze pack/808.wav --plot plot.png", "--force");
    studio.refuses("analyze --plot pack/empty.wav pack/808.wav --force", ".png");
}

/// BS.1770: a full-scale sine of 997 Hz reads -3.01 in a front channel, 1.5 dB more in a surround one, and not at all in the LFE.
#[test]
fn every_channel_of_a_surround_file_counts_with_its_weight() {
    let studio = Studio::new();
    for (channel, expected_lufs) in [(2, Some(-23.01)), (3, None), (4, Some(-21.52))] {
        let mut channels = vec![vec![0.0; 48_000]; 6];
        channels[channel] = sine(997.0, 0.1, 1.0);
        studio.write("in.wav", fundament_files::SampleType::Float32, &channels);
        let report: serde_json::Value = serde_json::from_str(&studio.run("analyze in.wav --json").stdout).unwrap();
        let [loudness_lufs, peak_dbfs] = ["loudness_lufs", "peak_dbfs"].map(|level| report[0]["input"][level].as_f64());
        assert_eq!((peak_dbfs, loudness_lufs.is_some()), (Some(-20.0), expected_lufs.is_some()));
        assert!((loudness_lufs.unwrap_or(0.0) - expected_lufs.unwrap_or(0.0)).abs() < 0.05, "{loudness_lufs:?}");
    }
}
