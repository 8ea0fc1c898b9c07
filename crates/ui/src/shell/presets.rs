//! Browsing, stepping through, saving, renaming and deleting presets.

use egui::style::ScrollAnimation;
use egui::{Align, Align2, Rect, ScrollArea, Ui, Vec2, vec2};
use fundament_dsp::preset::{HasPresets, Preset};
use fundament_presets::{Error, IfExists, PresetFolder};

use super::dialog::{Answer, Dialog};
use super::library::{DEFAULT_NAME, Entry, Library};
use crate::layout::{Cut, columns};
use crate::theme::{self, BODY, BUTTON_HEIGHT, PANEL, RADIUS, SMALL, TEXT, TEXT_SOFT};
use crate::widgets::{Button, menu, menu_item};
use crate::{Controls, paint};

const MIN_MENU_WIDTH: f32 = 260.0;
/// The part of the window's height that the list leaves free.
const MENU_MARGIN: f32 = 130.0;

/// What a dialog's yes does.
enum Deed {
    Save,
    Replace(String),
    Rename(String),
    Delete(String),
    Nothing,
}

pub(super) struct Presets<P> {
    library: Library<P>,
    asking: Option<(Dialog, Deed)>,
    /// The broken preset that the last step met; the next step goes on from there.
    stumbled_at: Option<usize>,
    just_opened: bool,
}

impl<P: HasPresets> Presets<P> {
    pub fn new(folder: Option<PresetFolder<P>>) -> Self {
        Self { library: Library::new(folder), asking: None, stumbled_at: None, just_opened: false }
    }

    pub fn dismiss(&mut self) {
        self.asking = None;
    }

    pub fn bar(&mut self, ui: &Ui, mut rect: Rect, controls: &mut Controls<P>) {
        let save = Button::new("Save").name("Save preset").fill(PANEL).show(ui, rect.cut_right(48.0));
        controls.help(&save, "Save", "Saves these settings in your preset folder, where the command finds them too.");
        if save.clicked() {
            self.offer_to_save(controls);
        }
        rect.cut_right(3.0);

        ui.painter().rect_filled(rect, RADIUS, PANEL);
        let steps = [("Previous preset", rect.cut_left(26.0), -1), ("Next preset", rect.cut_right(26.0), 1)];
        for (name, place, by) in steps {
            let (response, ink) = Button::new(name).blank(ui, place);
            paint::chevron(ui.painter(), place.center(), by as f32 * Vec2::RIGHT, ink);
            controls.help(&response, name, "Steps through the built-in presets and your own.");
            if response.clicked() {
                self.step(by, controls);
            }
        }

        let origin = controls.origin();
        let name = if origin.name.is_empty() { DEFAULT_NAME } else { &origin.name }.replace(char::is_control, " ");
        let changed = origin.differs_from(controls.values());
        let label = format!("Preset: {name}{}", if changed { " (changed)" } else { "" });
        let (response, _) = Button::new(&label).key("preset").blank(ui, rect);
        let room = rect.shrink2(vec2(10.0, 0.0));
        let shown = paint::text(ui.painter(), room, Align2::CENTER_CENTER, &name, theme::font(BODY + 0.5), TEXT);
        if changed {
            ui.painter().text(
                shown.right_center() + vec2(2.0, 0.0),
                Align2::LEFT_CENTER,
                "*",
                theme::strong(BODY),
                theme::AMBER,
            );
        }
        controls.help(&response, "Presets", "Click to browse. A star marks a preset that you have changed.");
        if response.clicked() {
            self.library.refresh();
            self.just_opened = true;
        }
        menu(&response, rect.width().max(MIN_MENU_WIDTH), |ui| self.browser(ui, controls));
    }

