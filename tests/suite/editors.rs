//! The editors, embedded as a host embeds them.

use std::ops::DerefMut;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fundament_tests::vst3::Vst3;
use fundament_tests::{Audio, Edit, Plugin, Processor, Setup, Size, Take, bounce};
use serde_json::json;

use crate::isolation::{isolated, set_variable};
use crate::screen::{Screen, xdotool};
use crate::signals::{assert_same, bass, peak};
use crate::state::{decode, encode};
use crate::subjects::{Bundle, FUNDAMENT, Format, bundles, bundles_of, vst3_bundles, wait_until};

/// Waits until the editor is drawn at the size that it reports, and returns that.
#[track_caller]
fn drawn(plugin: &mut impl DerefMut<Target: Plugin>, screen: &Screen, parent: u32) -> Size {
    wait_until("the editor is drawn at the size that it reports", || {
        plugin.idle();
        screen.picture_size(parent) == Some(plugin.editor_size())
    });
    plugin.editor_size()
}

#[track_caller]
fn open(plugin: &mut impl DerefMut<Target: Plugin>, screen: &Screen, parent: u32) -> Size {
    assert!(plugin.open_editor(parent));
    drawn(plugin, screen, parent)
}

#[track_caller]
fn close(plugin: &mut impl DerefMut<Target: Plugin>, screen: &Screen, parent: u32) {
    plugin.close_editor();
    wait_until("the editor has gone", || screen.child(parent).is_none());
}

#[test]
fn an_editor_resizes_and_reopens_at_that_size_also_in_a_reloaded_project() {
    isolated(|| {
        let screen = Screen::start(&[]);
        let parent = screen.parent(0);
        for bundle in bundles() {
            let mut plugin = bundle.open("");
            let first = open(&mut plugin, &screen, parent);
            let smallest = plugin.resize_editor([10, 10]);
            assert!((0..2).all(|side| (300..=first[side]).contains(&smallest[side])), "{bundle}: {smallest:?}");
            let larger = first.map(|side| side + 50);
            assert_eq!(plugin.resize_editor(larger), larger, "{bundle}");
            wait_until("the editor has grown", || drawn(&mut plugin, &screen, parent) == larger);
            close(&mut plugin, &screen, parent);
            assert_eq!(open(&mut plugin, &screen, parent), larger, "{bundle}");
            close(&mut plugin, &screen, parent);

            let mut reloaded = bundle.open("");
            assert!(reloaded.load(&plugin.save()));
            assert_eq!(open(&mut reloaded, &screen, parent), larger, "{bundle}");
            close(&mut reloaded, &screen, parent);
            assert_eq!(reloaded.changes(), [], "{bundle}");
        }
    });
}

#[test]
fn two_editors_close_in_either_order_while_automation_plays() {
    isolated(|| {
        let screen = Screen::start(&[]);
        let parents = [0, 1].map(|half| screen.parent(half));
        for bundle in bundles() {
            let mut plugins = [bundle.open(""), bundle.open("")];
            let mut processors = plugins.each_mut().map(|plugin| plugin.activate(Setup::default()).unwrap());
            let steps =
                [(0, "output=-3"), (200, "output=3")].map(|(frame, gain)| (frame, bundle.subject.settings(gain)));
            let points: Vec<_> = steps.iter().flat_map(|(frame, gain)| plugins[0].points(*frame, gain)).collect();
            let (input, playing) = (bass(0.01, 48_000, 2), AtomicBool::new(true));
            std::thread::scope(|scope| {
                let _stop = Stop(&playing);
                scope.spawn(|| {
                    while playing.load(Ordering::Relaxed) {
                        for processor in &mut processors {
                            let output = Take { points: &points, ..Take::of(&input) }.through(&mut **processor);
                            assert!(output.iter().flatten().all(|sample| sample.is_finite()));
                        }
                        std::thread::sleep(Duration::from_millis(10));
                    }
                });
                open(&mut plugins[0], &screen, parents[0]);
                for (newer, older) in [(1, 0), (0, 1)] {
                    open(&mut plugins[newer], &screen, parents[newer]);
                    close(&mut plugins[older], &screen, parents[older]);
                    drawn(&mut plugins[newer], &screen, parents[newer]);
                }
                open(&mut plugins[1], &screen, parents[1]);
                close(&mut plugins[1], &screen, parents[1]);
                drawn(&mut plugins[0], &screen, parents[0]);
                close(&mut plugins[0], &screen, parents[0]);
            });
        }
    });
}

