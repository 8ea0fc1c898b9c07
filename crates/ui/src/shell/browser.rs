//! The preset browser: categories, a search, and each preset with what it is for.

use egui::style::ScrollAnimation;
use egui::{Align, Align2, Color32, Context, Frame, Id, Key, Modal, Rect, ScrollArea, Ui, UiBuilder, Vec2, vec2};
use fundament_params::preset::HasPresets;

use super::library::{Entry, Library, USERS_CATEGORY};
use crate::edit::Controls;
use crate::layout::Cut;
use crate::paint;
use crate::theme::{self, BODY, BUTTON_HEIGHT, GAP, PANEL, RADIUS, RED, SMALL, TEXT, TEXT_IDLE, TEXT_SOFT, WELL};
use crate::widgets::{Button, text_field, value_text};

const SIZE: Vec2 = vec2(760.0, 470.0);
/// What it leaves free of a small window.
const MARGIN: Vec2 = vec2(60.0, 130.0);
const CATEGORIES_WIDTH: f32 = 150.0;
const ROW_HEIGHT: f32 = 42.0;
const BUTTON_WIDTH: f32 = 76.0;

/// What the user has asked for.
pub(super) enum Request {
    /// An entry of the library.
    Load(usize),
    Rename,
    Delete,
    Close,
}

pub(super) struct Browser {
    descriptions: Vec<String>,
    search: String,
    category: Option<&'static str>,
    just_opened: bool,
}

impl Browser {
    pub fn new<P: HasPresets>(library: &Library<P>) -> Self {
        Self { descriptions: library.descriptions(), search: String::new(), category: None, just_opened: true }
    }

    /// It stays open while presets are tried.
    pub fn show<P: HasPresets>(
        &mut self,
        ctx: &Context,
        library: &Library<P>,
        lockable: Option<P>,
        controls: &mut Controls<P>,
    ) -> Option<Request> {
        let frame = Frame::popup(&ctx.global_style()).inner_margin(14);
        let modal = Modal::new(Id::unique("browser")).frame(frame).backdrop_color(Color32::from_black_alpha(90));
        let shown = modal.show(ctx, |ui| {
            let (_, mut rect) = ui.allocate_space(SIZE.min(ctx.content_rect().size() - MARGIN));
            let from_foot = foot(ui, rect.cut_bottom(BUTTON_HEIGHT + 2.0), library, lockable, controls);
            rect.cut_bottom(GAP);
            self.categories(ui, rect.cut_left(CATEGORIES_WIDTH), library);
            rect.cut_left(GAP);
            self.search_field(ui, rect.cut_top(BUTTON_HEIGHT + 4.0));
            rect.cut_top(GAP);
            self.list(ui, rect, library, controls).or(from_foot)
        });
        let closes = shown.backdrop_response.clicked() || ctx.input(|input| input.key_pressed(Key::Escape));
        shown.inner.or(closes.then_some(Request::Close))
    }

    fn categories<P>(&mut self, ui: &Ui, mut rect: Rect, library: &Library<P>) {
        let mut categories: Vec<_> =
            library.entries.iter().map(Entry::category).chain([Some(USERS_CATEGORY)]).collect();
        categories.dedup();
        for category in categories {
            let (text, row) = (category.unwrap_or("All"), rect.cut_top(BUTTON_HEIGHT + 4.0));
            let name = format!("Category: {text}");
            let (response, ink) = Button::new(text).name(&name).selected(category == self.category).blank(ui, row);
            paint::text(ui.painter(), row.shrink2(vec2(10.0, 0.0)), Align2::LEFT_CENTER, text, theme::font(BODY), ink);
            if response.clicked() {
                (self.category, self.search) = (category, String::new());
            }
        }
    }

    /// It keeps the keyboard for as long as the browser is open, or Escape would go to the host.
    fn search_field(&mut self, ui: &mut Ui, rect: Rect) {
        let takes_keys = !ui.is_sizing_pass() && !ui.ctx().text_edit_focused();
        text_field(ui, rect, "Search", &mut self.search, theme::font(BODY + 0.5), takes_keys);
        if self.search.is_empty() {
            paint::text(
                ui.painter(),
                rect.with_min_x(rect.center().x + GAP),
                Align2::LEFT_CENTER,
                "Type to search",
                theme::font(BODY),
                TEXT_IDLE,
            );
        }
    }

    /// A search looks through every category.
    fn matches(&self, entry: &Entry, description: &str) -> bool {
        let text =
            [entry.title(), entry.name(), entry.category().unwrap_or_default(), description].join(" ").to_lowercase();
        match self.search.trim() {
            "" => self.category.is_none() || entry.category() == self.category,
            search => search.to_lowercase().split_whitespace().all(|word| text.contains(word)),
        }
    }

