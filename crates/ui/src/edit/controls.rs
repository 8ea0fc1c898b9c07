//! The one way in which widgets read and change parameters.

use std::mem;

use egui::{Response, Vec2};
use fundament_params::{ParamId, Values};

use super::gestures::Gestures;
use super::host::Host;
use super::preset_state::{Arrangement, Origin, PresetState};
use super::undo::{Step, UndoStack};
use crate::pointer::{self, Drag, Scroll};

/// Movements of the wheel that follow each other within this time are one gesture, and one step to undo.
const WHEEL_PAUSE_S: f64 = 0.4;

/// A line for the foot of the window.
pub(crate) struct Hint {
    pub title: String,
    pub text: String,
}

/// The text that the host holds, and what it stands for.
struct Remembered<P> {
    text: String,
    presets: PresetState<P>,
    arrangement: Arrangement,
}

impl<P: ParamId> Remembered<P> {
    fn new(text: String, presets: &PresetState<P>, arrangement: &Arrangement) -> Self {
        Self { text, presets: presets.clone(), arrangement: arrangement.clone() }
    }
}

/// The parameters as one frame of an editor sees them.
pub struct Controls<P> {
    gestures: Gestures<P>,
    undo_stack: UndoStack<P>,
    presets: PresetState<P>,
    arrangement: Arrangement,
    remembered: Remembered<P>,
    why_idle: fn(P, &Values<P>) -> Option<&'static str>,
    sample_rate_hz: f32,
    latency_frames: u32,
    pub(crate) hint: Option<Hint>,
    pub(crate) complaint: Option<String>,
    pub(crate) hovered: Option<P>,
}

impl<P: ParamId> Controls<P> {
    pub(crate) fn new(why_idle: fn(P, &Values<P>) -> Option<&'static str>) -> Self {
        let (presets, arrangement) = PresetState::read("");
        Self {
            gestures: Gestures::new(),
            undo_stack: UndoStack::new(),
            remembered: Remembered::new(String::new(), &presets, &arrangement),
            presets,
            arrangement,
            why_idle,
            sample_rate_hz: 48_000.0,
            latency_frames: 0,
            hint: None,
            complaint: None,
            hovered: None,
        }
    }

    /// The values to show: the host's, with any edits that it has yet to confirm.
    pub fn values(&self) -> &Values<P> {
        &self.gestures.values
    }

    /// Sets a value. All that is set in one frame, or during one drag, is one step to undo.
    pub fn set(&mut self, id: P, value: f32) {
        self.undo_stack.record_value(id, self.values()[id]);
        self.gestures.set(id, value);
    }

    /// The rate of the audio.
    pub fn sample_rate_hz(&self) -> f32 {
        self.sample_rate_hz
    }

    /// The delay that the host has been told of.
    pub fn latency_s(&self) -> f32 {
        self.latency_frames as f32 / self.sample_rate_hz
    }

    /// Whether the user has hold of this parameter.
    pub fn is_held(&self, id: P) -> bool {
        self.gestures.is_open(id)
    }

