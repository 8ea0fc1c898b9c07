//! A CLAP host, on clack.

use std::collections::HashMap;
use std::ffi::CString;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, HostGui, HostGuiImpl, PluginGui, Window};
use clack_extensions::latency::{HostLatency, HostLatencyImpl, PluginLatency};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::state::PluginState;
use clack_extensions::tail::{HostTail, HostTailImpl, PluginTail};
use clack_host::events::event_types::{NoteOnEvent, ParamValueEvent, TransportEvent, TransportFlags};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, EventHeader};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::process::PluginAudioProcessor;
use clack_host::utils::BeatTime;

use crate::{Audio, Edit, ParamInfo, Plugin, Point, Processor, Setup, Sidechain, Size, Song};

struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = AudioThread;

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Requests) {
        extensions.register::<HostGui>().register::<HostLatency>().register::<HostTail>();
    }
}

#[derive(Default)]
struct Requests {
    restart: AtomicBool,
    latency_changed: Arc<AtomicBool>,
    size: Mutex<Option<Size>>,
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restart.store(true, Ordering::SeqCst);
    }

    fn request_process(&self) {}

    // `idle` calls back whether asked or not.
    fn request_callback(&self) {}
}

impl HostGuiImpl for Requests {
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.size.lock().unwrap() = Some([size.width, size.height]);
        Ok(())
    }

    fn resize_hints_changed(&self) {}

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

struct MainThread {
    latency_changed: Arc<AtomicBool>,
}

impl MainThreadHandler<'_> for MainThread {}

impl HostLatencyImpl for MainThread {
    fn changed(&self) {
        self.latency_changed.store(true, Ordering::SeqCst);
    }
}

struct AudioThread {
    tail_changed: Arc<AtomicBool>,
}

impl AudioProcessorHandler<'_> for AudioThread {}

impl HostTailImpl for AudioThread {
    fn changed(&mut self) {
        self.tail_changed.store(true, Ordering::SeqCst);
    }
}

/// CLAP counts a choice by its index, where the tests use 0 to 1. This has each parameter's highest value.
type Scales = Arc<HashMap<u32, f64>>;

/// An instance of a CLAP plugin.
pub struct Clap {
    instance: PluginInstance<Host>,
    id: CString,
    scales: Scales,
    edits: Arc<Mutex<Vec<Edit>>>,
}

impl Clap {
    /// An instance of the bundle's first plugin.
    pub fn open(bundle: &Path) -> Self {
        // SAFETY: the bundle is one of ours.
        let entry = unsafe { PluginEntry::load(bundle) }.unwrap();
        let id = entry.get_plugin_factory().unwrap().plugin_descriptors().next().unwrap().id().unwrap().to_owned();
        let info = HostInfo::new("Fundament's tests", "", "", "1").unwrap();
        let instance = PluginInstance::new(
            |_| Requests::default(),
            |requests: &Requests| MainThread { latency_changed: Arc::clone(&requests.latency_changed) },
            &entry,
            &id,
            &info,
        )
        .unwrap();
        let mut plugin = Self { instance, id, scales: Scales::default(), edits: Arc::default() };
        let scales = plugin.params().into_iter().map(|param| (param.number, f64::from(param.steps.max(1))));
        plugin.scales = Arc::new(scales.collect());
        plugin
    }

    fn with<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> (E, PluginMainThreadHandle<'_>) {
        let plugin = self.instance.plugin_handle();
        (plugin.get_extension().expect("the plugin lacks an extension"), plugin)
    }

    /// Whether the plugin has, since the last call, said that its latency changed / asked for a restart.
    fn take_requests(&self) -> [bool; 2] {
        self.instance.access_shared_handler(|requests| {
            [&*requests.latency_changed, &requests.restart].map(|flag| flag.swap(false, Ordering::SeqCst))
        })
    }

    fn deactivate(&mut self) {
        if self.instance.is_active() {
            self.instance.try_deactivate().unwrap();
        }
    }
}

fn events(points: &[Point], scales: &Scales) -> Vec<ParamValueEvent> {
    let event = |point: &Point| {
        let value = f64::from(point.position) * scales[&point.number];
        let value = if scales[&point.number] > 1.0 { value.round() } else { value };
        ParamValueEvent::new(point.frame as u32, ClapId::new(point.number), Pckn::match_all(), value)
    };
    points.iter().map(event).collect()
}

