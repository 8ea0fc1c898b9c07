//! What the editor needs in order to draw an effect that moves.

use fundament_signal::timeline::DEFAULT_TEMPO_BPM;

/// Where the effect's moving parts stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    /// The tempo that synced times and rates follow.
    pub tempo_bpm: f64,
    /// The phase of each modulator, in cycles. Only `chorus` has more than the first.
    pub turns: [f32; 3],
    /// How far `auto-wah` has opened, from 0 to 1.
    pub opening: f32,
    /// Whether the biquad's limiters have changed a sample in the last 100 ms.
    pub limiting: bool,
}

impl Default for Motion {
    fn default() -> Self {
        Self { tempo_bpm: DEFAULT_TEMPO_BPM, turns: [0.0; 3], opening: 0.0, limiting: false }
    }
}
