//! Puts an editor of `fundament_ui` into a plugin's window, and passes its gestures to the host.

mod keyboard;

use std::sync::{Arc, Mutex, MutexGuard};

use fundament_host::{Params, lock};
use fundament_params::preset::HasPresets;
use fundament_params::{ParamId, Values};
use fundament_ui::egui::{Context, Ui};
use fundament_ui::{Editor, Host, View, theme};
use nice_plug_egui::Frame;
use nice_plug_egui::baseview::HandlerError;

use keyboard::Keyboard;

/// The key under which a project keeps the preset's name, A/B and the open tab.
const MEMORY_FIELD: &str = "editor";

/// A plugin's window. Each opening calls `new_view`.
pub fn editor<V: View>(
    params: &Arc<Params<V::Id>>,
    new_view: impl Fn() -> V + Send + Sync + 'static,
) -> fundament_host::Editor {
    let (editor, shared_params) = (Arc::new(Mutex::new(Editor::new(None))), Arc::clone(params));
    let new_app = move || App {
        editor: Arc::clone(&editor),
        view: Some(new_view()),
        host: PluginHost { params: Arc::clone(&shared_params) },
        keyboard: Keyboard::default(),
    };
    fundament_host::Editor::new(params, V::Id::PLUGIN, V::DEFAULT_SIZE.into(), V::MIN_SIZE.into(), new_app)
}

/// One opening of the window.
struct App<V: View> {
    editor: Arc<Mutex<Editor<V>>>,
    view: Option<V>,
    host: PluginHost<V::Id>,
    keyboard: Keyboard,
}

impl<V: View> App<V> {
    /// After a panic, the next opening starts with a new view.
    fn editor(&self) -> MutexGuard<'_, Editor<V>> {
        lock(&self.editor)
    }
}

impl<V: View> nice_plug_egui::App for App<V> {
    fn build(&mut self, ctx: Context, frame: &mut Frame) -> Result<(), HandlerError> {
        frame.set_clear_color(theme::BACKGROUND.into());
        if let Some(view) = self.view.take() {
            self.editor().open(&ctx, view);
        }
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        self.editor().show(ui, &self.host);
        self.keyboard.update(ui.ctx(), frame);
    }
}

impl<V: View> Drop for App<V> {
    fn drop(&mut self) {
        self.editor().close(&self.host);
    }
}

/// An instance as its editor sees it.
pub struct PluginHost<P> {
    /// What it shows.
    pub params: Arc<Params<P>>,
}

impl<P: ParamId> Host<P> for PluginHost<P> {
    fn values(&self) -> Values<P> {
        self.params.unmodulated_values()
    }

    fn begin(&self, id: P) {
        self.params.begin(id);
    }

    fn set(&self, id: P, value: f32) {
        self.params.set(id, value);
    }

    fn end(&self, id: P) {
        self.params.end(id);
    }

    fn sample_rate_hz(&self) -> f32 {
        self.params.sample_rate_hz()
    }

    fn latency_frames(&self) -> u32 {
        self.params.latency_frames()
    }

    fn recall(&self) -> String {
        self.params.field(MEMORY_FIELD).unwrap_or_default()
    }

    fn remember(&self, text: String) {
        self.params.set_field(MEMORY_FIELD, text);
    }

    fn engine_has_failed(&self) -> bool {
        self.params.has_failed()
    }

    fn is_from_a_later_release(&self) -> bool {
        self.params.is_from_a_later_release()
    }
}
