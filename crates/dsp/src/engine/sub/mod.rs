//! The sub: a tone one and two octaves down, restarted at each hit so that every hit gets the same one, and a sine in
//! unison with the note. The sines are made at the inner rate.

mod controls;
mod gate;
mod last_pitch;
mod sine;
mod squares;
mod strip;
mod voice;

use self::gate::Cue;
use self::sine::Sines;
use self::squares::Squares;
use self::strip::Strip;
use super::balance::Balance;
use super::timing::{CHUNK_FRAMES, Timing};
use crate::glide::Glide;
use crate::lanes::*;
use crate::params::{Id, Settings, SubGenerator};
use crate::resample::{self, Interpolator};
use fundament_tracker::{Tick, Tracker};

/// A note that has sounded for this long was not begun by the hit that is being played. And a note that a hit does begin
/// is known within this time, even with no look-ahead.
const HELD_S: f32 = 0.05;

pub(super) struct Sub {
    timing: Timing,
    ratio: usize,
    /// For how many ticks a hit that was let pass can still begin a note: at the most, and now.
    late_ticks: usize,
    passed_hit_ticks: usize,
    presence: Glide,
    strip: Strip,
    sines: Sines,
    interpolator: Interpolator,
    squares: Squares,
    balance: Balance,
    follows_note: bool,
    /// The kick shaper's gain in the last tick.
    shaping_gain: f32,
}

impl Sub {
    pub fn new(timing: Timing) -> Self {
        let (ratio, rate_hz) = (resample::ratio(timing.sample_rate_hz), resample::inner_rate_hz(timing.sample_rate_hz));
        Self {
            timing,
            ratio,
            late_ticks: crate::units::frames(HELD_S, rate_hz / LANES as f32),
            passed_hit_ticks: 0,
            presence: Glide::new(0.0, timing.sample_rate_hz),
            strip: Strip::new(timing.mode, rate_hz),
            sines: Sines::new(rate_hz),
            interpolator: Interpolator::new(ratio),
            squares: Squares::new(timing),
            balance: Balance::new(timing.sample_rate_hz),
            follows_note: true,
            shaping_gain: 1.0,
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.strip.set(settings);
        self.sines.time_like(&self.strip.envelope(settings));
        self.squares.set(settings);
        self.balance.set(settings);
        self.follows_note = settings.choice::<SubGenerator>(Id::SubGenerator) == SubGenerator::Locked;
        if settings.has_sub() && self.is_out() {
            self.restart();
        }
        self.presence.aim(settings.has_sub().into());
    }

    pub fn reset(&mut self, timing: Timing) {
        (self.timing, self.strip.mode) = (timing, timing.mode);
        self.presence.settle();
        self.restart();
    }

    pub fn is_out(&self) -> bool {
        self.presence.rests_at(0.0)
    }

    fn restart(&mut self) {
        (self.passed_hit_ticks, self.shaping_gain) = (0, 1.0);
        self.strip.reset();
        self.sines.reset();
        self.interpolator.reset();
        self.squares.reset(self.timing);
        self.balance.reset();
    }

    /// Writes the sub for the frames that the tracker has just heard, in which this is the source that is played.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, source: &[f32], tracker: &Tracker, output: &mut [f32]) {
        if self.is_out() {
            return output.fill(0.0);
        }
        let (ticks, buffers) = (tracker.ticks(), &mut [[[0.0; LANES]; CHUNK_FRAMES / LANES]; 3]);
        let [notes, octaves, unison] = buffers.each_mut().map(|buffer| &mut buffer[..ticks.len()]);
        notes.iter_mut().zip(ticks).for_each(|(notes, tick)| *notes = tick.played);
        self.strip.note_filter.process(&mut [notes.as_flattened_mut()]);
        for (index, tick) in ticks.iter().enumerate() {
            self.tick(simd, tick, &notes[index], [&mut octaves[index], &mut unison[index]]);
        }
        // The unison passes no filter, which would shift it out of phase with the note.
        self.strip.filter.process(&mut [octaves.as_flattened_mut()]);
        add(octaves.as_flattened_mut(), unison.as_flattened());

        let mut sums = octaves.iter();
        tracker.interpolate(
            &mut self.interpolator,
            output,
            #[inline(always)]
            |tick| {
                let gains = ramp(simd, std::mem::replace(&mut self.shaping_gain, tick.shaping.gain), tick.shaping.gain);
                load(simd, sums.next().unwrap_or(&[0.0; LANES])) * gains
            },
        );
        self.squares.add_to(output, source, tracker);
        // A sub that follows the note is all the note's, even under a kick. Its release belongs to what it followed.
        self.balance.process(tracker, output, |heard| {
            if self.follows_note { Some(1.0 - heard.presence) } else { heard.drums_fraction() }
                .filter(|_| heard.has_pitch)
        });
        self.presence.scale(&mut [output]);
    }

    /// The sample at which a hit restarts the sines. One that follows the note runs on through a kick, and restarts late
    /// if the hit turns out to have begun a new note.
    #[inline(always)]
    fn restarting_hit(&mut self, Tick { hit, note, .. }: &Tick) -> Option<usize> {
        let is_held = note.is_note() && note.age_s > HELD_S && self.follows_note;
        self.passed_hit_ticks =
            if hit.is_some() && is_held { self.late_ticks } else { self.passed_hit_ticks.saturating_sub(1) };
        if note.starts && std::mem::take(&mut self.passed_hit_ticks) > 0 {
            return Some(0);
        }
        hit.filter(|_| !is_held).map(|frame| frame / self.ratio)
    }

    /// Plays sample by sample while a control glides and around a restart, and otherwise all at once.
    #[inline(always)]
    fn tick<S: Simd>(&mut self, simd: S, tick: &Tick, notes: &[f32; LANES], outputs: [&mut [f32; LANES]; 2]) {
        let hit = self.restarting_hit(tick);
        // A tick with a hit already holds the new note, which must not sound ahead of it.
        if hit.is_none() {
            self.sines.follow(simd, &tick.retuned_note(), &self.strip.gate, &self.strip.controls);
        }
        let ([octaves, unison], cues) = (outputs, &mut [Cue::Closed; LANES]);
        self.strip.gate.process(notes, hit, cues);
        if self.strip.is_gliding() || cues.contains(&Cue::Restart) {
            for (cue, (octaves, unison)) in cues.chunks(1).zip(octaves.chunks_mut(1).zip(unison.chunks_mut(1))) {
                self.strip.advance();
                if cue == [Cue::Restart] {
                    self.sines.restart();
                }
                self.sines.play(simd, cue, [octaves, unison], &self.strip.controls);
            }
        } else {
            self.sines.play(simd, cues, [octaves, unison], &self.strip.controls);
        }
        self.sines.end_tick();
    }
}
