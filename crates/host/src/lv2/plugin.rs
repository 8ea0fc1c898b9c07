//! What a host calls. Each `handle` is one that [`instantiate`] returned, and that the host has not cleaned up.

use std::ffi::{CStr, c_char, c_void};
use std::ops::Range;
use std::ptr::{null, null_mut};

use fundament_params::{MAX_PARAMS, ParamId};
use fundament_signal::stream::Layout;
pub use lv2_sys::LV2_Descriptor as Descriptor;
use lv2_sys::{LV2_Atom, LV2_Feature, LV2_Handle, LV2_URID_Map};
use nice_plug::wrapper::setup_logger;

use super::events::{Vocabulary, events};
use super::ports::{Port, from_port, ports};
use super::song::Song;
use crate::clap_plugin::Hosted;
use crate::unwind::survive;
use crate::{Instance, Product, without_allocating};

const SLICE_FRAMES: usize = 512;
const URID_MAP: &CStr = c"http://lv2plug.in/ns/ext/urid#map";
/// Only Ardour offers this.
const ARDOURS_OWN: &CStr = c"http://ardour.org/lv2/bankpatch#notify";

/// What a library's `lv2_descriptor` returns.
pub fn descriptor<T: Product>(index: u32) -> *const Descriptor {
    let descriptor: &'static Descriptor = &const {
        Descriptor {
            URI: T::IDENTITY.lv2_uri.as_ptr(),
            instantiate: Some(instantiate::<T>),
            connect_port: Some(connect::<T>),
            activate: Some(activate::<T>),
            run: Some(run::<T>),
            deactivate: None,
            cleanup: Some(cleanup::<T>),
            extension_data: Some(no_extension),
        }
    };
    if index == 0 { descriptor } else { null() }
}

/// Any of the pointers may be null, and any audio buffer may be the same as another.
struct Plugin<T: Product> {
    instance: Instance<T>,
    sample_rate_hz: f64,
    vocabulary: Vocabulary,
    song: Song,
    host_is_ardour: bool,
    /// Left and right, and then the side-chain's.
    inputs: [*const f32; 4],
    outputs: [*mut f32; 2],
    events: *const LV2_Atom,
    latency: *mut f32,
    enabled: *const f32,
    /// Each with the bits of the value that it last had.
    controls: [(*const f32, Option<u32>); MAX_PARAMS],
    copies: [[f32; SLICE_FRAMES]; 4],
}

impl<T: Product> Plugin<T> {
    /// # Safety
    /// The ports are connected as LV2 demands, to buffers of this length.
    unsafe fn run(&mut self, length: usize) {
        for (id, (port, last)) in T::Id::ALL.iter().zip(&mut self.controls) {
            // SAFETY: the caller's promise.
            let [value, enabled] = [*port, self.enabled].map(|port| unsafe { port.as_ref() }.copied());
            let value = if id.param().id == "bypass" && enabled.is_some_and(|enabled| enabled <= 0.0) {
                Some(1.0)
            } else {
                value
            };
            if let Some(value) = value.filter(|value| last.replace(value.to_bits()) != Some(value.to_bits())) {
                self.instance.automate(*id, id.param().normalize(from_port(id.param(), value)));
            }
        }
        // SAFETY: the caller's promise. An atom's body follows it, and is as long as it says.
        unsafe {
            let sequence = self
                .events
                .as_ref()
                .map_or(&[][..], |atom| std::slice::from_raw_parts(self.events.add(1).cast(), atom.size as usize));
            let mut start = 0;
            for (frame, atom) in events(sequence) {
                let frame = frame.min(length.saturating_sub(1));
                if frame > start {
                    self.play(start..frame);
                    start = frame;
                }
                if let Some(note) = self.vocabulary.note(atom) {
                    self.instance.note_on(note);
                }
                if let Some(position) = self.vocabulary.position(atom) {
                    self.song.update(position);
                }
            }
            self.play(start..length);
            if let Some(latency) = self.latency.as_mut() {
                *latency = self.instance.params.latency_frames() as f32;
            }
        }
    }

