//! What only Windows asks of a library and of its editors.
#![expect(unsafe_code, reason = "the tests play the part of Windows")]

use std::ptr::null_mut;

use fundament_tests::Plugin;
use fundament_tests::clap::Clap;
use fundament_tests::win32::{parent, repaint_at_once};
use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, HWND, RECT, SetLastError};
use windows_sys::Win32::UI::HiDpi::GetDpiForWindow;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use crate::isolation::isolated;
use crate::subjects::{FUNDAMENT, Instance, bundles_of, wait_until};

/// Returns the editor's own window.
fn open(plugin: &mut Instance, parent: u32) -> HWND {
    assert!(plugin.open_editor(parent));
    plugin.idle();
    // SAFETY: the parent is alive.
    unsafe { GetWindow(parent as HWND, GW_CHILD) }
}

/// Windows has 1088 slots of thread-local storage, and each loading would take several.
#[test]
fn a_host_can_open_and_close_a_library_more_often_than_it_has_thread_local_slots() {
    isolated(|| {
        let [clap, _] = bundles_of(&FUNDAMENT);
        for _ in 0..1100 {
            assert_eq!(Clap::open(&clap.path()).id(), "fundament.bass");
        }
    });
}

#[test]
#[ignore = "it needs OpenGL"]
fn a_click_while_nothing_has_the_focus_does_no_harm_and_the_host_gets_the_keys() {
    isolated(|| {
        let (parent, on_the_title) = (parent(), 23 << 16 | 80);
        for bundle in bundles_of(&FUNDAMENT) {
            let mut plugin = bundle.open("");
            let editor = open(&mut plugin, parent);
            // SAFETY: the window is alive, and these messages carry no pointer.
            unsafe {
                SendMessageW(editor, WM_MOUSEMOVE, 0, on_the_title);
                SetFocus(null_mut());
                SetLastError(ERROR_ACCESS_DENIED);
                SendMessageW(editor, WM_LBUTTONDOWN, 0, on_the_title);
                SendMessageW(editor, WM_LBUTTONUP, 0, on_the_title);
                assert_eq!(GetFocus(), editor, "{bundle}");
                wait_until("the focus has gone to the host", || {
                    plugin.idle();
                    GetFocus() == parent as HWND
                });
            }
            plugin.close_editor();
        }
    });
}

/// No test can move a window to another monitor, so the editor is first made to believe that it is on a denser one.
#[test]
#[ignore = "it needs OpenGL"]
fn on_another_monitor_the_editor_takes_that_scale_and_the_host_knows() {
    isolated(|| {
        // SAFETY: it only sets a flag.
        unsafe { SetProcessDPIAware() };
        let parent = parent();
        for bundle in bundles_of(&FUNDAMENT) {
            let mut plugin = bundle.open("");
            let editor = open(&mut plugin, parent);
            let size = plugin.editor_size();
            let [right, bottom] = size.map(|side| 2 * side as i32);
            let doubled = RECT { left: 0, top: 0, right, bottom };
            // SAFETY: the window is alive.
            let dpi = 2 * unsafe { GetDpiForWindow(editor) } as usize;
            for (message, first, second, expected) in [
                (WM_DPICHANGED, dpi << 16 | dpi, (&raw const doubled) as isize, size.map(|side| 2 * side)),
                (WM_DPICHANGED_BEFOREPARENT, 0, 0, size),
            ] {
                // SAFETY: the window is alive, and so is the rectangle.
                unsafe { SendMessageW(editor, message, first, second) };
                assert_eq!(plugin.editor_size(), expected, "{bundle}");
                wait_until("the host knows", || {
                    plugin.idle();
                    plugin.requested_size() == Some(expected)
                });
                // A window that had only changed its size would not keep its scale in the next frame.
                repaint_at_once();
                assert_eq!(plugin.editor_size(), expected, "{bundle}");
            }
            plugin.close_editor();
        }
    });
}
