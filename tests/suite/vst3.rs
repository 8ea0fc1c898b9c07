//! What only VST3 asks for: a controller beside the processor, and automation as lines.

use fundament_tests::vst3::Vst3;
use fundament_tests::{Plugin, Point, Setup, Take, cut};

use crate::signals::{assert_same, bass, peak};
use crate::subjects::{Bundle, Format, vst3_bundles};

#[test]
fn a_value_takes_while_the_host_has_stopped_calling_process() {
    for bundle in vst3_bundles() {
        let (mut plugin, input) = (bundle.open(bundle.subject.transparent), bass(0.5, 48_000, 2));
        let mut processor = plugin.activate(Setup::default()).unwrap();
        Take::of(&input).through(&mut *processor);
        plugin.apply(&bundle.subject.settings("output=-6.0206"));
        let mut reloaded = bundle.open("");
        assert!(reloaded.load(&plugin.save()));
        assert!([plugin.changes(), reloaded.changes()].iter().all(|changes| changes.contains(&("output", -6.021))));
        let [output, input] =
            [&Take::of(&input).through(&mut *processor), &input].map(|audio| peak(&audio[0][12_000..]));
        assert!((output / input - 0.5).abs() < 0.01, "{bundle}: {output} of {input}");
    }
}

#[test]
fn a_late_echo_of_automation_is_shown_and_not_heard() {
    for bundle in vst3_bundles() {
        let input = bass(0.1, 48_000, 2);
        let [plain, echoed] = [false, true].map(|echoes| {
            let mut plugin = bundle.open("");
            let mut processor = plugin.activate(Setup::default()).unwrap();
            let [old, new] = ["output=-12", "output=6"].map(|gain| bundle.subject.settings(gain));
            let points = [plugin.points(0, &old), plugin.points(60, &new)].concat();
            processor.process(&mut cut(&input, 0..64), &mut cut(&input, 0..64), &points);
            if echoes {
                plugin.apply(&old);
                assert_eq!(plugin.changes(), [("output", -12.0)], "{bundle}");
            }
            Take::of(&input).through(&mut *processor)
        });
        assert_same(&echoed, &plain, bundle);
    }
}

#[test]
fn automation_follows_the_line_to_a_blocks_last_point() {
    const FRAMES: usize = 8192;
    for bundle in vst3_bundles() {
        let (input, setup) = (bass(0.3, 48_000, 2), Setup { max_frames: FRAMES, ..Setup::default() });
        let render = |bundle: Bundle, spacing: usize| {
            let mut plugin = bundle.open("");
            // From the middle of the travel, on the frame before the block, to a quarter of it on the last.
            let number = plugin.number(bundle.subject.param("output"));
            let point = |frame| Point { frame, number, position: 0.5 - 0.25 * (frame + 1) as f32 / FRAMES as f32 };
            let points: Vec<_> = (spacing - 1..FRAMES).step_by(spacing).map(point).collect();
            let mut processor = plugin.activate(setup).unwrap();
            processor.send_lines();
            Take { points: &points, blocks: &[FRAMES], ..Take::of(&input) }.through(&mut *processor).remove(0)
        };
        let every_frame = render(Bundle { format: Format::Clap, ..bundle }, 1);
        let errors: Vec<f32> = render(bundle, FRAMES).iter().zip(&every_frame).map(|(a, b)| a - b).collect();
        // A step of 32 frames is 0.05 dB of this line, which is 0.5 %.
        assert!(peak(&errors) < 0.006 * peak(&every_frame), "{bundle}: {}", peak(&errors));
    }
}

#[test]
fn a_host_without_a_run_loop_hears_of_a_new_latency_when_it_next_sets_a_value() {
    for bundle in vst3_bundles() {
        let choices = bundle.subject.choices(bundle.subject.latency_choice);
        let [first, last] = [choices.first(), choices.last()].map(|choice| bundle.subject.settings(choice.unwrap()));
        let [first, last] = [first, last].map(|settings| bundle.open("").points(0, &settings));
        let mut plugin = Vst3::open_without_run_loop(&bundle.path());
        plugin.set(first[0].number, first[0].position);
        let mut processor = plugin.activate(Setup::default()).unwrap();
        let before = plugin.latency_frames();

        plugin.set(last[0].number, last[0].position);
        assert!(plugin.take_latency_notice() && plugin.latency_frames() != before, "{bundle} on the main thread");
        Take { points: &first, ..Take::of(&bass(0.01, 48_000, 2)) }.through(&mut *processor);
        plugin.set(first[0].number, first[0].position);
        assert!(plugin.take_latency_notice(), "{bundle} after the audio thread");
        assert_eq!(plugin.latency_frames(), before, "{bundle}");
    }
}

#[cfg(not(target_os = "macos"))]
#[test]
fn a_latency_that_changes_before_there_is_a_handler_is_told_to_that() {
    for bundle in vst3_bundles() {
        let mut plugin = Vst3::open(&bundle.path());
        plugin.set_has_handler(false);
        let _processor = plugin.activate(Setup::default()).unwrap();
        let before = plugin.latency_frames();
        let choice = bundle.subject.choices(bundle.subject.latency_choice).pop().unwrap();
        assert!(plugin.load(&bundle.open(&choice).save()));
        assert!(!plugin.take_latency_notice() && plugin.latency_frames() != before, "{bundle}");
        plugin.set_has_handler(true);
        crate::subjects::wait_until("the notice has come", || plugin.take_latency_notice());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn editors_and_instances_leave_no_descriptor_handler_or_thread_behind() {
    crate::isolation::isolated(|| {
        let count = |folder| std::fs::read_dir(folder).unwrap().count();
        let (screen, bundle) = (crate::screen::Screen::start(&[]), vst3_bundles().last().unwrap());
        let (parent, threads) = (screen.parent(0), count("/proc/self/task"));
        drop(bundle.open(""));
        // A thread's entry outlasts the joining of it by a moment.
        crate::subjects::wait_until("its thread has gone", || count("/proc/self/task") == threads);

        let mut plugin = Vst3::open(&bundle.path());
        let mut counts_after = |openings| {
            for _ in 0..openings {
                assert!(plugin.open_editor(parent));
                plugin.close_editor();
            }
            (count("/proc/self/fd"), plugin.watcher_count())
        };
        assert_eq!(counts_after(1), counts_after(200));
    });
}
