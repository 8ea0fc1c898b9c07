//! The ducker. The side-chain, MIDI notes or the song's grid strike an [`Envelope`], which turns its target down.
//!
//! The triggers run whatever `duck` is, so that raising it meets an envelope that is already right.

mod carve;
mod envelope;
mod grid;
mod hits;
mod loudness;
mod lows;
mod schedule;
mod sidechain;

pub use self::loudness::CarveLoudness;

use self::carve::Carve;
use self::envelope::Envelope;
use self::grid::Grid;
use self::schedule::Cue;
use self::sidechain::Sidechain;
use super::shelf::ShelfFilter;
use super::timing::{CHUNK_FRAMES, Timing};
use crate::glide::Glide;
use crate::history::History;
use crate::lanes::*;
use crate::params::{DuckRate, DuckTarget, DuckTrigger, Id, Mode, ParamId, Settings};
use crate::response::duck::{DuckCourse, MIN_HOLD_S, shelf_hz};
use crate::timed::Timed;
use crate::timeline::Timeline;
use crate::units::{db_to_gain, frames, higher, small_db_to_gain};

/// `duck_carve` hears the side-chain up to this long before it is played, which is as long as its lowest bands take.
const CARVE_LEAD_S: f32 = 0.035;

/// What the ducker did to a few frames.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ducked {
    pub lowest_gain: f32,
    /// How many frames after the first a hit is played. With a late duck, that can have been before it.
    pub hit_frame: Option<isize>,
}

/// What the triggers did in a few frames.
struct Triggered {
    /// As in [`Ducked`].
    hit_frame: Option<isize>,
    /// The frame at which the side-chain woke an idle ducker.
    waking_frame: Option<usize>,
}

/// How much of the duck the original's lows, the whole original and the harmonics take. The sub takes all.
struct Targets {
    lows: Glide,
    whole: Glide,
    harmonics: Glide,
}

pub(super) struct Ducker {
    timing: Timing,
    /// The settings that time the triggers as they come in, and those of the frame that is played.
    coming: Settings,
    played: Settings,
    /// Whether the side-chain and the notes come late by the latency.
    is_late: bool,
    attack_frames: usize,
    /// How long after a hit has come in its attack starts.
    wait_frames: usize,
    sidechain: Sidechain,
    grid: Grid,
    /// Notes and lines of the grid, each as its fraction of the depth and the number of frames by which it is late.
    strikes: Timed<(f32, usize), 1>,
    was_struck: bool,
    envelope: Envelope,
    /// Of the target, and of the rest.
    depths_db: [Glide; 2],
    targets: Targets,
    shelf: ShelfFilter,
    carve: Box<Carve>,
}

impl Ducker {
    pub fn new(timing: Timing) -> Self {
        let (rate_hz, glide) = (timing.sample_rate_hz, Glide::new(0.0, timing.sample_rate_hz));
        let latest_s = Id::DuckOffset.param().denormalize(1.0) / 1e3;
        let max_wait_frames = Timing::new(Mode::Poly, rate_hz).lead_frames + frames(latest_s, rate_hz);
        Self {
            timing,
            coming: Settings::default(),
            played: Settings::default(),
            is_late: false,
            attack_frames: 0,
            wait_frames: 0,
            sidechain: Sidechain::new(max_wait_frames, rate_hz),
            grid: Grid::new(rate_hz),
            strikes: Timed::new(max_wait_frames, rate_hz),
            was_struck: false,
            envelope: Envelope::new(rate_hz),
            depths_db: [glide; 2],
            targets: Targets { lows: glide, whole: glide, harmonics: glide },
            shelf: ShelfFilter::new(rate_hz),
            carve: Carve::new(rate_hz).into(),
        }
    }

    /// Sets what acts on the input as it comes in.
    pub fn set_trigger(&mut self, settings: &Settings) {
        if self.is_idle() && self.carve.is_out() {
            self.shelf.forget();
        }
        self.coming = *settings;
        let is_by_tempo = settings.choice::<DuckTrigger>(Id::DuckTrigger) == DuckTrigger::Tempo;
        self.grid.set_step(is_by_tempo.then(|| settings.choice::<DuckRate>(Id::DuckRate).beats()));
        self.sidechain.set(settings);
        self.time_triggers();
    }

    pub fn set_late(&mut self, is_late: bool) {
        if std::mem::replace(&mut self.is_late, is_late) != is_late {
            self.time_triggers();
        }
    }

    /// How long after the input the side-chain and the notes come in.
    pub fn late_frames(&self) -> usize {
        usize::from(self.is_late) * self.timing.latency_frames()
    }

    /// How long after a trigger has come in its moment is played.
    fn lead_frames(&self) -> isize {
        let is_by_tempo = self.coming.choice::<DuckTrigger>(Id::DuckTrigger) == DuckTrigger::Tempo;
        self.timing.lead_frames as isize - if is_by_tempo { 0 } else { self.late_frames() as isize }
    }

