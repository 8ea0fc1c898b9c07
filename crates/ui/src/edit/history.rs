//! Undo and redo. A step holds only what the user changed, so undoing leaves automated parameters alone.

use std::collections::VecDeque;
use std::mem;

use fundament_dsp::params::{ParamId, Values};

use super::shelf::Shelf;

const MAX_STEPS: usize = 200;

/// What to put back.
pub(super) struct Step<P> {
    pub values: Vec<(P, f32)>,
    pub shelf: Option<Box<Shelf<P>>>,
}

impl<P> Default for Step<P> {
    fn default() -> Self {
        Self { values: Vec::new(), shelf: None }
    }
}

impl<P: ParamId> Step<P> {
    /// The step that takes this one back, given the state that it is about to be applied to.
    fn reverse(&self, values: &Values<P>, shelf: &Shelf<P>) -> Self {
        Self {
            values: self.values.iter().map(|&(id, _)| (id, values[id])).collect(),
            shelf: self.shelf.as_ref().map(|_| Box::new(shelf.clone())),
        }
    }
}

pub(super) struct History<P> {
    open: Step<P>,
    past: VecDeque<Step<P>>,
    future: Vec<Step<P>>,
}

impl<P: ParamId> History<P> {
    pub fn new() -> Self {
        Self { open: Step::default(), past: VecDeque::new(), future: Vec::new() }
    }

    /// Notes a value that is about to change. Monitoring controls, such as bypass, are not undone.
    pub fn note_value(&mut self, id: P, value: f32) {
        if id.param().in_preset && self.open.values.iter().all(|&(noted, _)| noted != id) {
            self.open.values.push((id, value));
        }
    }

    pub fn note_shelf(&mut self, shelf: &Shelf<P>) {
        self.open.shelf.get_or_insert_with(|| Box::new(shelf.clone()));
    }

    /// Makes one step of all that was noted, unless it came to nothing.
    pub fn close_step(&mut self, values: &Values<P>, shelf: &Shelf<P>) {
        let mut step = mem::take(&mut self.open);
        step.values.retain(|&(id, before)| before != values[id]);
        step.shelf.take_if(|before| **before == *shelf);
        if !step.values.is_empty() || step.shelf.is_some() {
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

    pub fn undo(&mut self, values: &Values<P>, shelf: &Shelf<P>) -> Option<Step<P>> {
        self.past.pop_back().inspect(|step| self.future.push(step.reverse(values, shelf)))
    }

    pub fn redo(&mut self, values: &Values<P>, shelf: &Shelf<P>) -> Option<Step<P>> {
        self.future.pop().inspect(|step| self.past.push_back(step.reverse(values, shelf)))
    }

    pub fn shelves_mut(&mut self) -> impl Iterator<Item = &mut Shelf<P>> {
        self.past.iter_mut().chain(&mut self.future).filter_map(|step| step.shelf.as_deref_mut())
    }
}
