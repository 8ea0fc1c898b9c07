//! Tells the host what the editor has done, on the main thread.
//!
//! The framework has no way to mark a project as changed. It also holds its editor borrowed in the editor's own callback,
//! and no longer calls that once the window has closed, when a gesture may still have to end.

use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::plugin::clap_plugin;
use fundament_params::ParamId;

use super::guard::Guard;
use super::rows::with_row;
use crate::editor::{Edit, Step};
use crate::unwind::survive;

pub unsafe extern "C" fn on_main_thread<P: ParamId>(plugin: *const clap_plugin) {
    // SAFETY: the host's own argument.
    let guard = unsafe { Guard::<P>::of(plugin) };
    // SAFETY: the same.
    guard.inner.on_main_thread.inspect(|on_main_thread| unsafe { on_main_thread(plugin) });
    survive(|| guard.params().link().take_edits().for_each(|edit| tell(guard, edit)));
}

fn tell<P: ParamId>(guard: &Guard<P>, edit: Edit) {
    match edit {
        Edit::Gesture { index, step } => {
            let Some(setter) = guard.backchannel.gui.get().map(|gui| gui.param_setter()) else { return };
            with_row!(guard.backchannel.rows.of(P::ALL[index]), |row| match step {
                Step::Begin => setter.begin_set_parameter(row),
                Step::Set(position) => setter.set_parameter_normalized(row, position),
                Step::End => setter.end_set_parameter(row),
            });
        }
        // SAFETY: the ID goes with its type, and the function is the host's own.
        Edit::Field => unsafe {
            if let Some(clap_host_state { mark_dirty: Some(mark_dirty) }) = guard.host_extension(CLAP_EXT_STATE) {
                mark_dirty(guard.host);
            }
        },
    }
}
