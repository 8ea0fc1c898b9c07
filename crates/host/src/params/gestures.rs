//! An editor's changes, which go through the host so that it can record them. None is for the audio thread.

use fundament_dsp::params::ParamId;
use nice_plug::context::gui::GuiContext;

use super::row::{Row, with_row};
use super::shared::Params;

impl<P: ParamId> Params<P> {
    /// Starts a gesture, which the host records as one step of automation and undo.
    pub fn begin(&self, host: &GuiContext, id: P) {
        with_row!(self.rows[id.index()], |row| host.param_setter().begin_set_parameter(row));
    }

    /// Sets a value in its own unit, inside a gesture.
    pub fn set(&self, host: &GuiContext, id: P, value: f32) {
        let position = id.param().normalize(value);
        with_row!(self.rows[id.index()], |row| host.param_setter().set_parameter_normalized(row, position));
        // The framework waits for the host to collect the change, which Qtractor does not do while it is stopped.
        self.set_position(id, position);
    }

    /// Ends a gesture.
    pub fn end(&self, host: &GuiContext, id: P) {
        with_row!(self.rows[id.index()], |row| host.param_setter().end_set_parameter(row));
    }
}
