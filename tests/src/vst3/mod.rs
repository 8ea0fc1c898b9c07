//! A VST3 host, on the bare interfaces. Unlike pedalboard it can feed a side-chain, automate and embed an editor.
#![allow(non_upper_case_globals, reason = "VST3's names")]
#![expect(clippy::undocumented_unsafe_blocks, reason = "each calls a live plugin with pointers to locals")]

mod objects;
mod running;

use std::ffi::c_void;
use std::io::Cursor;
use std::mem::zeroed;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use vst3::Steinberg::Linux::IEventHandlerTrait;
use vst3::Steinberg::Vst::BusDirections_::kInput;
use vst3::Steinberg::Vst::MediaTypes_::kAudio;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass, kIsList};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use crate::{Edit, ParamInfo, Plugin, Processor, Setup, Sidechain, Size};
use objects::{Application, Requests, Stream, lend, size_of_rect};
use running::Running;

/// An instance of a VST3 plugin.
pub struct Vst3 {
    class: TUID,
    component: ComPtr<IComponent>,
    controller: ComPtr<IEditController>,
    processor: ComPtr<IAudioProcessor>,
    requests: ComWrapper<Requests>,
    view: Option<ComPtr<IPlugView>>,
    other_view: Option<ComPtr<IPlugView>>,
    editor_scale: Option<f64>,
    early_size: Option<Size>,
    sidechain_is_active: bool,
    is_offline: Arc<AtomicBool>,
}

const PLATFORM: FIDString = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };

fn library_in(bundle: &Path) -> PathBuf {
    let (name, architecture) = (bundle.file_stem().unwrap().display(), std::env::consts::ARCH);
    bundle.join("Contents").join(match std::env::consts::OS {
        "windows" => format!("{}-win/{name}.vst3", architecture.replace("aarch64", "arm64")),
        "macos" => format!("MacOS/{name}"),
        _ => format!("{architecture}-linux/{name}.so"),
    })
}

fn text(wide: &[u16]) -> String {
    String::from_utf16(wide.split(|unit| *unit == 0).next().unwrap()).unwrap()
}

impl Vst3 {
    /// An instance of the bundle's first class. The library stays loaded.
    pub fn open(bundle: &Path) -> Self {
        Self::open_in(bundle, true)
    }

    /// As older Linux hosts do, which lend their run loop only to an editor.
    pub fn open_without_run_loop(bundle: &Path) -> Self {
        Self::open_in(bundle, false)
    }

    /// How many of the plugin's handlers the run loop holds.
    pub fn watcher_count(&self) -> usize {
        self.requests.watchers.lock().unwrap().len()
    }

    /// Gives the plugin the host's handler, or takes it away.
    pub fn set_has_handler(&mut self, has_handler: bool) {
        unsafe { self.controller.setComponentHandler(if has_handler { lend(&self.requests) } else { null_mut() }) };
    }

    /// Has the next editor told this size before it is attached.
    pub fn set_early_size(&mut self, size: Size) {
        self.early_size = Some(size);
    }

    /// Tells the open editor a new scale, as when its window has moved to another screen.
    pub fn rescale_editor(&mut self, scale: f32) {
        let scalable = self.view().cast::<IPlugViewContentScaleSupport>().unwrap();
        assert_eq!(unsafe { scalable.setContentScaleFactor(scale) }, kResultOk);
    }

    /// Swaps the editor that the other calls are about with a second one, which is closed at first.
    pub fn swap_editors(&mut self) {
        std::mem::swap(&mut self.view, &mut self.other_view);
    }

    /// An instance from a factory inside this program, in a host of this name if there is one. Nothing if it cannot be
    /// created.
    ///
    /// # Safety
    /// `factory` is an `IPluginFactory`, which this takes over.
    pub unsafe fn open_factory(factory: *mut c_void, host_name: Option<&'static str>) -> Option<Self> {
        let (requests, application) =
            (ComWrapper::new(Requests::default()), host_name.map(Application).map(ComWrapper::new));
        let host = match &application {
            Some(application) => lend::<_, IHostApplication>(application).cast(),
            None => lend::<_, Linux::IRunLoop>(&requests).cast(),
        };
        unsafe { Self::create(factory.cast(), requests, host) }
    }

    fn open_in(bundle: &Path, has_run_loop: bool) -> Self {
        let entry = cfg_select! {
            target_os = "windows" => { "InitDll" }
            target_os = "macos" => { "bundleEntry" }
            _ => { "ModuleEntry" }
        };
        unsafe {
            let library = Box::leak(Box::new(libloading::Library::new(library_in(bundle)).unwrap()));
            assert!(library.get::<extern "C" fn(*mut c_void) -> bool>(entry.as_bytes()).unwrap()(null_mut()));
            let factory = library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory").unwrap()();
            let requests = ComWrapper::new(Requests::default());
            let host = if has_run_loop { lend::<_, Linux::IRunLoop>(&requests).cast() } else { null_mut() };
            Self::create(factory, requests, host).expect("the plugin cannot be created")
        }
    }

