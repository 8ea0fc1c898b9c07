//! Learn.

use std::convert::Infallible;
use std::f64::consts::SQRT_2;

use fundament_dsp::analysis::{LevelMeter, Levels, Overlap, Span};
use fundament_dsp::params::{DuckTrigger, Mode, Source};
use fundament_dsp::response::speaker;
use fundament_dsp::{Engine, Id, Layout, Settings};
use fundament_learn::{Audience, Learner, Lesson, Material, Recording};

use crate::recordings;
use crate::signal::*;
use crate::subject::{Subject, settings};

fn learn(channels: &[&[f32]], sidechain: &[f32], audience: Audience) -> Lesson {
    let mut recording = Recording::new(RATE as f32).unwrap();
    recording.add(channels, &[sidechain]);
    recording.learn(audience, None)
}

fn rendered(values: &Settings, input: &[f32], sidechain: &[f32]) -> Vec<f32> {
    let mut engine = Engine::start(RATE, Layout::Mono, values);
    let mut samples = [input, &vec![0.0; engine.latency_frames()]].concat();
    engine.process(&mut [&mut samples], &[sidechain]);
    samples.split_off(engine.latency_frames())
}

fn on_a_laptop(samples: &[f32]) -> Levels {
    let mut meter = LevelMeter::new(RATE as f32, Layout::Mono, 200.0, Span::Whole).unwrap();
    meter.add(&[samples]);
    meter.levels()
}

/// The figure that ends where these words begin.
fn figure_before(sentence: &str, words: &str) -> f64 {
    sentence.split_once(words).expect(sentence).0.rsplit(' ').next().unwrap().parse().expect(sentence)
}

/// The lesson of a sound that is made anew, a second at a time, whenever Learn asks for it.
fn learn_streamed(seconds: usize, sound: impl Fn(f64) -> f64) -> Lesson {
    const LOW_RATE: f64 = 8000.0;
    let Ok(lesson) = Learner::new(LOW_RATE as f32, Audience::Phone, None).unwrap().learn(|_, hear| {
        for second in 0..seconds {
            hear(&[&signal_at(LOW_RATE, 1.0, |time| sound(second as f64 + time))], &[]);
        }
        Ok::<_, Infallible>(())
    });
    lesson
}

/// Plucked notes of 0.4 s each.
fn line(notes_hz: &[f64]) -> Vec<f32> {
    signal(0.4 * notes_hz.len() as f64, |time| {
        let (hz, age) = (notes_hz[(time / 0.4) as usize], time % 0.4);
        let envelope = (age / 0.003).min(1.0).min((0.4 - age) / 0.02) * (-2.0 * age).exp();
        0.3 * envelope * (1..=4).map(|order| sin(f64::from(order) * hz, age) / f64::from(order * order)).sum::<f64>()
    })
}

/// A kick on each beat, and a hat between.
fn drums(seconds: f64) -> Vec<f32> {
    let hiss = noise(seconds);
    signal(seconds, |time| {
        0.6 * kick(time % 0.5) + 1.5 * f64::from(hiss[at(time)]) * (-((time + 0.25) % 0.5) / 0.04).exp()
    })
}

#[test]
fn it_knows_each_sound_and_makes_it_louder_on_a_laptop_for_half_a_decibel_of_peak() {
    let notes = line(&[41.2, 55.0, 98.0, 73.4]);
    let chord = tones(&[(440.0, 0.03), (554.4, 0.03), (659.3, 0.03)], 1.6);
    let cases = [
        (signal(0.5, kick), Material::Kick, 8.0),
        (notes.clone(), Material::BassLine, 3.0),
        (drums(2.0), Material::Drums, 2.0),
        // Its octave around 250 Hz is nearly empty, and may only rise by 3 dB.
        (sum(&sum(&notes, &drums(1.6)), &chord), Material::Mix, 0.5),
    ];
    for (input, material, least_db) in cases {
        let lesson = learn(&[&input], &[], Audience::Laptop);
        let (output, what) = (rendered(&lesson.preset.values, &input, &[]), &lesson.preset.description);
        assert_eq!(
            (lesson.material, lesson.preset.values.choice::<Mode>(Id::Mode) == Mode::Poly),
            (material, material == Material::Mix)
        );
        let [before, after] =
            [&input, &output].map(|samples| db(rms(&filtered(speaker(200.0), RATE, samples)) / peak(samples)));
        assert!(after - before > least_db, "{what}: {}", after - before);
        assert!(db(peak(&output) / peak(&input)) < 0.501, "{what}");
        assert!(db(rms(&output) / rms(&input)).abs() < 3.0, "{what}");
    }
}

