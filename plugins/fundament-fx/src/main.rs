//! Fundament FX as a program of its own.

fn main() -> std::process::ExitCode {
    fundament_host::standalone::<fundament_fx_plugin::FundamentFx>()
}
