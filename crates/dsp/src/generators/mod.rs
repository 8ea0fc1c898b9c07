//! The published generators, each a block that can be used alone.
//!
//! A block does just what its source describes: it keeps its DC and its fundamental, and matches no level. The
//! [`Engine`](crate::Engine) adds the band before it and takes those out after it.
//!
//! ```
//! use fundament_dsp::generators::{Shape, Shaper};
//!
//! let mut clipper = Shaper::new(Shape::Clipper { limit: 0.5 });
//! let clipped: Vec<f32> = (0..480).map(|frame| clipper.process((frame as f32 / 76.4).sin())).collect();
//! assert!(clipped.iter().all(|sample| sample.abs() <= 0.5));
//! ```

mod divider;
mod multiplier;
mod ramp;
mod shaper;

pub use divider::{Divider, Envelope};
pub use multiplier::Multiplier;
pub use ramp::{FullWaveIntegrator, IntegrateDump};
pub use shaper::{Shape, Shaper};
