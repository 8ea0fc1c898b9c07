//! The frame around every editor.

mod browser;
mod dialog;
mod footer;
mod input;
mod library;
mod presets;
mod top_bar;

use egui::{Context, Rect, Ui, Vec2, vec2};
use fundament_params::Values;
use fundament_params::preset::HasPresets;
use fundament_presets::PresetFolder;

use crate::edit::{Controls, Hint, Host};
use crate::layout::Cut;
use crate::theme::{self, BACKGROUND, GAP, TOP_BAR_HEIGHT};
use footer::Footer;
use presets::Presets;

const FOOTER_HEIGHT: f32 = 28.0;

/// One plugin's own part of its editor.
pub trait View: Send + 'static {
    /// The plugin's parameter table.
    type Id: HasPresets;

    /// The size of a new window, in points.
    const DEFAULT_SIZE: Vec2;
    /// The smallest size at which everything fits.
    const MIN_SIZE: Vec2;
    /// The room that [`Self::top_bar`] needs. The shared part of the bar takes at least 560 points.
    const TOP_BAR_WIDTH: f32;

    /// The parameter that a lock keeps while presets are browsed, if there is one.
    const LOCKABLE: Option<Self::Id> = None;

    /// Why a parameter does nothing with these values, such as "the limiter is off". Its controls are then dimmed.
    fn why_idle(id: Self::Id, values: &Values<Self::Id>) -> Option<&'static str>;

    /// Draws the right-hand end of the top bar.
    fn top_bar(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls<Self::Id>);

    /// Draws everything between the top bar and the line of help. It asks for a repaint while anything still moves.
    fn body(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls<Self::Id>);
}

/// A whole editor. It outlives its window, so that undo does too.
pub struct Editor<V: View> {
    view: Option<V>,
    controls: Controls<V::Id>,
    presets: Presets<V::Id>,
    footer: Footer,
}

impl<V: View> Editor<V> {
    /// A closed editor that keeps the user's presets in this folder, or with `None` in the usual one.
    pub fn new(folder: Option<PresetFolder<V::Id>>) -> Self {
        Self {
            view: None,
            controls: Controls::new(V::why_idle),
            presets: Presets::new(folder, V::LOCKABLE),
            footer: Footer::default(),
        }
    }

    /// Readies a new window.
    pub fn open(&mut self, ctx: &Context, view: V) {
        theme::install(ctx);
        ctx.add_plugin(input::InputFilter::default());
        self.view = Some(view);
        self.footer = Footer::default();
    }

    /// Ends any gesture, and frees the view.
    pub fn close(&mut self, host: &dyn Host<V::Id>) {
        self.view = None;
        self.presets.dismiss();
        self.controls.close(host);
    }

    /// The view, while the window is open.
    pub fn view(&self) -> Option<&V> {
        self.view.as_ref()
    }

    /// Draws one frame over the whole window, and tells the host what the user did.
    pub fn show(&mut self, ui: &mut Ui, host: &dyn Host<V::Id>) {
        self.show_under(ui, host, 0.0, |_, _, _| {});
    }

    /// The same under a strip of this height, which `strip` draws once it is known what the pointer is on.
    pub fn show_under(
        &mut self,
        ui: &mut Ui,
        host: &dyn Host<V::Id>,
        strip_height: f32,
        strip: impl FnOnce(&mut Ui, Rect, &mut Controls<V::Id>),
    ) {
        let (Some(view), controls) = (&mut self.view, &mut self.controls) else { return };
        if !theme::is_installed(ui.ctx()) {
            return ui.ctx().request_repaint();
        }
        if ui.input(|input| input.pointer.any_pressed()) {
            controls.finish_step();
        }
        controls.begin_frame(host, ui.input(|input| input.time));

        let window = ui.ctx().content_rect();
        ui.set_clip_rect(window);
        ui.painter().rect_filled(window, 0.0, BACKGROUND);
        let min_size = V::MIN_SIZE + vec2(0.0, strip_height);
        let mut rect = Rect::from_min_size(window.min, window.size().max(min_size)).shrink2(vec2(GAP + 2.0, 0.0));
        let strip_rect = rect.cut_top(strip_height);
        controls.hovered = None;
        let mut bar = rect.cut_top(TOP_BAR_HEIGHT).shrink2(vec2(0.0, GAP + 1.0));
        let foot = rect.cut_bottom(FOOTER_HEIGHT);
        view.top_bar(ui, bar.cut_right(V::TOP_BAR_WIDTH), controls);
        top_bar::show(ui, bar, &mut self.presets, controls);
        view.body(ui, rect, controls);
        strip(ui, strip_rect, controls);
        self.presets.dialog(ui, controls);
        if host.engine_has_failed() {
            let text =
                "The processing has failed, so the audio passes through unchanged. Save the project and reopen it.";
            controls.hint = Some(Hint { title: "Fault".to_owned(), text: text.to_owned() });
        } else if controls.hint.is_none() && host.is_from_a_later_release() {
            let text = "This project has settings that only a later Fundament can play. They are kept when you save.";
            controls.hint = Some(Hint { title: "Update".to_owned(), text: text.to_owned() });
        }
        self.footer.show(ui, foot, min_size, controls);

        if controls.end_frame(host) {
            ui.ctx().request_repaint();
        }
    }
}
