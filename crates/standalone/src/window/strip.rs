//! The strip above the editor: the devices' button, the player, and a line for what the user should know.

use std::sync::atomic::Ordering;

use eframe::egui::{DragValue, Key, Rect, Ui, vec2};
use fundament_host::lock;
use fundament_params::ParamId;
use fundament_ui::Controls;
use fundament_ui::layout::Cut;
use fundament_ui::theme::{BUTTON_HEIGHT, GAP, LINE, PANEL};
use fundament_ui::widgets::Button;

use super::devices::DevicePanel;
use super::dialogs::{Dialogs, Purpose};
use super::{messages, waveform};
use crate::options::TEMPOS_BPM;
use crate::session::{Command, Remote, Status};

pub const HEIGHT: f32 = 72.0;

pub struct Strip<P> {
    remote: Remote<P>,
    devices: DevicePanel,
    dialogs: Dialogs,
    has_sidechain: bool,
}

impl<P: ParamId> Strip<P> {
    pub fn new(remote: Remote<P>, has_sidechain: bool) -> Self {
        Self { remote, devices: DevicePanel::new(has_sidechain), dialogs: Dialogs::default(), has_sidechain }
    }

    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, controls: &mut Controls<P>) {
        let status = lock(&self.remote.status).clone();
        fundament_ui::paint::hairline(ui.painter(), rect.left_bottom(), rect.right_bottom(), LINE);
        rect.cut_top(GAP);
        self.buttons(ui, rect.cut_top(BUTTON_HEIGHT + 6.0), &status, controls);
        messages::show(ui, rect.shrink2(vec2(2.0, 4.0)), &status, &self.remote, controls.hovered());

        let dropped = ui.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        let chosen = self.devices.show(ui.ctx(), &status, self.remote.params.latency_frames());
        let commands = [dropped.map(Command::Open), self.dialogs.show(ui.ctx()), chosen];
        commands.into_iter().flatten().for_each(|command| self.remote.send(command));
    }

    fn buttons(&mut self, ui: &mut Ui, mut rect: Rect, status: &Status, controls: &mut Controls<P>) {
        let (deck, clip) = (&self.remote.deck, self.remote.deck.clip());
        let mut button = |button: Button<'_>, place: Rect, title: &str, help: &str| {
            let response = button.fill(PANEL).show(ui, place);
            controls.help(&response, title, help);
            response.clicked()
        };
        let mut left = |width: f32| rect.cut_left(width + GAP).with_max_x(rect.left() - GAP);
        let help = "Chooses the output, an input to play through the plugin, and a MIDI controller.";
        if button(Button::new("Devices").selected(status.trouble.is_some()), left(76.0), "Devices", help) {
            self.devices.is_open = true;
            self.remote.send(Command::ListDevices);
        }
        let help = "Loops an audio file through the plugin. You can also drop one on this window.";
        if button(Button::new("Open"), left(60.0), "Open", help) {
            self.dialogs.ask(Purpose::Open, status.file.as_deref());
        }
        let is_playing = deck.is_playing.load(Ordering::Relaxed);
        if clip.is_none() {
            let demo = Button::new("Play the demo loop").selected(status.trouble.is_none());
            if button(demo, left(140.0), "Demo", "Loops a kick and an 808 to try the plugin on.") {
                self.remote.send(Command::OpenDemo);
            }
        } else {
            let help = "Starts and stops the file, as the space bar does. While it is stopped, you hear the input.";
            let is_clicked = button(Button::new(if is_playing { "Stop" } else { "Play" }), left(60.0), "Play", help);
            if is_clicked || (!ui.ctx().egui_wants_keyboard_input() && ui.input(|input| input.key_pressed(Key::Space)))
            {
                deck.is_playing.store(!is_playing, Ordering::Relaxed);
            }
        }
        let help = match self.has_sidechain {
            true => {
                "Writes the whole file through the plugin. It ignores Bypass, Listen and Match, and has no side-chain or MIDI."
            }
            false => "Writes the whole file through the plugin, at its own rate and length. It ignores Bypass.",
        };
        if button(
            Button::new("Export").enabled(clip.is_some() && !status.is_exporting),
            rect.cut_right(68.0),
            "Export",
            help,
        ) {
            self.dialogs.ask(Purpose::Export, status.file.as_deref());
        }
        rect.cut_right(GAP);

        let mut tempo_bpm = deck.tempo_bpm.load(Ordering::Relaxed);
        let field = DragValue::new(&mut tempo_bpm).range(TEMPOS_BPM).speed(0.25).max_decimals(2).suffix(" BPM");
        ui.visuals_mut().widgets.inactive.weak_bg_fill = PANEL;
        let tempo = ui.put(rect.cut_right(92.0), field);
        controls.help(&tempo, "Tempo", "What ducking and effects in time follow, unless JACK's transport has a tempo.");
        if tempo.changed() {
            self.remote.send(Command::SetTempo(tempo_bpm));
        }
        rect.cut_right(GAP);
        let response = waveform::show(ui, rect, deck, clip.as_deref());
        let jump = if clip.is_some() { "Click to jump there. " } else { "" };
        controls.help(&response, "File", &format!("{jump}Drop an audio file anywhere on this window to open it."));
    }
}
