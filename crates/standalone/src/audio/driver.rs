//! What a session asks of JACK, of the system's audio, and of a test's stand-in for them.

use anyhow::Result;

use super::choice::{Backend, Choice};
use super::path::SharedPath;

/// The names that can be chosen.
#[derive(Clone, Default)]
pub struct Devices {
    pub outputs: Vec<String>,
    pub inputs: Vec<String>,
    pub midi_inputs: Vec<String>,
}

/// What is running.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stream {
    pub sample_rate_hz: u32,
    pub period_frames: usize,
    /// How many the chosen input has; zero without one.
    pub input_channels: usize,
    /// How long audio waits between an input and an output that do not run in step.
    pub backlog_frames: usize,
}

pub trait Driver: Send {
    fn devices(&self) -> Devices;

    /// Starts the path at the device's rate, and plays it until the result is dropped.
    fn connect(&self, choice: &Choice, path: &SharedPath) -> Result<Box<dyn Connection>>;
}

pub trait Connection: Send {
    /// Called a few times a second with the plugin's latency. An error says that the device has gone.
    fn check(&mut self, latency_frames: u32) -> Result<Stream>;
}

pub struct Drivers {
    pub jack: Box<dyn Driver>,
    pub system: Box<dyn Driver>,
    pub dummy: Box<dyn Driver>,
}

impl Drivers {
    pub fn of(&self, backend: Backend) -> &dyn Driver {
        match backend {
            Backend::Jack => &*self.jack,
            Backend::System | Backend::Auto => &*self.system,
            Backend::Dummy => &*self.dummy,
        }
    }
}
