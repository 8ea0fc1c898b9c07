//! What the side-chain asks of the duck, at the frames at which that falls due.

/// What one frame asks of the duck.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cue {
    pub starts_hit: bool,
    /// In 16 bits, which halves the memory that the wait takes.
    fraction_steps: u16,
}

impl Cue {
    /// It asks nothing. As a constant, a row of these is copied whole.
    pub const BLANK: Self = Self { starts_hit: false, fraction_steps: 0 };

    /// The least fraction of the duck.
    pub fn fraction(self) -> f32 {
        f32::from(self.fraction_steps) / f32::from(u16::MAX)
    }

    pub fn raise_to(&mut self, fraction: f32) {
        self.fraction_steps = self.fraction_steps.max((fraction * f32::from(u16::MAX)) as u16);
    }
}

/// A cue is timed as it is written, so a wait that changes neither drops a hit nor plays one twice.
pub(super) struct Schedule {
    cues: Box<[Cue]>,
    now: usize,
}

impl Schedule {
    pub fn new(max_wait_frames: usize) -> Self {
        Self { cues: vec![Cue::default(); max_wait_frames + 1].into(), now: 0 }
    }

    pub fn reset(&mut self) {
        self.cues.fill(Cue::default());
    }

    /// The cue that falls due after this many frames.
    #[inline]
    pub fn after(&mut self, wait_frames: usize) -> &mut Cue {
        let place = self.now + wait_frames;
        &mut self.cues[place.checked_sub(self.cues.len()).unwrap_or(place)]
    }

    /// Takes the cue that is due, and moves on by a frame.
    #[inline]
    pub fn take(&mut self) -> Cue {
        let cue = std::mem::take(&mut self.cues[self.now]);
        self.now = if self.now + 1 == self.cues.len() { 0 } else { self.now + 1 };
        cue
    }
}
