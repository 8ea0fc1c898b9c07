//! What is going wrong, in words, with the way out.

use fundament_dsp::note::Note;
use fundament_dsp::params::{Choice, Source};
use fundament_dsp::response::floor_hz;
use fundament_dsp::{Id, Settings};

use super::live::Live;

/// Under this correlation, the mean of the channels has lost 6 dB.
const CANCELLING: f32 = -0.5;
/// A remedy puts the band's edge this far beyond the note.
const EDGE_RATIO: f32 = 1.35;

pub(super) struct Warning {
    pub text: String,
    /// A button's text, and the change that it makes.
    pub remedy: Option<(&'static str, Id, f32)>,
}

/// The most pressing one.
pub(super) fn find(live: &Live, settings: &Settings) -> Option<Warning> {
    let warning = |text: &str, remedy| Some(Warning { text: text.to_owned(), remedy });
    if settings.is_on(Id::Bypass) {
        return None;
    }
    let has_harmonics = settings.is_on(Id::Harmonics);
    if live.input_correlation().is_some_and(|correlation| correlation < CANCELLING) {
        if settings.is_on(Id::MonoBelow) {
            let text = "Left and right cancel in the bass, so making it mono removes it.";
            return warning(text, Some(("Keep it stereo", Id::MonoBelow, 0.0)));
        }
        if settings.choice::<Source>(Id::Source) == Source::Mid && (has_harmonics || settings.has_sub()) {
            let text = "Left and right cancel in the bass, so there is nothing to add to.";
            return warning(text, Some(("Listen to the left", Id::Source, Source::Left.index() as f32)));
        }
    }
    if let Some([low_hz, high_hz]) = live.recent_notes_hz().filter(|_| has_harmonics) {
        let outside = |hz: f32, side: &str| {
            format!(
                "{} lies {side} the range, so it gets few harmonics.",
                Note::nearest(hz).map(|note| note.to_string()).unwrap_or_default()
            )
        };
        if high_hz > settings[Id::Cutoff] {
            return warning(
                &outside(high_hz, "above"),
                Some(("Widen the range", Id::Cutoff, (EDGE_RATIO * high_hz).round())),
            );
        }
        if low_hz < floor_hz(settings[Id::Floor], settings[Id::Cutoff]) {
            return warning(
                &outside(low_hz, "below"),
                Some(("Widen the range", Id::Floor, (low_hz / EDGE_RATIO).round())),
            );
        }
    }
    let text = "On headphones and large speakers, the sound has changed a great deal.";
    live.is_overdone().then(|| warning(text, None))?
}