    fn browser(&mut self, ui: &mut Ui, controls: &mut Controls<P>) {
        let mut chosen = None;
        let place = self.library.folder().map(|folder| format!("In {}", folder.path().display())).unwrap_or_default();
        let just_opened = !ui.is_sizing_pass() && std::mem::take(&mut self.just_opened);
        let height = ui.ctx().content_rect().height() - MENU_MARGIN;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            let first_user = self.library.entries.iter().position(|entry| matches!(entry, Entry::User(_)));
            heading(ui, "BUILT IN");
            for (index, entry) in self.library.entries.iter().enumerate() {
                let (section, help) = match entry {
                    Entry::Default => ("Built in", "Every control at its default."),
                    Entry::Factory(preset) => ("Built in", preset.description()),
                    Entry::User(_) => ("Yours", place.as_str()),
                };
                if first_user == Some(index) {
                    heading(ui, "YOURS");
                }
                let item =
                    menu_item(ui, entry.name(), &format!("{section}: {}", entry.name()), entry.is(controls.origin()));
                controls.help(&item, entry.name(), help);
                if just_opened && entry.is(controls.origin()) {
                    item.scroll_to_me_animation(Some(Align::Center), ScrollAnimation::none());
                }
                chosen = chosen.or(item.clicked().then_some(index));
            }
        });
        if let Some(trouble) = &self.library.trouble {
            ui.colored_label(theme::RED, trouble);
        }
        if let Some(index) = chosen {
            self.load(index, controls);
        }

        ui.add_space(6.0);
        let (_, row) = ui.allocate_space(vec2(ui.available_width(), BUTTON_HEIGHT));
        let (name, is_users) = (controls.origin().name.clone(), controls.origin().is_users);
        for (text, place) in ["Rename", "Delete"].into_iter().zip(columns(row, 2, 4.0)) {
            let button =
                Button::new(text).name(&format!("{text} preset")).fill(PANEL).enabled(is_users).show(ui, place);
            controls.help(&button, text, "Acts on the preset in use, if it is one of your own.");
            if button.clicked() && text == "Rename" {
                self.asking = Some((Dialog::name("Rename this preset", &name, text), Deed::Rename(name.clone())));
            } else if button.clicked() {
                let dialog = Dialog::question("Delete this preset?", format!("“{name}” will be gone for good."), text);
                self.asking = Some((dialog, Deed::Delete(name.clone())));
            }
        }
    }

    fn step(&mut self, by: isize, controls: &mut Controls<P>) {
        self.library.refresh();
        let entries = &self.library.entries;
        let from = self.stumbled_at.or(entries.iter().position(|entry| entry.is(controls.origin()))).unwrap_or(0);
        let index = (from as isize + by).rem_euclid(entries.len() as isize) as usize;
        self.stumbled_at = (!self.load(index, controls)).then_some(index);
    }

    fn load(&mut self, index: usize, controls: &mut Controls<P>) -> bool {
        self.stumbled_at = None;
        let loaded = self.library.load(&self.library.entries[index]).map(|origin| controls.load(origin));
        loaded.map_err(|error| self.report("This preset could not be loaded", error)).is_ok()
    }

    fn offer_to_save(&mut self, controls: &Controls<P>) {
        self.library.refresh();
        let name = match controls.origin() {
            origin if origin.is_users => origin.name.clone(),
            origin if origin.name.is_empty() => self.library.free_name("My preset"),
            origin => self.library.free_name(&origin.name),
        };
        self.asking = Some((Dialog::name("Save as a preset", &name, "Save"), Deed::Save));
    }

    fn report(&mut self, title: &'static str, error: String) {
        self.asking = Some((Dialog::notice(title, error), Deed::Nothing));
    }

    pub fn dialog(&mut self, ui: &Ui, controls: &mut Controls<P>) {
        let Some((mut dialog, deed)) = self.asking.take() else { return };
        match dialog.show(ui.ctx()) {
            Answer::Pending => return self.asking = Some((dialog, deed)),
            Answer::No => {}
            Answer::Yes => match (self.perform(&deed, dialog.typed(), controls), &deed) {
                (Ok(()), _) => {}
                (Err(Error::Exists(name)), Deed::Save) => {
                    let question =
                        Dialog::question("Replace this preset?", format!("“{name}” exists already."), "Replace");
                    self.asking = Some((question, Deed::Replace(name)));
                }
                (Err(error), _) => self.asking = Some((dialog.refused(error.to_string()), deed)),
            },
        }
        ui.ctx().request_repaint();
    }

    fn perform(&self, deed: &Deed, typed: &str, controls: &mut Controls<P>) -> Result<(), Error> {
        let mut save = |name: &str, if_exists: IfExists| {
            let (folder, mut preset) = (self.library.folder()?, Preset::new(controls.values()));
            // A comment that the user wrote into the file outlives a new sound.
            preset.description = folder.load(name).map(|old| old.description).unwrap_or_default();
            folder.save(name, &preset, if_exists).map(|()| controls.adopt(name))
        };
        match deed {
            Deed::Save => save(typed, IfExists::Refuse),
            Deed::Replace(name) => save(name, IfExists::Replace),
            Deed::Rename(name) => {
                self.library.folder()?.rename(name, typed).map(|()| controls.rename(name, Some(typed)))
            }
            Deed::Delete(name) => self.library.folder()?.delete(name).map(|()| controls.rename(name, None)),
            Deed::Nothing => Ok(()),
        }
    }
}

fn heading(ui: &mut Ui, text: &str) {
    let (_, mut rect) = ui.allocate_space(vec2(ui.available_width(), 24.0));
    rect.cut_left(8.0);
    paint::text(ui.painter(), rect, Align2::LEFT_CENTER, text, theme::strong(SMALL - 1.0), TEXT_SOFT);
}