    unsafe fn create(
        factory: *mut IPluginFactory,
        requests: ComWrapper<Requests>,
        host: *mut FUnknown,
    ) -> Option<Self> {
        unsafe {
            let (factory, mut info, mut object) = (ComPtr::from_raw(factory).unwrap(), zeroed(), null_mut());
            assert_eq!(factory.getClassInfo(0, &mut info), kResultOk);
            if factory.createInstance(info.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut object) != kResultOk {
                return None;
            }
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            let controller = component.cast::<IEditController>().unwrap();
            assert_eq!(component.initialize(host), kResultOk);
            controller.setComponentHandler(lend(&requests));
            Some(Self {
                class: info.cid,
                processor: component.cast().unwrap(),
                component,
                controller,
                requests,
                view: None,
                other_view: None,
                editor_scale: None,
                early_size: None,
                is_offline: Arc::default(),
                sidechain_is_active: false,
            })
        }
    }

    fn group(&self, unit: UnitID) -> String {
        let units = self.controller.cast::<IUnitInfo>().unwrap();
        let mut infos = (0..unsafe { units.getUnitCount() }).map(|index| unsafe {
            let mut info = zeroed();
            units.getUnitInfo(index, &mut info);
            info
        });
        text(&infos.find(|info| info.id == unit).unwrap().name)
    }

    /// Offers a side-chain of either width. What the plugin accepts, it has to report.
    fn arrange_sidechain_apart(&self, mut main: SpeakerArrangement) {
        for sidechain in [SpeakerArr::kMono, SpeakerArr::kStereo] {
            let (mut speakers, mut bus): (_, BusInfo) = (0, unsafe { zeroed() });
            unsafe {
                assert_eq!(
                    self.processor.setBusArrangements([main, sidechain].as_mut_ptr(), 2, &mut main, 1),
                    kResultOk
                );
                self.processor.getBusArrangement(kInput as _, 1, &mut speakers);
                self.component.getBusInfo(kAudio as _, kInput as _, 1, &mut bus);
            }
            assert_eq!((speakers, bus.channelCount), (sidechain, sidechain.count_ones() as i32));
            assert_eq!(bus.flags, 0, "a side-chain does not ask to be active before it is connected");
        }
    }

    fn view(&self) -> &ComPtr<IPlugView> {
        self.view.as_ref().expect("the editor is not open")
    }
}

impl Plugin for Vst3 {
    /// As hosts write it, which is the same on every system.
    fn id(&mut self) -> String {
        let mut bytes = self.class.map(|byte| byte.to_ne_bytes()[0]);
        if cfg!(windows) {
            [0..4, 4..6, 6..8].into_iter().for_each(|field| bytes[field].reverse());
        }
        format!("{:032X}", u128::from_be_bytes(bytes))
    }

    fn params(&mut self) -> Vec<ParamInfo> {
        let describe = |index| {
            let mut info = unsafe { zeroed() };
            (unsafe { self.controller.getParameterInfo(index, &mut info) } == kResultOk).then(|| ParamInfo {
                number: info.id,
                name: text(&info.title),
                group: self.group(info.unitId),
                steps: info.stepCount as u32,
                default: info.defaultNormalizedValue as f32,
                automatable: info.flags & kCanAutomate != 0,
                list: info.flags & kIsList != 0,
                bypass: info.flags & kIsBypass != 0,
            })
        };
        let params: Vec<_> = (0..).map_while(describe).collect();
        assert_eq!(params.len() as i32, unsafe { self.controller.getParameterCount() });
        params
    }

    fn position(&mut self, number: u32) -> f32 {
        unsafe { self.controller.getParamNormalized(number) as f32 }
    }

    fn set(&mut self, number: u32, position: f32) {
        assert_eq!(unsafe { self.controller.setParamNormalized(number, position.into()) }, kResultOk);
    }

    fn text(&mut self, number: u32, position: f32) -> String {
        let mut wide = [0; 128];
        assert_eq!(unsafe { self.controller.getParamStringByValue(number, position.into(), &mut wide) }, kResultOk);
        text(&wide)
    }

