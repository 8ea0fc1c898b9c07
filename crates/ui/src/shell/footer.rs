//! The foot of the window: the line of help, the zoom, and the corner that resizes.

use egui::{Align2, CursorIcon, Id, Rect, Role, Sense, Stroke, Ui, Vec2, ViewportCommand, WidgetInfo, vec2};
use fundament_params::ParamId;

use crate::edit::{Controls, Hint};
use crate::layout::Cut;
use crate::paint;
use crate::theme::{self, RED, SMALL, TEXT, TEXT_IDLE, TEXT_SOFT};
use crate::widgets::{Button, menu, menu_item};

/// Long enough to read one line twice.
const COMPLAINT_S: f64 = 6.0;
const ZOOMS: [f32; 6] = [0.75, 1.0, 1.25, 1.5, 1.75, 2.0];
const TYPE_SIZE: f32 = 12.0;
const GRIP_SIDE: f32 = 18.0;
const ADVICE: &str =
    "Drag or scroll a control, with Shift for fine steps. Double-click resets it. Click a value to type one.";

#[derive(Default)]
pub(super) struct Footer {
    /// A refusal, and when it goes away.
    complaint: Option<(String, f64)>,
    size_at_press: Option<Vec2>,
}

impl Footer {
    pub fn show<P: ParamId>(&mut self, ui: &Ui, mut rect: Rect, min_size: Vec2, controls: &mut Controls<P>) {
        self.grip(ui, min_size, controls);
        rect.cut_right(GRIP_SIDE - 6.0);
        zoom(ui, rect.cut_right(50.0).shrink2(vec2(0.0, 4.0)), controls);

        let now_s = ui.input(|input| input.time);
        self.complaint.take_if(|(_, until_s)| *until_s <= now_s || ui.input(|input| input.pointer.any_pressed()));
        if let Some(complaint) = controls.complaint.take() {
            self.complaint = Some((complaint, now_s + COMPLAINT_S));
        }
        let (title, text, color) = match (&self.complaint, &controls.hint) {
            (Some((complaint, until_s)), _) => {
                ui.ctx().request_repaint_after_secs((until_s - now_s) as f32);
                ("Not changed", complaint.as_str(), RED)
            }
            (None, Some(Hint { title, text })) => (title.as_str(), text.as_str(), TEXT),
            (None, None) => ("", ADVICE, TEXT),
        };
        let line = ui.interact(rect, Id::unique("help"), Sense::hover());
        line.widget_info(|| WidgetInfo::labeled(Role::Status, true, format!("{title}: {text}")));
        rect.cut_left(2.0);
        if !title.is_empty() {
            let title = paint::text(ui.painter(), rect, Align2::LEFT_CENTER, title, theme::strong(TYPE_SIZE), color);
            rect.cut_left(title.width() + theme::GAP);
        }
        paint::text(ui.painter(), rect, Align2::LEFT_CENTER, text, theme::font(TYPE_SIZE), TEXT_SOFT);
    }

    /// Many hosts give a plugin's window no border to drag.
    fn grip<P: ParamId>(&mut self, ui: &Ui, min_size: Vec2, controls: &mut Controls<P>) {
        let window = ui.ctx().content_rect();
        let rect = Rect::from_min_max(window.max - Vec2::splat(GRIP_SIDE), window.max);
        let response =
            ui.interact(rect, Id::unique("grip"), Sense::DRAG).on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
        response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
        controls.help(&response, "Resize", "Drag to change the size of the window.");
        match response.total_drag_delta().filter(|_| response.dragged()) {
            Some(delta) => {
                let size = (*self.size_at_press.get_or_insert(window.size()) + delta).max(min_size).round();
                if size != window.size().round() {
                    ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size));
                }
            }
            None if !response.dragged() => self.size_at_press = None,
            None => {}
        }
        let stroke = Stroke::new(1.2, if response.hovered() || response.dragged() { TEXT } else { TEXT_IDLE });
        let corner = rect.max - Vec2::splat(4.0);
        for reach in [4.0, 9.0] {
            ui.painter().line_segment([corner - vec2(reach, 0.0), corner - vec2(0.0, reach)], stroke);
        }
    }
}

fn zoom<P: ParamId>(ui: &Ui, rect: Rect, controls: &mut Controls<P>) {
    let (present, text) = (ui.ctx().zoom_factor(), |zoom: f32| format!("{:.0} %", 100.0 * zoom));
    let button = Button::new(&text(present)).name("Zoom").type_size(SMALL).show(ui, rect);
    controls.help(&button, "Zoom", "Draws the whole window larger or smaller.");
    menu(&button, 90.0, |ui| {
        for zoom in ZOOMS {
            if menu_item(ui, &text(zoom), &format!("Zoom: {}", text(zoom)), zoom == present).clicked() {
                ui.ctx().set_zoom_factor(zoom);
            }
        }
    });
}
