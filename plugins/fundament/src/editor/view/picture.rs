//! The spectrum, with the filters' curves and their handles on top.

use fundament_dsp::params::{DuckTarget, Generator, ParamId, SubGenerator};
use fundament_dsp::response::{Curve, duck_gain, floor_hz};
use fundament_dsp::units::{db_to_gain, gain_to_db};
use fundament_dsp::{Id, Settings};
use fundament_ui::Controls;
use fundament_ui::egui::{Color32, Rect, Ui};
use fundament_ui::plot::{Handle, Plot, Trace};
use fundament_ui::theme::{AMBER, BLUE, GREEN, GREY, PINK, TEXT, VIOLET};

use super::labels;
use super::tabs::Tab;
use crate::editor::axes::AXES;
use crate::editor::live::{Live, Signal};

/// From the back to the front, and in the legend from the left.
const TRACES: [(Signal, &str, Trace, Color32); 6] = [
    (Signal::Input, "Input", Trace::Shade, GREY),
    (Signal::HitHarmonics, "On drums", Trace::Area, PINK),
    (Signal::Harmonics, "Harmonics", Trace::Area, AMBER),
    (Signal::Sub, "Sub", Trace::Area, BLUE),
    (Signal::Sidechain, "Side-chain", Trace::Dashed, VIOLET),
    (Signal::Output, "Output", Trace::Line, TEXT),
];
/// The handle of `harmonics` sits this many times above `speaker`, on the crest of its curve.
const CREST_RATIO: f32 = 1.7;

pub fn show(ui: &Ui, rect: Rect, tab: Tab, live: Option<&Live>, controls: &mut Controls<Id>) {
    let mut plot = Plot::new(ui, rect, AXES);
    let mut singled_out = None;
    for (signal, name, trace, color) in TRACES.into_iter().rev() {
        let entry = plot.legend(ui, name, trace, color);
        controls.help(&entry, name, "While the pointer is here, the other signals fade.");
        singled_out = singled_out.or(entry.hovered().then_some(signal));
    }
    let mut curves = Curves {
        settings: *controls.values(),
        rate_hz: controls.sample_rate_hz(),
        tab,
        plot: &plot,
        handles: Vec::new(),
    };
    curves.speaker();
    // In bypass the engine goes on making them, but they are not heard.
    let is_bypassed = controls.values().is_on(Id::Bypass);
    let is_heard =
        |signal: Signal| !is_bypassed || !matches!(signal, Signal::Harmonics | Signal::HitHarmonics | Signal::Sub);
    for (signal, _, trace, color) in TRACES.into_iter().filter(|(signal, ..)| is_heard(*signal)) {
        let strength = if singled_out.is_none_or(|only| only == signal) { 0.9 } else { 0.12 };
        live.inspect(|live| plot.spectrum(live.spectrum(signal), trace, color.gamma_multiply(strength)));
    }
    curves.band();
    curves.harmonics();
    curves.tone();
    curves.sub();
    curves.low_end();
    curves.duck(live);

    let handles = curves.handles;
    live.inspect(|live| labels::notes(ui, &plot, live, controls.values()));
    for handle in handles {
        handle.show(ui, &mut plot, controls);
    }
    live.filter(|_| !is_bypassed).inspect(|live| labels::harmonics(ui, &mut plot, live, controls));
}

/// Draws the curve of each stage that is in, or whose tab is open, and gathers their handles.
struct Curves<'a> {
    settings: Settings,
    rate_hz: f32,
    tab: Tab,
    plot: &'a Plot,
    handles: Vec<Handle<'static, Id>>,
}