#[test]
fn on_a_mix_no_octave_rises_by_more_than_three_decibels() {
    let chord = tones(&[(440.0, 0.03), (554.4, 0.03), (659.3, 0.03)], 1.6);
    let input = sum(&sum(&line(&[41.2, 55.0, 98.0, 73.4]), &drums(1.6)), &chord);
    for audience in [Audience::Laptop, Audience::Phone] {
        let lesson = learn(&[&input], &[], audience);
        assert_eq!(lesson.material, Material::Mix);
        let output = rendered(&lesson.preset.values, &input, &[]);
        for centre_hz in [62.5, 125.0, 250.0, 500.0, 1000.0] {
            // The transform's lines lie at multiples of one over the length.
            let lines = (1.6 * centre_hz / SQRT_2).ceil() as u32..(1.6 * centre_hz * SQRT_2).ceil() as u32;
            let power = |samples: &[f32]| {
                lines.clone().map(|line| response(samples, f64::from(line) / 1.6).norm_sqr()).sum::<f64>()
            };
            let rise_db = db(power(&output) / power(&input)) / 2.0;
            assert!(rise_db < 3.0, "{audience:?} {centre_hz}: {rise_db}");
        }
    }
}

#[test]
fn the_band_and_the_reference_come_from_the_notes() {
    let lesson = learn(&[&line(&[49.0, 164.8, 82.4])], &[], Audience::Phone);
    let values = lesson.preset.values;
    assert!(lesson.preset.description.starts_with("Heard a bass line from G1 to E3"), "{lesson:?}");
    assert!(values[Id::Floor] < 49.0 / 1.4 && values[Id::Cutoff] > 1.25 * 164.8, "{lesson:?}");
    // Its fundamental falls from 0.3 to 0.13.
    assert!((-17.0..-10.0).contains(&values[Id::Reference]), "{lesson:?}");
}

#[test]
fn silence_speech_and_a_sound_with_no_bass_get_nothing() {
    // Syllables whose pitch falls by a fifth, with a formant at the fourth harmonic.
    let syllable = |age: f64| {
        let cycles = 140.0 * age - 90.0 * age * age;
        let partials = (1..12).map(|order| sin(f64::from(order), cycles) / (1.0 + f64::from(order - 4).abs()));
        0.2 * sin(2.0, age).max(0.0) * partials.sum::<f64>()
    };
    let cases = [
        (vec![], Material::Silence),
        (vec![f32::NAN; at(1.0)], Material::Silence),
        (signal(2.0, |time| syllable(time % 0.33)), Material::Speech),
        (tones(&[(440.0, 0.3), (3000.0, 0.1)], 1.0), Material::NoBass),
    ];
    for ((input, material), audience) in
        cases.iter().flat_map(|case| [(case, Audience::Laptop), (case, Audience::Club)])
    {
        let lesson = learn(&[input], &[], audience);
        assert_eq!(lesson.material, *material);
        assert!(lesson.preset.description.ends_with("so nothing is added."));
        assert_eq!(lesson.preset.to_toml().lines().skip(2).collect::<Vec<_>>(), ["harmonics = \"off\""]);
    }
}

#[test]
fn blocks_silence_around_it_and_a_doubled_channel_change_nothing() {
    let input = line(&[55.0, 73.4]);
    let padded = [&vec![0.0; at(0.37)], &input[..], &vec![0.0; at(5.0)]].concat();
    let mut recording = Recording::new(RATE as f32).unwrap();
    padded.chunks(333).for_each(|block| recording.add(&[block, block], &[]));
    assert_eq!(recording.learn(Audience::Laptop, None), learn(&[&input], &[], Audience::Laptop));
}

