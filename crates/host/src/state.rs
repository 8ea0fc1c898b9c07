//! What a host saves: each number's position, each choice's index, and the editor's fields.

use std::collections::BTreeMap;

use fundament_dsp::params::{Param, ParamId};
use nice_plug::plugin::{ParamValue, PluginState};

use crate::params::Kind;

/// Saved with every state, so that a later release can tell which layout it has to convert.
const FORMAT: (&str, &str) = ("format", "1");

pub fn with_format(mut fields: BTreeMap<String, String>) -> BTreeMap<String, String> {
    fields.insert(FORMAT.0.to_owned(), FORMAT.1.to_owned());
    fields
}

/// Leaves exactly one legal value for each row, since the framework checks none. A row that the state lacks,
/// because it is older than the row, takes its default and not whatever the instance held before.
pub fn repair<P: ParamId>(state: &mut PluginState) {
    let params = P::ALL.iter().map(|id| id.param());
    state.params = params.map(|param| (param.id.to_owned(), legal(param, state.params.get(param.id)))).collect();
}

fn legal(param: &Param, saved: Option<&ParamValue>) -> ParamValue {
    match (Kind::of(param), saved) {
        (Kind::Position, Some(ParamValue::F32(position))) if !position.is_nan() => {
            ParamValue::F32(position.clamp(0.0, 1.0))
        }
        (Kind::Position, _) => ParamValue::F32(param.normalize(param.default)),
        (Kind::Index { last }, Some(ParamValue::I32(index))) => ParamValue::I32((*index).clamp(0, last)),
        (Kind::Index { .. }, _) => ParamValue::I32(param.default as i32),
        (Kind::Bypass, Some(ParamValue::Bool(on))) => ParamValue::Bool(*on),
        (Kind::Bypass, _) => ParamValue::Bool(param.default > 0.0),
    }
}
