//! The program that an editor runs in.

use fundament_params::{ParamId, Values};

/// What an editor needs of the program that it runs in. Values are in each parameter's own unit.
pub trait Host<P: ParamId> {
    /// The present values. A [`Self::set`] may take a few frames to show here.
    fn values(&self) -> Values<P>;
    /// The user has taken hold of a parameter.
    fn begin(&self, id: P);
    /// Changes a parameter, between its [`Self::begin`] and its [`Self::end`].
    fn set(&self, id: P, value: f32);
    /// The user has let go.
    fn end(&self, id: P);
    /// The rate of the audio.
    fn sample_rate_hz(&self) -> f32;
    /// The delay that the host has been told of.
    fn latency_frames(&self) -> u32;
    /// The text last given to [`Self::remember`], or the one in a project that was loaded since.
    fn recall(&self) -> String;
    /// Keeps a text with the project.
    fn remember(&self, text: String);
    /// Whether the engine has panicked, so that the audio passes through unchanged.
    fn engine_has_failed(&self) -> bool {
        false
    }
    /// Whether the project holds settings that this release does not know.
    fn is_from_a_later_release(&self) -> bool {
        false
    }
}
