//! `clap-render BUNDLE IN OUT [NAME=TEXT]...` bounces a file through a CLAP, on a system where the tests cannot run.
//!
//! The settings pass through a saved state into a second instance, which does the rendering.

use fundament_tests::clap::Clap;
use fundament_tests::{Plugin, Setup, Take, bounce, wav};

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [bundle, input, output, settings @ ..] = &arguments[..] else { panic!("usage: BUNDLE IN OUT [NAME=TEXT]...") };
    let (mut first, mut second) = (Clap::open(bundle.as_ref()), Clap::open(bundle.as_ref()));
    for (name, text) in settings.iter().map(|setting| setting.split_once('=').unwrap()) {
        let number =
            first.params().iter().find(|param| param.name.replace(' ', "_").eq_ignore_ascii_case(name)).unwrap().number;
        let position = first.parse(number, text).unwrap();
        first.set(number, position);
    }
    assert!(second.load(&first.save()));
    let (audio, rate_hz) = wav::read(input.as_ref());
    let setup = Setup { rate_hz, channels: audio.len(), ..Setup::default() };
    wav::write(output.as_ref(), &bounce(&mut second, setup, Take::of(&audio)), rate_hz);
}
