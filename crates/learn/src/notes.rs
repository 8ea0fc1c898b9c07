//! The notes and slides that were played, however many there are.

use std::collections::{BTreeMap, VecDeque};
use std::f32::consts::SQRT_2;
use std::ops::RangeInclusive;

use fundament_tracker::Heard;

use super::measure::percentile;
use fundament_signal::units::db_to_gain;

/// A pitch is steady once it has stayed within this fraction for this long.
const STEADY_FRACTION: f32 = 0.02;
const STEADY_S: f32 = 0.09;
/// Where a bass note can lie.
const NOTES_HZ: RangeInclusive<f32> = 24.0..=260.0;
/// A pitch that moves by more than this from one reading to the next has jumped. Otherwise it glides.
const JUMP_FRACTION: f32 = 0.06;
/// A glide of less than a semitone and a half is a note's vibrato, or its way into tune.
const SLIDE_RATIO: f32 = 1.09;
/// The pitch of a kick or an 808 falls at its start. By this time that has all but ended, unless it is a slide.
const SWEEP_S: f32 = 0.2;
/// A note that is cut off is misread, so a slide counts only if half the power is still there after this time.
const LASTING_S: f32 = 0.03;
/// What lies further than this under a normal note is hum or bleed.
const FAINT_DB: f32 = 30.0;
/// Pitches are told apart to ten cents.
const BINS_PER_OCTAVE: f32 = 120.0;

fn bin_of(hz: f32) -> Option<i32> {
    NOTES_HZ.contains(&hz).then(|| (BINS_PER_OCTAVE * hz.log2()).round() as i32)
}

fn hz_of(bin: i32) -> f32 {
    (bin as f32 / BINS_PER_OCTAVE).exp2()
}

/// Readings that stay at one pitch. All but the first two fields are sums.
#[derive(Default)]
struct Stretch {
    first_hz: f32,
    steps: usize,
    amplitude: f64,
    weighted_hz: f64,
    power: f64,
}

/// Readings that follow each other with no gap and no jump.
struct Glide {
    steps: usize,
    hz: f32,
    /// Since it began, or was last steady.
    lowest_hz: f32,
    highest_hz: f32,
}

/// What was played at one pitch.
#[derive(Clone, Copy, Default)]
struct Played {
    /// The amplitudes of the steady readings, summed.
    weight: f32,
    /// The amplitude of the loudest steady note, and of the loudest slide.
    loudest_note: f32,
    loudest_slide: f32,
}

#[derive(Default)]
pub(super) struct Notes {
    step_s: f32,
    steps: usize,
    stretch: Stretch,
    glide: Option<Glide>,
    /// Where it has slid to lately: the step, the pitch and the amplitude.
    slid: VecDeque<(usize, f32, f32)>,
    played: BTreeMap<i32, Played>,
    /// The power of the lows in steady notes.
    pub steady_power: f64,
}

impl Notes {
    pub fn new(step_s: f32) -> Self {
        Self { step_s, ..Self::default() }
    }

    /// Takes the next reading, with the power of the lows around it. A note counts once it has ended.
    pub fn add(&mut self, heard: &Heard, power: f32) {
        let note_hz = heard.is_note().then_some(heard.hz);
        let amplitude = (2.0 * power).sqrt();
        self.steps += 1;
        self.count_lasting_slides(amplitude);
        let is_near = |hz: f32, to_hz: f32, fraction: f32| (hz / to_hz - 1.0).abs() <= fraction;
        // A slide that starts by falling passes for a drum at first.
        self.glide = heard.has_pitch.then_some(heard.hz).map(|hz| {
            match self.glide.take().filter(|it| is_near(hz, it.hz, JUMP_FRACTION)) {
                Some(it) => Glide {
                    steps: it.steps + 1,
                    hz,
                    lowest_hz: it.lowest_hz.min(hz),
                    highest_hz: it.highest_hz.max(hz),
                },
                None => Glide { steps: 0, hz, lowest_hz: hz, highest_hz: hz },
            }
        });
        if !note_hz.is_some_and(|hz| is_near(hz, self.stretch.first_hz, STEADY_FRACTION)) {
            self.end_stretch(amplitude, heard.is_note());
        }
        let (Some(glide), stretch) = (&mut self.glide, &mut self.stretch) else { return };
        stretch.steps += 1;
        stretch.amplitude += f64::from(amplitude);
        stretch.weighted_hz += f64::from(amplitude * glide.hz);
        stretch.power += f64::from(power);
        if stretch.steps as f32 * self.step_s > STEADY_S {
            (glide.lowest_hz, glide.highest_hz) = (glide.hz, glide.hz);
        }
    }

