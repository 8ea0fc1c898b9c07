//! What a host hears from an editor, and what becomes of the editor's panics.

use std::sync::atomic::Ordering;

use fundament_dsp::Id;
use fundament_dsp::params::ParamId;
use fundament_tests::{Edit, Plugin, Setup, Take};

use super::audio::halved;
use super::product::{ACT, FRAMES_DRAWN, PANICS, Place, panic_in};
use super::{FORMATS, open};
use crate::isolation::isolated;
use crate::signals::{assert_same, bass};
use crate::subjects::wait_until;

fn with_parent(test: impl FnOnce(u32)) {
    cfg_select! {
        windows => { test(fundament_tests::win32::parent()) }
        _ => { test(crate::screen::Screen::start(&[]).parent(0)) }
    }
}

fn draw_some_frames(plugin: &mut dyn Plugin) {
    let before = FRAMES_DRAWN.load(Ordering::SeqCst);
    wait_until("the editor is drawn", || {
        plugin.idle();
        FRAMES_DRAWN.load(Ordering::SeqCst) > before + 2
    });
}

/// The hosts check the thread of each call, and on Windows that it comes from no frame.
#[test]
#[cfg_attr(windows, ignore = "it needs OpenGL")]
fn a_gesture_a_changed_field_and_a_new_size_reach_the_host_after_the_frame() {
    isolated(|| {
        with_parent(|parent| {
            for format in FORMATS {
                let (mut plugin, input) = (open(format).unwrap(), bass(0.01, 48_000, 2));
                let number = plugin.params()[Id::Output.index()].number;
                let mut processor = plugin.activate(Setup::default()).unwrap();
                assert!(plugin.open_editor(parent));
                draw_some_frames(&mut *plugin);
                assert!(!plugin.take_dirty_notice(), "{format:?}");

                ACT.store(true, Ordering::SeqCst);
                let mut edits = Vec::new();
                wait_until("the gesture has ended and the size is asked for", || {
                    Take::of(&input).through(&mut *processor);
                    edits.extend(plugin.take_edits());
                    edits.contains(&Edit::End(number)) && plugin.requested_size() == Some([400, 250])
                });
                assert_eq!(edits, [Edit::Begin(number), Edit::Set(number, 0.25), Edit::End(number)], "{format:?}");
                assert!(plugin.take_dirty_notice(), "{format:?}");
                plugin.close_editor();
            }
        });
    });
}

#[test]
#[cfg_attr(windows, ignore = "it needs OpenGL")]
fn an_editor_that_panics_leaves_the_sound_alone_and_opens_again() {
    isolated(|| {
        with_parent(|parent| {
            let (input, places) =
                (bass(0.01, 48_000, 2), [Place::NewApp, Place::BuildApp, Place::Frame, Place::DropApp]);
            for format in FORMATS {
                let mut plugin = open(format).unwrap();
                let mut processor = plugin.activate(Setup::default()).unwrap();
                for place in places {
                    PANICS.store(0, Ordering::SeqCst);
                    panic_in(Some(place));
                    assert!(plugin.open_editor(parent), "{format:?}, {place:?}");
                    wait_until("it has panicked", || {
                        plugin.idle();
                        place == Place::DropApp || PANICS.load(Ordering::SeqCst) > 0
                    });
                    plugin.close_editor();
                    assert_eq!(PANICS.load(Ordering::SeqCst), 1, "{format:?}, {place:?}");
                    assert_same(&Take::of(&input).through(&mut *processor), &halved(&input), format_args!("{place:?}"));
                }
                panic_in(None);
                assert!(plugin.open_editor(parent), "{format:?}");
                draw_some_frames(&mut *plugin);
                plugin.close_editor();
            }
        });
    });
}