    /// Hosts run a block of no frames to read the latency, so even that reaches the engine.
    ///
    /// # Safety
    /// As for [`Self::run`].
    unsafe fn play(&mut self, frames: Range<usize>) {
        for start in (frames.start..frames.end.max(frames.start + 1)).step_by(SLICE_FRAMES) {
            let length = SLICE_FRAMES.min(frames.end - start);
            let mut copies = self.copies.each_mut().map(|copy| &mut copy[..length]);
            for (input, copy) in self.inputs.iter().zip(&mut copies) {
                if input.is_null() {
                    copy.fill(0.0)
                } else {
                    // SAFETY: the caller's promise.
                    unsafe { input.add(start).copy_to(copy.as_mut_ptr(), length) }
                }
            }
            let [left, right, key_left, key_right] = copies;
            let (mut main, sidechain) = ([left, right], [&*key_left, &*key_right]);
            // Ardour gives the position of the plugin's output, which trails that of its input by the latency.
            let lead_frames = if self.host_is_ardour { self.instance.params.latency_frames() } else { 0 };
            let timeline = self.song.timeline().after(f64::from(lead_frames) / self.sample_rate_hz);
            self.instance.process(&mut main, &sidechain, timeline);
            self.song.advance(length);
            for (output, samples) in self.outputs.iter().zip(main).filter(|(output, _)| !output.is_null()) {
                // SAFETY: the caller's promise.
                unsafe { output.add(start).copy_from(samples.as_ptr(), length) };
            }
        }
    }
}

unsafe extern "C" fn instantiate<T: Product>(
    _: *const Descriptor,
    sample_rate_hz: f64,
    _bundle: *const c_char,
    features: *const *const LV2_Feature,
) -> LV2_Handle {
    // SAFETY: the list is null or ends in null, and each feature's data is of the type that its URI stands for.
    let (vocabulary, host_is_ardour) = unsafe {
        let all = (0..).map_while(|index| features.as_ref().and_then(|_| (*features.add(index)).as_ref()));
        let find = |uri: &CStr| all.clone().find(|feature| CStr::from_ptr(feature.URI) == uri);
        let map = find(URID_MAP).and_then(|feature| feature.data.cast::<LV2_URID_Map>().as_ref());
        let vocabulary = map.and_then(|host| host.map.map(|map| Vocabulary::new(|uri| map(host.handle, uri.as_ptr()))));
        (vocabulary.unwrap_or_default(), find(ARDOURS_OWN).is_some())
    };
    setup_logger::<Hosted<T>>();
    let Some(mut instance) = survive(Instance::<T>::default) else { return null_mut() };
    instance.params.set_sidechain_late(host_is_ardour);
    // At a rate that has no engine, the audio passes through.
    _ = instance.start(sample_rate_hz as f32, Layout::Stereo);
    let plugin = Plugin {
        instance,
        sample_rate_hz,
        vocabulary,
        song: Song::new(sample_rate_hz, host_is_ardour),
        host_is_ardour,
        inputs: [null(); 4],
        outputs: [null_mut(); 2],
        events: null(),
        latency: null_mut(),
        enabled: null(),
        controls: [(null(), None); MAX_PARAMS],
        copies: [[0.0; SLICE_FRAMES]; 4],
    };
    Box::into_raw(Box::new(plugin)).cast()
}

unsafe extern "C" fn connect<T: Product>(handle: LV2_Handle, index: u32, place: *mut c_void) {
    // SAFETY: see the top of the file.
    let plugin = unsafe { &mut *handle.cast::<Plugin<T>>() };
    match ports::<T>().nth(index as usize) {
        Some(Port::Input(channel)) => plugin.inputs[channel] = place.cast(),
        Some(Port::Sidechain(channel)) => plugin.inputs[2 + channel] = place.cast(),
        Some(Port::Output(channel)) => plugin.outputs[channel] = place.cast(),
        Some(Port::Events) => plugin.events = place.cast(),
        Some(Port::Latency) => plugin.latency = place.cast(),
        Some(Port::Control(id)) => plugin.controls[id.index()].0 = place.cast(),
        Some(Port::Enabled) => plugin.enabled = place.cast(),
        None => {}
    }
}

unsafe extern "C" fn activate<T: Product>(handle: LV2_Handle) {
    // SAFETY: see the top of the file.
    unsafe { &mut *handle.cast::<Plugin<T>>() }.instance.reset();
}

unsafe extern "C" fn run<T: Product>(handle: LV2_Handle, frames: u32) {
    // SAFETY: see the top of the file; the host has connected the ports.
    survive(|| without_allocating(|| unsafe { (*handle.cast::<Plugin<T>>()).run(frames as usize) }));
}

unsafe extern "C" fn cleanup<T: Product>(handle: LV2_Handle) {
    // SAFETY: this is the box that `instantiate` made, and the host's last call.
    drop(unsafe { Box::from_raw(handle.cast::<Plugin<T>>()) });
}

extern "C" fn no_extension(_uri: *const c_char) -> *const c_void {
    null()
}
