//! Stands between the host and the framework's plugin. Most calls pass straight through.

use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use fundament_dsp::params::ParamId;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Class;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;

use super::arrangements::Arrangements;
use super::automation::Automation;
use super::buses::Channels;
use super::notes::note_frames;
use super::relay::Relay;
use super::song::{advanced, is_timed_by_output};
use super::worker::Worker;
use crate::params::Kind;
use crate::plugin::{Hosted, Insides, take_newest};
use crate::{Params, Product};

/// The framework is set up for blocks of this length and given no longer ones, whatever the host announces or sends.
const SLICE_FRAMES: i32 = 2048;
const SIDECHAIN_BUS: i32 = 1;
const AUDIO: MediaType = MediaTypes_::kAudio as _;

pub struct Guard<T: Product> {
    /// First, so that it is dropped first.
    _worker: Worker<T>,
    inner: Wrapper<Hosted<T>>,
    params: Arc<Params<T::Id>>,
    /// The host's number for each row of the table.
    host_ids: Vec<ParamID>,
    relay: Arc<Relay>,
    arrangements: Arrangements,
    host_is_timed_by_output: AtomicBool,
    sidechain_active: AtomicBool,
    /// Whether anything has needed the side-chain since the plugin was activated.
    sidechain_needed: AtomicBool,
    /// The channels in each bus, or zero while the plugin is not active.
    width: AtomicI32,
    /// Stands in for an input that the host left out. It is only read, but through a `*mut`.
    silence: Vec<Cell<f32>>,
}

impl<T: Product> Class for Guard<T> {
    type Interfaces = (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements, IUnitInfo);
}

impl<T: Product> Guard<T> {
    pub fn new() -> Option<Self> {
        let inner = Wrapper::new();
        let Insides { params, relay, executor } = take_newest::<T>()?;
        let host_id = |index| {
            // SAFETY: the info is plain data, and the index is in range.
            unsafe {
                let mut info: ParameterInfo = std::mem::zeroed();
                inner.getParameterInfo(index as i32, &mut info);
                info.id
            }
        };
        Some(Self {
            _worker: Worker(executor),
            params: params.upgrade()?,
            host_ids: (0..T::Id::ALL.len()).map(host_id).collect(),
            inner,
            relay,
            arrangements: Arrangements::default(),
            host_is_timed_by_output: AtomicBool::new(false),
            sidechain_active: AtomicBool::new(true),
            sidechain_needed: AtomicBool::new(false),
            width: AtomicI32::new(0),
            silence: vec![Cell::new(0.0); SLICE_FRAMES as usize],
        })
    }

    /// After a change between mono and stereo, some hosts leave stale pointers in a side-chain that is not
    /// connected. They cannot be told from good ones, so they are followed only once the sound or the editor has
    /// needed the side-chain.
    fn reads_sidechain(&self) -> bool {
        let is_needed = T::HAS_TRIGGER_INPUTS && (self.params.editor_is_open() || T::uses_sidechain(&self.params));
        (self.sidechain_needed.fetch_or(is_needed, Ordering::Relaxed) || is_needed)
            && self.sidechain_active.load(Ordering::Relaxed)
    }

    /// Has the framework process `frames` frames from `start` on, with buses that are whole and of the agreed width.
    ///
    /// # Safety
    /// `data` is what the host passed to `process`, and has that many frames.
    unsafe fn process_slice(
        &self,
        data: &ProcessData,
        start: i32,
        frames: i32,
        width: i32,
        starts_note: bool,
    ) -> tresult {
        // SAFETY: the caller's promise. All that is handed on points into the host's block or into locals.
        unsafe {
            let bus = |buses, count, index| Channels::of(buses, count, index).map(|bus| bus.skipping(start));
            let Some(mut output) = bus(data.outputs, data.numOutputs, 0) else { return kResultOk };
            if width > 1 && output.is_mono() {
                return kInvalidArgument;
            }
            let silence = Channels::both(&self.silence);
            let mut input = bus(data.inputs, data.numInputs, 0).unwrap_or(silence);
            let sidechain = self.reads_sidechain().then(|| bus(data.inputs, data.numInputs, SIDECHAIN_BUS));
            self.relay.describe_slice(sidechain.flatten().is_some(), starts_note);
            let mut sidechain = sidechain.flatten().unwrap_or(silence);
            let mut inputs = [input.bus(width), sidechain.bus(width)];
            let is_behind = self.host_is_timed_by_output.load(Ordering::Relaxed);
            let lead_frames = i64::from(start) + i64::from(if is_behind { self.params.latency_frames() } else { 0 });
            let mut context = data.processContext.as_ref().map(|context| advanced(*context, lead_frames));
            self.inner.process(&mut ProcessData {
                numSamples: frames,
                numInputs: 2,
                numOutputs: 1,
                inputs: inputs.as_mut_ptr(),
                outputs: &mut output.bus(width),
                inputParameterChanges: null_mut(),
                inputEvents: null_mut(),
                processContext: context.as_mut().map_or(null_mut(), |context| context),
                ..*data
            })
        }
    }
}

