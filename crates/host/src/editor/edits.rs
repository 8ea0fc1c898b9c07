//! The editor's way to the parameters where the framework is not the host's counterpart.

use std::sync::Arc;

use fundament_dsp::params::ParamId;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState};

use crate::Params;

/// One step of a gesture.
#[derive(Clone, Copy)]
pub enum Edit {
    /// It starts.
    Begin,
    /// A new position.
    Set(f32),
    /// It ends.
    End,
}

/// Applies the editor's changes at once, and passes each step on.
pub struct Edits<P> {
    params: Arc<Params<P>>,
    pass_on: Box<dyn Fn(P, Edit) + Send + Sync>,
}

impl<P: ParamId> Edits<P> {
    /// What an editor is opened with.
    pub fn context(params: &Arc<Params<P>>, pass_on: impl Fn(P, Edit) + Send + Sync + 'static) -> GuiContext {
        GuiContext::new(Arc::new(Self { params: Arc::clone(params), pass_on: Box::new(pass_on) }))
    }

    fn apply(&self, pointer: ParamPtr, edit: Edit) {
        let Some(id) = self.params.id_of(pointer) else { return };
        if let Edit::Set(position) = edit {
            self.params.set_position(id, position);
        }
        (self.pass_on)(id, edit);
    }
}

#[expect(unsafe_code, reason = "the framework's trait has unsafe methods; these follow no pointer")]
impl<P: ParamId> GuiContextInner for Edits<P> {
    unsafe fn raw_begin_set_parameter(&self, pointer: ParamPtr) {
        self.apply(pointer, Edit::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, pointer: ParamPtr, position: f32) {
        self.apply(pointer, Edit::Set(position));
    }

    unsafe fn raw_end_set_parameter(&self, pointer: ParamPtr) {
        self.apply(pointer, Edit::End);
    }

    // The editors use none of the rest.
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    fn get_state(&self) -> PluginState {
        PluginState { version: String::new(), params: Default::default(), fields: Default::default() }
    }

    fn set_state(&self, _: PluginState) {}

    fn request_restart(&self) {}
}

#[cfg(test)]
mod tests {
    use fundament_dsp::Id;
    use fundament_dsp::params::{Choice, Mode, Values};

    use super::*;

    /// Ardour passes on only what it can automate.
    #[test]
    fn the_editor_can_change_the_mode_in_a_host_that_does_not_pass_it_on() {
        let params = Arc::default();
        let deaf_host = Edits::context(&params, |_, _| {});
        params.set(&deaf_host, Id::Mode, Mode::Poly.index() as f32);
        assert_eq!(params.values(), Values::default().with_choice(Id::Mode, Mode::Poly));
    }
}
