//! `host-render BUNDLE IN OUT [NAME=TEXT]...` bounces a file through a CLAP or a VST3, on a system where the tests cannot run.
//!
//! The settings pass through a saved state into a second instance, which does the rendering. On Windows,
//! `host-render BUNDLE` shows its editor for as long as there is a file named `show`.

use fundament_tests::clap::Clap;
use fundament_tests::vst3::Vst3;
use fundament_tests::{Plugin, Setup, Take, bounce, wav};

fn open(bundle: &str) -> Box<dyn Plugin> {
    if bundle.ends_with(".clap") {
        Box::new(Clap::open(bundle.as_ref()))
    } else {
        Box::new(Vst3::open(bundle.as_ref()))
    }
}

#[cfg(windows)]
fn show_editor(plugin: &mut dyn Plugin) {
    let _processor = plugin.activate(Setup::default());
    assert!(plugin.open_editor(fundament_tests::win32::parent()));
    while std::path::Path::new("show").exists() {
        std::thread::sleep(std::time::Duration::from_millis(5));
        plugin.idle();
    }
    plugin.close_editor();
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    #[cfg(windows)]
    if let [bundle] = &arguments[..] {
        return show_editor(&mut *open(bundle));
    }
    let [bundle, input, output, settings @ ..] = &arguments[..] else { panic!("usage: BUNDLE IN OUT [NAME=TEXT]...") };
    let (mut first, mut second) = (open(bundle), open(bundle));
    for (name, text) in settings.iter().map(|setting| setting.split_once('=').unwrap()) {
        let number =
            first.params().iter().find(|param| param.name.replace(' ', "_").eq_ignore_ascii_case(name)).unwrap().number;
        let position = first.parse(number, text).unwrap();
        first.set(number, position);
    }
    assert!(second.load(&first.save()));
    let (audio, rate_hz) = wav::read(input.as_ref());
    let setup = Setup { rate_hz, channels: audio.len(), ..Setup::default() };
    wav::write(output.as_ref(), &bounce(&mut *second, setup, Take::of(&audio)), rate_hz);
}
