//! Works a real editor with a mouse and a keyboard, in a stand-in host that checks every gesture.

use std::cell::{Cell, RefCell};

use egui::{
    Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, Rect, TouchPhase, Vec2, vec2,
};
use egui_kittest::Harness;
pub use egui_kittest::kittest::{NodeT, Queryable};
use fundament_params::{ParamId, Values};
use fundament_presets::PresetFolder;
use tempfile::TempDir;

use crate::edit::Host;
use crate::shell::{Editor, View};

/// The time from one frame to the next.
pub const FRAME_S: f32 = 1.0 / 60.0;

/// One call that a host received.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call<P> {
    /// [`Host::begin`].
    Begin(P),
    /// [`Host::set`].
    Set(P, f32),
    /// [`Host::end`].
    End(P),
}

/// A host that panics at a value outside a gesture, or a gesture that is opened or ended twice.
pub struct TestHost<P> {
    /// The values; set them to play automation.
    pub values: Cell<Values<P>>,
    /// Every call so far.
    pub calls: RefCell<Vec<Call<P>>>,
    /// The parameters with an open gesture.
    pub held: RefCell<Vec<P>>,
    /// What the editor keeps in the project.
    pub memory: RefCell<String>,
    /// The rate that it reports.
    pub sample_rate_hz: Cell<f32>,
    /// Whether it fails to apply edits, as a host does until its next audio block.
    pub lags: Cell<bool>,
    /// [`Host::engine_has_failed`].
    pub has_failed: Cell<bool>,
}

impl<P: ParamId> Default for TestHost<P> {
    fn default() -> Self {
        Self {
            values: Cell::default(),
            calls: RefCell::default(),
            held: RefCell::default(),
            memory: RefCell::default(),
            sample_rate_hz: Cell::new(48_000.0),
            lags: Cell::new(false),
            has_failed: Cell::new(false),
        }
    }
}

impl<P: ParamId> Host<P> for TestHost<P> {
    fn values(&self) -> Values<P> {
        self.values.get()
    }

    fn begin(&self, id: P) {
        assert!(!self.held.borrow().contains(&id), "{id:?} was begun twice");
        self.held.borrow_mut().push(id);
        self.calls.borrow_mut().push(Call::Begin(id));
    }

    fn set(&self, id: P, value: f32) {
        assert!(self.held.borrow().contains(&id), "{id:?} was set outside a gesture");
        self.calls.borrow_mut().push(Call::Set(id, value));
        if !self.lags.get() {
            let param = id.param();
            self.values.set(self.values.get().with(id, param.denormalize(param.normalize(value))));
        }
    }

    fn end(&self, id: P) {
        assert!(self.held.borrow().contains(&id), "{id:?} was ended without a beginning");
        self.held.borrow_mut().retain(|held| *held != id);
        self.calls.borrow_mut().push(Call::End(id));
    }

    fn sample_rate_hz(&self) -> f32 {
        self.sample_rate_hz.get()
    }

    fn latency_frames(&self) -> u32 {
        0
    }

    fn engine_has_failed(&self) -> bool {
        self.has_failed.get()
    }

    fn recall(&self) -> String {
        self.memory.borrow().clone()
    }

    fn remember(&self, text: String) {
        self.memory.replace(text);
    }
}

/// An open editor with an empty preset folder of its own. Widgets are found by the names that screen readers get.
pub struct Rig<V: View> {
    /// egui's harness, around the editor and its host.
    pub harness: Harness<'static, (Editor<V>, TestHost<V::Id>)>,
    /// The user's preset folder.
    pub folder: PresetFolder<V::Id>,
    _home: TempDir,
}

