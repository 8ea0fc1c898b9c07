//! The editor in a window of its own, with no host behind it.

use std::sync::Arc;

use fundament_dsp::params::ParamId;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::EditorHandle;
use nice_plug::prelude::{Editor, GuiContextInner, ParamPtr, PluginApi, PluginState};

use crate::Params;

/// Shows the editor until it is closed.
pub fn show<E: Editor, P: ParamId>(editor: &E, params: Arc<Params<P>>) -> Result<(), String> {
    let context = GuiContext::new(Arc::new(NoHost(params)));
    let spawned = editor.spawn(None, false, None, context, None).map_err(|error| error.to_string())?;
    E::Handle::run_until_closed(spawned.window).map_err(|error| error.to_string())
}

/// Applies the editor's changes at once. Nothing records gestures here, and there is no project to keep a state in.
pub struct NoHost<P>(pub Arc<Params<P>>);

#[expect(unsafe_code, reason = "the framework's trait has unsafe methods; these follow no pointer")]
impl<P: ParamId> GuiContextInner for NoHost<P> {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, position: f32) {
        if let Some(id) = P::ALL.iter().find(|id| self.0.ptr(**id) == param) {
            self.0.set_position(*id, position);
        }
    }

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}

    fn get_state(&self) -> PluginState {
        PluginState { version: String::new(), params: Default::default(), fields: Default::default() }
    }

    fn set_state(&self, _: PluginState) {}

    fn request_restart(&self) {}
}
