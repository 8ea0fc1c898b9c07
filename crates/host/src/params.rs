//! A parameter table as hosts see it.
//!
//! The framework has no true log taper, so it holds each number as its position from 0 to 1, and the table
//! alone maps that to a value and to text.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use fundament_dsp::params::{Choice, MAX_PARAMS, Param, ParamId, Range, Values};
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{
    AtomicF32, BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, RemoteControlsPage,
};

use crate::editor::Link;
use crate::state;

/// How the framework holds a row.
pub(crate) enum Kind {
    Position,
    Index { last: i32 },
    Bypass,
}

impl Kind {
    pub fn of(param: &Param) -> Self {
        match param.range {
            _ if param.id == "bypass" => Self::Bypass,
            Range::Choice(words) => Self::Index { last: words.len() as i32 - 1 },
            Range::Number { .. } => Self::Position,
        }
    }

    /// Whether hosts should offer its values as a menu.
    pub fn is_list(&self) -> bool {
        matches!(self, Self::Index { .. })
    }
}

enum Row {
    Position(FloatParam),
    Index(IntParam),
    Bypass(BoolParam),
}

/// The framework's `Param` trait cannot be a trait object.
macro_rules! with_row {
    ($row:expr, |$name:ident| $body:expr) => {
        match &$row {
            Row::Position($name) => $body,
            Row::Index($name) => $body,
            Row::Bypass($name) => $body,
        }
    };
}

impl Row {
    fn new(param: &'static Param, changes: &Changes) -> Self {
        match Kind::of(param) {
            Kind::Position => {
                let whole_travel = FloatRange::Linear { min: 0.0, max: 1.0 };
                let row = FloatParam::new(param.name, param.normalize(param.default), whole_travel)
                    .with_value_to_string(Arc::new(|position| param.format(param.denormalize(position))))
                    .with_string_to_value(Arc::new(|text| Some(param.normalize(param.parse_clamped(text)?))))
                    .with_callback(changes.callback());
                Self::Position(if param.automatable { row } else { row.non_automatable() })
            }
            Kind::Index { last } => {
                let row = IntParam::new(param.name, param.default as i32, IntRange::Linear { min: 0, max: last })
                    .with_value_to_string(Arc::new(|index| param.format(index as f32)))
                    .with_string_to_value(Arc::new(|text| Some(param.parse_clamped(text)? as i32)))
                    .with_callback(changes.callback());
                Self::Index(if param.automatable { row } else { row.non_automatable() })
            }
            Kind::Bypass => Self::Bypass(
                BoolParam::new(param.name, param.default > 0.0)
                    .with_value_to_string(Arc::new(|on| on.word().to_owned()))
                    .with_string_to_value(Arc::new(|text| Some(param.parse_clamped(text)? > 0.0)))
                    .with_callback(changes.callback())
                    .make_bypass(),
            ),
        }
    }

    fn position(&self) -> f32 {
        with_row!(*self, |row| row.modulated_normalized_value())
    }
}

/// Tells the audio thread and the editor that a value has changed.
#[derive(Clone, Default)]
struct Changes {
    count: Arc<AtomicU32>,
    link: Arc<Link>,
}

impl Changes {
    fn callback<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let changes = self.clone();
        Arc::new(move |_| {
            changes.count.fetch_add(1, Ordering::Release);
            changes.link.repaint.request_repaint();
        })
    }
}

/// All that the host, the audio thread and the editor of one instance share.
/// Only [`Self::field`], [`Self::set_field`] and the gestures are barred from the audio thread.
pub struct Params<P> {
    rows: Box<[Row]>,
    changes: Changes,
    sample_rate_hz: AtomicF32,
    latency_frames: AtomicU32,
    tail_frames: AtomicU32,
    table: PhantomData<P>,
}

impl<P: ParamId> Default for Params<P> {
    fn default() -> Self {
        let changes = Changes::default();
        Self {
            rows: P::ALL.iter().map(|id| Row::new(id.param(), &changes)).collect(),
            changes,
            sample_rate_hz: AtomicF32::new(48_000.0),
            latency_frames: AtomicU32::new(0),
            tail_frames: AtomicU32::new(0),
            table: PhantomData,
        }
    }
}

impl<P: ParamId> Params<P> {
    /// One value in its own unit, with the host's modulation.
    pub fn value(&self, id: P) -> f32 {
        id.param().denormalize(self.rows[id.index()].position())
    }

    /// Every value.
    pub fn values(&self) -> Values<P> {
        P::ALL.iter().fold(Values::default(), |values, id| values.with(*id, self.value(*id)))
    }

    /// Every value as it was set, without the host's modulation: what an editor shows, changes and saves.
    pub fn unmodulated_values(&self) -> Values<P> {
        let position = |id: &P| with_row!(self.rows[id.index()], |row| row.unmodulated_normalized_value());
        P::ALL.iter().fold(Values::default(), |values, id| values.with(*id, id.param().denormalize(position(id))))
    }

    /// Starts a gesture, which the host records as one step of automation and undo.
    pub fn begin(&self, host: &GuiContext, id: P) {
        with_row!(self.rows[id.index()], |row| host.param_setter().begin_set_parameter(row));
    }

