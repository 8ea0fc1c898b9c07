//! Fundament FX as a program of its own.
#![windows_subsystem = "windows"]

use fundament_fx_plugin::FundamentFx;
use fundament_fx_plugin::editor::FxView;
use fundament_render::ChosenEffect;

fn main() -> std::process::ExitCode {
    fundament_standalone::run::<FundamentFx, _>(
        |product, params| FxView::new(product.watch(params)),
        |settings, tempo_bpm| Box::new(ChosenEffect { settings, tempo_bpm }),
    )
}
