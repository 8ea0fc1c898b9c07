//! The blocks that Fundament's engines are built from. None knows a parameter, and only a constructor allocates.

pub mod boxcar;
pub mod clock;
pub mod filter;
pub mod glide;
pub mod history;
pub mod lanes;
pub mod onset;
pub mod resample;
pub mod sliding_max;
pub mod stream;
pub mod timed;
pub mod timeline;
pub mod units;
pub mod window;
