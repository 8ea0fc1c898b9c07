//! One instance, which is both the component and its controller: its life, its buses and its state.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use nice_plug::prelude::{AtomicF32, nice_error};
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use super::ardour::is_ardour;
use super::audio::Audio;
use super::automation::Recent;
use super::bell::Listening;
use super::buses::{AUDIO, Buses, INPUT, SIDECHAIN_BUS};
use super::outbox::{Courier, Outbox};
use super::values::{Stream, answer, guarded, verdict};
use crate::state::MAX_BYTES;
use crate::unwind::lock;
use crate::{Editor, Instance, Params, Product};

pub struct Component<T: Product> {
    /// First, so that its thread has ended before anything else goes.
    pub(super) courier: Courier,
    pub(super) params: Arc<Params<T::Id>>,
    pub(super) outbox: Arc<Outbox<T>>,
    pub(super) editor: Option<Editor>,
    /// The audio thread only ever tries this lock.
    pub(super) audio: Mutex<Audio<T>>,
    pub(super) buses: Mutex<Buses>,
    pub(super) recently_automated: Recent,
    pub(super) sample_rate_hz: AtomicF32,
    pub(super) sidechain_is_active: AtomicBool,
    pub(super) host_is_ardour: AtomicBool,
    pub(super) is_set_up_offline: AtomicBool,
    pub(super) wants_reset: AtomicBool,
    /// That of the factory's host, if it has one.
    run_loop: Option<ComPtr<IRunLoop>>,
    listening: Mutex<Option<Listening>>,
}

impl<T: Product> Class for Component<T> {
    type Interfaces = (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements, IUnitInfo);
}

impl<T: Product> Component<T> {
    pub fn new(run_loop: Option<ComPtr<IRunLoop>>) -> Self {
        let mut instance = Instance::<T>::default();
        let outbox = Arc::new(Outbox::new(Arc::clone(&instance.params)));
        Self {
            courier: Courier::start(Arc::clone(&outbox)),
            params: Arc::clone(&instance.params),
            outbox,
            editor: instance.editor(),
            audio: Mutex::new(Audio::new(instance)),
            buses: Mutex::new(Buses::stereo(T::HAS_TRIGGER_INPUTS)),
            recently_automated: Recent::new(),
            sample_rate_hz: AtomicF32::new(0.0),
            sidechain_is_active: AtomicBool::new(false),
            host_is_ardour: AtomicBool::new(false),
            is_set_up_offline: AtomicBool::new(false),
            wants_reset: AtomicBool::new(false),
            run_loop,
            listening: Mutex::default(),
        }
    }

    /// Call after a change of value. Some hosts make those on the audio thread.
    pub(super) fn report_latency(&self) {
        if self.outbox.latency.is_news::<T>(&self.params) {
            if self.outbox.is_on_ui_thread() { self.outbox.deliver() } else { self.courier.wake() }
        }
    }

    pub(super) fn buses(&self) -> Buses {
        *lock(&self.buses)
    }
}

impl<T: Product> IPluginBaseTrait for Component<T> {
    unsafe fn initialize(&self, host: *mut FUnknown) -> tresult {
        // SAFETY: the host passes itself, or null.
        let (is_ardour, host) = unsafe { (is_ardour(host), ComRef::from_raw(host)) };
        self.host_is_ardour.store(is_ardour, Ordering::Relaxed);
        self.params.set_sidechain_late(is_ardour);
        let run_loop = host.and_then(|host| host.cast()).or_else(|| self.run_loop.clone());
        let outbox = Arc::clone(&self.outbox);
        *lock(&self.listening) = self.outbox.bells.listen(run_loop, move || outbox.deliver());
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        *lock(&self.listening) = None;
        self.outbox.set_handler(None);
        kResultOk
    }
}

impl<T: Product> IComponentTrait for Component<T> {
    unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
        kNoInterface
    }

    unsafe fn setIoMode(&self, _: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> int32 {
        self.buses().count(media, direction)
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        info: *mut BusInfo,
    ) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(info, self.buses().info(media, direction, index)) }
    }

    unsafe fn getRoutingInfo(&self, input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult {
        // SAFETY: the host passes a question, and room for the answer.
        unsafe {
            match input.as_ref().copied().filter(|input| (input.mediaType, input.busIndex) == (AUDIO, 0)) {
                Some(straight) => answer(output, Some(straight)),
                None => kResultFalse,
            }
        }
    }

    unsafe fn activateBus(&self, media: MediaType, direction: BusDirection, index: int32, state: TBool) -> tresult {
        if (media, direction, index) == (AUDIO, INPUT, SIDECHAIN_BUS) {
            self.sidechain_is_active.store(state != 0, Ordering::Relaxed);
        }
        self.buses().info(media, direction, index).map_or(kInvalidArgument, |_| kResultOk)
    }

    /// A plugin has to start at any rate. Without an engine, it passes the audio through.
    unsafe fn setActive(&self, state: TBool) -> tresult {
        if state == 0 {
            lock(&self.audio).deactivate();
            return kResultOk;
        }
        let sample_rate_hz = self.sample_rate_hz.load(Ordering::Relaxed);
        let started = lock(&self.audio).activate(sample_rate_hz, self.buses().layout());
        let started = started.inspect_err(|error| nice_error!("{}: {error}", T::IDENTITY.name));
        self.recently_automated.clear();
        self.outbox.latency.activate::<T>(&self.params, started.ok().map(|()| sample_rate_hz));
        self.courier.wake();
        kResultOk
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host passes a stream, or null.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        let mut json = Vec::new();
        guarded(|| {
            let is_loaded =
                Stream(stream).take(MAX_BYTES).read_to_end(&mut json).is_ok() && self.params.load_bytes(&json);
            self.report_latency();
            verdict(is_loaded)
        })
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host passes a stream, or null.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        guarded(|| verdict(Stream(stream).write_all(self.params.save().to_string().as_bytes()).is_ok()))
    }
}