    /// Why a parameter does nothing in the present setting, if it does not.
    pub fn why_idle(&self, id: P) -> Option<&'static str> {
        (self.why_idle)(id, self.values())
    }

    /// Puts a line of help at the foot of the window while the pointer is on a widget.
    pub fn help(&mut self, response: &Response, title: &str, text: &str) {
        if response.hovered() || response.is_pointer_button_down_on() {
            self.hint = Some(Hint { title: title.to_owned(), text: text.to_owned() });
        }
    }

    /// The parameter whose control the pointer is on, of those drawn so far in this frame.
    pub fn hovered(&self) -> Option<P> {
        self.hovered
    }

    /// The name of the open tab, which is saved with the project. It is empty at first.
    pub fn tab(&self) -> &str {
        &self.arrangement.tab
    }

    /// Opens a tab.
    pub fn set_tab(&mut self, name: &str) {
        name.clone_into(&mut self.arrangement.tab);
    }

    /// Whether the simple view is open, as it is in a new instance. That is saved with the project.
    pub fn is_simple(&self) -> bool {
        self.arrangement.is_simple
    }

    /// Opens the simple view, or the full one.
    pub fn set_simple(&mut self, is_simple: bool) {
        self.arrangement.is_simple = is_simple;
    }

    /// The values of A and of B.
    pub fn sides(&self) -> [Values<P>; 2] {
        let other = self.presets.other.as_ref().map_or(*self.values(), |(values, _)| *values);
        if self.presets.on_b { [other, *self.values()] } else { [*self.values(), other] }
    }

    /// Takes a whole sound under this name, as one step to undo.
    pub fn load_sound(&mut self, name: &str, values: Values<P>) {
        self.finish_step();
        self.load(Origin { name: name.to_owned(), is_users: false, values });
    }

    /// Whether presets leave this parameter alone. Until the user says, they do once it has been changed by hand.
    pub(crate) fn is_locked(&self, id: P) -> bool {
        self.arrangement.is_locked.unwrap_or(self.values()[id] != self.origin().values[id])
    }

    pub(crate) fn set_locked(&mut self, is_locked: bool) {
        self.arrangement.is_locked = Some(is_locked);
    }

    pub(crate) fn explain(&mut self, response: &Response, id: P) {
        self.explain_as(response, id, id.param().name);
    }

    /// The title is the label, unless that only shortens the parameter's name.
    pub(crate) fn explain_as(&mut self, response: &Response, id: P, label: &str) {
        if response.hovered() {
            self.hovered = Some(id);
        } else if !response.is_pointer_button_down_on() {
            return;
        }
        let param = id.param();
        let is_shortened = param.name.to_lowercase().contains(&label.to_lowercase());
        let title = if is_shortened { param.name } else { label };
        match self.why_idle(id) {
            Some(reason) => self.help(response, title, &format!("Idle: {reason}. {}", param.help)),
            None => self.help(response, title, param.help),
        }
    }

    /// While the pointer drags a widget, sets parameters to the values that lie under it, in one gesture.
    pub fn drag_to(&mut self, response: &Response, values: &[(P, f32)]) {
        let drag = pointer::drag(response);
        for &(id, value) in values {
            if let Some(drag) = drag {
                self.drag(
                    id,
                    drag,
                    |travel| if drag.delta == Vec2::ZERO { travel } else { id.param().normalize(value) },
                );
            }
            if pointer::wants_default(response) {
                self.set(id, id.param().default);
            }
            self.explain(response, id);
        }
    }

    /// Keeps a gesture open for this frame, and moves the parameter from its unrounded position.
    ///
    /// A coarse move lands on a value just as it is shown, so that "0.0 dB" is 0.
    pub(crate) fn drag(&mut self, id: P, drag: Drag, moved: impl FnOnce(f32) -> f32) {
        self.travel(id, 0.0, drag.fine, moved);
        if drag.is_last {
            self.gestures.release(id);
        }
    }

    /// Moves a parameter with the wheel, while the pointer is on a widget.
    pub(crate) fn wheel(&mut self, response: &Response, id: P) {
        if let Some(Scroll { travel, fine }) = pointer::scroll(response) {
            self.nudge(id, fine, travel);
        }
    }

    /// As [`Self::drag`], by a fraction of the whole travel, for a step of the wheel or of a screen reader.
    pub(crate) fn nudge(&mut self, id: P, fine: bool, fraction: f32) {
        if !self.is_held(id) {
            self.finish_step();
        }
        self.travel(id, WHEEL_PAUSE_S, fine, |travel| travel + fraction);
    }

    fn travel(&mut self, id: P, linger_s: f64, fine: bool, moved: impl FnOnce(f32) -> f32) {
        let travel = self.gestures.hold(id, linger_s);
        let before = mem::replace(travel, moved(*travel).clamp(0.0, 1.0));
        if *travel != before {
            let param = id.param();
            let exact = param.denormalize(*travel);
            self.set(id, if fine { exact } else { param.parse(&param.format(exact)).unwrap_or(exact) });
        }
    }

    pub(crate) fn origin(&self) -> &Origin<P> {
        &self.presets.origin
    }

    pub(crate) fn load(&mut self, origin: Origin<P>) {
        self.undo_stack.record_presets(&self.presets);
        self.set_all(&origin.values);
        self.presets.origin = origin;
    }

    /// The present settings have just been saved as this preset.
    pub(crate) fn adopt(&mut self, name: &str) {
        self.presets.origin = Origin { name: name.to_owned(), is_users: true, values: *self.values() };
    }

    /// One of the user's presets has been renamed or, with `None`, deleted.
    pub(crate) fn rename(&mut self, old: &str, new: Option<&str>) {
        let origins = self.undo_stack.preset_states_mut().chain([&mut self.presets]).flat_map(PresetState::origins_mut);
        for origin in origins.filter(|origin| origin.is_users && origin.name == old) {
            match new {
                Some(new) => new.clone_into(&mut origin.name),
                None => *origin = Origin::default(),
            }
        }
    }

    pub(crate) fn is_on_b(&self) -> bool {
        self.presets.on_b
    }

    pub(crate) fn swap_sides(&mut self) {
        self.undo_stack.record_presets(&self.presets);
        self.presets.on_b ^= true;
        if let Some((values, origin)) = self.presets.other.replace((*self.values(), self.presets.origin.clone())) {
            self.set_all(&values);
            self.presets.origin = origin;
        }
    }

    pub(crate) fn copy_to_other_side(&mut self) {
        self.undo_stack.record_presets(&self.presets);
        self.presets.other = Some((*self.values(), self.presets.origin.clone()));
    }

    pub(crate) fn can_undo(&self) -> bool {
        self.undo_stack.can_undo()
    }

    pub(crate) fn can_redo(&self) -> bool {
        self.undo_stack.can_redo()
    }

    pub(crate) fn undo(&mut self) {
        let step = self.undo_stack.undo(&self.gestures.values, &self.presets);
        self.restore(step.unwrap_or_default());
    }

    pub(crate) fn redo(&mut self) {
        let step = self.undo_stack.redo(&self.gestures.values, &self.presets);
        self.restore(step.unwrap_or_default());
    }

    fn restore(&mut self, step: Step<P>) {
        for (id, value) in step.values {
            self.gestures.set(id, value);
        }
        if let Some(presets) = step.presets {
            self.presets = *presets;
        }
    }

    fn set_all(&mut self, values: &Values<P>) {
        for (id, value) in values.iter().filter(|(id, _)| id.param().in_preset) {
            self.set(id, value);
        }
    }

    /// Ends every gesture, and with them the step to undo.
    pub(crate) fn finish_step(&mut self) {
        self.gestures.end_all();
        self.undo_stack.close_step(&self.gestures.values, &self.presets);
    }

    pub(crate) fn close(&mut self, host: &dyn Host<P>) {
        self.finish_step();
        self.gestures.tell(host);
        // The next window has a clock of its own.
        self.gestures = Gestures::new();
    }

    pub(crate) fn begin_frame(&mut self, host: &dyn Host<P>, now_s: f64) {
        self.hint = None;
        (self.sample_rate_hz, self.latency_frames) = (host.sample_rate_hz(), host.latency_frames());
        self.gestures.begin_frame(host.values(), now_s);
        let text = host.recall();
        if text != self.remembered.text {
            (self.presets, self.arrangement) = PresetState::read(&text);
            self.remembered = Remembered::new(text, &self.presets, &self.arrangement);
            self.undo_stack = UndoStack::new();
        }
    }

    /// Tells the host what this frame changed. Returns whether another frame must follow soon.
    pub(crate) fn end_frame(&mut self, host: &dyn Host<P>) -> bool {
        self.gestures.end_lapsed();
        let could_undo = self.can_undo();
        if !self.gestures.any_open() {
            self.finish_step();
        }
        let stepped = could_undo != self.can_undo();
        self.gestures.tell(host);
        let changed = self.presets != self.remembered.presets || self.arrangement != self.remembered.arrangement;
        if changed {
            self.remembered = Remembered::new(self.presets.write(&self.arrangement), &self.presets, &self.arrangement);
            host.remember(self.remembered.text.clone());
        }
        changed || stepped || self.gestures.is_waiting()
    }
}
