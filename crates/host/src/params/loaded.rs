//! The state that a host last loaded.

use serde_json::Value;

/// A save is written over it, so that what only a later release understands stays.
#[derive(Default)]
pub(crate) struct LoadedState {
    pub document: Value,
    /// If its format is newer, the position that each row took from it.
    pub newer_positions: Option<Vec<f32>>,
}
