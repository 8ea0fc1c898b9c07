//! A plugin as a program of its own: a player to try it with, and a pedal.
//!
//! The `session` has a thread that connects to the `audio` devices, loads files and keeps the `memory`. The `window` only
//! shows its status and sends it commands, so the sound goes on whatever the window does.

mod audio;
mod clip;
mod console;
mod export;
mod memory;
mod options;
mod session;
mod window;

use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result};
use fundament_host::{Instance, Params, Product};
use fundament_ui::View;

pub use export::Treat;
use memory::Store;
use options::Options;
use session::{Command, Session};

/// Runs a plugin as the command line says, until its window closes. `view` makes its editor, and `treat` what an export
/// puts a file through.
pub fn run<T: Product, V: View<Id = T::Id>>(
    view: fn(&mut T, &Arc<Params<T::Id>>) -> V,
    treat: Treat<T::Id>,
) -> ExitCode {
    #[cfg(windows)]
    console::join_the_terminal();
    match start(&Options::of::<T>(), view, treat) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::tell::<T>(&format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn start<T: Product, V: View<Id = T::Id>>(
    options: &Options,
    view: fn(&mut T, &Arc<Params<T::Id>>) -> V,
    treat: Treat<T::Id>,
) -> Result<()> {
    let mut instance = Instance::<T>::default();
    let view = instance.watch(view);
    let mut session = Session::new(instance, Store::of(T::IDENTITY.name), treat, audio::drivers());
    session.begin(options)?;

    let remote = session.remote();
    // A closed window ends the program by returning, and this by not waiting for it.
    let interrupted = remote.clone();
    ctrlc::set_handler(move || {
        interrupted.finish();
        std::process::exit(0);
    })?;
    let running = std::thread::Builder::new().spawn(move || session.run()).context("cannot start")?;
    match window::show::<T, V>(view, remote.clone()) {
        Ok(()) => remote.finish(),
        Err(cause) => {
            remote.send(Command::GoOnWithoutWindow(cause));
            return running.join().ok().context("the audio has failed")?;
        }
    }
    Ok(())
}
