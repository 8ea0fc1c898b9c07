//! The spectrum, with the effect's response and its handles on top.

use fundament_dsp::units::gain_to_db;
use fundament_effects::{BiquadType, Coefficients, Effect, Id, Motion, Settings, response};
use fundament_ui::egui::{Color32, Mesh, Pos2, Rect, Stroke, Ui};
use fundament_ui::plot::{Handle, Plot, Trace};
use fundament_ui::theme::{AMBER, BLUE, GREY, RED, TEXT, TEXT_IDLE};

use super::axes::AXES;
use super::controls::Controls;
use super::live::Live;

/// The width of one step of the response curve.
const STEP_POINTS: f32 = 2.0;
/// With fewer steps than this, a comb's curve would alias, so a band is drawn instead.
const FEWEST_STEPS_PER_TOOTH: f64 = 4.0;
/// Even, so that one reading falls on the dip midway between two peaks.
const READINGS_PER_TOOTH: u8 = 8;
/// How many teeth are searched for the band's edges.
const TEETH_READ: u8 = 3;
/// How far under its crest the band has faded away.
const BAND_FADE_DB: f32 = 30.0;

pub fn show(ui: &Ui, rect: Rect, live: Option<&Live>, motion: &Motion, controls: &mut Controls) {
    let (settings, rate_hz) = (*controls.values(), f64::from(controls.sample_rate_hz()));
    let effect: Effect = settings.choice(Id::Effect);
    let mut plot = Plot::new(ui, rect, AXES);
    if settings.is_on(Id::KeepLows) {
        plot.wash(BLUE.gamma_multiply(0.13), |hz| response::kept_gain(&settings, hz.into(), rate_hz) as f32);
    }
    let curve = response::at_instant(&settings, motion, rate_hz);
    let is_unstable = effect == Effect::Biquad && !Coefficients::of(&settings, rate_hz).is_stable();
    let color = match settings.is_on(Id::Bypass) {
        true => TEXT_IDLE,
        false if is_unstable => RED,
        false => AMBER,
    };
    if curve.is_some() {
        let entry = plot.legend(ui, "Response", Trace::Bold, color);
        let help =
            "The left channel's gain at this instant. A band spans the peaks and dips of a comb too fine to draw.";
        controls.help(&entry, "Response", help);
    }
    plot.legend(ui, "Output", Trace::Line, TEXT);
    plot.legend(ui, "Input", Trace::Shade, GREY);
    if let Some(Live { spectra: [input, output], .. }) = live {
        plot.spectrum(input, Trace::Shade, GREY.gamma_multiply(0.9));
        plot.spectrum(output, Trace::Line, TEXT.gamma_multiply(0.8));
    }

    let level_db = |hz: f64| curve.as_ref().map_or(0.0, |curve| gain_to_db(curve(hz).norm() as f32));
    if curve.is_some() {
        draw_response(&plot, &level_db, tooth_hz(&settings, motion, rate_hz), rate_hz / 2.0, color);
    }
    let on_curve =
        |id: Id, mark: &'static str| Handle::new(settings[id], level_db(settings[id].into()), mark, AMBER).across(id);
    let on_line = |id: Id, mark: &'static str| Handle::new(settings[id], 0.0, mark, AMBER).across(id);
    let mut handles = match effect {
        Effect::Biquad => match settings.choice(Id::BiquadType) {
            BiquadType::Custom => vec![],
            BiquadType::BandPass => vec![on_curve(Id::BiquadFreq, "Frequency").up(Id::BiquadIn).wheel(Id::BiquadQ)],
            BiquadType::LowPass | BiquadType::HighPass => vec![on_curve(Id::BiquadFreq, "Frequency").up(Id::BiquadQ)],
        },
        Effect::Wah => vec![on_curve(Id::WahFreq, "Frequency").wheel(Id::WahQ)],
        Effect::AutoWah => [(Id::AutoWahLow, "Low"), (Id::AutoWahHigh, "High")]
            .map(|(id, mark)| on_line(id, mark).wheel(Id::AutoWahQ))
            .into(),
        Effect::Robot => vec![on_line(Id::RobotFreq, "Frequency")],
        _ => vec![],
    };
    if settings.is_on(Id::KeepLows) {
        handles.push(Handle::new(settings[Id::KeepLows], AXES.top_db, "Keep Lows", BLUE).across(Id::KeepLows));
    }
    for handle in handles {
        handle.show(ui, &mut plot, controls);
    }
}

/// The distance between the closest teeth of the effect's comb; infinite if it has none.
fn tooth_hz(settings: &Settings, motion: &Motion, rate_hz: f64) -> f64 {
    let longest_ms = match settings.choice(Id::Effect) {
        // Later taps only shape the teeth that the first one makes.
        Effect::Delay | Effect::Echo => response::echo_paths(settings, motion.tempo_bpm)[0].taps[0].delay_ms,
        _ => response::swept_paths(settings, motion, 0.0, rate_hz)[0]
            .taps
            .map(|tap| tap.delay_ms)
            .into_iter()
            .fold(0.0, f32::max),
    };
    1e3 / f64::from(longest_ms)
}

/// Draws a curve as far up as the comb's teeth can be told apart, and from there a band between its peaks and dips.
fn draw_response(plot: &Plot, level_db: &dyn Fn(f64) -> f32, tooth_hz: f64, nyquist_hz: f64, color: Color32) {
    let steps = (plot.rect.width() / STEP_POINTS).max(1.0) as u32;
    let hz = |step: u32| f64::from(AXES.hz(step as f32 / steps as f32));
    let pos =
        |step: u32, level_db: f32| plot.pos(hz(step) as f32, level_db.clamp(AXES.bottom_db - 6.0, AXES.top_db + 6.0));
    let (mut curve, mut crest, mut band) = (Vec::new(), Vec::new(), Mesh::default());
    for step in (0..=steps).take_while(|step| hz(*step) < nyquist_hz) {
        if tooth_hz > FEWEST_STEPS_PER_TOOTH * (hz(step + 1) - hz(step)) {
            curve.push(pos(step, level_db(hz(step))));
            continue;
        }
        // Readings start on a tooth, so that they find the same peaks in every step, and the band's edges stay smooth.
        let first_tooth = (hz(step) / tooth_hz).round() - 1.0;
        let reading = |index: u8| level_db((first_tooth + f64::from(index) / f64::from(READINGS_PER_TOOTH)) * tooth_hz);
        let [high_db, low_db] = (0..TEETH_READ * READINGS_PER_TOOTH)
            .map(reading)
            .fold([f32::MIN, f32::MAX], |[high, low], level| [high.max(level), low.min(level)]);
        // Deep dips fade away, so that they do not veil the spectrum.
        let depth = ((high_db - low_db) / BAND_FADE_DB).min(1.0);
        let ends = [0.0, depth]
            .map(|depth| (pos(step, high_db - depth * BAND_FADE_DB), color.gamma_multiply(0.3 * (1.0 - depth))));
        crest.push(ends[0].0);
        add_upright(&mut band, ends);
    }
    plot.painter.add(band);
    plot.painter.line(curve, Stroke::new(1.6, color));
    plot.painter.line(crest, Stroke::new(1.2, color));
}

/// Extends a band to another upright line.
fn add_upright(band: &mut Mesh, ends: [(Pos2, Color32); 2]) {
    let index = band.vertices.len() as u32;
    ends.into_iter().for_each(|(pos, color)| band.colored_vertex(pos, color));
    if index > 0 {
        band.add_triangle(index - 2, index - 1, index);
        band.add_triangle(index - 1, index + 1, index);
    }
}
