//! A CLAP host, on clack.

mod handlers;
mod running;

use std::collections::HashMap;
use std::ffi::CString;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::tail::PluginTail;
use clack_host::entry::EntryDescriptor;
use clack_host::events::event_types::ParamModEvent;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

use crate::{Edit, ParamInfo, Plugin, Point, Processor, Setup, Size};
use handlers::{AudioThread, Host, MainThread, Requests};
use running::{Running, events};

/// CLAP counts a choice by its index, where the tests use 0 to 1. This has each parameter's highest value.
type Scales = Arc<HashMap<u32, f64>>;

/// An instance of a CLAP plugin.
pub struct Clap {
    instance: PluginInstance<Host>,
    id: CString,
    scales: Scales,
    edits: Arc<Mutex<Vec<Edit>>>,
    editor_scale: Option<f64>,
}

impl Clap {
    /// An instance of the bundle's first plugin.
    pub fn open(bundle: &Path) -> Self {
        // SAFETY: the bundle is one of ours.
        Self::create(&unsafe { PluginEntry::load(bundle) }.unwrap()).expect("the plugin cannot be created")
    }

    /// The same for a plugin inside this program. Nothing if it cannot be created.
    pub fn open_entry(entry: &'static EntryDescriptor) -> Option<Self> {
        // SAFETY: the entry is one of ours.
        Self::create(&unsafe { PluginEntry::load_from_raw(entry, c"") }.unwrap())
    }

    /// Adds an offset to a parameter's position, from the main thread. It is deactivated for that.
    pub fn modulate(&mut self, number: u32, offset: f32) {
        let amount = f64::from(offset) * self.scales[&number];
        self.flush(&InputEvents::from_buffer(&[ParamModEvent::new(0, ClapId::new(number), Pckn::match_all(), amount)]));
    }

    fn flush(&mut self, events: &InputEvents) {
        self.deactivate();
        let (params, _) = self.with::<PluginParams>();
        params.flush(&mut self.instance.inactive_plugin_handle().unwrap(), events, &mut OutputEvents::void());
    }

    fn create(entry: &PluginEntry) -> Option<Self> {
        let id = entry.get_plugin_factory().unwrap().plugin_descriptors().next().unwrap().id().unwrap().to_owned();
        let info = HostInfo::new("Fundament's tests", "", "", "1").unwrap();
        let instance =
            PluginInstance::new(|_| Requests::default(), |requests: &Requests| MainThread(requests), entry, &id, &info)
                .ok()?;
        let mut plugin = Self { instance, id, scales: Scales::default(), edits: Arc::default(), editor_scale: None };
        let scales = plugin.params().into_iter().map(|param| (param.number, f64::from(param.steps.max(1))));
        plugin.scales = Arc::new(scales.collect());
        Some(plugin)
    }

    fn with<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> (E, PluginMainThreadHandle<'_>) {
        let plugin = self.instance.plugin_handle();
        (plugin.get_extension().expect("the plugin lacks an extension"), plugin)
    }

    /// Whether the plugin has, since the last call, said that its latency changed / asked for a restart.
    fn take_requests(&self) -> [bool; 2] {
        self.instance.access_shared_handler(|requests| {
            [&requests.latency_changed, &requests.restart].map(|flag| flag.swap(false, Ordering::SeqCst))
        })
    }

    fn deactivate(&mut self) {
        if self.instance.is_active() {
            self.instance.try_deactivate().unwrap();
        }
    }
}

impl Drop for Clap {
    fn drop(&mut self) {
        self.instance.access_shared_handler(|requests| requests.rules.assert_kept());
    }
}

/// A stream may pass on fewer bytes than it is asked to.
struct Trickle<Stream>(Stream);

impl<Stream: Read> Read for Trickle<Stream> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let count = room.len().min(5);
        self.0.read(&mut room[..count])
    }
}

