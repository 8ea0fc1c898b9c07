//! Fundament's engine, the curves that are drawn of it, and analysis.
//!
//! This crate knows no plugin framework and opens no files.
//!
//! ```
//! use fundament_dsp::{Engine, Id, Layout, Settings};
//!
//! let mut settings = Settings::default().with(Id::Speaker, 500.0);
//! settings.set_text("listen", "harmonics")?;
//! let mut engine = Engine::new(48_000.0, Layout::Mono, &settings)?;
//!
//! // One second of A1, processed in place, in blocks of any length and with no side-chain.
//! let cycles = |frame: u16| 55.0 * f32::from(frame) / 48_000.0;
//! let mut audio: Vec<f32> = (0..48_000).map(|frame| (std::f32::consts::TAU * cycles(frame)).sin()).collect();
//! for block in audio.chunks_mut(512) {
//!     engine.process(&mut [block], &[]);
//! }
//!
//! // The harmonics come 40 ms later, with an eighth of the note's power: 9 dB under it.
//! assert_eq!(engine.latency_frames(), 1920);
//! let power = audio[24_000..].iter().map(|sample| sample * sample).sum::<f32>() / 24_000.0;
//! assert!((10.0 * (power / 0.5).log10() + 9.0).abs() < 0.2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod analysis;
pub mod engine;
pub mod generators;
pub mod response;

use fundament_signal::{
    boxcar, clock, glide, history, lanes, onset, resample, sliding_max, stream, timed, timeline, window,
};

pub use engine::{Engine, Layout};
pub use fundament_kick as kick;
pub use fundament_params::{self as params, Id, Settings, note, preset};
pub use fundament_signal::timeline::{Bar, DEFAULT_TEMPO_BPM, Timeline};
pub use fundament_signal::{filter, units};