    fn list<P: HasPresets>(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        library: &Library<P>,
        controls: &Controls<P>,
    ) -> Option<Request> {
        ui.painter().rect_filled(rect, RADIUS, WELL);
        let scrolls = !ui.is_sizing_pass() && std::mem::take(&mut self.just_opened);
        let entries = library.entries.iter().zip(&self.descriptions).enumerate();
        let found: Vec<_> = entries.filter(|(_, (entry, description))| self.matches(entry, description)).collect();
        if found.is_empty() {
            let text = if self.search.trim().is_empty() {
                "The presets that you save appear here."
            } else {
                "No preset matches."
            };
            paint::text(ui.painter(), rect, Align2::CENTER_CENTER, text, theme::font(BODY), TEXT_SOFT);
        }
        let (mut request, mut inside) = (None, ui.new_child(UiBuilder::new().max_rect(rect.shrink(4.0))));
        ScrollArea::vertical().auto_shrink(false).show(&mut inside, |ui| {
            for (index, (entry, description)) in found {
                let (_, row) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
                let is_in_use = entry.is(controls.origin());
                let name = format!("{}: {}", entry.category().unwrap_or("Built in"), entry.title());
                let (response, _) = Button::new(&name).selected(is_in_use).blank(ui, row);
                if ui.is_rect_visible(row) {
                    paint_row(ui, row, entry, description);
                }
                if scrolls && is_in_use {
                    response.scroll_to_me_animation(Some(Align::Center), ScrollAnimation::none());
                }
                if response.clicked() {
                    request = Some(if response.double_clicked() { Request::Close } else { Request::Load(index) });
                }
            }
        });
        request
    }
}

fn paint_row(ui: &Ui, row: Rect, entry: &Entry, description: &str) {
    let (mut room, painter) = (row.shrink2(vec2(10.0, 4.0)), ui.painter());
    let mut line = room.cut_top(18.0);
    let category = entry.category().unwrap_or_default();
    paint::text(
        painter,
        line.cut_right(CATEGORIES_WIDTH),
        Align2::RIGHT_CENTER,
        category,
        theme::font(SMALL),
        TEXT_IDLE,
    );
    paint::text(
        painter,
        line,
        Align2::LEFT_CENTER,
        &entry.title().replace(char::is_control, " "),
        theme::strong(BODY),
        TEXT,
    );
    paint::text(painter, room, Align2::LEFT_CENTER, description, theme::font(SMALL + 0.5), TEXT_SOFT);
}

fn foot<P: HasPresets>(
    ui: &Ui,
    mut rect: Rect,
    library: &Library<P>,
    lockable: Option<P>,
    controls: &mut Controls<P>,
) -> Option<Request> {
    let place = library.folder().map(|folder| folder.path().display().to_string()).unwrap_or_default();
    let own_help = format!("Acts on the preset in use, if it is one of your own. Those are in {place}");
    let (mut request, is_users) = (None, controls.origin().is_users);
    for (text, name, is_enabled, help, asked) in [
        ("Close", "Close presets", true, "Keeps the preset in use.", Request::Close),
        ("Delete", "Delete preset", is_users, &own_help, Request::Delete),
        ("Rename", "Rename preset", is_users, &own_help, Request::Rename),
    ] {
        let button =
            Button::new(text).name(name).fill(PANEL).enabled(is_enabled).show(ui, rect.cut_right(BUTTON_WIDTH));
        controls.help(&button, text, help);
        request = request.or(button.clicked().then_some(asked));
        rect.cut_right(GAP / 2.0);
    }
    if let Some(id) = lockable {
        let (is_locked, name) = (controls.is_locked(id), id.param().name.to_lowercase());
        let text = match is_locked {
            true => format!("Locked to {}", value_text(id, controls.values()[id])),
            false => format!("Lock the {name}"),
        };
        let button =
            Button::new(&text).name("Lock").fill(PANEL).selected(is_locked).show(ui, rect.cut_left(CATEGORIES_WIDTH));
        controls.help(
            &button,
            "Lock",
            &format!("While it is on, presets leave the {name} alone, and with it the latency."),
        );
        if button.clicked() {
            controls.set_locked(!is_locked);
        }
        rect.cut_left(GAP);
    }
    if let Some(trouble) = &library.trouble {
        paint::text(ui.painter(), rect, Align2::LEFT_CENTER, trouble, theme::font(SMALL), RED);
    }
    request
}
