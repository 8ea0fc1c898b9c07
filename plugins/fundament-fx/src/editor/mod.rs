//! Fundament FX's editor. It is public for its tests only.

mod idle;
mod live;
mod panel;
mod picture;
mod spectrum;
mod view;
mod watch;

pub use live::Live;
pub use view::FxView;
pub use watch::{Feed, Watcher, watch};

use fundament_ui::egui::{self, Rect, Role, Sense, Ui, WidgetInfo};
use fundament_ui::plot::Axes;

type Controls = fundament_ui::Controls<fundament_dsp::fx::Id>;

/// What the spectrum covers.
const AXES: Axes = Axes { low_hz: 20.0, high_hz: 20_000.0, bottom_db: -78.0, top_db: 26.0 };

/// Names something that only shows, for screen readers, and explains it while the pointer is on it.
fn describe(ui: &Ui, rect: Rect, name: &str, reading: &str, help: &str, controls: &mut Controls) {
    let response = ui.interact(rect, egui::Id::unique(("display", name)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{name}: {reading}")));
    controls.help(&response, name, help);
}