    fn parse(&mut self, number: u32, text: &str) -> Option<f32> {
        let (mut wide, mut position) = (Vec::from_iter(text.encode_utf16().chain([0])), 0.0);
        let result = unsafe { self.controller.getParamValueByString(number, wide.as_mut_ptr(), &mut position) };
        (result == kResultOk).then_some(position as f32)
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream(Mutex::default()));
        assert_eq!(unsafe { self.component.getState(lend(&stream)) }, kResultOk);
        stream.0.lock().unwrap().get_ref().clone()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream(Mutex::new(Cursor::new(state.to_vec()))));
        unsafe { self.component.setState(lend(&stream)) == kResultOk }
    }

    fn activate(&mut self, setup: Setup) -> Option<Box<dyn Processor>> {
        let mut arrangement = if setup.channels == 1 { SpeakerArr::kMono } else { SpeakerArr::kStereo };
        unsafe {
            self.component.setActive(0);
            let has_sidechain = self.component.getBusCount(kAudio as _, kInput as _) > 1;
            let sidechain = if has_sidechain { setup.sidechain } else { Sidechain::Unconnected };
            let (mut inputs, input_count) = ([arrangement; 2], if sidechain == Sidechain::Unconnected { 1 } else { 2 });
            if has_sidechain {
                self.arrange_sidechain_apart(arrangement);
            }
            assert_eq!(
                self.processor.setBusArrangements(inputs.as_mut_ptr(), input_count, &mut arrangement, 1),
                kResultOk
            );
            // A bus is inactive until the host says otherwise.
            let is_active = sidechain != Sidechain::Off;
            if has_sidechain && std::mem::replace(&mut self.sidechain_is_active, is_active) != is_active {
                assert_eq!(self.component.activateBus(kAudio as _, kInput as _, 1, is_active.into()), kResultOk);
            }
            let mut format = ProcessSetup {
                processMode: running::process_mode(setup.is_offline),
                maxSamplesPerBlock: setup.max_frames as i32,
                sampleRate: setup.rate_hz.into(),
                ..zeroed()
            };
            assert_eq!(self.processor.setupProcessing(&mut format), kResultOk);
            if self.component.setActive(1) != kResultOk {
                return None;
            }
            self.processor.setProcessing(1);
            Some(Box::new(Running {
                processor: self.processor.clone(),
                setup: Setup { sidechain, ..setup },
                controller: self.controller.clone(),
                sends_lines: false,
                is_offline: Arc::clone(&self.is_offline),
                notes: Vec::new(),
            }))
        }
    }

    fn set_offline(&mut self, is_offline: bool) {
        self.is_offline.store(is_offline, Ordering::Relaxed);
    }

    fn latency_frames(&mut self) -> usize {
        unsafe { self.processor.getLatencySamples() as usize }
    }

    fn take_latency_notice(&mut self) -> bool {
        self.idle();
        self.requests.latency_changed.swap(false, Ordering::SeqCst)
    }

    fn take_dirty_notice(&mut self) -> bool {
        self.idle();
        self.requests.is_dirty.swap(false, Ordering::SeqCst)
    }

    fn idle(&mut self) {
        let watchers = self.requests.watchers.lock().unwrap().clone();
        watchers.into_iter().for_each(|(watcher, file)| unsafe { watcher.onFDIsSet(file) });
        self.requests.rules.idle();
    }

    fn set_scale(&mut self, scale: f64) {
        self.editor_scale = Some(scale);
    }

    fn open_editor(&mut self, parent: u32) -> bool {
        unsafe {
            let Some(view) = ComPtr::from_raw(self.controller.createView(ViewType::kEditor)) else { return false };
            assert_eq!(view.isPlatformTypeSupported(PLATFORM), kResultOk);
            view.setFrame(lend(&self.requests));
            // A real host asks before it builds its window.
            let size = || {
                let mut rect = zeroed();
                assert_eq!(view.getSize(&mut rect), kResultOk);
                size_of_rect(rect)
            };
            let unscaled = size();
            if let Some(scale) = self.editor_scale {
                let scalable = view.cast::<IPlugViewContentScaleSupport>().unwrap();
                assert_eq!(scalable.setContentScaleFactor(scale as f32), kResultOk);
                assert_eq!(size(), unscaled.map(|side| (f64::from(side) * scale) as u32));
            }
            if let Some(early @ [width, height]) = self.early_size.take() {
                let mut rect = ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 };
                assert_eq!((view.onSize(&mut rect), size()), (kResultOk, early));
            }
            let attached = view.attached(parent as usize as _, PLATFORM) == kResultOk;
            self.view = attached.then_some(view);
            attached
        }
    }

    fn editor_size(&mut self) -> Size {
        let mut rect = unsafe { zeroed() };
        assert_eq!(unsafe { self.view().getSize(&mut rect) }, kResultOk);
        size_of_rect(rect)
    }

    fn resize_editor(&mut self, [width, height]: Size) -> Size {
        let (view, mut rect) = (self.view(), ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 });
        assert_eq!(
            unsafe { [view.canResize(), view.checkSizeConstraint(&mut rect), view.onSize(&mut rect)] },
            [kResultOk; 3]
        );
        size_of_rect(rect)
    }

    fn requested_size(&mut self) -> Option<Size> {
        *self.requests.size.lock().unwrap()
    }

    fn take_edits(&mut self) -> Vec<Edit> {
        self.idle();
        std::mem::take(&mut self.requests.edits.lock().unwrap())
    }

    fn close_editor(&mut self) {
        if let Some(view) = self.view.take() {
            assert_eq!(unsafe { [view.removed(), view.setFrame(null_mut())] }, [kResultOk; 2]);
        }
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        self.close_editor();
        self.swap_editors();
        self.close_editor();
        unsafe {
            self.component.setActive(0);
            self.component.terminate();
        }
        self.requests.rules.require(self.watcher_count() == 0, "terminate leaves no handler in the run loop");
        self.requests.rules.assert_kept();
    }
}
