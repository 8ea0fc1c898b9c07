//! Fundament's signal processing: blocks, the engine, the parameter table and analysis.
//!
//! This crate knows no plugin framework and opens no files.

pub mod engine;
pub mod filter;
pub mod note;
pub mod params;
pub mod response;
pub mod units;

pub use engine::{Engine, Layout};
pub use params::{Id, Settings};
