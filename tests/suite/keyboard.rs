//! Who gets the keys: the host, unless a value is being typed in the editor.

use fundament_tests::{Edit, Setup, Take};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{ChangeWindowAttributesAux, ConnectionExt, EventMask, InputFocus};

use crate::isolation::isolated;
use crate::screen::{Screen, xdotool};
use crate::signals::bass;
use crate::subjects::{FUNDAMENT, bundles_of, wait_until};

/// In a window of the default size.
const CLICK_THE_TITLE: &str = "mousemove 80 23 click 1";
const CLICK_THE_AMOUNTS_VALUE: &str = "mousemove 250 690 click 1";
const DRAG_THE_AMOUNT: &str = "mousemove 250 640 mousedown 1 sleep 0.2 mousemove 250 620 sleep 0.2 mouseup 1";

#[test]
fn the_host_keeps_the_space_bar_and_a_typed_value_reaches_it_as_one_gesture() {
    isolated(|| {
        let screen = Screen::start(&[]);
        let (parent, host) = (screen.parent(0), x11rb::connect(None).unwrap().0);
        let keys = ChangeWindowAttributesAux::new().event_mask(EventMask::KEY_PRESS);
        host.change_window_attributes(parent, &keys).unwrap().check().unwrap();
        host.set_input_focus(InputFocus::PARENT, parent, x11rb::CURRENT_TIME).unwrap().check().unwrap();
        let focus = || host.get_input_focus().unwrap().reply().unwrap().focus;
        let keys_received = || {
            // A reply comes after every event that was sent before it.
            focus();
            std::iter::from_fn(|| host.poll_for_event().unwrap())
                .filter(|event| matches!(event, Event::KeyPress(_)))
                .count()
        };
        let host_gets_the_space_bar = || {
            xdotool("key space");
            keys_received() == 1
        };

        for bundle in bundles_of(&FUNDAMENT) {
            let mut plugin = bundle.open("");
            let mut processor = plugin.activate(Setup::default()).unwrap();
            assert!(plugin.open_editor(parent));
            wait_until("the editor is drawn", || {
                plugin.idle();
                screen.picture_size(parent).is_some()
            });
            let editor = screen.child(parent).unwrap();

            xdotool(CLICK_THE_TITLE);
            wait_until("the focus has come back after a click", || focus() == parent);
            wait_until("the space bar reaches the host", host_gets_the_space_bar);

            xdotool(CLICK_THE_AMOUNTS_VALUE);
            wait_until("the field has the keys", || {
                let events = host.get_window_attributes(editor).unwrap().reply().unwrap().all_event_masks;
                events.contains(EventMask::KEY_PRESS) && focus() == editor
            });
            xdotool("key 9 0 space Return");
            let (amount, mut edits) = (FUNDAMENT.param("amount"), Vec::new());
            let (number, input) = (plugin.number(amount), bass(0.01, 48_000, 2));
            wait_until("the gesture has ended", || {
                Take::of(&input).through(&mut *processor);
                edits.extend(plugin.take_edits());
                edits.contains(&Edit::End(number))
            });
            assert_eq!(
                edits,
                [Edit::Begin(number), Edit::Set(number, amount.normalize(90.0)), Edit::End(number)],
                "{bundle}"
            );
            assert_eq!(keys_received(), 0, "{bundle}");

            wait_until("the space bar reaches the host again", host_gets_the_space_bar);

            xdotool(DRAG_THE_AMOUNT);
            wait_until("the drag has ended", || {
                Take::of(&input).through(&mut *processor);
                plugin.take_edits().contains(&Edit::End(number))
            });
            assert!(plugin.position(number) > amount.normalize(90.0), "{bundle}");
            wait_until("the space bar reaches the host after a drag", host_gets_the_space_bar);
            plugin.close_editor();
            wait_until("the editor has gone", || screen.child(parent).is_none());
        }
    });
}
