//! Nothing is cut short or overlaps, and what is dimmed really does nothing.

use fundament_dsp::params::{Choice, Generator, ParamId, SubGenerator};
use fundament_dsp::{Engine, Id, Layout, Settings};
use fundament_plugin::editor::BassView;
use fundament_ui::View;
use fundament_ui::egui::{Rect, Role, Shape, ViewportCommand, ViewportId, vec2};
use fundament_ui::testing::{NodeT, Queryable};

use crate::{Desk, TABS, kick, sine};

fn cut_texts(desk: &Desk) -> Vec<String> {
    let texts = desk.harness.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
        Shape::Text(text) if text.galley.elided => Some(text.galley.text().to_owned()),
        _ => None,
    });
    texts.collect()
}

#[test]
fn at_any_size_and_either_end_of_every_range_nothing_is_cut_short_or_overlaps() {
    for size in [BassView::MIN_SIZE, vec2(1920.0, 1080.0)] {
        let (mut desk, window) = (Desk::sized(size), Rect::from_min_size(Default::default(), size));
        for tab in TABS.into_iter().chain(["Simple"]) {
            desk.click(tab);
            for travel in [0.0, 0.03, 0.15, 0.97, 1.0] {
                let at_travel = |values: Settings, id: &Id| values.with(*id, id.param().denormalize(travel));
                desk.host().values.set(Id::ALL.iter().fold(Settings::default(), at_travel));
                desk.wait(0.1);
                assert_eq!(cut_texts(&desk), [""; 0], "{tab} at {travel}");
                let nodes =
                    [Role::Button, Role::Slider].into_iter().flat_map(|role| desk.harness.query_all_by_role(role));
                let widgets: Vec<_> =
                    nodes.map(|node| (node.accesskit_node().label().unwrap(), node.rect().shrink(3.0))).collect();
                for (index, (name, rect)) in widgets.iter().enumerate() {
                    assert!(window.contains_rect(*rect), "{name}");
                    assert_eq!(
                        widgets[..index].iter().find(|(_, other)| other.intersects(*rect)),
                        None,
                        "{name}, {tab} at {travel}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_toolbar_stays_put_between_the_views_and_is_the_one_place_for_a_speaker() {
    for size in [BassView::MIN_SIZE, vec2(1920.0, 1080.0)] {
        let mut desk = Desk::fresh(size);
        let places =
            |desk: &Desk| ["Simple", "Full", "Blind test", "Before", "Learn for a phone"].map(|name| desk.rect(name));
        let simple = places(&desk);
        for word in ["phone", "laptop"] {
            let buttons =
                desk.harness.query_all_by_role(Role::Button).map(|node| node.accesskit_node().label().unwrap());
            assert_eq!(buttons.filter(|name| name.to_lowercase().contains(word)).count(), 1);
        }
        desk.click("Full");
        assert_eq!(places(&desk), simple);
    }
}

#[test]
fn every_line_of_help_fits_the_smallest_window() {
    let mut desk = Desk::sized(BassView::MIN_SIZE);
    desk.automate(Id::Generator, Generator::HalfWave.index() as f32);
    for tab in TABS {
        desk.click(tab);
        for name in Id::ALL.iter().map(|id| id.param().name).filter(|name| desk.has(name)).collect::<Vec<_>>() {
            desk.hover(name);
            assert_eq!(cut_texts(&desk), [""; 0]);
        }
    }
}

#[test]
fn the_corner_asks_for_a_new_size_but_never_under_the_smallest() {
    for (by, expected) in
        [(vec2(60.0, 30.0), BassView::DEFAULT_SIZE + vec2(60.0, 30.0)), (vec2(-600.0, -600.0), BassView::MIN_SIZE)]
    {
        let mut desk = Desk::new();
        let from = desk.hover("Resize");
        desk.button(from, true);
        desk.send(fundament_ui::egui::Event::PointerMoved(from + by));
        assert!(
            desk.harness.output().viewport_output[&ViewportId::ROOT]
                .commands
                .contains(&ViewportCommand::InnerSize(expected))
        );
    }
}

/// A kick over a bass note that sits off centre, with the kick on the side-chain too.
fn render(settings: &Settings) -> Vec<f32> {
    const RATE_HZ: f64 = 16_000.0;
    let signal =
        |wave: &dyn Fn(f64) -> f32| (0..4_000).map(|frame| wave(f64::from(frame) / RATE_HZ)).collect::<Vec<_>>();
    let (mut left, mut right) = (signal(&|time_s| kick(time_s) + sine(82.0, -12.0)(time_s)), signal(&kick));
    Engine::new(RATE_HZ as f32, Layout::Stereo, settings)
        .unwrap()
        .process(&mut [&mut left, &mut right], &[&signal(&kick)]);
    [left, right].concat()
}

#[test]
fn a_dimmed_control_changes_no_sample() {
    let plain = Settings::default();
    let generators = Generator::ALL.iter().map(|generator| plain.with_choice(Id::Generator, *generator));
    let subs =
        SubGenerator::ALL.iter().map(|generator| plain.with(Id::Sub, 0.0).with_choice(Id::SubGenerator, *generator));
    let others = [
        plain.with(Id::Duck, 6.0).with(Id::DuckShape, 1.0),
        plain.with(Id::Harmonics, -60.0),
        plain.with(Id::Dry, -60.0),
        plain.with(Id::Bypass, 1.0),
    ];
    for settings in generators.chain(subs).chain(others) {
        let expected = render(&settings);
        for &id in Id::ALL.iter().filter(|id| BassView::why_idle(**id, &settings).is_some()) {
            let elsewhere = id.param().denormalize(if id.param().normalize(settings[id]) > 0.5 { 0.1 } else { 0.9 });
            let change = render(&settings.with(id, elsewhere))
                .iter()
                .zip(&expected)
                .fold(0.0, |most, (a, b)| (a - b).abs().max(most));
            assert!(change < 1e-6, "{id:?} is dimmed in {settings:?}, yet changes a sample by {change}");
        }
    }
}

#[test]
fn a_zoomed_window_has_a_way_back_in_its_top_left_corner() {
    let mut desk = Desk::new();
    desk.harness.ctx.set_zoom_factor(2.0);
    desk.harness.run_steps(3);
    assert!(desk.rect("Zoom out").max.to_vec2().length() < 400.0);
    desk.harness.get_by_label("Zoom out").click_accesskit();
    desk.harness.run_steps(3);
    assert_eq!(desk.harness.ctx.zoom_factor(), 1.0);
}
