//! The VST3 that hosts load: the framework's, behind a guard that makes it safe in more of them.
#![expect(unsafe_code, reason = "VST3 is a C++ interface")]

mod arrangements;
mod automation;
mod buses;
mod factory;
mod guard;
mod notes;
mod relay;
mod song;
mod worker;

pub use factory::{enter, factory};
pub use relay::Relay;
