//! Second-order filters. One [`Section`] describes both what a filter does to the sound and the curve drawn for it.

mod section;
mod svf;

pub use section::{BUTTERWORTH_4_Q, BUTTERWORTH_6_Q, BUTTERWORTH_Q, Section, cascade_response};
pub use svf::{Cascade, Svf};
