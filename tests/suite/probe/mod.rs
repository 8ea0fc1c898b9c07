//! A plugin inside this program, which shows what reaches a product and panics wherever a test wants.
//!
//! A panic that got as far as a format's C interface would abort the program. Each test is isolated for that, and because
//! the probe's switches and the plugin's panic hook are global.

mod audio;
#[cfg(not(target_os = "macos"))]
mod editor;
#[cfg(target_os = "linux")]
mod lv2;
mod product;

use fundament_host::exported::{ClapEntry, clap_entry, enter, factory};
use fundament_tests::Plugin;
use fundament_tests::clap::Clap;
use fundament_tests::vst3::Vst3;

use crate::subjects::Format;
use product::Probe;

const FORMATS: [Format; 2] = [Format::Clap, Format::Vst3];

/// Nothing if it cannot be created.
fn open(format: Format) -> Option<Box<dyn Plugin>> {
    static ENTRY: ClapEntry = clap_entry::<Probe>();
    Some(match format {
        Format::Clap => Box::new(Clap::open_entry(&ENTRY)?),
        Format::Vst3 => Box::new(open_vst3(None)?),
    })
}

#[expect(unsafe_code, reason = "a VST3's factory is a bare pointer")]
fn open_vst3(host_name: Option<&'static str>) -> Option<Vst3> {
    assert!(enter::<Probe>());
    // SAFETY: it is a new factory.
    unsafe { Vst3::open_factory(factory::<Probe>(), host_name) }
}
