//! The way to the effect's parameters, and to the line of help.

use fundament_ui::egui::{self, Rect, Role, Sense, Ui, WidgetInfo};

pub type Controls = fundament_ui::Controls<fundament_effects::Id>;

/// Names something that only shows, for screen readers, and explains it while the pointer is on it.
pub fn describe(ui: &Ui, rect: Rect, name: &str, reading: &str, help: &str, controls: &mut Controls) {
    let response = ui.interact(rect, egui::Id::unique(("display", name)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{name}: {reading}")));
    controls.help(&response, name, help);
}