/// Implements methods of an interface by calling the framework's.
macro_rules! forward {
    ($interface:ident: $(fn $method:ident($($argument:ident: $type:ty),*) -> $result:ty;)+) => {$(
        unsafe fn $method(&self, $($argument: $type),*) -> $result {
            // SAFETY: the host's own arguments, under the same contract.
            unsafe { $interface::$method(&self.inner, $($argument),*) }
        }
    )+};
}

impl<T: Product> IPluginBaseTrait for Guard<T> {
    forward! { IPluginBaseTrait:
        fn terminate() -> tresult;
    }

    unsafe fn initialize(&self, host: *mut FUnknown) -> tresult {
        // SAFETY: the host's own argument.
        unsafe {
            self.host_is_timed_by_output.store(is_timed_by_output(host), Ordering::Relaxed);
            self.inner.initialize(host)
        }
    }
}

impl<T: Product> IComponentTrait for Guard<T> {
    forward! { IComponentTrait:
        fn getControllerClassId(class: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getBusCount(media: MediaType, direction: BusDirection) -> int32;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        fn setState(state: *mut IBStream) -> tresult;
        fn getState(state: *mut IBStream) -> tresult;
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        info: *mut BusInfo,
    ) -> tresult {
        // SAFETY: the host's own arguments, and the framework has filled `info` when it says so.
        unsafe {
            let result = self.inner.getBusInfo(media, direction, index, info);
            if result == kResultOk
                && media == AUDIO
                && let Some(speakers) = self.arrangements.of(direction, index)
            {
                (*info).channelCount = speakers.count_ones() as i32;
            }
            result
        }
    }

    unsafe fn activateBus(&self, media: MediaType, direction: BusDirection, index: int32, state: TBool) -> tresult {
        if (media, direction, index) == (AUDIO, BusDirections_::kInput as _, SIDECHAIN_BUS) {
            self.sidechain_active.store(state != 0, Ordering::Relaxed);
        }
        // SAFETY: the host's own arguments.
        unsafe { self.inner.activateBus(media, direction, index, state) }
    }

    unsafe fn setActive(&self, state: TBool) -> tresult {
        let mut arrangement = 0;
        // SAFETY: there is room for the answer.
        let result = unsafe {
            self.inner.getBusArrangement(BusDirections_::kOutput as _, 0, &mut arrangement);
            self.inner.setActive(state)
        };
        self.sidechain_needed.store(false, Ordering::Relaxed);
        let is_active = state != 0 && result == kResultOk;
        self.width.store(if is_active { arrangement.count_ones() as i32 } else { 0 }, Ordering::Release);
        result
    }
}

impl<T: Product> IAudioProcessorTrait for Guard<T> {
    forward! { IAudioProcessorTrait:
        fn canProcessSampleSize(size: int32) -> tresult;
        fn getLatencySamples() -> uint32;
        fn setProcessing(state: TBool) -> tresult;
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: int32,
        speakers: *mut SpeakerArrangement,
    ) -> tresult {
        // SAFETY: the host's own arguments, and the framework refuses a null pointer.
        unsafe {
            let result = self.inner.getBusArrangement(direction, index, speakers);
            if let Some(accepted) = self.arrangements.of(direction, index).filter(|_| result == kResultOk) {
                *speakers = accepted;
            }
            result
        }
    }

