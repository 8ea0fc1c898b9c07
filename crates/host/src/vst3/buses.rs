//! Checks a host's audio pointers, which the framework would follow blindly.

use std::cell::Cell;
use std::ptr::null_mut;

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{AudioBusBuffers, AudioBusBuffers__type0};

/// Where the left and the right channel start. A mono bus has its one channel twice.
#[derive(Clone, Copy)]
pub struct Channels([*mut f32; 2]);

impl Channels {
    /// The bus at `index`, unless the host left it out or any part of it is null.
    ///
    /// # Safety
    /// `buses` is null or leads to `count` buses, each with as many pointers as it says.
    pub unsafe fn of(buses: *const AudioBusBuffers, count: i32, index: i32) -> Option<Self> {
        if buses.is_null() || index >= count {
            return None;
        }
        // SAFETY: the caller's promise; only 32-bit processing is ever agreed to.
        let channels = unsafe {
            let bus = &*buses.add(index as usize);
            let pointers = bus.__field0.channelBuffers32;
            if pointers.is_null() || bus.numChannels < 1 {
                return None;
            }
            [*pointers, *pointers.add(usize::from(bus.numChannels > 1))]
        };
        (!channels.contains(&null_mut())).then_some(Self(channels))
    }

    pub fn both(samples: &[Cell<f32>]) -> Self {
        Self([samples.as_ptr().cast_mut().cast(); 2])
    }

    pub fn is_mono(self) -> bool {
        self.0[0] == self.0[1]
    }

    pub fn skipping(self, frames: i32) -> Self {
        Self(self.0.map(|channel| channel.wrapping_add(frames as usize)))
    }

    /// A bus of `width` channels that points into `self`.
    pub fn bus(&mut self, width: i32) -> AudioBusBuffers {
        let pointers = AudioBusBuffers__type0 { channelBuffers32: self.0.as_mut_ptr() };
        AudioBusBuffers { numChannels: width, silenceFlags: 0, __field0: pointers }
    }
}