impl<V: View> Rig<V> {
    /// Opens an editor at a size.
    pub fn new(view: V, size: Vec2) -> Self {
        let home = tempfile::tempdir().expect("a temporary folder");
        let folder = PresetFolder::at(home.path().join("presets"));
        let state = (Editor::new(Some(folder.clone())), TestHost::default());
        let builder =
            Harness::builder().with_size(size).with_step_dt(FRAME_S).with_max_steps(600).allow_missing_glyphs();
        let mut harness =
            builder.build_ui_state(|ui, (editor, host): &mut (Editor<V>, _)| editor.show(ui, host), state);
        let ctx = harness.ctx.clone();
        harness.state_mut().0.open(&ctx, view);
        harness.run_steps(2);
        Self { harness, folder, _home: home }
    }

    /// The host.
    pub fn host(&self) -> &TestHost<V::Id> {
        &self.harness.state().1
    }

    /// The view.
    pub fn view(&self) -> &V {
        self.harness.state().0.view().expect("the editor is open")
    }

    /// The host's value of a parameter.
    pub fn value(&self, id: V::Id) -> f32 {
        self.host().values()[id]
    }

    /// Changes a value from the host's side, as automation does.
    pub fn automate(&mut self, id: V::Id, value: f32) {
        self.host().values.set(self.host().values().with(id, value));
        self.harness.step();
    }

    /// Whether a widget of this name is on show.
    pub fn has(&self, name: &str) -> bool {
        self.harness.query_all_by_label(name).next().is_some()
    }

    /// Where a widget is.
    pub fn rect(&self, name: &str) -> Rect {
        self.harness.query_by_label(name).unwrap_or_else(|| panic!("no widget is named {name:?}")).rect()
    }

    /// The line at the foot of the window, as `title: text`.
    pub fn help(&self) -> String {
        self.harness.get_by_role(egui::Role::Status).accesskit_node().label().unwrap_or_default()
    }

    /// Lets time pass, in one frame.
    pub fn wait(&mut self, duration_s: f64) {
        self.harness.input_mut().time = Some(self.harness.ctx.input(|input| input.time) + duration_s);
        self.harness.step();
        self.harness.input_mut().time = None;
    }

    /// Holds or lets go of modifier keys.
    pub fn hold_keys(&mut self, modifiers: Modifiers) {
        self.send(Event::ModifiersChanged(modifiers));
    }

    /// Moves the pointer onto a widget, and says where that is.
    pub fn hover(&mut self, name: &str) -> Pos2 {
        let center = self.rect(name).center();
        self.send(Event::PointerMoved(center));
        center
    }

    /// Presses or releases the mouse button.
    pub fn button(&mut self, pos: Pos2, pressed: bool) {
        let modifiers = self.harness.ctx.input(|input| input.modifiers);
        self.send(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers });
    }

    /// Clicks a widget, and lets whatever that opens appear.
    pub fn click(&mut self, name: &str) {
        self.clicks(name, 1);
    }

    /// Clicks a widget several times in quick succession.
    pub fn clicks(&mut self, name: &str, count: usize) {
        self.wait(1.0);
        let pos = self.hover(name);
        (0..2 * count).for_each(|step| self.button(pos, step % 2 == 0));
        self.harness.run_steps(2);
    }

    /// Drags from the middle of a widget, in four moves.
    pub fn drag(&mut self, name: &str, by: Vec2) {
        self.wait(1.0);
        let from = self.hover(name);
        self.button(from, true);
        for fraction in [0.25, 0.5, 0.75, 1.0] {
            self.send(Event::PointerMoved(from + fraction * by));
        }
        self.button(from + by, false);
        self.harness.step();
    }

    /// Turns the wheel over a widget.
    pub fn scroll(&mut self, name: &str, notches: f32) {
        self.hover(name);
        self.send(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, notches),
            phase: TouchPhase::Move,
            source: MouseWheelSource::Unknown,
            modifiers: self.harness.ctx.input(|input| input.modifiers),
        });
    }

    /// Types into the field that has the keyboard, and then presses a key.
    pub fn type_then(&mut self, text: &str, key: Key) {
        self.send(Event::Text(text.to_owned()));
        self.harness.key_press(key);
        self.harness.run_steps(3);
    }

    /// Runs one frame with this event.
    pub fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.harness.step();
    }
}
