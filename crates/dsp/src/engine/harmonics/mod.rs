//! The harmonics: the generator that is chosen, faded in and out, through the tone filters and at its level.

mod hit_part;
mod levels;
mod locked;
mod presence;
mod published;
mod series;
mod threshold;

pub(super) use self::hit_part::HitPart;
use self::locked::Locked;
use self::presence::Presence;
use self::published::Published;
use self::threshold::Threshold;
use super::balance::Balance;
use super::phase::AllPass;
use super::timing::{CHUNK_FRAMES, Timing};
use crate::filter::{Section, Stage};
use crate::glide::Glide;
use crate::lanes::{Simd, add};
use crate::params::{Generator, Id, Settings};
use crate::response::sections::low_pass_4;
use crate::response::tone::{TONE_FILTERS, ToneControls};
use crate::units::frames;
use fundament_tracker::{Heard, Tracker};

/// The low-pass on the published generators, against `speaker`, and its lowest corner. Higher harmonics only buzz.
const LOW_PASS_RATIO: f32 = 8.0;
const MIN_LOW_PASS_HZ: f32 = 1600.0;
/// A generator's DC is taken off by an envelope, which lags a kick. The thump that is left lies under this.
const RUMBLE_HZ: f32 = 27.0;
/// A little resonance shifts the phase of what lies above by less.
const RUMBLE_Q: f32 = 0.85;
/// The locked generator knows a note that it joined in the middle this long after its look-ahead has filled, and not
/// before the second time, which a forecast needs.
const FILLING_S: [f32; 2] = [0.015, 0.04];

/// What any published generator is kept within.
fn outer_filters([low_pass_octaves]: [f32; 1]) -> [Section; 3] {
    let [first, second] = low_pass_4(low_pass_octaves.exp2());
    [first, second, Section::high_pass(RUMBLE_HZ.into(), RUMBLE_Q.into())]
}

fn chosen(settings: &Settings) -> Option<Generator> {
    settings.is_on(Id::Harmonics).then(|| settings.choice(Id::Generator))
}

pub(super) struct Harmonics {
    timing: Timing,
    level: Glide,
    locked: (Presence, Box<dyn Locked>),
    /// Each has an all-pass that shifts its source by `phase`.
    published: Box<[(Presence, AllPass, Published)]>,
    outer_filters: Stage<1, 3>,
    tone: [Stage<{ ToneControls::COUNT }, 1>; 4],
    /// Fades out the filters after the published generators, which would ring on after them.
    filtered: Glide,
    /// The two amounts, for the published generators.
    balance: Balance,
    threshold: Threshold,
}

impl Harmonics {
    pub fn new(timing: Timing) -> Self {
        let rate_hz = timing.sample_rate_hz;
        let published = |published| (Presence::new(rate_hz), AllPass::new(rate_hz), published);
        Self {
            timing,
            level: Glide::new(0.0, rate_hz),
            locked: (Presence::new(rate_hz), locked::new(rate_hz)),
            published: Published::all(rate_hz).map(published).collect(),
            outer_filters: Stage::new(outer_filters, rate_hz),
            tone: TONE_FILTERS.each_ref().map(|filter| Stage::new(filter.design, rate_hz)),
            filtered: Glide::new(0.0, rate_hz),
            balance: Balance::new(rate_hz),
            threshold: Threshold::new(rate_hz),
        }
    }

    /// Starts to fill the look-ahead if these settings, which are on their way, will need it.
    pub fn prepare(&mut self, settings: &Settings) {
        let is_wanted = chosen(settings) == Some(Generator::Locked);
        self.wake_locked(is_wanted, settings);
        self.locked.0.is_expected = is_wanted;
        self.threshold.prepare(settings);
    }

