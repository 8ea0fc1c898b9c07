//! The ranges of a plot of level against frequency.

/// The ranges that a plot covers. Spectra read in dBFS and curves in dB of gain, on the same scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axes {
    /// The left edge.
    pub low_hz: f32,
    /// The right edge.
    pub high_hz: f32,
    /// The foot.
    pub bottom_db: f32,
    /// The top.
    pub top_db: f32,
}

impl Axes {
    /// How far across the plot a frequency lies, from 0 to 1.
    pub fn fraction(&self, hz: f32) -> f32 {
        (hz / self.low_hz).ln() / (self.high_hz / self.low_hz).ln()
    }

    /// The frequency that lies this far across.
    pub fn hz(&self, fraction: f32) -> f32 {
        self.low_hz * (self.high_hz / self.low_hz).powf(fraction)
    }
}
