//! The editor in a window of its own, with no host behind it.

use std::sync::Arc;

use fundament_dsp::params::ParamId;
use nice_plug::editor::EditorHandle;
use nice_plug::prelude::Editor;

use crate::Params;

/// Shows the editor until it is closed.
pub fn show<E: Editor, P: ParamId>(editor: &E, params: Arc<Params<P>>) -> Result<(), String> {
    let context = crate::Edits::context(&params, |_, _| {});
    let spawned = editor.spawn(None, false, None, context, None).map_err(|error| error.to_string())?;
    E::Handle::run_until_closed(spawned.window).map_err(|error| error.to_string())
}