#[test]
fn its_figures_are_those_of_the_finished_settings() {
    let saw = signal(2.0, |time| (1..8).map(|order| 0.2 / f64::from(order) * sin(50.0 * f64::from(order), time)).sum());
    let kicks = signal(2.0, |time| 0.7 * sin(50.0, time + 0.005) * (1.0 - time % 0.5 / 0.25).max(0.0));
    let cases = [
        (&saw, &kicks[..], ""),
        (&line(&[41.2, 98.0]), &[], ""),
        (&drums(2.0), &[], ""),
        (&line(&[55.0, 73.4]), &[], "output=-4 phase=60"),
    ];
    for (input, sidechain, present) in cases {
        // It stops in the middle of a sound, since a recording leaves out the silence at its end.
        let input = &input[..input.len() - at(0.05)];
        let mut recording = Recording::new(RATE as f32).unwrap();
        recording.add(&[input], &[sidechain]);
        let lesson = recording.learn_beside(Audience::Laptop, None, &settings(present));
        let (values, said) = (lesson.applied_to(&settings(present)), &lesson.preset.description);
        assert_eq!(lesson.preset.values[Id::Phase] != 0.0, !sidechain.is_empty(), "{said}");
        let [before, after] = [input, &rendered(&values, input, sidechain)].map(on_a_laptop);
        let rise_db = f64::from(after.peak_dbfs - before.peak_dbfs);
        let gain_db = f64::from(after.speaker_lufs - before.speaker_lufs);
        assert!(rise_db < 0.501, "{said}");
        assert_near(figure_before(said, " dBFS"), after.peak_dbfs.into(), 0.06, said);
        assert_near(
            figure_before(said, if gain_db > 0.0 { " dB louder" } else { " dB quieter" }),
            gain_db.abs(),
            0.2,
            said,
        );
        if !said.contains("stays") {
            assert_near(figure_before(said, " dB, to"), rise_db.abs(), 0.06, said);
            assert_eq!(said.contains("rises"), rise_db > 0.0, "{said}");
        }
    }
}

#[test]
fn it_takes_no_peak_above_minus_one_dbfs_or_the_inputs_own() {
    let notes = line(&[82.4, 98.0]);
    let sounds = [sum(&notes, &drums(0.8)), notes];
    let asked = [(Audience::Phone, None), (Audience::Laptop, Some(Mode::Live)), (Audience::Club, None)];
    for (sound, peak_dbfs) in sounds.iter().flat_map(|sound| [-1.25, -0.3, 2.0].map(|level| (sound, level))) {
        let (drive, ceiling) = (1.5 / peak(sound) as f32, 10f32.powf(peak_dbfs / 20.0));
        let input: Vec<f32> = sound.iter().map(|sample| ceiling * (drive * sample).clamp(-1.0, 1.0)).collect();
        let mut recording = Recording::new(RATE as f32).unwrap();
        recording.add(&[&input], &[]);
        for (audience, mode) in asked {
            let lesson = recording.learn(audience, mode);
            let highest = peak(&input).max(10f64.powf(-1.0 / 20.0));
            assert!(peak(&rendered(&lesson.preset.values, &input, &[])) <= highest, "{peak_dbfs} dBFS: {lesson:?}");
            assert!(audience != Audience::Phone || lesson.preset.values.is_on(Id::Harmonics), "{lesson:?}");
        }
    }
}

#[test]
fn a_boost_of_the_users_own_leaves_it_less_room() {
    let input = sine(55.0, 0.5, 1.0);
    let mut recording = Recording::new(RATE as f32).unwrap();
    recording.add(&[&input], &[]);
    let present = settings("output=4.8");
    let values = recording.learn_beside(Audience::Phone, None, &present).applied_to(&present);
    assert!(values.is_on(Id::Harmonics) && db(peak(&rendered(&values, &input, &[]))) <= -1.0, "{values:?}");
}

#[test]
fn one_note_and_one_peak_count_anywhere_in_a_long_sound() {
    for start_s in [7.2, 40.0, 58.4] {
        let sound = |time: f64| {
            let (hz, level) =
                if (start_s..start_s + 0.4).contains(&(time + 1e-9)) { (146.8, 0.95) } else { (49.0, 0.3) };
            let age = (time + 1e-9) % 0.4;
            level * (age / 0.005).min(1.0).min((0.4 - age) / 0.02) * sin(hz, age)
        };
        let preset = learn_streamed(60, sound).preset;
        assert!(preset.description.contains("from G1 to D3"), "{preset:?}");
        assert!(preset.values[Id::Cutoff] > 1.25 * 146.8 && preset.values[Id::PeakBudget] == 0.0, "{preset:?}");
    }
}

