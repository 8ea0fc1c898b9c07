//! The DSP crate through its public interface. One binary, since each costs a link.

mod analysis;
mod engine;
mod faults;
mod fx;
mod generators;
mod learn;
mod params;
mod preset;
mod signal;
mod subject;
