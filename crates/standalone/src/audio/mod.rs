//! The way from a device through the plugin and back.
//!
//! Every driver hands its audio to the one `path`. JACK does so in a single call; the `system`'s devices have a stream each
//! way, which the `bridge` joins.

mod backlog;
pub mod bridge;
mod choice;
mod driver;
mod dummy;
mod jack_client;
mod midi;
mod path;
mod player;
mod system;

pub use choice::{Backend, Channels, Choice};
#[cfg(test)]
pub use driver::Driver;
pub use driver::{Connection, Devices, Drivers, Stream};
pub use midi::{Knob, MidiMap};
pub use path::{Path, SharedPath};
pub use player::Deck;

pub fn drivers() -> Drivers {
    Drivers { jack: Box::new(jack_client::Jack), system: Box::new(system::System), dummy: Box::new(dummy::Dummy) }
}