    fn count_lasting_slides(&mut self, amplitude: f32) {
        let has_lasted = |(step, ..): &mut (usize, f32, f32)| (self.steps - *step) as f32 * self.step_s > LASTING_S;
        while let Some((_, hz, earlier_amplitude)) = self.slid.pop_front_if(has_lasted) {
            if let Some(bin) = bin_of(hz).filter(|_| SQRT_2 * amplitude >= earlier_amplitude) {
                let played = self.played.entry(bin).or_default();
                played.loudest_slide = played.loudest_slide.max(earlier_amplitude);
            }
        }
    }

    fn end_stretch(&mut self, amplitude: f32, is_note: bool) {
        let first_hz = self.glide.as_ref().map_or(0.0, |glide| glide.hz);
        let ended = std::mem::replace(&mut self.stretch, Stretch { first_hz, ..Stretch::default() });
        let length_s = ended.steps as f32 * self.step_s;
        if length_s > STEADY_S {
            self.steady_power += ended.power;
            if let Some(bin) = bin_of((ended.weighted_hz / ended.amplitude) as f32) {
                let played = self.played.entry(bin).or_default();
                played.weight += ended.amplitude as f32;
                played.loudest_note = played.loudest_note.max(ended.amplitude as f32 / ended.steps as f32);
            }
        } else if let Some(glide) = self.glide.as_ref().filter(|_| is_note) {
            let age_s = glide.steps as f32 * self.step_s;
            let has_risen = age_s > STEADY_S && glide.hz > SLIDE_RATIO * glide.lowest_hz;
            let still_falls_fast = age_s > SWEEP_S && length_s < STEADY_S / 2.0;
            self.slid.extend((has_risen || age_s > SWEEP_S).then_some((self.steps, glide.hz, amplitude)));
            self.slid.extend(still_falls_fast.then_some((self.steps, glide.highest_hz, amplitude)));
        }
    }

    /// The pitch under which this fraction of the steady notes lies, by length and a little by level.
    pub fn percentile_hz(&self, fraction: f32) -> Option<f32> {
        let steady = self.played.iter().filter(|(_, played)| played.weight > 0.0);
        percentile(&steady.map(|(bin, played)| (hz_of(*bin), played.weight)).collect::<Vec<_>>(), fraction)
    }

    /// The lowest and the highest of all notes and slides, where a normal note has this level.
    pub fn range_hz(&self, level_db: f32) -> Option<[f32; 2]> {
        let range = |loudest: fn(&Played) -> f32| {
            let heard = self.played.iter().filter(|(_, played)| loudest(played) > db_to_gain(level_db - FAINT_DB));
            let mut pitches_hz = heard.map(|(bin, _)| hz_of(*bin));
            pitches_hz.next().map(|low_hz| [low_hz, pitches_hz.next_back().unwrap_or(low_hz)])
        };
        match (range(|played| played.loudest_note), range(|played| played.loudest_slide)) {
            (Some([low_hz, high_hz]), Some([bottom_hz, top_hz])) => Some([
                if SLIDE_RATIO * bottom_hz < low_hz { bottom_hz } else { low_hz },
                if top_hz > SLIDE_RATIO * high_hz { top_hz } else { high_hz },
            ]),
            (notes, slides) => notes.or(slides),
        }
    }
}