fn transport(song: Song) -> TransportEvent {
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags: TransportFlags::IS_PLAYING | TransportFlags::HAS_TEMPO | TransportFlags::HAS_BEATS_TIMELINE,
        song_pos_beats: BeatTime::from_float(song.position_beats),
        tempo: song.tempo_bpm,
        // SAFETY: the event is plain numbers.
        ..unsafe { std::mem::zeroed() }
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
        self.deactivate();
        let events = events(&[Point { frame: 0, number, position }], &self.scales);
        let (params, _) = self.with::<PluginParams>();
        let mut plugin = self.instance.inactive_plugin_handle().unwrap();
        params.flush(&mut plugin, &InputEvents::from_buffer(&events), &mut OutputEvents::void());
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
        state.save(&plugin, &mut bytes).unwrap();
        bytes
    }

    fn load(&mut self, mut bytes: &[u8]) -> bool {
        let (state, plugin) = self.with::<PluginState>();
        state.load(&plugin, &mut bytes).is_ok()
    }

    fn activate(&mut self, setup: Setup) -> Option<Box<dyn Processor>> {
        self.deactivate();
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
        let (latency_before, tail_changed) = (self.latency_frames(), Arc::<AtomicBool>::default());
        let audio_thread = AudioThread { tail_changed: Arc::clone(&tail_changed) };
        let processor = self.instance.activate(|_, _| audio_thread, configuration).ok()?.into();
        let has_new_latency = self.latency_frames() != latency_before;
        assert_eq!(
            self.take_requests(),
            [has_new_latency, false],
            "an activation announces its latency, and no restart"
        );
        let (scales, edits) = (Arc::clone(&self.scales), Arc::clone(&self.edits));
        Some(Box::new(Running {
            processor,
            setup,
            sidechain,
            tail,
            tail_changed,
            scales,
            edits,
            note_frames: Vec::new(),
        }))
    }

    fn latency_frames(&mut self) -> usize {
        let (latency, plugin) = self.with::<PluginLatency>();
        latency.get(&plugin) as usize
    }

    fn take_latency_notice(&mut self) -> bool {
        self.idle();
        let [latency_changed, restart] = self.take_requests();
        assert!(!latency_changed, "the latency may change only during an activation");
        restart
    }

    fn idle(&mut self) {
        self.instance.call_on_main_thread_callback();
    }

    fn open_editor(&mut self, parent: u32) -> bool {
        let (gui, plugin) = self.with::<PluginGui>();
        if gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false }).is_err() {
            return false;
        }
        // A real host builds its window here, which takes a few frames.
        std::thread::sleep(std::time::Duration::from_millis(60));
        // SAFETY: the tests keep the parent until they have closed the editor.
        let embedded = unsafe { gui.set_parent(&plugin, Window::from_x11_handle(parent as _)) };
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
        std::mem::take(&mut self.edits.lock().unwrap())
    }

    fn close_editor(&mut self) {
        let (gui, plugin) = self.with::<PluginGui>();
        gui.destroy(&plugin);
    }
}

struct Running {
    processor: PluginAudioProcessor<Host>,
    setup: Setup,
    sidechain: Option<Sidechain>,
    tail: PluginTail,
    tail_changed: Arc<AtomicBool>,
    scales: Scales,
    edits: Arc<Mutex<Vec<Edit>>>,
    note_frames: Vec<usize>,
}

impl Running {
    fn edit(&self, event: &UnknownEvent) -> Option<Edit> {
        Some(match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(event) => Edit::Begin(event.param_id()?.get()),
            CoreEventSpace::ParamGestureEnd(event) => Edit::End(event.param_id()?.get()),
            CoreEventSpace::ParamValue(event) => {
                let number = event.param_id()?.get();
                Edit::Set(number, (event.value() / self.scales[&number]) as f32)
            }
            _ => return None,
        })
    }
}

impl Processor for Running {
    fn process(&mut self, channels: &mut Audio, key: &mut Audio, points: &[Point]) {
        let transport = self.setup.play(channels[0].len()).map(transport);
        let mut buses = vec![channels.clone()];
        buses.extend(self.sidechain.and_then(|sidechain| match sidechain {
            Sidechain::On => Some(key.clone()),
            Sidechain::Off => Some(vec![vec![0.0; channels[0].len()]; channels.len()]),
            Sidechain::Null => Some(Vec::new()),
            Sidechain::Unconnected => None,
        }));
        // Whatever the plugin does not write will show.
        channels.iter_mut().for_each(|channel| channel.fill(f32::NAN));

        let (mut inputs, mut outputs) = (AudioPorts::with_capacity(4, 2), AudioPorts::with_capacity(2, 1));
        let inputs = inputs.with_input_buffers(buses.iter_mut().map(|bus| AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(bus.iter_mut().map(InputChannel::variable)),
        }));
        let mut outputs = outputs.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(channels.iter_mut().map(Vec::as_mut_slice)),
        }]);
        let (changes, mut events, mut answers) = (events(points, &self.scales), EventBuffer::new(), EventBuffer::new());
        changes.iter().for_each(|change| events.push(change));
        for frame in self.note_frames.drain(..) {
            events.push(&NoteOnEvent::new(frame as u32, Pckn::new(0u16, 9u16, 36u16, 1u32), 0.8));
        }
        events.sort();
        let tail_before = self.tail_frames();
        let processor = self.processor.ensure_processing_started().unwrap();
        processor
            .process(
                &inputs,
                &mut outputs,
                &InputEvents::from_buffer(&events),
                &mut answers.as_output(),
                None,
                transport.as_ref(),
            )
            .unwrap();
        let is_announced = self.tail_changed.swap(false, Ordering::SeqCst);
        assert!(is_announced || self.tail_frames() == tail_before, "the tail changed without a notice");
        self.edits.lock().unwrap().extend(answers.iter().filter_map(|event| self.edit(event)));
    }

    fn play_notes(&mut self, frames: Vec<usize>) {
        self.note_frames = frames;
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    fn tail_frames(&mut self) -> usize {
        self.tail.get(&self.processor.plugin_handle()).to_raw() as usize
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.processor.ensure_processing_stopped();
    }
}
