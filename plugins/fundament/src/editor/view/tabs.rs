//! The tabs, which hold every control that is not on show all the time.

use fundament_dsp::params::ParamId;
use fundament_dsp::{Id, Settings};
use fundament_ui::egui::{Color32, Rect, Ui, pos2, vec2};
use fundament_ui::layout::{Cut, centered, columns, rows};
use fundament_ui::theme::{AMBER, BLUE, BUTTON_HEIGHT, GREY, LINE, PADDING, PINK, RED, VIOLET};
use fundament_ui::widgets::{Control, tabs};
use fundament_ui::{Controls, paint};

use super::{kick, overlap, readings};
use crate::editor::live::Live;
use Item::{KickFigures, Knob, Menu, Menus, Overlap, Reductions, Switch, Trims};

const LIST_WIDTH: f32 = 108.0;
const CONTENT_HEIGHT: f32 = 98.0;
/// The room beside a divider, in the units of [`Item::width`].
const DIVIDER_WIDTH: f32 = 0.25;
/// A knob's room grows with the window up to this.
const MAX_KNOB_WIDTH: f32 = 150.0;

/// The trims, with the number of the harmonic.
pub const TRIMS: [(Id, &str); 8] = [
    (Id::H2, "2"),
    (Id::H3, "3"),
    (Id::H4, "4"),
    (Id::H5, "5"),
    (Id::H6, "6"),
    (Id::H7, "7"),
    (Id::H8, "8"),
    (Id::HUpper, "9+"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tab {
    Harmonics,
    Tone,
    Sub,
    LowEnd,
    Kick,
    Duck,
    Carve,
    Level,
}

#[derive(Clone, Copy)]
enum Item {
    Knob(Id, &'static str),
    /// A menu, and perhaps a switch under it.
    Menu(Id, &'static str, Option<Id>),
    /// Two menus, one over the other, each with its name at its left.
    Menus([(Id, &'static str); 2]),
    Switch(Id),
    KickFigures,
    Overlap,
    Trims,
    Reductions,
}

type Group = (Color32, &'static [Item]);

impl Tab {
    const ALL: [Self; 8] =
        [Self::Harmonics, Self::Tone, Self::Sub, Self::LowEnd, Self::Kick, Self::Duck, Self::Carve, Self::Level];

    /// Projects keep the open tab by this name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Harmonics => "Harmonics",
            Self::Tone => "Tone",
            Self::Sub => "Sub",
            Self::LowEnd => "Low end",
            Self::Kick => "Kick",
            Self::Duck => "Duck",
            Self::Carve => "Carve",
            Self::Level => "Level",
        }
    }

    fn groups(self) -> &'static [Group] {
        match self {
            Self::Harmonics => &[
                (
                    AMBER,
                    &[
                        Menu(Id::Generator, "Method", Some(Id::Align)),
                        Knob(Id::Drive, "Brightness"),
                        Knob(Id::Focus, "Focus"),
                    ],
                ),
                (AMBER, &[Knob(Id::Dynamics, "Dynamics"), Knob(Id::Reference, "Normal level")]),
                (AMBER, &[Trims]),
            ],
            Self::Tone => &[
                (AMBER, &[Knob(Id::ToneHp, "Low cut"), Knob(Id::ToneHpQ, "Resonance")]),
                (AMBER, &[Knob(Id::ToneBell, "Bell"), Knob(Id::ToneBellFreq, "Frequency"), Knob(Id::ToneBellQ, "Q")]),
                (AMBER, &[Knob(Id::ToneLp1, "High cut 1"), Knob(Id::ToneLp1Q, "Resonance")]),
                (AMBER, &[Knob(Id::ToneLp2, "High cut 2"), Knob(Id::ToneLp2Q, "Resonance")]),
            ],
            Self::Sub => &[
                (
                    BLUE,
                    &[
                        Menu(Id::SubGenerator, "Method", None),
                        Knob(Id::Sub2, "Sub 2"),
                        Knob(Id::SubUnison, "Unison"),
                        Knob(Id::SubFreq, "Frequency"),
                        Knob(Id::SubPhase, "Phase"),
                    ],
                ),
                (BLUE, &[Knob(Id::SubMax, "Top note"), Knob(Id::SubFloor, "Low cut"), Knob(Id::SubLp, "High cut")]),
                (
                    BLUE,
                    &[
                        Knob(Id::SubThreshold, "Threshold"),
                        Knob(Id::SubAttack, "Attack"),
                        Knob(Id::SubRelease, "Release"),
                    ],
                ),
            ],
            Self::LowEnd => &[
                (
                    GREY,
                    &[
                        Menu(Id::Source, "Listens to", None),
                        Knob(Id::Floor, "Lowest note"),
                        Knob(Id::Threshold, "Threshold"),
                    ],
                ),
                (GREY, &[Knob(Id::Dry, "Original"), Knob(Id::MonoBelow, "Mono below")]),
                (GREY, &[Switch(Id::Res), Knob(Id::ResFreq, "Frequency"), Knob(Id::ResQ, "Resonance")]),
            ],
            Self::Kick => &[
                (PINK, &[Knob(Id::KickPunch, "Punch"), Knob(Id::KickClick, "Click"), Knob(Id::KickLength, "Length")]),
                (PINK, &[Knob(Id::KickTune, "Tune"), Knob(Id::KickSweep, "Sweep"), KickFigures]),
            ],
            Self::Duck => &[
                (
                    VIOLET,
                    &[
                        Menus([(Id::DuckTrigger, "Trigger"), (Id::DuckShape, "Shape")]),
                        Knob(Id::DuckNote, "Note"),
                        Knob(Id::DuckVelocity, "Velocity"),
                    ],
                ),
                (
                    VIOLET,
                    &[
                        Knob(Id::Duck, "Depth"),
                        Knob(Id::DuckOffset, "Offset"),
                        Knob(Id::DuckAttack, "Attack"),
                        Knob(Id::DuckHold, "Hold"),
                        Knob(Id::DuckRelease, "Release"),
                        Knob(Id::DuckCurve, "Curve"),
                        Knob(Id::DuckSync, "Sync"),
                        Menu(Id::DuckRate, "Every", None),
                    ],
                ),
            ],
            Self::Carve => &[
                (
                    VIOLET,
                    &[
                        Menu(Id::DuckTarget, "Ducks", None),
                        Knob(Id::DuckFreq, "Up to"),
                        Knob(Id::DuckUpper, "Upper"),
                        Knob(Id::DuckCarve, "Carve"),
                    ],
                ),
                (GREY, &[Knob(Id::Phase, "Phase"), Overlap]),
            ],
            Self::Level => &[
                (
                    GREY,
                    &[
                        Knob(Id::Leveller, "Even out"),
                        Knob(Id::LevellerFreq, "Up to"),
                        Knob(Id::Reference, "Normal level"),
                    ],
                ),
                (RED, &[Knob(Id::PeakBudget, "Peak budget"), Switch(Id::Limiter), Knob(Id::Ceiling, "Ceiling")]),
                (GREY, &[Reductions]),
            ],
        }
    }

    /// The colour of its dot, if its stage changes the sound.
    fn at_work(self, settings: &Settings) -> Option<Color32> {
        let moved = |ids: &[Id]| ids.iter().any(|id| settings[*id] != id.param().default);
        let at_work = match self {
            Self::Harmonics => settings.is_on(Id::Harmonics),
            Self::Tone => settings.is_on(Id::Harmonics) && moved(&[Id::ToneHp, Id::ToneLp1, Id::ToneLp2, Id::ToneBell]),
            Self::Sub => settings.has_sub(),
            Self::LowEnd => moved(&[Id::Source, Id::Floor, Id::Threshold, Id::Dry, Id::MonoBelow, Id::Res]),
            Self::Kick => settings.shapes_kick(),
            Self::Duck => settings.ducks(),
            Self::Carve => moved(&[Id::Phase]) || (settings.ducks() && moved(&[Id::DuckUpper, Id::DuckCarve])),
            Self::Level => moved(&[Id::Leveller, Id::PeakBudget, Id::Limiter]),
        };
        at_work.then_some(self.groups()[0].0)
    }
}

impl Item {
    /// Against that of a knob.
    fn width(self) -> f32 {
        match self {
            Knob(..) => 1.0,
            Menu(Id::Generator, ..) => 2.1,
            Menu(Id::DuckRate, ..) => 1.3,
            Menu(..) | Switch(_) => 1.45,
            Menus(_) => 2.6,
            KickFigures => 2.4,
            Overlap => 1.7,
            Trims => 4.0,
            Reductions => 3.4,
        }
    }

    fn show(self, ui: &mut Ui, rect: Rect, color: Color32, live: Option<&Live>, controls: &mut Controls<Id>) {
        let control = |id: Id| Control::new(id).color(color);
        let button = centered(rect, (rect.width() - PADDING).min(190.0), BUTTON_HEIGHT + 2.0);
        match self {
            Knob(id @ (Id::ToneHp | Id::ToneLp1 | Id::ToneLp2), label) => {
                control(id).label(label).default_word("Out").knob(ui, rect, controls);
            }
            Knob(id, label) => control(id).label(label).knob(ui, rect, controls),
            Switch(id) => control(id).switch(ui, centered(button, 130.0, button.height()), controls),
            Menu(id, label, switch) => {
                let shift = if switch.is_some() { -0.5 * button.height() + 2.0 } else { 0.0 };
                let menu = button.translate(vec2(0.0, shift));
                control(id).label(label).caption(ui, button.with_min_y(rect.top()), controls);
                control(id).label(label).dropdown(ui, menu, controls);
                if let Some(switch) = switch {
                    control(switch).switch(ui, menu.translate(vec2(0.0, button.height() + 8.0)), controls);
                }
            }
            Menus(menus) => {
                let both = centered(rect.shrink2(vec2(4.0, 0.0)), 230.0, 2.0 * button.height() + PADDING);
                for ((id, label), mut row) in menus.into_iter().zip(rows(both, 2, PADDING)) {
                    control(id).label(label).caption(ui, row.cut_left(48.0).translate(vec2(0.0, 7.0)), controls);
                    control(id).label(label).dropdown(ui, row, controls);
                }
            }
            KickFigures => kick::figures(ui, rect, live, controls),
            Overlap => overlap::show(ui, rect, live, controls),
            Trims => {
                for ((id, label), place) in
                    TRIMS.into_iter().zip(columns(centered(rect, 480.0, rect.height()), TRIMS.len(), 1.0))
                {
                    control(id).label(label).fader(ui, place, controls);
                }
            }
            Reductions => readings::reductions(ui, rect, live, controls),
        }
    }
}

/// Draws the tabs, and says which is open.
pub fn show(ui: &mut Ui, rect: Rect, live: Option<&Live>, controls: &mut Controls<Id>) -> Tab {
    let mut room = paint::panel(ui.painter(), rect).expand(PADDING / 2.0);
    let list = Tab::ALL.map(|tab| (tab.name(), tab.at_work(controls.values())));
    let tab = Tab::ALL[tabs(ui, room.cut_left(LIST_WIDTH), &list, controls)];
    room.cut_left(PADDING / 2.0);
    room.cut_right(PADDING / 2.0);

    let groups = tab.groups();
    let units: f32 = groups.iter().flat_map(|(_, items)| *items).map(|item| item.width()).sum::<f32>()
        + DIVIDER_WIDTH * (groups.len() as f32 - 0.5);
    let unit = (room.width() / units).min(MAX_KNOB_WIDTH);
    let mut row = centered(room, room.width(), CONTENT_HEIGHT);
    for (index, (color, items)) in groups.iter().enumerate() {
        let gap = row.cut_left(unit * DIVIDER_WIDTH * if index == 0 { 0.5 } else { 1.0 });
        let x = if index == 0 { gap.left() } else { gap.center().x };
        paint::hairline(ui.painter(), pos2(x, row.top()), pos2(x, row.bottom()), LINE);
        for item in *items {
            item.show(ui, row.cut_left(unit * item.width()), *color, live, controls);
        }
    }
    tab
}
