//! One parameter as the framework holds it.
//!
//! The framework has no true log taper, so it holds each number as its position from 0 to 1, and the table
//! alone maps that to a value and to text.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use fundament_dsp::params::{Choice, Param, Range};
use nice_plug::prelude::{BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param as _};

use crate::editor::Link;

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

    /// One less than its choices; zero for a number.
    pub fn steps(&self) -> i32 {
        match self {
            Self::Position => 0,
            Self::Index { last } => *last,
            Self::Bypass => 1,
        }
    }

    /// Whether hosts should offer its values as a menu.
    pub fn is_list(&self) -> bool {
        matches!(self, Self::Index { .. })
    }
}

pub(super) enum Row {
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
pub(super) use with_row;

impl Row {
    pub fn new(param: &'static Param, changes: &Changes) -> Self {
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

    pub fn position(&self) -> f32 {
        with_row!(*self, |row| row.modulated_normalized_value())
    }

    pub fn unmodulated_position(&self) -> f32 {
        with_row!(*self, |row| row.unmodulated_normalized_value())
    }
}

/// Tells the audio thread and the editor that a value has changed.
#[derive(Clone, Default)]
pub(super) struct Changes {
    pub count: Arc<AtomicU32>,
    pub link: Arc<Link>,
}

impl Changes {
    fn callback<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let changes = self.clone();
        Arc::new(move |_| changes.announce())
    }

    pub fn announce(&self) {
        self.count.fetch_add(1, Ordering::Release);
        self.link.repaint.request_repaint();
    }
}