impl Curves<'_> {
    fn gain(&self, curve: Curve, hz: f32) -> f32 {
        curve.gain(&self.settings, hz.into(), self.rate_hz.into()) as f32
    }

    fn moved(&self, id: Id) -> bool {
        self.settings[id] != id.param().default
    }

    /// A handle on a curve that is drawn `level_db` up.
    fn handle(&self, curve: Curve, hz: f32, level_db: f32, mark: &'static str, color: Color32) -> Handle<'static, Id> {
        Handle::new(hz, level_db + gain_to_db(self.gain(curve, hz.min(AXES.high_hz))), mark, color)
    }

    fn speaker(&mut self) {
        self.plot.wash(GREEN.gamma_multiply(0.04), |hz| self.gain(Curve::Speaker, hz));
        labels::speaker(self.plot, self.settings[Id::Speaker]);
        self.handles.push(Handle::new(self.settings[Id::Speaker], AXES.top_db, "Speaker", GREEN).across(Id::Speaker));
    }

    fn band(&mut self) {
        let cutoff_hz = self.settings[Id::Cutoff];
        self.plot.curve(Trace::Fading, GREY.gamma_multiply(0.7), |hz| self.gain(Curve::Band, hz));
        let floor = self.handle(Curve::Band, floor_hz(self.settings[Id::Floor], cutoff_hz), 0.0, "Lowest", GREY);
        self.handles.extend([
            self.handle(Curve::Band, cutoff_hz, 0.0, "Highest", GREY).across(Id::Cutoff),
            floor.across(Id::Floor),
        ]);
    }

    fn harmonics(&mut self) {
        let is_locked = self.settings.choice::<Generator>(Id::Generator) == Generator::Locked;
        let level = db_to_gain(self.settings[Id::Harmonics]);
        let gain =
            |hz: f32| level * self.gain(Curve::Tone, hz) * if is_locked { self.gain(Curve::Focus, hz) } else { 1.0 };
        if self.settings.is_on(Id::Harmonics) {
            self.plot.curve(Trace::Bold, AMBER, gain);
        }
        let hz = CREST_RATIO * self.settings[Id::Speaker];
        let handle = Handle::new(hz, gain_to_db(gain(hz)), "Harmonics", AMBER);
        self.handles.push(handle.along_with(Id::Speaker).up(Id::Harmonics).wheel(Id::Drive));
    }

    /// The tone filters alone, around 0 dB, where their handles have room.
    fn tone(&mut self) {
        if self.tab != Tab::Tone {
            return;
        }
        self.plot.curve(Trace::Dashed, AMBER.gamma_multiply(0.8), |hz| self.gain(Curve::Tone, hz));
        let bell = Handle::new(self.settings[Id::ToneBellFreq], self.settings[Id::ToneBell], "Bell", AMBER);
        self.handles.push(bell.across(Id::ToneBellFreq).up(Id::ToneBell).wheel(Id::ToneBellQ));
        for (corner, q, mark) in [
            (Id::ToneHp, Id::ToneHpQ, "Low cut"),
            (Id::ToneLp1, Id::ToneLp1Q, "High cut 1"),
            (Id::ToneLp2, Id::ToneLp2Q, "High cut 2"),
        ] {
            // A second-order filter's gain at its corner is its Q.
            self.handles.push(
                Handle::new(self.settings[corner], gain_to_db(self.settings[q]), mark, AMBER).across(corner).up(q),
            );
        }
    }

    fn sub(&mut self) {
        let settings = self.settings;
        let is_osc = settings.choice::<SubGenerator>(Id::SubGenerator) == SubGenerator::Osc;
        let hz = if is_osc { settings[Id::SubFreq] } else { (settings[Id::SubFloor] * settings[Id::SubLp]).sqrt() };
        for (id, trace) in [(Id::Sub, Trace::Bold), (Id::Sub2, Trace::Line)] {
            if settings.is_on(id) {
                self.plot.curve(trace, BLUE, |hz| db_to_gain(settings[id]) * self.gain(Curve::Sub, hz));
            }
        }
        let level = self.handle(Curve::Sub, hz, settings[Id::Sub], "Sub", BLUE).up(Id::Sub);
        self.handles.push(if is_osc { level.across(Id::SubFreq) } else { level });
        if self.tab == Tab::Sub || settings.is_on(Id::Sub2) {
            self.handles.push(self.handle(Curve::Sub, 0.7 * hz, settings[Id::Sub2], "Sub 2", BLUE).up(Id::Sub2));
        }
        if self.tab == Tab::Sub {
            let level_db = settings[Id::Sub].max(settings[Id::Sub2]);
            for (id, mark) in [(Id::SubFloor, "Low cut"), (Id::SubLp, "High cut")] {
                self.handles.push(self.handle(Curve::Sub, settings[id], level_db, mark, BLUE).across(id));
            }
        }
    }

    /// The duck at its deepest, and in the Carve tab also as it is at this moment.
    fn duck(&mut self, live: Option<&Live>) {
        let (settings, is_open) = (self.settings, self.tab == Tab::Carve);
        if !settings.ducks() || !(is_open || settings.choice::<DuckTarget>(Id::DuckTarget) == DuckTarget::Lows) {
            return;
        }
        let loudness = live.map_or([0.0; _], |live| *live.carve.bands());
        let gain =
            |fraction: f32, hz: f32| duck_gain(&settings, fraction, &loudness, hz.into(), self.rate_hz.into()) as f32;
        self.plot.curve(Trace::Line, VIOLET.gamma_multiply(0.7), |hz| gain(1.0, hz));
        if let Some(live) = live.filter(|_| is_open) {
            let [now_db, _] = live.gain_log.reduction_db(|step| step.duck_db);
            let fraction = (now_db / settings[Id::Duck].max(settings[Id::DuckUpper])).min(1.0);
            self.plot.curve(Trace::Bold, VIOLET, |hz| gain(fraction, hz));
        }
    }

    fn low_end(&mut self) {
        let (settings, is_open) = (self.settings, self.tab == Tab::LowEnd);
        if self.moved(Id::Bass) {
            self.plot.curve(Trace::Line, GREY, |hz| self.gain(Curve::Bass, hz));
        }
        if self.moved(Id::Bass) || is_open {
            self.handles.push(Handle::new(settings[Id::Cutoff] / 4.0, settings[Id::Bass], "Bass", GREY).up(Id::Bass));
        }
        if settings.is_on(Id::MonoBelow) && is_open {
            self.plot.curve(Trace::Dashed, GREY, |hz| self.gain(Curve::MonoBelow, hz));
            self.handles
                .push(self.handle(Curve::MonoBelow, settings[Id::MonoBelow], 0.0, "Mono", GREY).across(Id::MonoBelow));
        }
        if settings.is_on(Id::Res) {
            self.plot.curve(Trace::Line, TEXT.gamma_multiply(0.8), |hz| self.gain(Curve::Res, hz));
            self.handles.push(
                self.handle(Curve::Res, settings[Id::ResFreq], 0.0, "Resonator", TEXT).across(Id::ResFreq).up(Id::ResQ),
            );
        }
    }
}
