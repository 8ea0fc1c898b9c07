//! The panel in which the devices are chosen. A choice takes effect at once.

use eframe::egui::{Color32, Context, Frame, Id, Modal, RichText, ScrollArea, Ui, Vec2, vec2};
use fundament_ui::layout::Cut;
use fundament_ui::theme::{self, BODY, BUTTON_HEIGHT, LARGE, PANEL, RED, TEXT_SOFT, WELL};
use fundament_ui::widgets::{Button, menu, menu_item};
use fundament_ui::{egui::Align2, paint};

use crate::audio::{Backend, Channels, Choice, Stream};
use crate::session::{Command, Status};

const WIDTH: f32 = 440.0;
const RATES_HZ: [Option<u32>; 5] = [None, Some(44_100), Some(48_000), Some(88_200), Some(96_000)];
const PERIODS_FRAMES: [u32; 6] = [64, 128, 256, 512, 1024, 2048];
const SYSTEM: &str = cfg_select! {
    target_os = "windows" => { "WASAPI" }
    target_os = "macos" => { "Core Audio" }
    _ => { "ALSA" }
};

pub struct DevicePanel {
    pub is_open: bool,
    has_sidechain: bool,
}

impl DevicePanel {
    pub fn new(has_sidechain: bool) -> Self {
        Self { is_open: false, has_sidechain }
    }

    pub fn show(&mut self, ctx: &Context, status: &Status, latency_frames: u32) -> Option<Command> {
        if !self.is_open {
            return None;
        }
        let frame = Frame::popup(&ctx.global_style()).inner_margin(18);
        let modal = Modal::new(Id::unique("devices")).frame(frame).backdrop_color(Color32::from_black_alpha(150));
        let shown = modal.show(ctx, |ui| self.contents(ui, status, latency_frames));
        self.is_open &= !shown.should_close();
        shown.inner
    }

    fn contents(&mut self, ui: &mut Ui, status: &Status, latency_frames: u32) -> Option<Command> {
        ui.set_width(WIDTH);
        ui.spacing_mut().item_spacing.y = 8.0;
        ui.label(RichText::new("Devices").font(theme::strong(LARGE)));
        let choice = self.rows(ui, status);
        match (&status.trouble, status.stream) {
            (Some(trouble), _) => ui
                .colored_label(RED, format!("There is no sound: {trouble}. Plug in a device, or choose another here.")),
            (None, stream) => {
                ui.colored_label(TEXT_SOFT, stream.map(|stream| describe(stream, latency_frames)).unwrap_or_default())
            }
        };
        ui.colored_label(TEXT_SOFT, "Use headphones with a microphone as the input, or it will feed back.");
        let (_, mut row) = ui.allocate_space(vec2(WIDTH, BUTTON_HEIGHT + 2.0));
        self.is_open &= !Button::new("Done").selected(true).show(ui, row.cut_right(84.0)).clicked();
        let wants_list = Button::new("Look again").fill(PANEL).show(ui, row.cut_left(96.0)).clicked();
        (choice != status.choice).then_some(Command::Choose(choice)).or(wants_list.then_some(Command::ListDevices))
    }

    fn rows(&self, ui: &mut Ui, status: &Status) -> Choice {
        let (devices, mut backend) = (&status.devices, status.choice.backend);
        let backend_name = |backend: &Backend| match backend {
            Backend::Auto => "Whichever works".to_owned(),
            Backend::Jack => "JACK or PipeWire".to_owned(),
            Backend::System => SYSTEM.to_owned(),
            Backend::Dummy => "None".to_owned(),
        };
        row(ui, "Driver", &mut backend, [Backend::System, Backend::Jack, Backend::Dummy], backend_name);
        let mut choice = status.choice.on(backend);
        let named = |names: &[String]| [None].into_iter().chain(names.iter().cloned().map(Some)).collect::<Vec<_>>();
        let or = |none: &'static str| move |name: &Option<String>| name.clone().unwrap_or_else(|| none.to_owned());
        row(ui, "Output", &mut choice.output, named(&devices.outputs), or("The system's default"));
        if row(ui, "Input", &mut choice.input, named(&devices.inputs), or("None")) {
            (choice.channels, choice.sidechain, choice.jack_inputs) = (None, None, Vec::new());
        }
        if choice.input.is_some() {
            // Where the input does not open, the first two are on offer, since a wrong channel may be the cause.
            let count = status.stream.map_or(2, |stream| stream.input_channels);
            let mut channels = choice.main_channels(count);
            if row(ui, "Input channels", &mut channels, Channels::all_of(count), Channels::to_string) {
                choice.channels = Some(channels);
            }
            if self.has_sidechain {
                let options = [None].into_iter().chain(Channels::all_of(count).map(Some));
                row(ui, "Side-chain channels", &mut choice.sidechain, options, |key| {
                    key.map_or("None".to_owned(), |key| key.to_string())
                });
            }
        }
        row(ui, "MIDI input", &mut choice.midi, named(&devices.midi_inputs), or("None"));
        if choice.backend != Backend::Jack {
            row(ui, "Sample rate", &mut choice.sample_rate_hz, RATES_HZ, |rate_hz| {
                rate_hz.map_or("The device's own".to_owned(), |rate_hz| format!("{rate_hz} Hz"))
            });
            row(ui, "Block size", &mut choice.period_frames, PERIODS_FRAMES, |frames| format!("{frames} frames"));
        }
        // The names on offer are the system's.
        if choice != status.choice && choice.backend == Backend::Auto {
            choice.backend = Backend::System;
        }
        choice
    }
}

fn describe(stream: Stream, latency_frames: u32) -> String {
    let [plugin_ms, backlog_ms] = [latency_frames as usize, stream.backlog_frames]
        .map(|frames| 1e3 * frames as f32 / stream.sample_rate_hz as f32);
    format!(
        "It runs at {} Hz in blocks of {} frames. Besides the device's own latency, the plugin adds {plugin_ms:.0} ms, and the input waits {backlog_ms:.0} ms for the output.",
        stream.sample_rate_hz, stream.period_frames
    )
}

/// A label and a menu. Says whether the user has chosen from it.
fn row<V: PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut V,
    options: impl IntoIterator<Item = V>,
    text: impl Fn(&V) -> String,
) -> bool {
    let (_, mut rect) = ui.allocate_space(vec2(WIDTH, BUTTON_HEIGHT));
    paint::text(ui.painter(), rect.cut_left(140.0), Align2::LEFT_CENTER, label, theme::font(BODY), TEXT_SOFT);
    let (button, ink) = Button::new(&text(value)).name(label).fill(WELL).blank(ui, rect);
    paint::chevron(ui.painter(), rect.cut_right(24.0).center(), Vec2::DOWN, ink);
    paint::text(ui.painter(), rect.shrink2(vec2(8.0, 0.0)), Align2::LEFT_CENTER, &text(value), theme::font(BODY), ink);
    let mut has_chosen = false;
    menu(&button, button.rect.width(), |ui| {
        ScrollArea::vertical().max_height(260.0).show(ui, |ui| {
            for option in options {
                if menu_item(ui, &text(&option), &format!("{label}: {}", text(&option)), option == *value).clicked() {
                    (*value, has_chosen) = (option, true);
                }
            }
        });
    });
    has_chosen
}
