//! The hits that restart the sub, found as they come in and played when the original reaches them.

use super::tracker::Stretch;
use crate::engine::onset::Background;
use crate::units::frames;

/// A hit stands this far, 4.6 dB, over the stretch before it, which holds a period of the lowest note.
const HIT_RATIO: f32 = 1.7;
const BACKGROUND_S: f32 = 0.04;
/// A note that swells makes one hit in this time, and not one for each cycle.
const SWELL_S: f32 = 0.09;
/// Unless it leaps by 14 dB, as a kick does after bleed.
const LEAP_RATIO: f32 = 5.0;
const MIN_GAP_S: f32 = 0.02;
/// A hit moves on for as long as the sound leaps within this time, so that noise just ahead of it cannot set its time.
const LEAP_S: f32 = 0.0007;
/// A hit is noticed about this long after it starts.
const NOTICE_S: f32 = 0.003;
/// Under −100 dBFS nothing is a hit.
const MIN_LEVEL: f32 = 1e-5;
/// The look-ahead holds two hits at most; the third is the one that has begun.
const REMEMBERED: usize = 3;

pub(super) struct Hits {
    background: Background,
    swell_frames: usize,
    min_gap_frames: usize,
    leap_frames: usize,
    notice_frames: usize,
    lead_frames: usize,
    /// How long ago each of the last hits came in, newest first.
    ages: [usize; REMEMBERED],
}

impl Hits {
    pub fn new(sample_rate_hz: f32) -> Self {
        let [swell_frames, min_gap_frames, leap_frames, notice_frames] =
            [SWELL_S, MIN_GAP_S, LEAP_S, NOTICE_S].map(|time_s| frames(time_s, sample_rate_hz));
        let background = Background::new(BACKGROUND_S, sample_rate_hz);
        Self {
            background,
            swell_frames,
            min_gap_frames,
            leap_frames,
            notice_frames,
            lead_frames: 0,
            ages: [usize::MAX; _],
        }
    }

    pub fn reset(&mut self, lead_frames: usize) {
        self.background.reset();
        (self.lead_frames, self.ages) = (lead_frames, [usize::MAX; _]);
    }

    /// Takes the magnitude of the newest sample, and returns whether a hit begins in the original now.
    #[inline]
    pub fn advance(&mut self, magnitude: f32, threshold: f32) -> bool {
        self.ages = self.ages.map(|age| age.saturating_add(1));
        let ratio = if self.ages[0] < self.swell_frames { LEAP_RATIO } else { HIT_RATIO };
        let needed = (ratio * self.background.behind(magnitude)).max(threshold).max(MIN_LEVEL);
        if magnitude > needed && self.ages[0] >= self.min_gap_frames {
            self.ages = [0, self.ages[0], self.ages[1]];
        } else if magnitude > needed.max(LEAP_RATIO * self.background.peak_at(self.leap_frames)) {
            self.ages[0] = 0;
        }
        self.ages.contains(&self.lead_frames)
    }

    /// The note that the original is in: after the last hit that has begun, and short of the next.
    pub fn present_note(&self) -> Stretch {
        let coming = self.ages.iter().rfind(|&&age| age < self.lead_frames);
        let begun = self.ages.iter().find(|&&age| age >= self.lead_frames);
        let newest = coming.map_or(0, |age| age + self.notice_frames);
        Stretch { centre: self.lead_frames, newest, oldest: begun.copied().unwrap_or(usize::MAX) }
    }
}
