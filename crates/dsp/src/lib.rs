//! Fundament's signal processing: blocks, the engine, the parameter table and analysis.
//!
//! This crate knows no plugin framework and opens no files.

pub mod analysis;
pub mod engine;
pub mod filter;
pub mod fx;
pub mod generators;
mod glide;
mod history;
mod lanes;
pub mod note;
pub mod params;
pub mod preset;
pub mod response;
mod sliding_max;
pub mod units;
mod window;

pub use engine::{Engine, Layout};
pub use params::{Id, Settings};
