//! Opening the browser, and stepping through, saving, renaming and deleting presets.

use egui::{Align2, Rect, Ui, Vec2, vec2};
use fundament_params::preset::{HasPresets, Preset};
use fundament_presets::{Error, IfExists, PresetFolder};

use super::browser::{Browser, Request};
use super::dialog::{Answer, Dialog};
use super::library::{Library, title};
use crate::edit::Controls;
use crate::layout::Cut;
use crate::paint;
use crate::theme::{self, BODY, PANEL, RADIUS, TEXT};
use crate::widgets::Button;

/// What a dialog's yes does.
enum Action {
    Save,
    Replace(String),
    Rename(String),
    Delete(String),
    Nothing,
}

pub(super) struct Presets<P> {
    library: Library<P>,
    asking: Option<(Dialog, Action)>,
    /// The broken preset that the last step met; the next step goes on from there.
    broken_at: Option<usize>,
    browser: Option<Browser>,
    lockable: Option<P>,
}

impl<P: HasPresets> Presets<P> {
    pub fn new(folder: Option<PresetFolder<P>>, lockable: Option<P>) -> Self {
        Self { library: Library::new(folder), asking: None, broken_at: None, browser: None, lockable }
    }

    pub fn dismiss(&mut self) {
        (self.asking, self.browser) = (None, None);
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
        let name = title(origin).replace(char::is_control, " ");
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
            self.browser = Some(Browser::new(&self.library));
        }
    }

    fn browse(&mut self, ui: &Ui, controls: &mut Controls<P>) {
        let Some(browser) = &mut self.browser else { return };
        let Some(request) = browser.show(ui.ctx(), &self.library, self.lockable, controls) else { return };
        ui.ctx().request_repaint();
        let name = controls.origin().name.clone();
        self.asking = match request {
            Request::Load(index) => {
                self.load(index, controls);
                return;
            }
            Request::Rename => Some((Dialog::name("Rename this preset", &name, "Rename"), Action::Rename(name))),
            Request::Delete => {
                let text = format!("“{name}” will be gone for good.");
                Some((Dialog::question("Delete this preset?", text, "Delete"), Action::Delete(name)))
            }
            Request::Close => None,
        };
        self.browser = None;
    }

    fn step(&mut self, by: isize, controls: &mut Controls<P>) {
        self.library.refresh();
        let entries = &self.library.entries;
        let from = self.broken_at.or(entries.iter().position(|entry| entry.is(controls.origin()))).unwrap_or(0);
        let index = (from as isize + by).rem_euclid(entries.len() as isize) as usize;
        self.broken_at = (!self.load(index, controls)).then_some(index);
    }

    fn load(&mut self, index: usize, controls: &mut Controls<P>) -> bool {
        self.broken_at = None;
        let loaded = self.library.load(&self.library.entries[index]).map(|mut origin| {
            if let Some(id) = self.lockable.filter(|id| controls.is_locked(*id)) {
                origin.values.set(id, controls.values()[id]);
                controls.set_locked(true);
            }
            controls.load(origin);
        });
        loaded.map_err(|error| self.report("This preset could not be loaded", error)).is_ok()
    }

    fn offer_to_save(&mut self, controls: &Controls<P>) {
        self.library.refresh();
        let name = match controls.origin() {
            origin if origin.is_users => origin.name.clone(),
            origin if origin.name.is_empty() => self.library.free_name("My preset"),
            origin => self.library.free_name(title(origin)),
        };
        self.asking = Some((Dialog::name("Save as a preset", &name, "Save"), Action::Save));
    }

    fn report(&mut self, title: &'static str, error: String) {
        self.asking = Some((Dialog::notice(title, error), Action::Nothing));
    }

    /// Draws the question that is open, or else the browser.
    pub fn dialog(&mut self, ui: &Ui, controls: &mut Controls<P>) {
        let Some((mut dialog, action)) = self.asking.take() else { return self.browse(ui, controls) };
        match dialog.show(ui.ctx()) {
            Answer::Pending => return self.asking = Some((dialog, action)),
            Answer::No => {}
            Answer::Yes => match (self.perform(&action, dialog.typed(), controls), &action) {
                (Ok(()), _) => {}
                (Err(Error::Exists(name)), Action::Save) => {
                    let question =
                        Dialog::question("Replace this preset?", format!("“{name}” exists already."), "Replace");
                    self.asking = Some((question, Action::Replace(name)));
                }
                (Err(error), _) => self.asking = Some((dialog.refused(error.to_string()), action)),
            },
        }
        ui.ctx().request_repaint();
    }

    fn perform(&self, action: &Action, typed: &str, controls: &mut Controls<P>) -> Result<(), Error> {
        let mut save = |name: &str, if_exists: IfExists| {
            let (folder, mut preset) = (self.library.folder()?, Preset::new(controls.values()));
            // A comment that the user wrote into the file outlives a new sound.
            preset.description = folder.load(name).map(|old| old.description).unwrap_or_default();
            folder.save(name, &preset, if_exists).map(|()| controls.adopt(name))
        };
        match action {
            Action::Save => save(typed, IfExists::Refuse),
            Action::Replace(name) => save(name, IfExists::Replace),
            Action::Rename(name) => {
                self.library.folder()?.rename(name, typed).map(|()| controls.rename(name, Some(typed)))
            }
            Action::Delete(name) => self.library.folder()?.delete(name).map(|()| controls.rename(name, None)),
            Action::Nothing => Ok(()),
        }
    }
}
