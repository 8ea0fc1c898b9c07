//! The DSP crate through its public interface. One binary, since each costs a link.

mod analysis;
mod engine;
mod factory;
mod faults;
mod fx;
mod generators;
mod learn;
mod params;
mod preset;
mod recordings;
mod signal;
mod subject;
