//! The VST3 that hosts load. It stands on the bare interfaces, because the framework's wrapper calls the host from other
//! threads, ignores values while it plays, takes automation as steps, and leaks each editor.
#![expect(unsafe_code, reason = "VST3 is a C++ interface")]
#![allow(clippy::unnecessary_cast, reason = "the types of VST3's constants differ between systems")]

mod ardour;
mod audio;
mod automation;
mod bell;
mod buses;
mod channels;
mod component;
mod controller;
mod factory;
mod latency;
mod notes;
mod outbox;
mod processor;
mod song;
mod units;
mod values;
mod view;

pub use factory::{enter, factory};
