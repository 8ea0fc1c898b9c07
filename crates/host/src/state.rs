//! What a host saves, as JSON: each number's position, each choice's index, and the editor's fields.

use fundament_params::{Param, ParamId};
use serde_json::{Value, json};

use crate::params::{Kind, LoadedState, Params};
use crate::unwind::lock;

/// Saved with every state, so that a later release can tell which layout it has to convert.
const FORMAT: u32 = 1;
/// A state of this release has a few kilobytes.
pub(crate) const MAX_BYTES: u64 = 1 << 24;

impl<P: ParamId> Params<P> {
    /// Every value and field, as a host keeps them.
    pub fn save(&self) -> Value {
        let state = lock(&self.loaded);
        let mut document = state.document.clone();
        for id in P::ALL {
            let (entry, position) = (&mut document["params"][id.param().id], self.position(*id));
            // A newer format may hold a value that this release can only come near to.
            let is_untouched = state.newer_positions.as_ref().is_some_and(|loaded| loaded[id.index()] == position);
            if entry.is_null() || !is_untouched {
                *entry = encode(id.param(), position);
            }
        }
        self.link().fields().iter().for_each(|(key, text)| document["fields"][key] = json!(text));
        if state.newer_positions.is_none() {
            document["version"] = json!(env!("CARGO_PKG_VERSION"));
            document["fields"]["format"] = json!(FORMAT.to_string());
        }
        document
    }

    /// Takes a saved state, or says that it is none and changes nothing. A row that the state lacks, because it is
    /// older than the row, takes its default and not whatever the instance held before.
    pub fn load(&self, document: Value) -> bool {
        let (Some(values), Some(fields)) = (document["params"].as_object(), document["fields"].as_object()) else {
            return false;
        };
        for id in P::ALL {
            let position = values.get(id.param().id).and_then(|entry| decode(id.param(), entry));
            self.set_position(*id, position.unwrap_or_else(|| id.param().normalize(id.param().default)));
        }
        let texts = fields.iter().filter_map(|(key, text)| Some((key.clone(), text.as_str()?.to_owned())));
        self.link().load(texts.collect());
        let is_newer = self.field("format").and_then(|text| text.parse::<u32>().ok()) > Some(FORMAT);
        let newer_positions = is_newer.then(|| P::ALL.iter().map(|id| self.position(*id)).collect());
        *lock(&self.loaded) = LoadedState { document, newer_positions };
        true
    }

    /// Whether the state that was last loaded holds more than this release can play.
    pub fn is_from_a_later_release(&self) -> bool {
        let state = lock(&self.loaded);
        let is_unknown = |key: &String| P::ALL.iter().all(|id| id.param().id != key);
        state.newer_positions.is_some()
            || state.document["params"].as_object().is_some_and(|values| values.keys().any(is_unknown))
    }

    pub(crate) fn load_bytes(&self, bytes: &[u8]) -> bool {
        serde_json::from_slice(bytes).is_ok_and(|document| self.load(document))
    }
}

fn encode(param: &Param, position: f32) -> Value {
    match Kind::of(param) {
        Kind::Position => json!({"f32": position}),
        Kind::Index { .. } => json!({"i32": param.denormalize(position) as i32}),
        Kind::Bypass => json!({"bool": param.denormalize(position) > 0.0}),
    }
}

/// The position nearest to a saved value of the right type.
fn decode(param: &Param, entry: &Value) -> Option<f32> {
    Some(match Kind::of(param) {
        Kind::Position => entry["f32"].as_f64()?.clamp(0.0, 1.0) as f32,
        Kind::Index { .. } => param.normalize(entry["i32"].as_i64()? as f32),
        Kind::Bypass => entry["bool"].as_bool()?.into(),
    })
}
