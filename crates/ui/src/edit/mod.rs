//! Changing parameters: gestures for the host, undo, A/B, and what is saved with a project.

mod controls;
mod gestures;
mod host;
mod preset_state;
mod undo;

pub use controls::Controls;
pub(crate) use controls::Hint;
pub use host::Host;
pub(crate) use preset_state::Origin;
