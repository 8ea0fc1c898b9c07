//! The latency and the tail that a host is told are the ones that it gets.

use fundament_tests::{Processor, Setup, Take, cut};

use crate::signals::{bass, loudest_frame, peak, pulse};
use crate::subjects::{Format, bundles, vst3_bundles, wait_until};

fn measured_delay(processor: &mut dyn Processor, rate_hz: u32) -> usize {
    loudest_frame(&Take::of(&pulse(100, rate_hz as usize / 5)).through(processor)[0]) - 100
}

#[test]
fn the_measured_delay_is_the_reported_one_at_every_rate_and_in_bypass() {
    for bundle in bundles() {
        let subject = bundle.subject;
        for (choice, passing) in subject
            .choices(subject.latency_choice)
            .iter()
            .flat_map(|choice| [subject.transparent, "bypass=on"].map(|passing| (choice, passing)))
        {
            let mut plugin = bundle.open(&format!("{choice} {passing}"));
            for rate_hz in [44_100, 48_000, 96_000, 192_000] {
                let mut processor = plugin.activate(Setup { rate_hz, ..Setup::default() }).unwrap();
                let reported = plugin.latency_frames();
                assert_eq!(
                    measured_delay(&mut *processor, rate_hz),
                    reported,
                    "{bundle}, {choice} {passing}, {rate_hz} Hz"
                );
            }
        }
    }
}

#[test]
fn a_change_of_latency_while_playing_is_reported_whether_set_or_loaded() {
    for (bundle, by_state) in bundles().flat_map(|bundle| [(bundle, false), (bundle, true)]) {
        let (subject, silence) = (bundle.subject, vec![vec![0.0; 12_000]; 2]);
        let mut plugin = bundle.open(subject.transparent);
        let mut processor = plugin.activate(Setup::default()).unwrap();
        Take::of(&silence).through(&mut *processor);
        let mut changes = 0;
        for choice in subject.choices(subject.latency_choice) {
            plugin.take_latency_notice();
            let before = plugin.latency_frames();
            let mut model = bundle.open(&format!("{} {choice}", subject.transparent));
            drop(model.activate(Setup::default()));
            let points = if by_state {
                assert!(plugin.load(&model.save()));
                Vec::new()
            } else {
                plugin.points(10, &subject.settings(&choice))
            };
            Take { points: &points, ..Take::of(&silence) }.through(&mut *processor);

            let after = model.latency_frames();
            if after == before {
                assert!(!plugin.take_latency_notice(), "{bundle} interrupts the host for nothing at {choice}");
            } else {
                changes += 1;
                // No test runs macOS's main loop, so there the host shows the controller what it has automated.
                if bundle.format == Format::Vst3 && cfg!(target_os = "macos") {
                    plugin.apply(&subject.settings(&choice));
                }
                wait_until(format_args!("{bundle} reports {choice}"), || plugin.take_latency_notice());
                if bundle.format == Format::Clap {
                    assert_eq!(plugin.latency_frames(), before, "{bundle} has to wait for its restart");
                    drop(processor);
                    processor = plugin.activate(Setup::default()).unwrap();
                }
            }
            assert_eq!(plugin.latency_frames(), after, "{bundle}, {choice}");
            assert_eq!(measured_delay(&mut *processor, 48_000), after, "{bundle}, {choice}");
        }
        assert!(changes > 0, "{bundle}");
    }
}

#[test]
fn the_sound_has_ended_when_the_reported_tail_has() {
    const SILENT: f32 = 1e-3;
    for bundle in bundles() {
        let subject = bundle.subject;
        for choice in subject.choices(subject.latency_choice) {
            let mut plugin = bundle.open(&format!("{} {choice}", subject.busy));
            let mut processor = plugin.activate(Setup::default()).unwrap();
            let (announced, note) = (processor.tail_frames(), bass(0.3, 48_000, 2));
            Take::of(&note).through(&mut *processor);
            let tail = processor.tail_frames();
            assert!(tail >= plugin.latency_frames(), "{bundle}, {choice}");
            // Some hosts ask once, before the first block.
            assert_eq!(announced, tail, "{bundle}, {choice}");

            let rest = Take::of(&vec![vec![0.0; tail + 4800]; 2]).through(&mut *processor);
            let left = peak(&cut(&rest, tail..tail + 4800)[0]);
            assert!(left < SILENT, "{bundle}, {choice}: {left} is left after {tail} frames");
        }
    }
}

#[test]
fn a_plugin_can_be_closed_while_its_notice_of_a_new_latency_is_on_the_way() {
    // A fade of a few hundred frames, at the lowest rate.
    let (setup, silence) = (Setup { rate_hz: 8000, ..Setup::default() }, vec![vec![0.0; 400]; 2]);
    for bundle in vst3_bundles() {
        let choice = bundle.subject.choices(bundle.subject.latency_choice).into_iter().last().unwrap();
        for _ in 0..100 {
            let mut plugin = bundle.open("");
            let points = plugin.points(1, &bundle.subject.settings(&choice));
            let mut processor = plugin.activate(setup).unwrap();
            let before = plugin.latency_frames();
            Take { points: &points, ..Take::of(&silence) }.through(&mut *processor);
            assert_ne!(plugin.latency_frames(), before, "{bundle}");
        }
    }
}