    fn time_triggers(&mut self) {
        let (course, rate_hz) = (DuckCourse::of(&self.coming, self.tempo_bpm()), self.timing.sample_rate_hz);
        self.attack_frames = frames(course.attack_s, rate_hz);
        let offset_frames = (course.offset_s * rate_hz).round() as isize;
        let wait_frames = self.lead_frames() + offset_frames - self.attack_frames as isize;
        self.wait_frames = wait_frames.max(0).unsigned_abs();
        let least_hold_frames = frames(course.attack_s + course.hold_s.min(MIN_HOLD_S), rate_hz);
        self.sidechain.set_times(self.wait_frames, least_hold_frames);
        self.strikes.set_delays([self.wait_frames]);
        // The grid is known in advance, so it makes up for what the look-ahead lacks.
        self.grid.set_notice(wait_frames.min(0).unsigned_abs());
    }

    pub fn set(&mut self, settings: &Settings) {
        self.played = *settings;
        self.envelope.set(&DuckCourse::of(settings, self.tempo_bpm()));
        let target: DuckTarget = settings.choice(Id::DuckTarget);
        self.targets.lows.aim((target == DuckTarget::Lows).into());
        self.targets.whole.aim((target == DuckTarget::All).into());
        self.targets.harmonics.aim((target != DuckTarget::Lows).into());
        self.shelf.set(shelf_hz(settings));
        self.carve.set(settings);
        if settings.ducks() && self.is_out() {
            self.restart();
        }
        self.depths_db[0].aim(settings[Id::Duck]);
        self.depths_db[1].aim(if target == DuckTarget::Lows { settings[Id::DuckUpper] } else { 0.0 });
    }

    /// Forgets the side-chain and the song.
    pub fn forget(&mut self) {
        self.sidechain.reset();
        self.grid.stop();
    }

    /// Starts from rest in a mode. The triggers go on, as the input does.
    pub fn reset(&mut self, timing: Timing) {
        self.timing = timing;
        self.time_triggers();
        self.strikes.reset([self.wait_frames]);
        self.grid.reset();
        self.envelope.reset();
        self.depths_db.iter_mut().for_each(Glide::settle);
        self.restart();
    }

    fn restart(&mut self) {
        let Targets { lows, whole, harmonics } = &mut self.targets;
        [lows, whole, harmonics].into_iter().for_each(Glide::settle);
        self.shelf.reset();
        self.carve.reset();
    }

    fn is_out(&self) -> bool {
        self.depths_db.iter().all(|depth_db| depth_db.rests_at(0.0))
    }

    /// Whether nothing but a sound in the resting side-chain can duck. The shelf then need not run, and starts afresh.
    fn is_idle(&self) -> bool {
        self.waits_for_sidechain() && self.sidechain.is_at_rest()
    }

    fn waits_for_sidechain(&self) -> bool {
        self.sidechain.is_trigger() && self.envelope.is_at_rest() && self.strikes.frames_to_next() == usize::MAX
    }

    fn is_busy(&self) -> bool {
        let (Targets { lows, whole, harmonics }, [depth_db, upper_db]) = (&self.targets, &self.depths_db);
        [lows, whole, harmonics, depth_db, upper_db].into_iter().any(Glide::is_moving)
            || self.shelf.is_gliding()
            || !self.carve.is_out()
    }

    /// The side-chain starts with the next frame, and may have been sounding before.
    pub fn join_sidechain(&mut self) {
        self.sidechain.join_in_mid_sound();
    }

    pub fn tempo_bpm(&self) -> f64 {
        self.grid.tempo_bpm()
    }

    pub fn follow_song(&mut self, timeline: Timeline) {
        let before_bpm = self.tempo_bpm();
        self.grid.follow(timeline);
        if self.tempo_bpm() != before_bpm {
            self.time_triggers();
            self.envelope.set(&DuckCourse::of(&self.played, self.tempo_bpm()));
        }
    }

    /// Acts on the lines that are due and on a note of this height, and says how many frames may pass before the next.
    pub fn take_strikes(&mut self, note_height: Option<f32>) -> usize {
        let takes_notes = self.coming.choice::<DuckTrigger>(Id::DuckTrigger) == DuckTrigger::Midi;
        let note = note_height.filter(|_| takes_notes).map(|height| (height, 0));
        if let Some((height, late_frames)) = self.grid.take_due().map(|late_frames| (1.0, late_frames)).or(note) {
            self.strikes.send((self.strikes.waiting().map_or(height, |(other, _)| height.max(other)), late_frames));
        }
        while let Some((height, late_frames)) = self.strikes.take_due(0) {
            self.envelope.strike(height, late_frames);
            self.was_struck = late_frames <= self.attack_frames;
        }
        self.strikes.frames_to_next().min(self.grid.frames_to_next())
    }

