//! The effects of Fundament FX.