    /// Only the main buses decide: a side-chain of any width will do, and so will none.
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        let bus_count = 1 + i32::from(T::HAS_TRIGGER_INPUTS);
        if inputs.is_null() || !(1..=bus_count).contains(&input_count) {
            return kResultFalse;
        }
        // SAFETY: there is at least one input, and the copy has as many as the framework is told. It accepts only
        // a single output.
        unsafe {
            let result = self.inner.setBusArrangements([*inputs; 2].as_mut_ptr(), bus_count, outputs, output_count);
            if result == kResultOk {
                self.arrangements.accept(std::slice::from_raw_parts(inputs, input_count as usize), &[*outputs]);
            }
            result
        }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host passes a valid setup or null.
        unsafe {
            match setup.as_ref() {
                Some(setup) if self.inner.canProcessSampleSize(setup.symbolicSampleSize) == kResultOk => {
                    self.inner.setupProcessing(&mut ProcessSetup { maxSamplesPerBlock: SLICE_FRAMES, ..*setup })
                }
                _ => kInvalidArgument,
            }
        }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host passes a block that is valid during this call, or null.
        unsafe {
            let Some(data) = data.as_ref() else { return kInvalidArgument };
            let mut automation = Automation::read(data.inputParameterChanges, &self.host_ids);
            let mut apply_through = |frame| automation.as_mut()?.apply_through(frame, &self.params);
            let mut notes = note_frames(data.inputEvents).peekable();
            let (mut start, mut result) = (0, kResultOk);
            let width = self.width.load(Ordering::Acquire);
            while width > 0 && start < data.numSamples && result == kResultOk {
                let starts_note = std::iter::from_fn(|| notes.next_if(|frame| *frame <= start)).count() > 0;
                let end = apply_through(start).into_iter().chain(notes.peek().copied()).fold(data.numSamples, i32::min);
                let frames = SLICE_FRAMES.min(end - start);
                result = self.process_slice(data, start, frames, width, starts_note);
                start += frames;
            }
            // A block without frames carries values too, and a point can lie past the end.
            apply_through(i32::MAX);
            result
        }
    }

    /// Hosts ask before the first block, when the framework would still say zero.
    unsafe fn getTailSamples(&self) -> uint32 {
        self.params.tail_frames()
    }
}

impl<T: Product> IEditControllerTrait for Guard<T> {
    forward! { IEditControllerTrait:
        fn setComponentState(state: *mut IBStream) -> tresult;
        fn setState(state: *mut IBStream) -> tresult;
        fn getState(state: *mut IBStream) -> tresult;
        fn getParameterCount() -> int32;
        fn getParamStringByValue(id: ParamID, position: ParamValue, text: *mut String128) -> tresult;
        fn getParamValueByString(id: ParamID, text: *mut TChar, position: *mut ParamValue) -> tresult;
        fn normalizedParamToPlain(id: ParamID, position: ParamValue) -> ParamValue;
        fn plainParamToNormalized(id: ParamID, plain: ParamValue) -> ParamValue;
        fn getParamNormalized(id: ParamID) -> ParamValue;
        fn setParamNormalized(id: ParamID, position: ParamValue) -> tresult;
        fn setComponentHandler(handler: *mut IComponentHandler) -> tresult;
        fn createView(name: FIDString) -> *mut IPlugView;
    }

    /// The framework panics on the index just past the last.
    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        let Some(id) = T::Id::ALL.get(index as usize) else { return kInvalidArgument };
        // SAFETY: the host's own arguments, and the framework has filled `info` when it says so.
        unsafe {
            let result = self.inner.getParameterInfo(index, info);
            if result == kResultOk && Kind::of(id.param()).is_list() {
                (*info).flags |= ParameterInfo_::ParameterFlags_::kIsList;
            }
            result
        }
    }
}

impl<T: Product> IProcessContextRequirementsTrait for Guard<T> {
    forward! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> uint32;
    }
}

impl<T: Product> IUnitInfoTrait for Guard<T> {
    forward! { IUnitInfoTrait:
        fn getUnitCount() -> int32;
        fn getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult;
        fn getProgramListCount() -> int32;
        fn getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult;
        fn getProgramName(list: ProgramListID, index: int32, name: *mut String128) -> tresult;
        fn getProgramInfo(list: ProgramListID, index: int32, attribute: Vst::CString, value: *mut String128) -> tresult;
        fn hasProgramPitchNames(list: ProgramListID, index: int32) -> tresult;
        fn getProgramPitchName(list: ProgramListID, index: int32, pitch: int16, name: *mut String128) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn getUnitByBus(media: MediaType, direction: BusDirection, bus: int32, channel: int32, unit: *mut UnitID) -> tresult;
        fn setUnitProgramData(list: int32, index: int32, data: *mut IBStream) -> tresult;
    }
}
