//! Learn.

use fundament_dsp::analysis::Overlap;
use fundament_dsp::learn::{Audience, Lesson, Material, Recording};
use fundament_dsp::params::{DuckTrigger, Mode, Source};
use fundament_dsp::response::speaker;
use fundament_dsp::{Engine, Id, Layout};

use crate::signal::*;
use crate::subject::Subject;

fn learn(channels: &[&[f32]], sidechain: &[f32], audience: Audience) -> Lesson {
    let mut recording = Recording::new(RATE as f32).unwrap();
    recording.add(channels, &[sidechain]);
    recording.learn(audience, None)
}

fn rendered(lesson: &Lesson, input: &[f32]) -> Vec<f32> {
    let mut engine = Engine::start(RATE, Layout::Mono, &lesson.preset.values);
    let mut samples = [input, &vec![0.0; engine.latency_frames()]].concat();
    engine.process(&mut [&mut samples], &[]);
    samples.split_off(engine.latency_frames())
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
fn it_knows_each_sound_and_makes_it_louder_on_a_laptop_at_the_same_peak() {
    let notes = line(&[41.2, 55.0, 98.0, 73.4]);
    let chord = tones(&[(440.0, 0.03), (554.4, 0.03), (659.3, 0.03)], 1.6);
    let cases = [
        (signal(0.5, kick), Material::Kick, 8.0),
        (notes.clone(), Material::BassLine, 3.0),
        (drums(2.0), Material::Drums, 2.0),
        (sum(&sum(&notes, &drums(1.6)), &chord), Material::Mix, 2.0),
    ];
    for (input, material, least_db) in cases {
        let lesson = learn(&[&input], &[], Audience::Laptop);
        let (output, what) = (rendered(&lesson, &input), &lesson.preset.description);
        assert_eq!(
            (lesson.material, lesson.preset.values.choice::<Mode>(Id::Mode) == Mode::Poly),
            (material, material == Material::Mix)
        );
        let [before, after] =
            [&input, &output].map(|samples| db(rms(&filtered(speaker(200.0), RATE, samples)) / peak(samples)));
        assert!(after - before > least_db, "{what}: {}", after - before);
        assert!(db(peak(&output) / peak(&input)) < 1.0, "{what}");
        assert!(db(rms(&output) / rms(&input)).abs() < 3.0, "{what}");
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
fn a_long_file_is_judged_by_all_of_its_length() {
    let input = signal_at(8000.0, 100.0, |time| 0.3 * sin(if time < 80.0 { 49.0 } else { 146.8 }, time));
    let mut recording = Recording::new(8000.0).unwrap();
    recording.add(&[&input], &[]);
    assert!(recording.learn(Audience::Phone, None).preset.description.contains("from G1 to D3"));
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
