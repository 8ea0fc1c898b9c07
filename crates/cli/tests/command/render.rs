use std::io::Write;
use std::process::Stdio;

use fundament_dsp::{Engine, Id, Layout, Settings};
use fundament_files::SampleType::{Float32, Float64, Int};
use fundament_files::{FileType, Kind};

use crate::support::*;

/// What a host gets from the engine, less its latency.
fn from_engine(settings: &Settings, input: &[f64], sidechain: &[f64]) -> Vec<f64> {
    let mut engine = Engine::new(RATE_HZ as f32, Layout::Mono, settings).unwrap();
    let [mut samples, sidechain] =
        [input, sidechain].map(|signal| signal.iter().map(|x| *x as f32).collect::<Vec<_>>());
    samples.resize(input.len() + engine.latency_frames(), 0.0);
    engine.process(&mut [&mut samples], &[&sidechain]);
    samples[engine.latency_frames()..].iter().copied().map(f64::from).collect()
}

#[test]
fn with_nothing_added_a_file_comes_back_byte_for_byte() {
    let studio = Studio::new();
    let cases =
        [("wav", Int(8)), ("wav", Int(32)), ("wav", Float64), ("aiff", Int(16)), ("aiff", Float32), ("flac", Int(24))];
    for (extension, sample_type) in cases {
        for (mode, duration_s) in [("live", 0.1), ("studio", 3.0 / RATE_HZ), ("poly", 0.2)] {
            let (input, output) = (format!("in.{extension}"), format!("out.{extension}"));
            studio.write(&input, sample_type, &[sine(55.0, 1.0, duration_s), sine(80.0, 0.3, duration_s)]);
            let run = studio.run(&format!("render {input} {output} --force --set harmonics=off --set mode={mode}"));
            assert!(
                studio.bytes(&output) == studio.bytes(&input) && run.stderr.is_empty(),
                "{sample_type} {extension}"
            );
        }
    }
}

#[test]
fn the_result_is_the_engines_at_any_block_size() {
    let (studio, bass, kick) = (Studio::new(), sine(55.0, 0.5, 0.3), sine(70.0, 0.9, 0.1));
    studio.write("bass.wav", Float32, std::slice::from_ref(&bass));
    studio.write("kick.wav", Float32, std::slice::from_ref(&kick));
    let expected = from_engine(&Settings::default().with(Id::Duck, 9.0), &bass, &kick);
    assert!(largest_difference(&expected, &bass) > 0.05);
    for block in [1, 100, 4096, 100_000] {
        studio.run(&format!("render bass.wav out.wav --force --sidechain kick.wav --set duck=9 --block {block}"));
        assert!(studio.read("out.wav").channels[0] == expected, "{block}");
    }
    studio.write("coarse.wav", Int(16), &[bass.clone(), bass]);
    studio.run("render coarse.wav a.wav --block 37");
    studio.run("render coarse.wav b.wav");
    assert!(studio.bytes("a.wav") == studio.bytes("b.wav"));
}

#[test]
fn the_type_comes_from_the_content_and_goes_by_the_name() {
    let studio = Studio::new();
    studio.write("in.aiff", Float32, &[sine(55.0, 0.5, 0.1)]);
    studio.put("liar.mp3", studio.bytes("in.aiff"));
    let run = studio.run("render liar.mp3 OUT.FLAC");
    assert!(run.stderr.contains("FLAC cannot hold 32-bit float, so it is 24-bit"));
    assert_eq!(studio.read("OUT.FLAC").kind, Kind::Writable(FileType::Flac));
    studio.run("render liar.mp3 new/folder/nameless");
    assert_eq!(studio.read("new/folder/nameless").kind, Kind::Writable(FileType::Aiff));
}

#[test]
fn loop_points_survive_and_their_loss_or_a_cut_is_told() {
    let (studio, smpl) = (Studio::new(), [&b"smpl\x3c\0\0\0"[..], &[1; 60]].concat());
    studio.write("plain.wav", Int(16), &[sine(55.0, 0.5, 0.1)]);
    studio.put("in.wav", [studio.bytes("plain.wav"), smpl.clone()].concat());
    assert_eq!(studio.run("render in.wav out.wav").stderr, "");
    assert!(studio.bytes("out.wav").ends_with(&smpl));
    studio.put("sliced.wav", [&studio.bytes("in.wav")[..], b"strc\x04\0\0\0none"].concat());
    assert!(studio.run("render sliced.wav out.aif").stderr.contains("slices (strc)"));

    studio.put("cut.wav", &studio.bytes("plain.wav")[..44 + 2001]);
    assert!(studio.run("render cut.wav part.wav").stderr.contains("cut.wav: the file is cut short"));
    assert_eq!(studio.read("part.wav").channels[0].len(), 1000);
}

