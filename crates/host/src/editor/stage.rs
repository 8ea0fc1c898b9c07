//! Shows an instance's one app in the newest of its windows.
//!
//! A VST3 host may attach a second view before it removes the first, but the engine feeds only one.

use std::sync::{Arc, Mutex};

use nice_plug_egui::App;

use super::link::Link;
use crate::unwind::{lock, survive};

type NewApp = Box<dyn Fn() -> Box<dyn App> + Send + Sync>;

pub struct Stage {
    link: Arc<Link>,
    new_app: NewApp,
    cast: Mutex<Cast>,
}

#[derive(Default)]
struct Cast {
    /// The numbers of the open windows, oldest first.
    windows: Vec<u64>,
    /// With the number of the window that it was built for.
    app: Option<(u64, Box<dyn App>)>,
}

impl Stage {
    pub fn new(link: Arc<Link>, new_app: NewApp) -> Self {
        Self { link, new_app, cast: Mutex::default() }
    }

    pub fn enter(stage: &Arc<Self>) -> Turn {
        let mut cast = lock(&stage.cast);
        let number = cast.windows.last().map_or(0, |newest| newest + 1);
        cast.windows.push(number);
        stage.link.set_open(true);
        Turn { stage: Arc::clone(stage), number }
    }
}

/// One window's claim to the app.
pub struct Turn {
    stage: Arc<Stage>,
    number: u64,
}

impl Turn {
    /// Lends the app, and says whether it is new. Nothing is called while a newer window is open.
    pub fn with_app<R>(&self, call: impl FnOnce(&mut dyn App, bool) -> R) -> Option<R> {
        let mut cast = lock(&self.stage.cast);
        if cast.windows.last() != Some(&self.number) {
            return None;
        }
        drop(cast.app.take_if(|(window, _)| *window != self.number));
        let is_new = cast.app.is_none();
        let (_, app) = cast.app.get_or_insert_with(|| (self.number, (self.stage.new_app)()));
        Some(call(&mut **app, is_new))
    }

    /// Drops the app if it is this window's.
    pub fn dismiss_app(&self) {
        survive(|| drop(lock(&self.stage.cast).app.take_if(|(window, _)| *window == self.number)));
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        self.dismiss_app();
        let mut cast = lock(&self.stage.cast);
        cast.windows.retain(|window| *window != self.number);
        self.stage.link.set_open(!cast.windows.is_empty());
        self.stage.link.repaint.request_repaint();
    }
}
