//! The audio thread's side.

use std::sync::atomic::Ordering;

use fundament_signal::timeline::Timeline;
use vst3::Steinberg::Vst::IProcessContextRequirements_::Flags_::{
    kNeedBarPositionMusic, kNeedCycleMusic, kNeedProjectTimeMusic, kNeedTempo, kNeedTimeSignature, kNeedTransportState,
};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::audio::{Audio, SLICE_FRAMES};
use super::automation::Automation;
use super::component::Component;
use super::notes::notes;
use super::values::{answer, guarded, verdict};
use crate::Product;
use crate::realtime::without_allocating;
use crate::unwind::lock;

fn is_offline(mode: int32) -> bool {
    mode == ProcessModes_::kOffline as int32
}

impl<T: Product> Component<T> {
    /// Cuts a block wherever a value moves or a note starts.
    ///
    /// # Safety
    /// `data` is what the host passed to `process`.
    unsafe fn play(&self, audio: &mut Audio<T>, data: &ProcessData) {
        // Some hosts say so only in the setup, and others only with each block.
        self.params.set_offline(is_offline(data.processMode) || self.is_set_up_offline.load(Ordering::Relaxed));
        if self.wants_reset.swap(false, Ordering::Relaxed) {
            audio.instance.reset();
        }
        let has_sidechain = self.sidechain_is_active.load(Ordering::Relaxed);
        let (sample_rate_hz, length) = (self.sample_rate_hz.load(Ordering::Relaxed).into(), data.numSamples.max(0));
        let is_ardour = self.host_is_ardour.load(Ordering::Relaxed);
        // SAFETY: the caller's promise.
        unsafe {
            let timeline = data
                .processContext
                .as_ref()
                .map_or_else(Timeline::default, |context| audio.song.read(context, length, sample_rate_hz, is_ardour));
            let changes = data.inputParameterChanges;
            let mut automation =
                Automation::read(changes, &audio.instance, audio.frames_played, &self.recently_automated);
            let mut apply_through =
                |frame, audio: &mut Audio<T>| automation.as_mut()?.apply_through(frame, &mut audio.instance);
            let (mut notes, mut start) = (notes(data.inputEvents).peekable(), 0);
            while audio.width > 0 && start < length {
                let next_move = apply_through(start, audio);
                // A note that lies past the end starts with the last frame.
                let due = |(frame, _): &(i32, _)| (*frame).min(length - 1);
                while let Some((_, note)) = notes.next_if(|note| due(note) <= start) {
                    audio.instance.note_on(note);
                }
                let events = next_move.into_iter().chain(notes.peek().map(due));
                let end = events.fold(length.min(start.saturating_add(SLICE_FRAMES as i32)), i32::min);
                // Ardour gives the position of the plugin's output, which trails that of its input by the latency.
                let lead_frames =
                    f64::from(start) + f64::from(if is_ardour { self.params.latency_frames() } else { 0 });
                let timeline = timeline.after(lead_frames / sample_rate_hz);
                audio.play(data, start as usize..end as usize, has_sidechain, timeline);
                start = end;
            }
            // A block without frames carries values too, and a point can lie past the end.
            apply_through(i32::MAX, audio);
            audio.frames_played += length as u64;
            if automation.is_some() && self.outbox.latency.is_news::<T>(&self.params) {
                self.courier.wake();
            }
        }
    }
}

impl<T: Product> IAudioProcessorTrait for Component<T> {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        if inputs.is_null() || outputs.is_null() || input_count < 0 || output_count < 0 {
            return kResultFalse;
        }
        // SAFETY: the host passes as many of each as it says.
        let [inputs, outputs] = [(inputs, input_count), (outputs, output_count)]
            .map(|(first, count)| unsafe { std::slice::from_raw_parts(first, count as usize) });
        let mut buses = lock(&self.buses);
        verdict(buses.arranged(inputs, outputs).map(|arranged| *buses = arranged).is_some())
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: int32,
        speakers: *mut SpeakerArrangement,
    ) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(speakers, self.buses().speakers(direction, index)) }
    }

    unsafe fn canProcessSampleSize(&self, size: int32) -> tresult {
        verdict(size == SymbolicSampleSizes_::kSample32 as int32)
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        self.outbox.latency.read::<T>(&self.params)
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host passes a valid setup or null.
        unsafe {
            let setup = setup.as_ref().filter(|setup| self.canProcessSampleSize(setup.symbolicSampleSize) == kResultOk);
            let Some(setup) = setup else { return kInvalidArgument };
            self.sample_rate_hz.store(setup.sampleRate as f32, Ordering::Relaxed);
            self.is_set_up_offline.store(is_offline(setup.processMode), Ordering::Relaxed);
            self.outbox.latency.set_up(setup.sampleRate as f32);
        }
        kResultOk
    }

    unsafe fn setProcessing(&self, state: TBool) -> tresult {
        self.wants_reset.fetch_or(state != 0, Ordering::Relaxed);
        kResultOk
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host passes a block that is valid during this call, or null.
        let Some(data) = (unsafe { data.as_ref() }) else { return kInvalidArgument };
        // It is taken only if the host activates the plugin while it has it play.
        let Ok(mut audio) = self.audio.try_lock() else { return kResultFalse };
        guarded(|| {
            // SAFETY: as above.
            without_allocating(|| unsafe { self.play(&mut audio, data) });
            kResultOk
        })
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        self.params.tail_frames()
    }
}

impl<T: Product> IProcessContextRequirementsTrait for Component<T> {
    unsafe fn getProcessContextRequirements(&self) -> uint32 {
        (kNeedProjectTimeMusic
            | kNeedBarPositionMusic
            | kNeedCycleMusic
            | kNeedTempo
            | kNeedTimeSignature
            | kNeedTransportState) as _
    }
}