#[test]
fn channels_past_the_front_pair_pass_through_in_time() {
    let studio = Studio::new();
    studio.write("in.wav", Int(16), &[50.0, 60.0, 70.0, 80.0, 90.0].map(|hz| sine(hz, 0.3, 0.3)));
    assert!(studio.run("render in.wav out.wav").stderr.contains("of its 5 channels, the front two"));
    let (input, output) = (studio.read("in.wav").channels, studio.read("out.wav").channels);
    assert!(output[2..] == input[2..] && (0..2).all(|index| largest_difference(&output[index], &input[index]) > 0.01));
}

#[test]
fn the_lowest_and_highest_rates_render() {
    let studio = Studio::new();
    for rate_hz in [8_000.0, 384_000.0] {
        studio.write_at("in.wav", rate_hz, Int(24), &[sine(60.0 * RATE_HZ / rate_hz, 0.3, 0.2 * rate_hz / RATE_HZ)]);
        studio.run("render in.wav out.wav --force");
        let (input, output) = (studio.read("in.wav"), studio.read("out.wav"));
        assert!(output.format == input.format && largest_difference(&output.channels[0], &input.channels[0]) > 0.01);
    }
}

#[test]
fn an_integer_file_is_turned_down_just_enough_and_a_float_file_is_not() {
    let (studio, tone) = (Studio::new(), [sine(100.0, 0.5, 0.1)]);
    studio.write("int.wav", Int(24), &tone);
    let run = studio.run("render int.wav out.wav --set harmonics=off --set output=12");
    assert!(run.stderr.contains("out.wav: turned down by 5.98 dB"), "{}", run.stderr);
    assert!(largest_difference(&studio.read("out.wav").channels[0], &sine(100.0, 1.0, 0.1)) < 1e-6);

    studio.write("float.wav", Float32, &tone);
    assert_eq!(studio.run("render float.wav out.wav --force --set harmonics=off --set output=12").stderr, "");
    assert!((peak(&studio.read("out.wav").channels[0]) - 1.9905).abs() < 1e-3);
}

/// Too long for the spool's memory, so that it is written while it plays. A pipe always goes through the spool.
#[test]
fn a_long_file_gets_the_same_bytes_as_a_pipe_and_is_turned_down_even_for_its_last_frames() {
    let (studio, quiet) = (Studio::new(), sine(55.0, 0.1, 1.0).repeat(11));
    let ends_loud = [quiet.clone(), sine(100.0, 0.5, 0.01)].concat();
    for (samples, is_turned_down) in [(quiet, false), (ends_loud, true)] {
        studio.write("in.wav", Int(16), &[samples.clone(), samples]);
        let settings = "--set harmonics=off --set output=12";
        let run = studio.run(&format!("render in.wav out.wav --force --block 5000 {settings}"));
        assert_eq!(run.stderr.contains("out.wav: turned down by 5.98 dB"), is_turned_down, "{}", run.stderr);
        assert!(
            studio.command(&format!("render in.wav - {settings}")).output().unwrap().stdout == studio.bytes("out.wav")
        );
        assert_eq!(studio.files(), ["in.wav", "out.wav"]);
    }
}

#[test]
fn a_long_file_keeps_its_figures_of_loudness_only_while_its_samples_stay() {
    let (studio, figure) = (Studio::new(), b"<LOUDNESS>-9</LOUDNESS>");
    studio.write("plain.wav", Int(24), &vec![sine(55.0, 0.1, 1.0).repeat(11); 2]);
    studio.put("in.wav", [&studio.bytes("plain.wav")[..], b"iXML\x28\0\0\0<BWFXML>", figure, b"</BWFXML>"].concat());
    for (output_db, is_kept) in [(0, true), (-1, false)] {
        studio.run(&format!("render in.wav out.wav --force --set harmonics=off --set output={output_db}"));
        assert_eq!(studio.bytes("out.wav").windows(figure.len()).any(|bytes| bytes == figure), is_kept);
    }
}