    /// Ducks these frames, which came in with the newest of the side-chain.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        sidechain: &History,
        original: &mut [&mut [f32]],
        [harmonics, sub]: [&mut [f32]; 2],
    ) -> Ducked {
        let (amounts, was_idle) = (&mut [0.0; CHUNK_FRAMES][..sub.len()], self.is_idle());
        let Triggered { hit_frame, waking_frame } = self.follow_triggers(sidechain.span(sub.len(), 0), amounts);
        if self.is_out() || (was_idle && waking_frame.is_none() && !self.is_busy()) {
            return Ducked { lowest_gain: 1.0, hit_frame };
        }

        let (length, buffers) = (amounts.len(), &mut [[0.0; CHUNK_FRAMES]; 6]);
        let [depths_db, uppers_db, lows, whole, of_harmonics, carved] = buffers.each_mut().map(|it| &mut it[..length]);
        let (harmonics, sub, carves) = (&mut harmonics[..length], &mut sub[..length], !self.carve.is_out());
        for (glide, levels_db) in self.depths_db.iter_mut().zip([&mut *depths_db, &mut *uppers_db]) {
            glide.fill(levels_db);
            scale(&mut [levels_db], amounts);
        }
        self.targets.lows.fill(lows);
        self.targets.whole.fill(whole);
        self.targets.harmonics.fill(of_harmonics);
        self.carve.fraction.fill(carved);
        if carves {
            let depths = |frame: usize| {
                let [depth_db, upper_db] = [depths_db[frame], uppers_db[frame]].map(|full_db| carved[frame] * full_db);
                let of_original = [depth_db * (lows[frame] + whole[frame]), depth_db * whole[frame] + upper_db];
                [of_original, [depth_db * of_harmonics[frame] + upper_db; 2], [depth_db; 2]]
            };
            self.carve.process(simd, self.carving(sidechain, length), original, [harmonics, sub], depths);
        }
        let deepest_db = depths_db.iter().chain(&*uppers_db).copied().fold(0.0, higher);
        for frame in 0..length {
            let root = small_db_to_gain((carved[frame] - 1.0) * depths_db[frame] / 4.0);
            let upper_root = small_db_to_gain((carved[frame] - 1.0) * uppers_db[frame] / 4.0);
            let (gain, upper_gain) = (root.powi(4), upper_root.powi(4));
            lows[frame] = (1.0 + (root - 1.0) * lows[frame]) / upper_root;
            whole[frame] = (1.0 + (gain - 1.0) * whole[frame]) * upper_gain;
            harmonics[frame] *= (1.0 + (gain - 1.0) * of_harmonics[frame]) * upper_gain;
            sub[frame] *= gain;
        }
        self.shelf.process(simd, original, lows, waking_frame);
        scale(original, whole);
        Ducked { lowest_gain: db_to_gain(-deepest_db), hit_frame }
    }

    /// The frames of the side-chain that the carving goes by.
    fn carving<'a>(&self, sidechain: &'a History, length: usize) -> &'a [f32] {
        let ahead_frames = frames(CARVE_LEAD_S, self.timing.sample_rate_hz) + self.late_frames();
        sidechain.span(length, self.timing.lead_frames.saturating_sub(ahead_frames))
    }

    /// As [`Self::process`], when there is no sound to duck.
    pub fn pass_silence(&mut self, sidechain: &History, length: usize) -> Ducked {
        let amounts = &mut [0.0; CHUNK_FRAMES][..length];
        let Triggered { hit_frame, waking_frame } = self.follow_triggers(sidechain.span(length, 0), amounts);
        if waking_frame.is_some() {
            self.shelf.forget();
        }
        if !self.is_out() && !self.carve.is_out() {
            self.carve.pass_silence(self.carving(sidechain, length));
        }
        let most = if self.envelope.is_at_rest() { 0.0 } else { amounts.iter().copied().fold(0.0, higher) };
        let [depth_db, upper_db] = self.depths_db.map(|depth_db| depth_db.value());
        Ducked { lowest_gain: db_to_gain(-depth_db.max(upper_db) * most), hit_frame }
    }

    /// Writes how much of the duck is in force at each frame, over zeros.
    fn follow_triggers(&mut self, sidechain: &[f32], amounts: &mut [f32]) -> Triggered {
        self.strikes.advance(sidechain.len());
        self.grid.advance(sidechain.len());
        let (mut hit_frame, mut waking_frame) = (std::mem::take(&mut self.was_struck).then_some(0), None);
        let cues = &mut const { [Cue::BLANK; CHUNK_FRAMES] };
        let sounding_frame = self.sidechain.hear(sidechain, cues);
        if !self.sidechain.is_at_rest() || !self.envelope.is_at_rest() {
            for (frame, (amount, cue)) in amounts.iter_mut().zip(&*cues).enumerate() {
                if sounding_frame == Some(frame) && self.waits_for_sidechain() {
                    waking_frame = sounding_frame;
                }
                if cue.starts_hit {
                    self.envelope.strike(1.0, 0);
                    hit_frame = Some(frame);
                }
                *amount = self.envelope.next(cue.fraction());
            }
        }
        let ahead_frames = self.lead_frames() - self.wait_frames as isize;
        Triggered { hit_frame: hit_frame.map(|frame| frame as isize + ahead_frames), waking_frame }
    }
}
