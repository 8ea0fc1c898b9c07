//! Second-order filters. One [`Section`] describes both what a filter does to the sound and the curve drawn for it.

mod analytic;
mod block;
mod parallel;
mod section;
mod stage;
mod svf;
mod two_poles;

pub(crate) use analytic::Analytic;
pub(crate) use block::BlockCascade;
pub(crate) use parallel::{ParallelCascade, StereoCascade, stereo_frames};
pub use section::{BUTTERWORTH_4_Q, BUTTERWORTH_6_Q, BUTTERWORTH_Q, Section, cascade_response};
pub(crate) use stage::Stage;
pub use svf::{Cascade, Svf};
pub(crate) use two_poles::TwoPoles;