#[test]
fn a_longer_sound_takes_no_more_memory() {
    let most_bytes = |seconds| {
        let learn = || drop(learn_streamed(seconds, |time| 0.3 * sin(55.0, time)));
        allocation_counter::measure(learn).bytes_max as f64
    };
    assert!(most_bytes(240) < 1.02 * most_bytes(40));
}

#[test]
fn the_tops_of_slides_count_but_not_the_sweep_that_starts_an_808() {
    let heard = |octaves_up: fn(f64) -> f64| {
        let mut cycles = 0.0;
        let input = signal(1.5, |time| {
            cycles += 55.0 * octaves_up(time).exp2() / RATE;
            0.4 * (time / 0.003).min(1.0).min((1.5 - time) / 0.02) * sin(1.0, cycles)
        });
        learn(&[&input], &[], Audience::Phone).preset
    };
    // Each reaches 165 Hz: there and back, at the end, and from the start.
    let slides: [fn(f64) -> f64; 3] = [
        |time| 1.585 * (1.0 - (time - 0.75).abs() / 0.25).max(0.0),
        |time| 1.585 * ((time - 1.1) / 0.4).max(0.0),
        |time| 1.585 * (1.0 - time / 0.6).max(0.0),
    ];
    for preset in slides.map(heard) {
        assert!(preset.values[Id::Cutoff] > 1.1 * 165.0, "{preset:?}");
    }
    let swept = heard(|time| 1.3 * (-time / 0.03).exp());
    assert!(swept.description.starts_with("Heard a bass on A1"), "{swept:?}");
}

#[test]
fn channels_that_cancel_are_heard_on_one_side() {
    let left = line(&[55.0, 73.4]);
    let lesson = learn(&[&left, &left.iter().map(|sample| -sample).collect::<Vec<_>>()], &[], Audience::Laptop);
    assert_eq!(lesson.preset.values.choice::<Source>(Id::Source), Source::Left);
    assert!(lesson.preset.values.is_on(Id::Harmonics) && lesson.preset.description.contains("cancel"));
}

#[test]
fn a_club_gets_the_sub_that_the_sound_lacks() {
    let thin_kick = signal(0.4, |time| 0.8 * (-time / 0.08).exp() * sin(98.0, time));
    let values = |input: &[f32]| learn(&[input], &[], Audience::Club).preset.values;
    assert_eq!(values(&thin_kick)[Id::SubFreq], 49.0);
    let high = values(&line(&[82.4, 98.0, 110.0]));
    assert!(high.is_on(Id::Sub) && !high.is_on(Id::SubUnison) && !high.is_on(Id::Harmonics), "{high:?}");
    let thin_and_low = values(&tones(&[(41.2, 0.1), (82.4, 0.2), (123.6, 0.2)], 1.0));
    assert!(thin_and_low.is_on(Id::SubUnison) && !thin_and_low.is_on(Id::Sub), "{thin_and_low:?}");
    assert!(!values(&sine(41.2, 0.5, 1.0)).has_sub());
}

#[test]
fn a_sidechain_sets_the_duck_from_the_kicks_length_and_the_phase_that_adds_to_it() {
    let kicks = signal(3.0, |time| 0.8 * (-(time % 1.0) / 0.15).exp() * sin(55.0, time));
    let bass = signal(3.0, |time| 0.3 * sin(55.0, time - 0.25 / 55.0));
    let values = learn(&[&bass], &kicks, Audience::Laptop).preset.values;
    assert_eq!(values.choice::<DuckTrigger>(Id::DuckTrigger), DuckTrigger::Kick);
    // It halves in 104 ms, and is down to a tenth after 345 ms.
    assert_near(values[Id::DuckHold].into(), 104.0, 25.0, "hold");
    assert_near((values[Id::DuckHold] + values[Id::DuckRelease]).into(), 345.0, 25.0, "length");
    assert_near(values[Id::Phase].into(), 90.0, 5.0, "phase");
}