#[test]
fn a_vst3_opens_at_an_early_size_and_in_a_second_view_and_follows_a_later_scale() {
    isolated(|| {
        let screen = Screen::start(&[]);
        let [first, second] = [0, 1].map(|half| screen.parent(half));
        let mut plugin = Box::new(Vst3::open(&vst3_bundles().next().unwrap().path()));
        plugin.set_early_size([1100, 800]);
        assert_eq!(open(&mut plugin, &screen, first), [1100, 800]);

        // The editor goes to the newer view, and comes back when that closes.
        plugin.swap_editors();
        open(&mut plugin, &screen, second);
        wait_until("the first view has given way", || screen.picture_size(first).is_none());
        close(&mut plugin, &screen, second);
        plugin.swap_editors();
        drawn(&mut plugin, &screen, first);

        // It stays in the newer view when the older closes.
        plugin.swap_editors();
        open(&mut plugin, &screen, second);
        plugin.swap_editors();
        close(&mut plugin, &screen, first);
        plugin.swap_editors();
        plugin.rescale_editor(1.5);
        wait_until("the editor has grown", || drawn(&mut plugin, &screen, second) == [1650, 1200]);
        wait_until("the host knows", || {
            plugin.idle();
            plugin.requested_size() == Some([1650, 1200])
        });
        close(&mut plugin, &screen, second);
    });
}

/// Stops the audio thread, also when the test fails.
struct Stop<'a>(&'a AtomicBool);