impl<Stream: Write> Write for Trickle<Stream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(&bytes[..bytes.len().min(5)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Plugin for Clap {
    fn id(&mut self) -> String {
        self.id.to_str().unwrap().to_owned()
    }

    fn params(&mut self) -> Vec<ParamInfo> {
        let (params, plugin) = self.with::<PluginParams>();
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            ParamInfo {
                number: info.id.get(),
                name: String::from_utf8(info.name.to_vec()).unwrap(),
                group: String::from_utf8(info.module.to_vec()).unwrap(),
                steps: if info.flags.contains(ParamInfoFlags::IS_STEPPED) { info.max_value as u32 } else { 0 },
                default: (info.default_value / info.max_value) as f32,
                automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
                list: info.flags.contains(ParamInfoFlags::IS_ENUM),
                bypass: info.flags.contains(ParamInfoFlags::IS_BYPASS),
            }
        };
        assert!(params.get_info(&plugin, params.count(&plugin), &mut ParamInfoBuffer::new()).is_none());
        (0..params.count(&plugin)).map(describe).collect()
    }

    fn position(&mut self, number: u32) -> f32 {
        let (params, plugin) = self.with::<PluginParams>();
        (params.get_value(&plugin, ClapId::new(number)).unwrap() / self.scales[&number]) as f32
    }

    fn set(&mut self, number: u32, position: f32) {
        self.flush(&InputEvents::from_buffer(&events(&[Point { frame: 0, number, position }], &self.scales)));
    }

    fn text(&mut self, number: u32, position: f32) -> String {
        let (value, mut buffer) = (f64::from(position) * self.scales[&number], [0; 128]);
        let (params, plugin) = self.with::<PluginParams>();
        String::from_utf8(params.value_to_text(&plugin, ClapId::new(number), value, &mut buffer).unwrap().to_vec())
            .unwrap()
    }

    fn parse(&mut self, number: u32, text: &str) -> Option<f32> {
        let (params, plugin) = self.with::<PluginParams>();
        let value = params.text_to_value(&plugin, ClapId::new(number), &CString::new(text).unwrap())?;
        Some((value / self.scales[&number]) as f32)
    }

    fn save(&mut self) -> Vec<u8> {
        let ((state, plugin), mut bytes) = (self.with::<PluginState>(), Vec::new());
        state.save(&plugin, &mut Trickle(&mut bytes)).unwrap();
        bytes
    }

    fn load(&mut self, bytes: &[u8]) -> bool {
        let (state, plugin) = self.with::<PluginState>();
        let is_loaded = state.load(&plugin, &mut Trickle(bytes)).is_ok();
        let wants_rescan = self.instance.access_shared_handler(|host| host.rescan.swap(false, Ordering::SeqCst));
        assert_eq!(wants_rescan, is_loaded, "a host reads the values again only when it is asked to");
        is_loaded
    }

    fn activate(&mut self, setup: Setup) -> Option<Box<dyn Processor>> {
        self.deactivate();
        self.set_offline(setup.is_offline);
        let (layouts, plugin) = self.with::<PluginAudioPortsConfig>();
        let layout = (0..layouts.count(&plugin)).find_map(|index| {
            let mut buffer = AudioPortsConfigBuffer::new();
            let layout = layouts.get(&plugin, index, &mut buffer)?;
            (layout.main_output?.channel_count as usize == setup.channels).then_some(layout.id)
        });
        layouts.select(&plugin, layout?).unwrap();
        let (ports, plugin) = self.with::<PluginAudioPorts>();
        let sidechain = (ports.count(&plugin, true) > 1).then_some(setup.sidechain);

        let (tail, _) = self.with::<PluginTail>();
        let configuration = PluginAudioConfiguration {
            sample_rate: setup.rate_hz.into(),
            min_frames_count: 1,
            max_frames_count: setup.max_frames as u32,
        };
        self.take_latency_notice();
        let latency_before = self.latency_frames();
        self.instance.access_shared_handler(|host| host.is_activating.store(true, Ordering::SeqCst));
        let processor = self.instance.activate(|requests, _| AudioThread(requests), configuration);
        self.instance.access_shared_handler(|host| host.is_activating.store(false, Ordering::SeqCst));
        let processor = processor.ok()?.into();
        let has_new_latency = self.latency_frames() != latency_before;
        assert_eq!(
            self.take_requests(),
            [has_new_latency, false],
            "an activation announces its latency, and no restart"
        );
        let (scales, edits) = (Arc::clone(&self.scales), Arc::clone(&self.edits));
        Some(Box::new(Running { processor, setup, sidechain, tail, scales, edits, notes: Vec::new() }))
    }

    fn set_offline(&mut self, is_offline: bool) {
        let (render, plugin) = self.with::<PluginRender>();
        render.set(&plugin, if is_offline { RenderMode::Offline } else { RenderMode::Realtime }).unwrap();
    }

    fn latency_frames(&mut self) -> usize {
        let (latency, plugin) = self.with::<PluginLatency>();
        latency.get(&plugin) as usize
    }

    fn take_latency_notice(&mut self) -> bool {
        self.idle();
        let [_, restart] = self.take_requests();
        restart
    }

    fn take_dirty_notice(&mut self) -> bool {
        self.idle();
        self.instance.access_shared_handler(|host| host.is_dirty.swap(false, Ordering::SeqCst))
    }

    fn idle(&mut self) {
        if self.instance.access_shared_handler(|host| host.callback.swap(false, Ordering::SeqCst)) {
            self.instance.call_on_main_thread_callback();
        }
        self.instance.access_shared_handler(|host| host.rules.idle());
    }

    fn set_scale(&mut self, scale: f64) {
        self.editor_scale = Some(scale);
    }

    fn open_editor(&mut self, parent: u32) -> bool {
        let (scale, api_type) = (self.editor_scale, GuiApiType::default_for_current_platform().unwrap());
        let plugin = self.instance.plugin_handle();
        let Some(gui) = plugin.get_extension::<PluginGui>() else { return false };
        if gui.create(&plugin, GuiConfiguration { api_type, is_floating: false }).is_err() {
            return false;
        }
        scale.into_iter().for_each(|scale| gui.set_scale(&plugin, scale).unwrap());
        // A real host builds its window here, which takes a few frames.
        std::thread::sleep(std::time::Duration::from_millis(60));
        // SAFETY: the tests keep the parent until they have closed the editor.
        let embedded = unsafe {
            let window = if cfg!(windows) {
                Window::from_win32_hwnd(parent as usize as _)
            } else {
                Window::from_x11_handle(parent as _)
            };
            gui.set_parent(&plugin, window)
        };
        embedded.and_then(|()| gui.show(&plugin)).inspect_err(|_| gui.destroy(&plugin)).is_ok()
    }

    fn editor_size(&mut self) -> Size {
        let (gui, plugin) = self.with::<PluginGui>();
        gui.get_size(&plugin).map(|size| [size.width, size.height]).unwrap()
    }

    fn resize_editor(&mut self, [width, height]: Size) -> Size {
        let (gui, plugin) = self.with::<PluginGui>();
        assert!(gui.can_resize(&plugin));
        let size = gui.adjust_size(&plugin, GuiSize { width, height }).unwrap();
        gui.set_size(&plugin, size).unwrap();
        [size.width, size.height]
    }

    fn requested_size(&mut self) -> Option<Size> {
        self.instance.access_shared_handler(|requests| *requests.size.lock().unwrap())
    }

    fn take_edits(&mut self) -> Vec<Edit> {
        self.idle();
        std::mem::take(&mut self.edits.lock().unwrap())
    }

    fn close_editor(&mut self) {
        let (gui, plugin) = self.with::<PluginGui>();
        gui.destroy(&plugin);
    }
}