#[test]
fn two_equal_sines_add_or_cancel_by_the_cosine_of_their_angle() {
    for late_deg in [0.0, 60.0, -120.0f64] {
        let bass = signal(3.0, |time| sin(60.0, time - late_deg / 360.0 / 60.0));
        let overlap = Overlap::of(&sine(60.0, 1.0, 3.0), &bass, RATE as f32).unwrap();
        assert_near(overlap.sum_db.into(), 10.0 * (1.0 + late_deg.to_radians().cos()).log10(), 0.1, late_deg);
        assert_near(overlap.best_turn_deg.into(), late_deg, 1.0, late_deg);
    }
    assert_eq!(Overlap::of(&sine(60.0, 1.0, 1.0), &vec![0.0; at(1.0)], RATE as f32), None);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn a_recorded_snare_has_no_bass_and_a_recorded_kick_is_one() {
    for (name, material) in [("elec_hi_snare", Material::NoBass), ("bd_haus", Material::Kick)] {
        let mut recording = Recording::new(recordings::RECORDED_RATE as f32).unwrap();
        recording.add(&[&recordings::mono(name)], &[]);
        assert_eq!(recording.learn(Audience::Laptop, None).material, material, "{name}");
    }
}

#[test]
fn it_names_a_kicks_note_and_length_and_for_a_club_tightens_one_that_runs_into_the_next() {
    // It falls by 30 dB in 691 ms.
    let long = |age: f64| 0.5 * (-age / 0.2).exp() * sin(49.0, age + 0.03 * (1.0 - (-age / 0.008).exp()));
    let alone = learn(&[&signal(0.65, |time| long(time) * (-(time - 0.3).max(0.0) / 0.02).exp())], &[], Audience::Club);
    let sentence = &alone.preset.description;
    assert!(sentence.starts_with("Heard a kick on G1 that lasts") && !alone.preset.values.shapes_kick(), "{sentence}");
    // By 300 ms it has fallen by 13 dB, and the rest takes 36 ms.
    assert_near(figure_before(sentence, " ms"), 336.0, 10.0, sentence);

    let beats = signal(3.2, |time| 0.5 * kick(time % 0.16));
    let values = learn(&[&beats], &[], Audience::Club).preset.values;
    assert_near(values[Id::KickLength].into(), 0.8 * 160.0, 5.0, values);
    assert!(!learn(&[&beats], &[], Audience::Laptop).preset.values.shapes_kick());
}

#[test]
fn with_a_side_chain_the_kick_stands_above_the_bass_on_the_small_speaker() {
    let tick = |age: f64| 0.05 * (-age / 0.01).exp() * sin(1500.0, age);
    let (bass, kicks) = (line(&[49.0; 5]), signal(2.0, |time| 0.5 * kick(time % 0.5) + tick(time % 0.5)));
    let lesson = learn(&[&bass], &kicks, Audience::Phone);
    let start = |samples: &[f32]| rms(&filtered(speaker(500.0), RATE, samples)[at(1.0)..at(1.05)]);
    let over_db = |values: &Settings| db(start(&rendered(values, &bass, &kicks)) / start(&kicks));
    assert!(over_db(&lesson.preset.values.with(Id::DuckUpper, 0.0)) > 0.0 && over_db(&lesson.preset.values) < -2.5);
    assert!(lesson.preset.description.contains("so that the kick stands above it on a phone"));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Debian's recordings")]
fn a_kick_that_is_slow_to_recognise_is_ducked_for_on_time() {
    let mut kick = recordings::mono("bd_haus");
    kick.resize(at(0.5), 0.0);
    let (bass, kicks) = (sine(49.0, 0.5, 4.0), kick.repeat(8));
    let values = learn(&[&bass], &kicks, Audience::Phone).preset.values;
    let [bass, kicks] = [rendered(&values, &bass, &kicks), kicks].map(|track| filtered(speaker(500.0), RATE, &track));
    for start in (0..8).map(|beat| beat * kick.len()) {
        assert!(rms(&bass[start..][..at(0.05)]) < rms(&kicks[start..][..at(0.05)]), "{start}");
    }
}

#[test]
fn the_leveller_is_set_to_reach_above_the_highest_note() {
    let [low, high] = [73.4, 196.0].map(|top_hz| learn(&[&line(&[41.2, top_hz])], &[], Audience::Phone).preset.values);
    assert_near((high[Id::LevellerFreq] / low[Id::LevellerFreq]).into(), 196.0 / 73.4, 0.1, high);
    assert!(low[Id::LevellerFreq] > 2.0 * 73.4);
}
