//! The same as an LV2, in just enough of a host.
#![expect(unsafe_code, reason = "LV2 is a C interface")]

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};

use fundament_host::exported::{Descriptor, descriptor};
use fundament_host::lock;
use fundament_tests::{Audio, Note};
use lv2_sys::{LV2_Feature, LV2_Handle, LV2_URID_Map};

use super::audio::{CHORD, Log, halved, repeated_late};
use super::product::{NOTES, Place, Probe, panic_in};
use crate::isolation::isolated;
use crate::signals::{assert_same, bass};

const MIDI_EVENT: u32 = 1;
/// After two inputs, two outputs and the side-chain.
const EVENTS_PORT: u32 = 6;

unsafe extern "C" fn map(_: *mut c_void, uri: *const c_char) -> u32 {
    // SAFETY: the plugin passes a C string.
    if unsafe { CStr::from_ptr(uri) } == c"http://lv2plug.in/ns/ext/midi#MidiEvent" { MIDI_EVENT } else { 2 }
}

struct Lv2(&'static Descriptor, LV2_Handle);

impl Lv2 {
    fn open() -> Option<Self> {
        let mut mapper = LV2_URID_Map { handle: null_mut(), map: Some(map) };
        let feature =
            LV2_Feature { URI: c"http://lv2plug.in/ns/ext/urid#map".as_ptr(), data: (&raw mut mapper).cast() };
        // SAFETY: the list of features ends in null, and the plugin maps its URIs at once.
        unsafe {
            let plugin = descriptor::<Probe>(0).as_ref()?;
            let handle = plugin.instantiate?(plugin, 48_000.0, c"".as_ptr(), [&raw const feature, null()].as_ptr());
            (!handle.is_null()).then(|| {
                plugin.activate.unwrap()(handle);
                Self(plugin, handle)
            })
        }
    }

    /// One block, in place.
    fn run(&self, input: &Audio, notes: &[Note]) -> Audio {
        // An atom's size and type, and a sequence's unit. Then each event has its frame, an atom and its padded bytes.
        let mut sequence = vec![8 + 24 * notes.len() as u64, 0];
        for note in notes {
            let message = [0x99, note.key, (127.0 * note.velocity).round() as u8, 0, 0, 0, 0, 0];
            sequence.extend([note.frame as u64, u64::from(MIDI_EVENT) << 32 | 3, u64::from_le_bytes(message)]);
        }
        let (mut audio, connect) = (input.clone(), self.0.connect_port.unwrap());
        // SAFETY: each buffer outlives the block, and each is connected anew before the next.
        unsafe {
            (0..4).for_each(|port| connect(self.1, port, audio[port as usize % 2].as_mut_ptr().cast()));
            connect(self.1, EVENTS_PORT, sequence.as_mut_ptr().cast());
            self.0.run.unwrap()(self.1, input[0].len() as u32);
        }
        audio
    }
}

impl Drop for Lv2 {
    fn drop(&mut self) {
        // SAFETY: this is the last call.
        unsafe { self.0.cleanup.unwrap()(self.1) };
    }
}

#[test]
fn notes_arrive_whole_and_subnormal_numbers_are_flushed() {
    isolated(|| {
        let (plugin, note_off) = (Lv2::open().unwrap(), Note { frame: 2399, key: 60, velocity: 0.0 });
        let output = plugin.run(&vec![vec![f32::MIN_POSITIVE; 2400]; 2], &[&CHORD[..], &[note_off]].concat());
        assert_eq!(*lock(&NOTES), CHORD);
        assert!(output.iter().flatten().all(|sample| sample.to_bits() == 0));
    });
}

#[test]
fn after_a_panic_the_input_passes_in_time() {
    isolated(|| {
        let (log, input) = (Log::start(), bass(0.1, 48_000, 2));
        let plugin = Lv2::open().unwrap();
        assert_same(&plugin.run(&input, &[]), &halved(&input), "before");
        panic_in(Some(Place::Process));
        assert_same(&plugin.run(&input, &[]), &repeated_late(&input), "after");
        log.assert_panics(1);

        panic_in(Some(Place::Drop));
        drop(plugin);
        panic_in(Some(Place::Start));
        assert_same(&Lv2::open().unwrap().run(&input, &[]), &input, "without an engine");
        panic_in(Some(Place::Default));
        assert!(Lv2::open().is_none());
    });
}
