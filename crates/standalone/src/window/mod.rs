//! The plugin's editor under a strip for the devices, the file and MIDI learn.
//!
//! It is an eframe window, and not the plugins' kind, because that takes dropped files and speaks to screen readers.

mod devices;
mod dialogs;
mod messages;
mod strip;
mod waveform;

use std::sync::Arc;
use std::time::Duration;

use eframe::egui::{Context, Ui, Vec2, ViewportBuilder, ViewportCommand, vec2};
use fundament_host::{Product, lock};
use fundament_ui::{Editor, View};
use fundament_window::PluginHost;

use crate::memory::Placement;
use crate::session::Remote;
use strip::Strip;

/// How soon a resting window shows what another thread has done.
const POLL: Duration = Duration::from_millis(80);
const MAX_SIDE_POINTS: f32 = 4096.0;

/// Returns once the window is closed, or with the reason why there can be none.
pub fn show<T: Product, V: View<Id = T::Id>>(view: V, remote: Remote<T::Id>) -> Result<(), String> {
    let (strip_size, saved) = (vec2(0.0, strip::HEIGHT), lock(&remote.status).window);
    let (min_size, zoom) = (V::MIN_SIZE + strip_size, saved.map_or(1.0, |saved| saved.zoom.clamp(0.5, 4.0)));
    let size = saved.map_or(V::DEFAULT_SIZE + strip_size, |saved| {
        Vec2::from(saved.size).clamp(min_size, Vec2::splat(MAX_SIDE_POINTS))
    });
    let mut viewport = ViewportBuilder::default()
        .with_app_id(T::IDENTITY.name.to_lowercase().replace(' ', "-"))
        .with_icon(
            eframe::icon_data::from_png_bytes(include_bytes!("../../../../assets/icon/fundament.png"))
                .unwrap_or_default(),
        )
        .with_inner_size(size * zoom)
        .with_min_inner_size(min_size * zoom.min(1.0));
    viewport.position = saved.and_then(|saved| saved.position).map(Into::into);
    let create = |creation: &eframe::CreationContext<'_>| -> Result<Box<dyn eframe::App>, _> {
        let mut editor = Editor::new(None);
        editor.open(&creation.egui_ctx, view);
        creation.egui_ctx.set_zoom_factor(zoom);
        let host = PluginHost { params: Arc::clone(&remote.params) };
        let strip = Strip::new(remote.clone(), T::HAS_TRIGGER_INPUTS);
        Ok(Box::new(App { editor, host, strip, remote, zoom, size, frames_drawn: 0 }))
    };
    let event_loop_builder: eframe::EventLoopBuilderHook = cfg_select! {
        // On Wayland itself, winit takes no dropped file.
        target_os = "linux" => { Box::new(|builder| _ = winit::platform::x11::EventLoopBuilderExtX11::with_x11(builder)) }
        _ => { Box::new(|_| {}) }
    };
    let options =
        eframe::NativeOptions { viewport, event_loop_builder: Some(event_loop_builder), ..Default::default() };
    // The libraries panic where one of the system's own is missing.
    let run = std::panic::AssertUnwindSafe(|| eframe::run_native(T::IDENTITY.name, options, Box::new(create)));
    match std::panic::catch_unwind(run) {
        Ok(Err(eframe::Error::WinitEventLoop(_))) => Err("there is no display".to_owned()),
        Ok(outcome) => outcome.map_err(|error| error.to_string()),
        Err(_) => Err("the window has failed".to_owned()),
    }
}

struct App<V: View> {
    editor: Editor<V>,
    host: PluginHost<V::Id>,
    strip: Strip<V::Id>,
    remote: Remote<V::Id>,
    zoom: f32,
    /// In egui's points, which the zoom scales.
    size: Vec2,
    frames_drawn: u32,
}

impl<V: View> App<V> {
    /// Has the window grow with the zoom, as a plugin's does, and notes where it is.
    fn follow_window(&mut self, ctx: &Context) {
        let (zoom, viewport) = (ctx.zoom_factor(), ctx.input(|input| input.viewport().clone()));
        self.frames_drawn = self.frames_drawn.saturating_add(1);
        if std::mem::replace(&mut self.zoom, zoom) != zoom {
            ctx.send_viewport_cmd(ViewportCommand::MinInnerSize(V::MIN_SIZE + vec2(0.0, strip::HEIGHT)));
            ctx.send_viewport_cmd(ViewportCommand::InnerSize(self.size));
        } else if let (Some(inner), Some(outer), 3..) = (viewport.inner_rect, viewport.outer_rect, self.frames_drawn)
            && viewport.maximized != Some(true)
            && viewport.minimized != Some(true)
        {
            self.size = inner.size().round();
            let position = Some((outer.min * zoom).round().into());
            lock(&self.remote.status).window = Some(Placement { position, size: self.size.into(), zoom });
        }
        // The screen that it was on may have been unplugged since.
        if self.frames_drawn == 3 && viewport.monitor_size.is_none() {
            ctx.send_viewport_cmd(ViewportCommand::OuterPosition(Default::default()));
        }
    }
}

impl<V: View> eframe::App for App<V> {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.editor.show_under(ui, &self.host, strip::HEIGHT, |ui, rect, controls| self.strip.show(ui, rect, controls));
        self.follow_window(ui.ctx());
        ui.ctx().request_repaint_after(POLL);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.editor.close(&self.host);
        // Cmd-Q ends the process inside the event loop, so `show` never returns and this is the last chance to save.
        if cfg!(target_os = "macos") {
            self.remote.finish();
        }
    }
}
