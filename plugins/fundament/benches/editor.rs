//! The cost of one frame of the editor: taking in 1/60 s of audio, analysing it and laying it out.

use std::f32::consts::TAU;

use divan::Bencher;
use fundament_dsp::{Engine, Id, Layout, Settings};
use fundament_plugin::editor::{BassView, watch};
use fundament_ui::egui::{Context, RawInput, Rect, Vec2, vec2};
use fundament_ui::testing::{FRAME_S, TestHost};
use fundament_ui::{Editor, View};

fn main() {
    divan::main();
}

#[divan::bench(args = [48_000, 96_000, 192_000], sample_count = 1200, sample_size = 1)]
fn editor_frame(bencher: Bencher, rate_hz: u32) {
    frames(bencher, rate_hz as f32, BassView::DEFAULT_SIZE, 1.0, false);
}

#[divan::bench(sample_count = 1200, sample_size = 1)]
fn editor_frame_on_a_4k_screen(bencher: Bencher) {
    frames(bencher, 48_000.0, vec2(1920.0, 1080.0), 2.0, false);
}

/// With egui's own work of turning the shapes into triangles.
#[divan::bench(sample_count = 1200, sample_size = 1)]
fn editor_frame_tessellated(bencher: Bencher) {
    frames(bencher, 48_000.0, BassView::DEFAULT_SIZE, 1.0, true);
}

/// Every trace is on show, over the whole axis: a note in noise, with a sub and a side-chain.
fn frames(bencher: Bencher, rate_hz: f32, size: Vec2, scale: f32, tessellates: bool) {
    let settings = Settings::default().with(Id::Sub, -6.0).with(Id::Duck, 6.0).with(Id::Res, 1.0).with(Id::Bass, -3.0);
    let mut engine = Engine::new(rate_hz, Layout::Stereo, &settings).unwrap();
    let (host, ctx, (mut watcher, feed)) = (TestHost::default(), Context::default(), watch());
    host.values.set(settings);
    host.sample_rate_hz.set(rate_hz);
    host.memory.replace("simple = false".to_owned());
    ctx.set_zoom_factor(scale);
    let mut editor = Editor::new(None);
    editor.open(&ctx, BassView::new(feed));

    let (mut random, mut phase, mut time_s) = (fastrand::Rng::with_seed(1), 0.0, 0.0);
    let mut play = || {
        let mut sample = || {
            phase = (phase + TAU * 55.0 / rate_hz) % TAU;
            0.3 * phase.sin() + 0.2 * (random.f32() - 0.5)
        };
        let key: Vec<f32> = (0..(FRAME_S * rate_hz) as usize).map(|_| sample()).collect();
        engine.process_watched(&mut [&mut key.clone(), &mut key.clone()], &[&key], &mut |taps| _ = watcher.send(taps));
        time_s += f64::from(FRAME_S);
        RawInput {
            time: Some(time_s),
            screen_rect: Some(Rect::from_min_size(Default::default(), size)),
            ..Default::default()
        }
    };
    let mut draw = |input: RawInput| {
        let mut output = ctx.run_ui(input, |ui| editor.show(ui, &host));
        output.textures_delta.clear();
        tessellates.then(|| ctx.tessellate(output.shapes, output.pixels_per_point))
    };
    (0..120).for_each(|_| _ = draw(play()));
    let play = std::cell::RefCell::new(play);
    bencher.with_inputs(|| play.borrow_mut()()).bench_local_values(draw);
}
