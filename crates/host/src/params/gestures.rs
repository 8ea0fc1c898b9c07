//! An editor's changes. Each takes effect at once, and the host hears of it after the frame. None is for the audio thread.

use fundament_params::ParamId;

use super::shared::Params;
use crate::editor::{Edit, Step};

impl<P: ParamId> Params<P> {
    /// Starts a gesture, which the host records as one step of automation and undo.
    pub fn begin(&self, id: P) {
        self.link().post(Edit::Gesture { index: id.index(), step: Step::Begin });
    }

    /// Sets a value in its own unit, inside a gesture.
    pub fn set(&self, id: P, value: f32) {
        let position = id.param().normalize(value);
        // A host may never pass it back: Qtractor while it is stopped, and Ardour for what it cannot automate.
        self.set_position(id, position);
        self.link().post(Edit::Gesture { index: id.index(), step: Step::Set(position) });
    }

    /// Ends a gesture.
    pub fn end(&self, id: P) {
        self.link().post(Edit::Gesture { index: id.index(), step: Step::End });
    }

    /// Keeps text in the host's project. The keys `format` and `window` are taken.
    pub fn set_field(&self, key: &str, text: impl Into<String>) {
        let text = text.into();
        let before = self.link().fields().insert(key.to_owned(), text.clone());
        if before != Some(text) {
            self.link().post(Edit::Field);
        }
    }
}

#[cfg(test)]
mod tests {
    use fundament_params::Id;
    use fundament_params::{Choice, Mode, Values};

    use super::*;

    #[test]
    fn the_editor_can_change_the_mode_in_a_host_that_does_not_pass_it_on() {
        let params = Params::default();
        params.set(Id::Mode, Mode::Poly.index() as f32);
        assert_eq!(params.values(), Values::default().with_choice(Id::Mode, Mode::Poly));
    }

    #[test]
    fn an_edit_is_kept_while_modulation_holds_its_parameter_at_the_limit() {
        let params = Params::default();
        params.modulate(Id::Output, 1.0);
        params.set(Id::Output, -12.0);
        assert_eq!([params.value(Id::Output), params.unmodulated_values()[Id::Output]], [24.0, -12.0]);
        params.modulate(Id::Output, 0.0);
        assert_eq!(params.value(Id::Output), -12.0);
    }
}
