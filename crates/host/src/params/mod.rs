//! A parameter table as hosts see it.

mod cache;
mod gestures;
mod kind;
mod loaded;
mod number;
mod shared;

pub(crate) use cache::ValueCache;
pub(crate) use kind::Kind;
pub(crate) use loaded::LoadedState;
pub(crate) use number::{id_of, number_of};
pub use shared::Params;
