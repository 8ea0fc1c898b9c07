//! Puts right two things in the events, before egui reads them.

use egui::{Context, Event, Plugin, RawInput, Ui};

#[derive(Default)]
pub(super) struct InputFilter {
    deferred: Vec<Event>,
}

impl Plugin for InputFilter {
    fn debug_name(&self) -> &'static str {
        "InputFilter"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        self.deferred.append(&mut input.events);
        // The focus goes back to the host at every click, and egui would take that as Shift being let go.
        self.deferred.retain(|event| *event != Event::WindowFocused(false));
        // egui looks for the pressed widget where the pointer is at the end of the frame, which after a quick
        // flick in a slow frame is somewhere else. So what follows a press waits for the next frame.
        let press = self.deferred.iter().position(|event| matches!(event, Event::PointerButton { pressed: true, .. }));
        input.events.extend(self.deferred.drain(..press.map_or(self.deferred.len(), |index| index + 1)));
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if !self.deferred.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}
