//! Fundament as a program of its own.
#![windows_subsystem = "windows"]

use fundament_plugin::Fundament;
use fundament_plugin::editor::BassView;
use fundament_render::Enhancement;

fn main() -> std::process::ExitCode {
    fundament_standalone::run::<Fundament, _>(
        |product, params| BassView::new(product.watch(params)),
        |settings, tempo_bpm| Box::new(Enhancement { tempo_bpm: Some(tempo_bpm), ..Enhancement::new(settings) }),
    )
}
