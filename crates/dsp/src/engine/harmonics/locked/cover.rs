//! Says when the held note accounts for the whole band. The band then gets no harmonics, and need not be worked out.

use crate::lanes::LANES;
use crate::units::frames;

/// The note has to have covered the band for this long. Taking the band up again costs about as much.
const SETTLING_S: f32 = 0.008;
/// Lows that peak this far over the note, 12 dB, could hold a part that dwarfs it.
const MAX_PEAK_RATIO: f32 = 4.0;

pub(super) struct Cover {
    settling_ticks: usize,
    lead_ticks: usize,
    ticks_to_wait: usize,
}

impl Cover {
    pub fn new(rate_hz: f32) -> Self {
        Self { settling_ticks: frames(SETTLING_S, rate_hz / LANES as f32), lead_ticks: 0, ticks_to_wait: 0 }
    }

    /// From now on a sound is played this many inner samples after it has come in.
    pub fn reset(&mut self, lead: isize) {
        (self.lead_ticks, self.ticks_to_wait) = (lead.max(0) as usize / LANES, self.settling_ticks);
    }

    /// Takes what comes in: whether it starts a hit, and the peak of its lows. It has to be played before a rest.
    #[inline(always)]
    pub fn hear(&mut self, is_hit: bool, lows_peak: f32, note_amplitude: f32) {
        if is_hit || lows_peak > MAX_PEAK_RATIO * note_amplitude {
            self.ticks_to_wait = self.lead_ticks + self.settling_ticks;
        }
    }

    /// Whether the band can rest for a tick in which the note does, or does not, play alone.
    #[inline(always)]
    pub fn lets_band_rest(&mut self, is_alone: bool) -> bool {
        self.ticks_to_wait = self.ticks_to_wait.saturating_sub(1).max(if is_alone { 0 } else { self.settling_ticks });
        self.ticks_to_wait == 0
    }
}
