//! The speakers that the host has given each bus. The framework keeps only the main width.

use std::sync::{Mutex, MutexGuard, PoisonError};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{BusDirection, BusDirections_, SpeakerArrangement};

const SIDES: [BusDirection; 2] = [BusDirections_::kInput as _, BusDirections_::kOutput as _];

/// Hosts set and read these on the main thread only.
#[derive(Default)]
pub struct Arrangements(Mutex<[Vec<SpeakerArrangement>; 2]>);

impl Arrangements {
    pub fn accept(&self, inputs: &[SpeakerArrangement], outputs: &[SpeakerArrangement]) {
        *self.lock() = [inputs.to_vec(), outputs.to_vec()];
    }

    /// Nothing for a bus that the host has not arranged.
    pub fn of(&self, direction: BusDirection, index: i32) -> Option<SpeakerArrangement> {
        let side = SIDES.iter().position(|side| *side == direction)?;
        self.lock()[side].get(usize::try_from(index).ok()?).copied()
    }

    fn lock(&self) -> MutexGuard<'_, [Vec<SpeakerArrangement>; 2]> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
