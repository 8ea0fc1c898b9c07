//! Second-order filters. One [`Section`] describes both what a filter does to the sound and the curve drawn for it.

mod analytic;
mod block;
mod parallel;
mod section;
mod stage;
mod svf;
mod two_poles;

pub use analytic::Analytic;
pub use block::BlockCascade;
pub use parallel::{ParallelCascade, StereoCascade, stereo_frames};
pub use section::{BUTTERWORTH_4_Q, BUTTERWORTH_6_Q, BUTTERWORTH_Q, Section, cascade_response};
pub use stage::Stage;
pub use svf::{Cascade, Svf};
pub use two_poles::TwoPoles;