    /// Sets a value in its own unit, inside a gesture. [`Self::value`] follows once the host has passed it on.
    pub fn set(&self, host: &GuiContext, id: P, value: f32) {
        let position = id.param().normalize(value);
        with_row!(self.rows[id.index()], |row| host.param_setter().set_parameter_normalized(row, position));
        // Ardour passes on only what it can automate.
        if !id.param().automatable {
            self.set_position(id, position);
        }
    }

    /// Ends a gesture.
    pub fn end(&self, host: &GuiContext, id: P) {
        with_row!(self.rows[id.index()], |row| host.param_setter().end_set_parameter(row));
    }

    /// Text that the editor keeps in the host's project. It comes back unchecked.
    pub fn field(&self, key: &str) -> Option<String> {
        self.link().fields().get(key).cloned()
    }

    /// Keeps text in the host's project. The keys `format` and `window` are taken.
    pub fn set_field(&self, key: &str, text: impl Into<String>) {
        self.link().fields().insert(key.to_owned(), text.into());
    }

    /// How many states have been loaded; each replaces all the fields.
    pub fn loads(&self) -> u32 {
        self.link().loads()
    }

    /// Whether anyone is there to see what the engine does.
    pub fn editor_is_open(&self) -> bool {
        self.link().is_open()
    }

    /// Wakes a resting editor. A change of value does so by itself.
    pub fn request_repaint(&self) {
        self.link().repaint.request_repaint();
    }

    /// The rate of the latest activation; 48 kHz before the first.
    pub fn sample_rate_hz(&self) -> f32 {
        self.sample_rate_hz.load(Ordering::Relaxed)
    }

    /// The latency that the host was last told.
    pub fn latency_frames(&self) -> u32 {
        self.latency_frames.load(Ordering::Relaxed)
    }

    pub(crate) fn tail_frames(&self) -> u32 {
        self.tail_frames.load(Ordering::Relaxed)
    }

    pub(crate) fn set_sample_rate(&self, sample_rate_hz: f32) {
        self.sample_rate_hz.store(sample_rate_hz, Ordering::Relaxed);
    }

    pub(crate) fn set_timing(&self, latency_frames: usize, tail_frames: usize) {
        let saturated = |frames| u32::try_from(frames).unwrap_or(u32::MAX);
        self.latency_frames.store(saturated(latency_frames), Ordering::Relaxed);
        self.tail_frames.store(saturated(tail_frames), Ordering::Relaxed);
    }

    /// Sets a value as a host does, where this crate stands in for the framework.
    #[expect(unsafe_code, reason = "the framework offers no safe setter")]
    pub(crate) fn set_position(&self, id: P, position: f32) {
        if position.is_finite() {
            // SAFETY: the pointer leads into `self`, and the value behind it is atomic.
            unsafe { self.ptr(id)._internal_set_normalized_value(position) };
        }
    }

    pub(crate) fn ptr(&self, id: P) -> ParamPtr {
        with_row!(self.rows[id.index()], |row| row.as_ptr())
    }

    pub(crate) fn add_to_page(&self, id: P, page: &mut impl RemoteControlsPage) {
        with_row!(self.rows[id.index()], |row| page.add_param(row));
    }

    pub(crate) fn link(&self) -> &Arc<Link> {
        &self.changes.link
    }
}

#[expect(unsafe_code, reason = "the framework's derive cannot read a table")]
// SAFETY: the pointers lead into a boxed slice, which never moves or changes while `self` lives.
unsafe impl<P: ParamId> nice_plug::prelude::Params for Params<P> {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        P::ALL.iter().map(|id| (id.param().id.to_owned(), self.ptr(*id), id.param().group.to_owned())).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::with_format(self.link().fields().clone())
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.link().load(fields.clone());
    }
}

/// The audio thread's copy of the values. A block in which nothing changed costs it one atomic load.
pub(crate) struct Follower<P> {
    values: Values<P>,
    positions: [f32; MAX_PARAMS],
    change_count: Option<u32>,
}

impl<P: ParamId> Follower<P> {
    pub fn new() -> Self {
        Self { values: Values::default(), positions: [f32::NAN; MAX_PARAMS], change_count: None }
    }

    pub fn values(&self) -> &Values<P> {
        &self.values
    }

    /// Takes over whatever has changed, and says whether anything has.
    pub fn catch_up(&mut self, params: &Params<P>) -> bool {
        let change_count = Some(params.changes.count.load(Ordering::Acquire));
        if self.change_count == change_count {
            return false;
        }
        self.change_count = change_count;
        let before = self.values;
        for ((id, row), known) in P::ALL.iter().zip(&params.rows).zip(&mut self.positions) {
            let position = row.position();
            if position != *known {
                *known = position;
                self.values.set(*id, id.param().denormalize(position));
            }
        }
        self.values != before
    }
}

#[cfg(test)]
mod tests {
    use fundament_dsp::Id;
    use fundament_dsp::params::Mode;

    use super::*;
    use crate::standalone::window::NoHost;

    #[test]
    fn the_editor_can_change_the_mode_in_a_host_that_does_not_pass_it_on() {
        // It knows the parameters of another instance only, so it drops every change.
        let deaf_host = GuiContext::new(Arc::new(NoHost::<Id>(Arc::default())));
        let params = Params::default();
        params.set(&deaf_host, Id::Mode, Mode::Poly.index() as f32);
        params.set(&deaf_host, Id::Output, 6.0);
        assert_eq!(params.values(), Values::default().with_choice(Id::Mode, Mode::Poly));
    }
}
