//! The probe itself. It halves its input, and reports a latency that it does not have.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use fundament_dsp::engine::UnsupportedRate;
use fundament_dsp::{Id, Layout, Settings};
use fundament_host::{Block, Editor, Identity, Params, Product, lock};
use fundament_tests::Note;
use nice_plug_egui::baseview::HandlerError;
use nice_plug_egui::{App, Frame};

pub const LATENCY_FRAMES: usize = 100;
pub const MESSAGE: &str = "the probe panics on purpose";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Default,
    Editor,
    Start,
    Set,
    Reset,
    Note,
    Process,
    Latency,
    /// Only a VST3 asks for this, on any thread.
    LatencyAt,
    Drop,
    NewApp,
    BuildApp,
    Frame,
    DropApp,
}

static FAULT: Mutex<Option<Place>> = Mutex::new(None);
pub static PANICS: AtomicU32 = AtomicU32::new(0);
/// The notes since the last start.
pub static NOTES: Mutex<Vec<Note>> = Mutex::new(Vec::new());
/// Those of the newest instance.
pub static PARAMS: Mutex<Option<Arc<Params<Id>>>> = Mutex::new(None);
pub static FRAMES_DRAWN: AtomicU32 = AtomicU32::new(0);
/// Has the next frame set `output` to −12 dB, change a field and ask for a larger window.
pub static ACT: AtomicBool = AtomicBool::new(false);

pub fn panic_in(place: Option<Place>) {
    *lock(&FAULT) = place;
}

fn pass(place: Place) {
    if *lock(&FAULT) == Some(place) {
        PANICS.fetch_add(1, Ordering::SeqCst);
        panic!("{MESSAGE} in {place:?}");
    }
}

pub struct Probe;

impl Default for Probe {
    fn default() -> Self {
        pass(Place::Default);
        Self
    }
}

impl Drop for Probe {
    fn drop(&mut self) {
        pass(Place::Drop);
    }
}

impl Product for Probe {
    type Id = Id;
    /// The frames that have been played.
    type Engine = usize;

    const IDENTITY: Identity = Identity {
        name: "Probe",
        description: "",
        clap_id: "probe",
        lv2_uri: c"urn:probe",
        vst3_class_id: *b"A probe in tests",
        clap_features: &[],
        vst3_subcategories: &[],
    };
    const HAS_TRIGGER_INPUTS: bool = true;

    fn editor(&mut self, params: &Arc<Params<Id>>) -> Option<Editor> {
        pass(Place::Editor);
        let shown = Arc::clone(lock(&PARAMS).insert(Arc::clone(params)));
        Some(Editor::new(params, "Probe", [300.0, 200.0], [100.0, 100.0], move || {
            pass(Place::NewApp);
            ProbeApp(Arc::clone(&shown))
        }))
    }

    fn start(&mut self, _: f32, _: Layout, _: &Settings) -> Result<usize, UnsupportedRate> {
        pass(Place::Start);
        *lock(&NOTES) = Vec::with_capacity(16);
        Ok(0)
    }

    fn set(&mut self, _: &mut usize, _: &Settings) {
        pass(Place::Set);
    }

    fn note_on(&mut self, frame: &mut usize, note: fundament_host::Note) {
        pass(Place::Note);
        lock(&NOTES).push(Note { frame: *frame, key: note.key, velocity: note.velocity });
    }

    fn reset(_: &mut usize) {
        pass(Place::Reset);
    }

    fn latency_frames(_: &usize) -> usize {
        pass(Place::Latency);
        LATENCY_FRAMES
    }

    fn latency_frames_at(_: &Params<Id>, _: f32) -> usize {
        pass(Place::LatencyAt);
        LATENCY_FRAMES
    }

    fn tail_frames(_: &usize) -> usize {
        LATENCY_FRAMES
    }

    /// A panic leaves the block changed, as a real engine's would.
    fn process(&mut self, frames: &mut usize, block: Block<'_, '_>) {
        block.channels.iter_mut().flat_map(|channel| &mut **channel).for_each(|sample| *sample *= 0.5);
        *frames += block.channels[0].len();
        pass(Place::Process);
    }
}

struct ProbeApp(Arc<Params<Id>>);

impl App for ProbeApp {
    fn build(&mut self, _: egui::Context, _: &mut Frame) -> Result<(), HandlerError> {
        pass(Place::BuildApp);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        ui.ctx().request_repaint();
        ui.horizontal(|_| pass(Place::Frame));
        if ACT.swap(false, Ordering::SeqCst) {
            self.0.begin(Id::Output);
            self.0.set(Id::Output, -12.0);
            self.0.end(Id::Output);
            self.0.set_field("probe", "changed");
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::InnerSize(egui::vec2(400.0, 250.0)));
        }
        FRAMES_DRAWN.fetch_add(1, Ordering::SeqCst);
    }
}

impl Drop for ProbeApp {
    fn drop(&mut self) {
        pass(Place::DropApp);
    }
}