impl Drop for Stop<'_> {
    fn drop(&mut self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

#[test]
fn on_a_dense_screen_the_editor_is_larger_and_the_host_knows() {
    isolated(|| {
        let screen = Screen::start(&[]);
        let parent = screen.parent(0);
        for bundle in bundles_of(&FUNDAMENT) {
            let [mut plain, mut dense] = [bundle.open(""), bundle.open("")];
            screen.set_dpi(96);
            let expected = open(&mut plain, &screen, parent).map(|side| side * 5 / 4);
            close(&mut plain, &screen, parent);

            screen.set_dpi(120);
            assert!(dense.open_editor(parent));
            // A CLAP host asks for the size once the window exists, and a VST3 host before.
            wait_until("the VST3 has corrected its size", || {
                dense.idle();
                bundle.format == Format::Clap || dense.requested_size() == Some(expected)
            });
            wait_until("the editor has that size", || drawn(&mut dense, &screen, parent) == expected);
            close(&mut dense, &screen, parent);
        }
    });
}

#[test]
fn at_the_hosts_scale_of_two_a_click_and_the_grip_land_where_they_are_drawn() {
    isolated(|| {
        let screen = Screen::start(&[]);
        let (parent, input) = (screen.parent(0), bass(0.01, 48_000, 2));
        for bundle in bundles_of(&FUNDAMENT) {
            let [mut plain, mut plugin] = [bundle.open(""), bundle.open("amount=50")];
            let [width, height] = open(&mut plain, &screen, parent).map(|side| 2 * side);
            close(&mut plain, &screen, parent);
            let mut processor = plugin.activate(Setup::default()).unwrap();
            plugin.set_scale(2.0);
            assert!(plugin.open_editor(parent));
            wait_until("the editor is twice as large", || drawn(&mut plugin, &screen, parent) == [width, height]);

            // With Ctrl, a click on the Amount knob resets it.
            xdotool("mousemove 500 1280 sleep 0.3 keydown ctrl click 1 sleep 0.3 keyup ctrl");
            let number = plugin.number(FUNDAMENT.param("amount"));
            // A stopped host may collect no change, and the project must still be saved with it.
            wait_until(format_args!("{bundle} has the new value"), || {
                plugin.position(number) == plain.position(number)
            });
            wait_until(format_args!("the click has reached {bundle}"), || {
                Take::of(&input).through(&mut *processor);
                plugin.take_edits().contains(&Edit::End(number))
            });
            assert_eq!(plugin.changes(), [], "{bundle}");

            let [x, y] = [width - 12, height - 12];
            xdotool(&format!("mousemove {x} {y} sleep 0.3 mousedown 1 sleep 0.5 mousemove {} {}", x + 60, y + 40));
            wait_until(format_args!("{bundle} asks for the dragged size"), || {
                plugin.idle();
                plugin.requested_size() == Some([width + 60, height + 40])
            });
            xdotool("mouseup 1");
            close(&mut plugin, &screen, parent);
        }
    });
}

#[test]
fn an_export_is_the_result_from_its_first_frame_while_the_editor_compares() {
    isolated(|| {
        let screen = Screen::start(&[]);
        let (parent, input) = (screen.parent(0), bass(0.2, 48_000, 2));
        let play = |processor: &mut dyn Processor| Take::of(&input).through(processor);
        // The small speaker leaves far less than this of the bass.
        let is_thin = |output: &Audio| peak(&output[0][7_000..]) < 0.1;
        for bundle in bundles_of(&FUNDAMENT) {
            let expected = play(&mut *bundle.open("").activate(Setup::default()).unwrap());
            assert!(!is_thin(&expected));
            let mut plugin = bundle.open("");
            let mut processor = plugin.activate(Setup::default()).unwrap();
            let [width, _] = open(&mut plugin, &screen, parent);
            // A window that has only just opened on a busy machine can miss a click.
            wait_until(format_args!("{bundle} plays Before"), || {
                xdotool(&format!("mousemove 5 5 sleep 0.3 mousemove {} 60 sleep 0.3 click 1", width - 295));
                (0..50).any(|_| {
                    std::thread::sleep(Duration::from_millis(100));
                    is_thin(&play(&mut *processor))
                })
            });

            plugin.set_offline(true);
            assert_same(&play(&mut *processor), &expected, bundle);
            plugin.set_offline(false);
            assert!(is_thin(&play(&mut *processor)), "{bundle}: the comparison goes on afterwards");

            drop(processor);
            let mut processor = plugin.activate(Setup { is_offline: true, ..Setup::default() }).unwrap();
            assert_same(&play(&mut *processor), &expected, bundle);
            close(&mut plugin, &screen, parent);
        }
    });
}

#[test]
fn a_nonsensical_saved_size_still_gives_a_usable_window() {
    isolated(|| {
        let screen = Screen::start(&[]);
        let parent = screen.parent(0);
        for (bundle, size) in bundles().zip(["NaN inf 0", "-5 0 1", "1 2", "0 0 -1"].iter().cycle()) {
            let mut plugin = bundle.open("");
            let mut state = decode(bundle, &plugin.save());
            state["fields"]["window"] = json!(size);
            assert!(plugin.load(&encode(bundle, &state)));
            assert!(open(&mut plugin, &screen, parent).iter().all(|side| *side >= 150), "{bundle}, {size}");
            close(&mut plugin, &screen, parent);
        }
    });
}

fn assert_refuses_to_open_and_plays_on(bundle: Bundle, parent: u32) {
    let (mut plugin, input) = (bundle.open(bundle.subject.transparent), bass(0.05, 48_000, 2));
    let before = plugin.changes();
    for _ in 0..2 {
        assert!(!plugin.open_editor(parent), "{bundle}");
        plugin.idle();
    }
    assert_same(&bounce(&mut *plugin, Setup::default(), Take::of(&input)), &input, bundle);
    assert_eq!(plugin.changes(), before, "{bundle}");
}

#[test]
fn without_opengl_the_host_survives() {
    isolated(|| {
        set_variable("__EGL_VENDOR_LIBRARY_FILENAMES", "");
        let screen = Screen::start(&["-extension", "GLX"]);
        bundles().for_each(|bundle| assert_refuses_to_open_and_plays_on(bundle, screen.parent(0)));
    });
}

#[test]
fn without_a_display_the_host_survives() {
    isolated(|| bundles().for_each(|bundle| assert_refuses_to_open_and_plays_on(bundle, 1)));
}
