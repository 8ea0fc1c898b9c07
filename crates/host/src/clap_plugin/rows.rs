//! The parameters as the framework describes them to the host. The values that it keeps in them are never read.

use std::marker::PhantomData;
use std::sync::Arc;

use fundament_params::{Choice, Param, ParamId};
use nice_plug::prelude::{BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, Params};

use crate::params::Kind;
use crate::unwind::survive;

pub enum Row {
    Position(FloatParam),
    Index(IntParam),
    Bypass(BoolParam),
}

/// The framework's `Param` trait cannot be a trait object.
macro_rules! with_row {
    ($row:expr, |$name:ident| $body:expr) => {
        match $row {
            $crate::clap_plugin::rows::Row::Position($name) => $body,
            $crate::clap_plugin::rows::Row::Index($name) => $body,
            $crate::clap_plugin::rows::Row::Bypass($name) => $body,
        }
    };
}
pub(super) use with_row;

impl Row {
    fn new(param: &'static Param) -> Self {
        let shown = |value: f32| survive(|| param.format(value)).unwrap_or_default();
        let typed = |text: &str| survive(|| param.parse_clamped(text)).flatten();
        match Kind::of(param) {
            Kind::Position => {
                // The framework has no true log taper.
                let whole_travel = FloatRange::Linear { min: 0.0, max: 1.0 };
                let row = FloatParam::new(param.name, param.normalize(param.default), whole_travel)
                    .with_value_to_string(Arc::new(move |position| shown(param.denormalize(position))))
                    .with_string_to_value(Arc::new(move |text| Some(param.normalize(typed(text)?))));
                Self::Position(if param.automatable { row } else { row.non_automatable() })
            }
            Kind::Index { last } => {
                let row = IntParam::new(param.name, param.default as i32, IntRange::Linear { min: 0, max: last })
                    .with_value_to_string(Arc::new(move |index| shown(index as f32)))
                    .with_string_to_value(Arc::new(move |text| Some(typed(text)? as i32)));
                Self::Index(if param.automatable { row } else { row.non_automatable() })
            }
            Kind::Bypass => Self::Bypass(
                BoolParam::new(param.name, param.default > 0.0)
                    .with_value_to_string(Arc::new(|on| on.word().to_owned()))
                    .with_string_to_value(Arc::new(move |text| Some(typed(text)? > 0.0)))
                    .make_bypass(),
            ),
        }
    }
}

pub struct Rows<P> {
    rows: Box<[Row]>,
    table: PhantomData<P>,
}

impl<P: ParamId> Default for Rows<P> {
    fn default() -> Self {
        Self { rows: P::ALL.iter().map(|id| Row::new(id.param())).collect(), table: PhantomData }
    }
}

impl<P: ParamId> Rows<P> {
    pub fn of(&self, id: P) -> &Row {
        &self.rows[id.index()]
    }
}

// SAFETY: the pointers lead into a boxed slice, which never moves or changes while `self` lives.
unsafe impl<P: ParamId> Params for Rows<P> {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |id: &P| {
            (id.param().id.to_owned(), with_row!(self.of(*id), |row| row.as_ptr()), id.param().group.to_owned())
        };
        P::ALL.iter().map(entry).collect()
    }
}
