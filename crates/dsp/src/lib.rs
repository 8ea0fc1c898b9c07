//! Fundament's signal processing: blocks, the engine, the parameter table and analysis.
//!
//! This crate knows no plugin framework and opens no files.

pub mod analysis;
pub mod engine;
pub mod filter;
pub mod fx;
#[allow(dead_code)]
mod glide;
#[allow(dead_code)]
mod history;
pub mod note;
pub mod params;
pub mod preset;
pub mod response;
pub mod units;

pub use engine::{Engine, Layout};
pub use params::{Id, Settings};
