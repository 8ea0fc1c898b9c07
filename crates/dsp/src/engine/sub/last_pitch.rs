//! The pitch that the sub holds once its note has ended.

/// A note that is cut off is misread for about two periods of a low note, by as much as a fifth.
const MISREAD_S: f32 = 0.04;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LastPitch {
    newest_hz: f32,
    /// The pitch of a held note at the start of this stretch of [`MISREAD_S`], and at the start of the one before.
    recent_hz: Option<f32>,
    earlier_hz: Option<f32>,
    stretch_age_s: f32,
}

impl LastPitch {
    /// Takes the pitch of one tick in which a note is followed.
    #[inline(always)]
    pub fn hear(&mut self, hz: f32, is_held: bool, tick_s: f32) {
        (self.newest_hz, self.stretch_age_s) = (hz, self.stretch_age_s + tick_s);
        if self.stretch_age_s >= MISREAD_S {
            (self.earlier_hz, self.recent_hz, self.stretch_age_s) = (self.recent_hz, is_held.then_some(hz), 0.0);
        }
    }

    /// Forgets all but the newest pitch, at a hit.
    pub fn restart(&mut self) {
        *self = Self { newest_hz: self.newest_hz, ..Self::default() };
    }

    /// A held note's pitch from before its end. A kick is still falling there, so it keeps its newest.
    #[inline(always)]
    pub fn hz(&self) -> f32 {
        self.earlier_hz.unwrap_or(self.newest_hz)
    }
}
