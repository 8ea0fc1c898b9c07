//! The line under the player: MIDI learn, or else what is wrong, or else what is playing.

use eframe::egui::{Align2, Color32, Id, Key, Rect, Role, Sense, Ui, WidgetInfo};
use fundament_host::lock;
use fundament_params::ParamId;
use fundament_ui::layout::Cut;
use fundament_ui::paint;
use fundament_ui::theme::{self, AMBER, GAP, GREEN, PANEL, RED, SMALL, TEXT_SOFT};
use fundament_ui::widgets::Button;

use crate::audio::Backend;
use crate::session::{Remote, Status};

/// `hovered` is the parameter under the pointer.
pub fn show<P: ParamId>(ui: &Ui, mut rect: Rect, status: &Status, remote: &Remote<P>, hovered: Option<P>) {
    let map = &remote.midi_map;
    if hovered.is_some() && ui.input(|input| input.pointer.secondary_pressed()) {
        map.learn(hovered);
    }
    let mut button = |text| {
        let is_clicked = Button::new(text).fill(PANEL).type_size(SMALL).show(ui, rect.cut_right(64.0)).clicked();
        rect.cut_right(GAP);
        is_clicked
    };
    let (text, ink) = if let Some(id) = map.learning() {
        let is_cancelled = button("Cancel") || ui.input(|input| input.key_pressed(Key::Escape));
        let is_forgotten = map.knob(id).is_some() && button("Forget");
        if is_forgotten {
            map.forget(id);
        }
        if is_cancelled || is_forgotten {
            map.learn(None);
        }
        let needs_input = status.choice.midi.is_none() && status.choice.backend != Backend::Jack;
        let first = if needs_input { " First choose it as the MIDI input under Devices." } else { "" };
        (format!("Move a knob on your MIDI controller to have it turn {}.{first}", id.param().name), AMBER)
    } else if let Some(notice) = &status.notice {
        if button("Dismiss") {
            lock(&remote.status).notice = None;
        }
        (notice.text.clone(), if notice.is_fault { RED } else { GREEN })
    } else if let Some((id, knob)) = hovered.and_then(|id| Some((id, map.knob(id)?))) {
        (format!("{} follows {knob}. Right-click to change that.", id.param().name), TEXT_SOFT)
    } else {
        describe(status)
    };
    // The line has room for only so much of a long path.
    let line = ui.interact(rect, Id::unique("message"), Sense::hover());
    line.widget_info(|| WidgetInfo::labeled(Role::Status, true, &text));
    if paint::text(ui.painter(), rect, Align2::LEFT_CENTER, &text, theme::font(12.0), ink).width() > rect.width() - 24.0
    {
        line.on_hover_text(text);
    }
}

fn describe(status: &Status) -> (String, Color32) {
    let advice = "Right-click a control to give it a MIDI knob.";
    match (&status.trouble, &status.choice.input) {
        _ if status.is_exporting => ("Exporting…".to_owned(), AMBER),
        (Some(trouble), _) => {
            // The panel has room for the driver's own words too.
            let cause = trouble.split(": ").next().unwrap_or_default();
            (format!("There is no sound: {cause}. Plug in a device, or choose one under Devices."), RED)
        }
        _ if status.choice.backend == Backend::Dummy => {
            ("There is no sound, because the driver is None. Choose another under Devices.".to_owned(), AMBER)
        }
        (None, None) if status.choice.jack_inputs.is_empty() => {
            (format!("To play an instrument through it, choose an input under Devices. {advice}"), TEXT_SOFT)
        }
        (None, _) => (format!("You hear the input while no file plays. {advice}"), TEXT_SOFT),
    }
}