#[test]
fn normalizing_sets_the_peak() {
    let studio = Studio::new();
    studio.write("in.wav", Int(24), &[sine(55.0, 0.1, 0.2)]);
    for (level, expected) in [("-1", 0.891_251), ("-6,0dB", 0.501_187), ("0", 1.0)] {
        assert_eq!(studio.run(&format!("render in.wav out.wav --force --normalize {level}")).stderr, "");
        assert!((peak(&studio.read("out.wav").channels[0]) - expected).abs() < 1e-6, "{level}");
    }
    studio.write("silent.wav", Int(16), &[vec![0.0; 100]]);
    assert!(studio.run("render silent.wav out.wav --force --normalize -1").stderr.contains("silent"));
    assert_eq!(studio.read("out.wav").channels, [vec![0.0; 100]]);
    assert!(studio.expect("render in.wav loud.wav --normalize 3", false).stderr.contains("-96 to 0 dBFS"));
}

#[test]
fn a_tail_rings_out_and_adds_no_silence() {
    let studio = Studio::new();
    studio.write("in.wav", Float32, &[sine(50.0, 0.1, 0.2)]);
    let ringing = "--set harmonics=off --set res=on --set res_freq=50 --set res_q=10";
    studio.run(&format!("render in.wav cut.wav {ringing}"));
    studio.run(&format!("render in.wav tail.wav {ringing} --tail"));
    let (cut, tail) = (studio.read("cut.wav").channels.remove(0), studio.read("tail.wav").channels.remove(0));
    // From nearly full scale, a Q of 10 at 50 Hz takes 11.1 × Q / (π × 50 Hz) to fall by 96 dB.
    assert!(tail.starts_with(&cut) && ((tail.len() - cut.len()) as f64 / RATE_HZ - 0.7).abs() < 0.03, "{}", tail.len());

    studio.run("render in.wav idle.wav --set harmonics=off --tail");
    assert_eq!(studio.read("idle.wav"), studio.read("in.wav"));
}

#[test]
fn a_loop_sounds_as_it_would_in_the_middle_of_its_repeats() {
    let (studio, looped) = (Studio::new(), sine(60.0, 0.3, 0.25));
    studio.write("in.wav", Float32, std::slice::from_ref(&looped));
    studio.run("render in.wav loop.wav --loop");
    let repeated = from_engine(&Settings::default(), &looped.repeat(18), &[]);
    assert!(
        largest_difference(&studio.read("loop.wav").channels[0], &repeated[16 * looped.len()..][..looped.len()]) < 1e-3
    );
}

#[test]
fn a_loop_has_no_seam_even_where_the_sub_does_not_repeat_with_it() {
    let studio = Studio::new();
    // An odd number of cycles holds no whole number of the sub's.
    studio.write("in.wav", Float32, &[sine(100.0, 0.3, 0.25)]);
    for phase in [0, 90] {
        studio
            .run(&format!("render in.wav out.wav --force --loop --set listen=sub --set sub=0 --set sub_phase={phase}"));
        let looped = studio.read("out.wav").channels.remove(0);
        let bends: Vec<_> = looped.repeat(2).windows(3).map(|three| three[0] - 2.0 * three[1] + three[2]).collect();
        // A 50 Hz sine bends by 4e-5 of its amplitude from sample to sample, and a jump or a kink by far more.
        assert!(peak(&looped) > 0.2 && peak(&bends) < 1e-3 * peak(&looped), "{}", peak(&bends));
    }
}

#[test]
fn a_loop_of_any_length_keeps_its_samples() {
    let studio = Studio::new();
    for frames in [0, 1, 5, 140_000] {
        studio.write(
            "in.wav",
            Int(24),
            &vec![sine(55.0, 0.5, f64::from(frames) / RATE_HZ); if frames > 5 { 8 } else { 1 }],
        );
        studio.run("render in.wav out.wav --force --loop --set harmonics=off");
        assert!(studio.bytes("out.wav") == studio.bytes("in.wav"), "{frames}");
    }
}

#[test]
fn it_sits_in_a_pipe() {
    let studio = Studio::new();
    studio.write("in.wav", Int(16), &[sine(55.0, 0.5, 1.0)]);
    studio.run("render in.wav expected.flac");
    let mut streamed = studio.bytes("in.wav");
    streamed[40..44].fill(0xff);
    let mut child =
        studio.command("render - - --type flac").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&streamed).unwrap();
    assert!(child.wait_with_output().unwrap().stdout == studio.bytes("expected.flac"));
}
