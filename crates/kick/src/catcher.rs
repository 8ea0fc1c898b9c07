//! Cuts each kick out of a sound, for measuring or drawing it. This allocates, so it is not for the audio thread.

use std::collections::VecDeque;

use fundament_signal::history::History;
use fundament_signal::units::frames;

use crate::figures::Figures;
use crate::finder::{Finder, Hit, Kind};
use crate::shape::Shape;
use crate::shaper::Shaper;

/// A hit is taken up once it is this old, by when it has been judged.
const WAITING_S: f32 = 0.11;
/// A kick is kept from this long before it, so that it can be found again.
const LEAD_IN_S: f32 = 0.1;
/// A kick out of silence starts with its first sound over this fraction of its peak, if that is this near to its hit.
const SOUND_FRACTION: f32 = 0.02;
const PRELUDE_S: f32 = 0.02;
/// It has ended once it has stayed under this fraction of its peak, −50 dB, for this long.
const ENDED_FRACTION: f32 = 0.003;
const ENDED_S: f32 = 0.1;
/// A snare ends it too, if that has this fraction of its level.
const SNARE_FRACTION: f32 = 0.25;
const LONGEST_S: f32 = 4.0;

/// One kick, until it has ended or the next drum comes.
#[derive(Clone, Debug, PartialEq)]
pub struct Caught {
    /// Its sample rate.
    pub sample_rate_hz: f32,
    /// Whether it was still going on at its last sample.
    pub is_cut: bool,
    /// What came just before it, and then the kick.
    samples: Vec<f32>,
    start: usize,
}

impl Caught {
    /// Its samples.
    pub fn samples(&self) -> &[f32] {
        &self.samples[self.start..]
    }

    /// Its note and its length.
    pub fn figures(&self) -> Figures {
        Figures::of(self.samples(), self.sample_rate_hz)
    }

    /// What a shaper with this look-ahead makes of it.
    #[must_use]
    pub fn shaped(&self, shape: Shape, lead_frames: usize) -> Self {
        let mut shaper = Shaper::new(self.sample_rate_hz);
        shaper.set(shape);
        shaper.reset(lead_frames);
        let mut input = [History::for_spans(lead_frames + Shaper::past_frames(self.sample_rate_hz), 0)];
        let played = self.samples.iter().copied().chain(std::iter::repeat_n(0.0, lead_frames)).map(|sample| {
            input[0].push(sample);
            shaper.next(&input, 0).0[0]
        });
        Self { samples: played.skip(lead_frames).collect(), ..*self }
    }
}

/// The kick that is sounding.
#[derive(Clone)]
struct Open {
    caught: Caught,
    level: f32,
    peak: f32,
    quiet_frames: usize,
}

/// Hears one channel, and hands over each kick a moment after it has ended.
#[derive(Clone)]
pub struct Catcher {
    sample_rate_hz: f32,
    finder: Finder,
    /// The lead-in, and then the frames that wait to be judged.
    recent: VecDeque<f32>,
    last_number: u64,
    open: Option<Open>,
}

impl Catcher {
    /// One that has heard nothing.
    pub fn new(sample_rate_hz: f32) -> Self {
        let mut finder = Finder::new(sample_rate_hz);
        finder.set_patience(frames(WAITING_S, sample_rate_hz));
        let recent = vec![0.0; frames(LEAD_IN_S, sample_rate_hz) + frames(WAITING_S, sample_rate_hz)].into();
        Self { sample_rate_hz, finder, recent, last_number: 0, open: None }
    }

    /// Hears a finite sample, and returns the kick that has just ended.
    pub fn hear(&mut self, sample: f32) -> Option<Caught> {
        self.finder.hear(sample);
        let lead_in_frames = frames(LEAD_IN_S, self.sample_rate_hz);
        let hit = self.finder.last_by(self.finder.frame() - (self.recent.len() - lead_in_frames) as i64);
        let is_new = std::mem::replace(&mut self.last_number, hit.number) != hit.number;
        let cuts = |open: &mut Open| match hit.kind {
            Kind::Kick => is_new,
            Kind::Snare => is_new && hit.level > SNARE_FRACTION * open.level,
            Kind::Hat => false,
        };
        let cut = self.open.take_if(cuts).map(|open| Caught { is_cut: true, ..open.caught });
        if is_new && hit.kind == Kind::Kick {
            self.open = Some(self.start(hit, lead_in_frames));
        }
        let played = self.recent[lead_in_frames];
        self.recent.pop_front();
        self.recent.push_back(sample);

        let [ended_frames, longest_frames] = [ENDED_S, LONGEST_S].map(|time_s| frames(time_s, self.sample_rate_hz));
        let ended = self.open.take_if(|Open { caught, peak, quiet_frames, .. }| {
            caught.samples.push(played);
            *peak = peak.max(played.abs());
            *quiet_frames = if played.abs() > ENDED_FRACTION * *peak { 0 } else { *quiet_frames + 1 };
            caught.is_cut = caught.samples().len() >= longest_frames;
            caught.is_cut || *quiet_frames >= ended_frames
        });
        cut.or(ended.map(|open| open.caught))
    }

    /// The kicks that the end of the sound leaves.
    pub fn finish(mut self) -> Vec<Caught> {
        (0..frames(WAITING_S + 2.0 * ENDED_S, self.sample_rate_hz)).filter_map(|_| self.hear(0.0)).collect()
    }

    fn start(&self, hit: Hit, lead_in_frames: usize) -> Open {
        let samples: Vec<f32> = self.recent.range(..lead_in_frames).copied().collect();
        let peak = self.recent.range(lead_in_frames..).fold(0.0, |peak, sample| sample.abs().max(peak));
        let prelude_frames = frames(PRELUDE_S, self.sample_rate_hz);
        let first =
            samples[lead_in_frames - 2 * prelude_frames..].iter().position(|it| it.abs() > SOUND_FRACTION * peak);
        let early_frames = first.map(|first| 2 * prelude_frames - first).filter(|early| *early < prelude_frames);
        let start = lead_in_frames - early_frames.unwrap_or(0);
        let caught = Caught { sample_rate_hz: self.sample_rate_hz, is_cut: false, samples, start };
        Open { caught, level: hit.level, peak, quiet_frames: 0 }
    }
}
