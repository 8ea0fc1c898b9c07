//! A host's audio pointers, which may be missing, null, or the same for several channels.

use vst3::Steinberg::Vst::AudioBusBuffers;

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
        channels.iter().all(|channel| !channel.is_null()).then_some(Self(channels))
    }

    /// # Safety
    /// The block has this many frames from `start` on.
    pub unsafe fn read(self, start: usize, copies: &mut [&mut [f32]]) {
        for (channel, copy) in self.0.into_iter().zip(copies) {
            // SAFETY: the caller's promise.
            unsafe { channel.add(start).copy_to(copy.as_mut_ptr(), copy.len()) };
        }
    }

    /// # Safety
    /// As for [`Self::read`].
    pub unsafe fn write(self, start: usize, samples: &[&mut [f32]]) {
        for (channel, samples) in self.0.into_iter().zip(samples.iter().cycle()) {
            // SAFETY: the caller's promise.
            unsafe { channel.add(start).copy_from(samples.as_ptr(), samples.len()) };
        }
    }
}
