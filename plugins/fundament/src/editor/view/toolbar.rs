//! The row over the picture: Learn, a solo, before and after, the blind test, and the choice of view.

use fundament_dsp::Id;
use fundament_dsp::params::Choice;
use fundament_learn::Audience;
use fundament_ui::egui::{Align2, Color32, Rect, Ui, vec2};
use fundament_ui::layout::Cut;
use fundament_ui::theme::{self, AMBER, BODY, GAP, PANEL, TEXT_SOFT};
use fundament_ui::widgets::{Button, segments};
use fundament_ui::{Controls, paint};

use super::solo;
use super::state::{BassView, Comparison};
use crate::editor::blind::BlindTest;

const AUDIENCES: [(Audience, &str); 3] =
    [(Audience::Phone, "Phone"), (Audience::Laptop, "Laptop"), (Audience::Club, "Club")];
const COMPARISONS: [(Comparison, &str, &str); 2] = [
    (Comparison::Before, "Before", "Plays the input as the small speaker would. Click again to go back."),
    (Comparison::After, "After", "Plays the result as the small speaker would. Click again to go back."),
];

impl BassView {
    pub(super) fn toolbar(&mut self, ui: &Ui, mut rect: Rect, controls: &mut Controls<Id>) {
        let is_simple = controls.is_simple();
        let views = [Button::new("Simple").selected(is_simple), Button::new("Full").selected(!is_simple)];
        let helps = ["Shows only the main controls. The others keep their settings.", "Shows every control."];
        for ((response, title), help) in
            segments(ui, rect.cut_right(104.0), PANEL, &views).iter().zip(["Simple", "Full"]).zip(helps)
        {
            controls.help(response, title, help);
            if response.clicked() {
                controls.set_simple(title == "Simple");
            }
        }
        rect.cut_right(GAP);
        let blind = Button::new("Blind test").fill(PANEL).show(ui, rect.cut_right(78.0));
        controls.help(
            &blind,
            "Blind test",
            "Lets you rate A and B against the original, equally loud and without knowing which is which.",
        );
        if blind.clicked() {
            (self.blind_test, self.comparison, self.learning.job) = (Some(BlindTest::Choosing), None, None);
        }
        rect.cut_right(GAP);
        self.before_and_after(ui, rect.cut_right(116.0), controls);
        let speaker_hz = controls.values()[Id::Speaker];
        let is_near = |hz: f32| (hz - speaker_hz).abs() < 0.5;
        let speaker = Audience::ALL.iter().copied().find(|audience| audience.speaker_hz().is_some_and(is_near));
        let place = format!("On a {}", speaker.map_or("small speaker", Audience::word));
        caption(ui, rect.cut_right(120.0), &place, TEXT_SOFT);

        caption(ui, rect.cut_left(68.0), "Learn for", AMBER);
        self.learn(ui, rect.cut_left(216.0), speaker, controls);
        solo::show(ui, rect.shrink2(vec2(GAP, 0.0)), controls);
    }

    /// These buttons also choose the speaker. The lit one is being learnt for, or else is the present speaker.
    fn learn(&mut self, ui: &Ui, rect: Rect, speaker: Option<Audience>, controls: &mut Controls<Id>) {
        let lit = self.learning.job.as_ref().map(|(audience, _)| *audience).or(speaker);
        let names = AUDIENCES.map(|(audience, _)| format!("Learn for a {}", audience.word()));
        let buttons: Vec<_> = AUDIENCES
            .iter()
            .zip(&names)
            .map(|((audience, text), name)| Button::new(text).name(name).selected(lit == Some(*audience)))
            .collect();
        for ((response, (audience, _)), name) in
            segments(ui, rect, PANEL.lerp_to_gamma(AMBER, 0.14), &buttons).iter().zip(AUDIENCES).zip(&names)
        {
            let aim = match audience.speaker_hz() {
                Some(hz) => format!("sets the harmonics for a speaker that plays from {hz} Hz up"),
                None => "adds a sub beside the harmonics".to_owned(),
            };
            controls.help(
                response,
                name,
                &format!("Listens to your track for a few seconds while it plays, and {aim}."),
            );
            if response.clicked() {
                self.learning.start(audience, controls.sample_rate_hz());
            }
        }
    }

    fn before_and_after(&mut self, ui: &Ui, rect: Rect, controls: &mut Controls<Id>) {
        let buttons =
            COMPARISONS.map(|(comparison, text, _)| Button::new(text).selected(self.comparison == Some(comparison)));
        for (response, (comparison, text, help)) in segments(ui, rect, PANEL, &buttons).iter().zip(COMPARISONS) {
            controls.help(response, text, help);
            if response.clicked() {
                self.comparison = Some(comparison).filter(|chosen| self.comparison != Some(*chosen));
            }
        }
    }
}

fn caption(ui: &Ui, rect: Rect, text: &str, ink: Color32) {
    paint::text(
        ui.painter(),
        rect.with_max_x(rect.right() - 6.0),
        Align2::RIGHT_CENTER,
        text,
        theme::font(BODY - 0.5),
        ink,
    );
}
