//! A parameter table as hosts see it.

mod cache;
mod gestures;
mod loaded;
mod row;
mod shared;

pub(crate) use cache::ValueCache;
pub(crate) use loaded::LoadedState;
pub(crate) use row::Kind;
pub use shared::Params;