    fn wake_locked(&mut self, is_wanted: bool, settings: &Settings) {
        let filling_frames = self.filling_frames();
        if self.locked.0.wake(is_wanted, filling_frames) {
            self.locked.1.set(settings);
            self.locked.1.reset(self.timing);
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let chosen = chosen(settings);
        self.level.aim(settings.added_gain(Id::Harmonics));
        self.balance.set(settings);
        self.threshold.set(settings);

        self.wake_locked(chosen == Some(Generator::Locked), settings);
        self.locked.0.gain.aim((chosen == Some(Generator::Locked)).into());
        self.locked.1.set(settings);
        for (presence, all_pass, published) in &mut self.published {
            all_pass.set(settings);
            published.set(settings);
            if presence.wake(published.is_chosen(settings), 0) {
                all_pass.reset();
                published.reset(self.timing);
            }
            presence.gain.aim(published.is_chosen(settings).into());
        }

        self.outer_filters.set(true, [(LOW_PASS_RATIO * settings[Id::Speaker]).max(MIN_LOW_PASS_HZ).log2()]);
        for (stage, filter) in self.tone.iter_mut().zip(&TONE_FILTERS) {
            stage.set(filter.is_in(settings), filter.controls(settings).into());
        }
        let is_published = chosen.is_some_and(|generator| generator != Generator::Locked);
        if is_published && self.filtered.rests_at(0.0) {
            self.reset_filters();
        }
        self.filtered.aim(is_published.into());
    }

    pub fn reset(&mut self, timing: Timing) {
        self.timing = timing;
        self.level.settle();
        self.threshold.reset(timing);
        self.locked.0.reset();
        self.locked.1.reset(timing);
        for (presence, all_pass, published) in &mut self.published {
            presence.reset();
            all_pass.reset();
            published.reset(timing);
        }
        self.reset_filters();
        self.filtered.settle();
    }

    /// Fades the source in, after a reset in the middle of a sound.
    pub fn ease_in(&mut self) {
        self.locked.0.gain.restart(0.0, self.locked.0.gain.value());
        self.locked.0.waiting_frames = self.filling_frames();
        self.published.iter_mut().for_each(|(presence, ..)| presence.feed.restart(0.0, 1.0));
    }

    /// Whether it needs the tracker.
    pub fn listens(&self) -> bool {
        !(self.locked.0.is_out() && self.threshold.is_out() && (self.balance.is_out() || self.filtered.rests_at(0.0)))
    }

    fn filling_frames(&self) -> usize {
        let [past_frames, least_frames] = FILLING_S.map(|time_s| frames(time_s, self.timing.sample_rate_hz));
        (self.timing.lead_frames + past_frames).max(least_frames)
    }

    fn reset_filters(&mut self) {
        self.balance.reset();
        self.outer_filters.reset();
        self.tone.iter_mut().for_each(Stage::reset);
    }

    /// Writes the harmonics for the newest frames of the source, which it takes as it comes in and as it is played.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        source: [&[f32]; 2],
        tracker: &Tracker,
        output: &mut [f32],
        watched: Option<&mut HitPart>,
    ) {
        let (has_locked, has_published) = (!self.locked.0.is_out(), !self.filtered.rests_at(0.0));
        if has_locked {
            let (presence, locked) = &mut self.locked;
            locked.process(tracker, output);
            presence.fade(output);
        } else {
            output.fill(0.0);
        }
        if let Some(hit_part) = watched {
            let hits = &mut [0.0; CHUNK_FRAMES][..output.len()];
            if has_locked {
                self.locked.1.hits(tracker, hits);
            }
            hit_part.push(output, hits);
        }
        if has_published {
            self.add_published(source, tracker, output);
        }
        if !self.threshold.is_out() {
            self.threshold.process(simd, tracker, output);
        }
        self.level.scale(&mut [output]);
    }

    fn add_published(&mut self, [coming, played]: [&[f32]; 2], tracker: &Tracker, output: &mut [f32]) {
        let [sum, one] = &mut [[0.0; CHUNK_FRAMES]; 2];
        let (sum, one) = (&mut sum[..output.len()], &mut one[..output.len()]);
        for (presence, all_pass, published) in self.published.iter_mut().filter(|(presence, ..)| !presence.is_out()) {
            presence.run(if published.looks_ahead { coming } else { played }, one, |samples| {
                let frames = 0..samples.len();
                all_pass.process(&mut [samples], frames);
                published.process(samples);
            });
            add(sum, one);
        }
        self.balance.process(tracker, sum, Heard::drums_fraction);
        self.outer_filters.process(&mut [sum]);
        self.tone.iter_mut().for_each(|stage| stage.process(&mut [sum]));
        self.filtered.scale(&mut [sum]);
        add(output, sum);
    }
}
