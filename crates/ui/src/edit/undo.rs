//! Undo and redo. A step holds only what the user changed, so undoing leaves automated parameters alone.

use std::collections::VecDeque;
use std::mem;

use fundament_params::{ParamId, Values};

use super::preset_state::PresetState;

/// Bounds the memory of an editor that stays in a project for days.
const MAX_STEPS: usize = 200;

/// What to put back.
pub(super) struct Step<P> {
    pub values: Vec<(P, f32)>,
    pub presets: Option<Box<PresetState<P>>>,
}

impl<P> Default for Step<P> {
    fn default() -> Self {
        Self { values: Vec::new(), presets: None }
    }
}

impl<P: ParamId> Step<P> {
    /// The step that takes this one back, given the state that it is about to be applied to.
    fn reverse(&self, values: &Values<P>, presets: &PresetState<P>) -> Self {
        Self {
            values: self.values.iter().map(|&(id, _)| (id, values[id])).collect(),
            presets: self.presets.as_ref().map(|_| Box::new(presets.clone())),
        }
    }
}

pub(super) struct UndoStack<P> {
    open: Step<P>,
    past: VecDeque<Step<P>>,
    future: Vec<Step<P>>,
}

impl<P: ParamId> UndoStack<P> {
    pub fn new() -> Self {
        Self { open: Step::default(), past: VecDeque::new(), future: Vec::new() }
    }

    /// Records a value that is about to change. Monitoring controls, such as bypass, are not undone.
    pub fn record_value(&mut self, id: P, value: f32) {
        if id.param().in_preset && self.open.values.iter().all(|&(recorded, _)| recorded != id) {
            self.open.values.push((id, value));
        }
    }

    pub fn record_presets(&mut self, presets: &PresetState<P>) {
        self.open.presets.get_or_insert_with(|| Box::new(presets.clone()));
    }

    /// Makes one step of all that was recorded, unless it came to nothing.
    pub fn close_step(&mut self, values: &Values<P>, presets: &PresetState<P>) {
        let mut step = mem::take(&mut self.open);
        step.values.retain(|&(id, before)| before != values[id]);
        step.presets.take_if(|before| **before == *presets);
        if !step.values.is_empty() || step.presets.is_some() {
            self.future.clear();
            self.past.push_back(step);
            if self.past.len() > MAX_STEPS {
                self.past.pop_front();
            }
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self, values: &Values<P>, presets: &PresetState<P>) -> Option<Step<P>> {
        self.past.pop_back().inspect(|step| self.future.push(step.reverse(values, presets)))
    }

    pub fn redo(&mut self, values: &Values<P>, presets: &PresetState<P>) -> Option<Step<P>> {
        self.future.pop().inspect(|step| self.past.push_back(step.reverse(values, presets)))
    }

    pub fn preset_states_mut(&mut self) -> impl Iterator<Item = &mut PresetState<P>> {
        self.past.iter_mut().chain(&mut self.future).filter_map(|step| step.presets.as_deref_mut())
    }
}
