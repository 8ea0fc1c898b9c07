//! The ducker. The side-chain, MIDI notes or the song's grid strike an [`Envelope`], which turns its target down.
//!
//! The triggers run whatever `duck` is, so that raising it meets an envelope that is already right.

mod envelope;
mod grid;
mod hits;
mod lows;
mod sidechain;

use self::envelope::Envelope;
use self::grid::Grid;
use self::sidechain::Sidechain;
use super::shelf::ShelfFilter;
use super::timing::{CHUNK_FRAMES, Timing};
use crate::glide::Glide;
use crate::lanes::*;
use crate::params::{DuckRate, DuckTarget, DuckTrigger, Id, Mode, Settings};
use crate::response::duck::{ATTACK_S, shelf_hz};
use crate::timed::Timed;
use crate::timeline::Timeline;
use crate::units::{db_to_gain, frames, higher, small_db_to_gain};

/// What the ducker did to a few frames.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ducked {
    pub lowest_gain: f32,
    /// How many frames after the first a hit is played.
    pub hit_frame: Option<usize>,
}

/// What the triggers did in a few frames.
struct Triggered {
    /// As in [`Ducked`].
    hit_frame: Option<usize>,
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
    attack_frames: usize,
    /// As much of the attack as the look-ahead can put ahead of a hit.
    early_frames: usize,
    takes_notes: bool,
    sidechain: Sidechain,
    grid: Grid,
    /// Notes and lines of the grid, each as the number of frames by which it is late.
    strikes: Timed<usize, 1>,
    was_struck: bool,
    envelope: Envelope,
    depth_db: Glide,
    targets: Targets,
    shelf: ShelfFilter,
}

impl Ducker {
    pub fn new(sample_rate_hz: f32) -> Self {
        let (glide, max_lead_frames) =
            (Glide::new(0.0, sample_rate_hz), Timing::new(Mode::Poly, sample_rate_hz).lead_frames);
        Self {
            attack_frames: frames(ATTACK_S, sample_rate_hz),
            early_frames: 0,
            takes_notes: false,
            sidechain: Sidechain::new(max_lead_frames, sample_rate_hz),
            grid: Grid::new(sample_rate_hz),
            strikes: Timed::new(max_lead_frames, sample_rate_hz),
            was_struck: false,
            envelope: Envelope::new(sample_rate_hz),
            depth_db: glide,
            targets: Targets { lows: glide, whole: glide, harmonics: glide },
            shelf: ShelfFilter::new(sample_rate_hz),
        }
    }

    /// Sets what acts on the input as it comes in.
    pub fn set_trigger(&mut self, settings: &Settings) {
        if self.is_idle() {
            self.shelf.forget();
        }
        let trigger: DuckTrigger = settings.choice(Id::DuckTrigger);
        self.takes_notes = trigger == DuckTrigger::Midi;
        self.grid.set_step((trigger == DuckTrigger::Tempo).then(|| settings.choice::<DuckRate>(Id::DuckRate).beats()));
        self.sidechain.set(settings);
    }

    pub fn set(&mut self, settings: &Settings) {
        self.envelope.set(settings);
        let target: DuckTarget = settings.choice(Id::DuckTarget);
        self.targets.lows.aim((target == DuckTarget::Lows).into());
        self.targets.whole.aim((target == DuckTarget::All).into());
        self.targets.harmonics.aim((target != DuckTarget::Lows).into());
        self.shelf.set(shelf_hz(settings));
        if settings[Id::Duck] > 0.0 && self.depth_db.rests_at(0.0) {
            self.restart();
        }
        self.depth_db.aim(settings[Id::Duck]);
    }

    /// Forgets the side-chain and the song.
    pub fn forget(&mut self) {
        self.sidechain.reset();
        self.grid.stop();
    }

    /// Starts from rest in a mode. The triggers go on, as the input does.
    pub fn reset(&mut self, timing: Timing) {
        self.early_frames = self.attack_frames.min(timing.lead_frames);
        self.sidechain.set_delay(timing.lead_frames - self.early_frames);
        self.strikes.reset([timing.lead_frames - self.early_frames]);
        // The grid is known in advance, so it makes up for what the look-ahead lacks.
        self.grid.set_notice(self.attack_frames - self.early_frames);
        self.envelope.reset();
        self.depth_db.settle();
        self.restart();
    }

    fn restart(&mut self) {
        let Targets { lows, whole, harmonics } = &mut self.targets;
        [lows, whole, harmonics].into_iter().for_each(Glide::settle);
        self.shelf.reset();
    }

    /// Whether nothing but a sound in the resting side-chain can duck. The shelf then need not run, and starts afresh.
    fn is_idle(&self) -> bool {
        self.waits_for_sidechain() && self.sidechain.is_at_rest()
    }

    fn waits_for_sidechain(&self) -> bool {
        self.sidechain.is_trigger() && self.envelope.is_at_rest() && self.strikes.frames_to_next() == usize::MAX
    }

    fn is_gliding(&self) -> bool {
        let Targets { lows, whole, harmonics } = &self.targets;
        [lows, whole, harmonics, &self.depth_db].into_iter().any(Glide::is_moving) || self.shelf.is_gliding()
    }

    /// The side-chain starts with the next frame, and may have been sounding before.
    pub fn join_sidechain(&mut self) {
        self.sidechain.join_in_mid_sound();
    }

    pub fn follow_song(&mut self, timeline: Timeline) {
        self.grid.follow(timeline);
    }

    /// Acts on the notes and lines that are due, and says how many frames may pass before the next.
    pub fn take_strikes(&mut self, has_note: bool) -> usize {
        if let Some(late_frames) = self.grid.take_due().or((has_note && self.takes_notes).then_some(0)) {
            self.strikes.send(late_frames);
        }
        if let Some(late_frames) = self.strikes.take_due(0) {
            self.envelope.strike(late_frames);
            self.was_struck = late_frames <= self.attack_frames;
        }
        self.strikes.frames_to_next().min(self.grid.frames_to_next())
    }

    /// Ducks these frames. `sidechain` is as many of its newest.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        sidechain: &[f32],
        original: &mut [&mut [f32]],
        [harmonics, sub]: [&mut [f32]; 2],
    ) -> Ducked {
        let (amounts, was_idle) = (&mut [0.0; CHUNK_FRAMES][..sidechain.len()], self.is_idle());
        let Triggered { hit_frame, waking_frame } = self.follow_triggers(sidechain, amounts);
        if self.depth_db.rests_at(0.0) || (was_idle && waking_frame.is_none() && !self.is_gliding()) {
            return Ducked { lowest_gain: 1.0, hit_frame };
        }

        let buffers = &mut [[0.0; CHUNK_FRAMES]; 4];
        let [gains, lows, whole, of_harmonics] = buffers.each_mut().map(|buffer| &mut buffer[..amounts.len()]);
        let (harmonics, sub) = (&mut harmonics[..amounts.len()], &mut sub[..amounts.len()]);
        self.depth_db.fill(gains);
        self.targets.lows.fill(lows);
        self.targets.whole.fill(whole);
        self.targets.harmonics.fill(of_harmonics);
        for frame in 0..amounts.len() {
            let root = small_db_to_gain(-gains[frame] * amounts[frame] / 4.0);
            gains[frame] = root.powi(4);
            lows[frame] = 1.0 + (root - 1.0) * lows[frame];
            whole[frame] = 1.0 + (gains[frame] - 1.0) * whole[frame];
            harmonics[frame] *= 1.0 + (gains[frame] - 1.0) * of_harmonics[frame];
            sub[frame] *= gains[frame];
        }
        self.shelf.process(simd, original, lows, waking_frame);
        scale(original, whole);
        Ducked { lowest_gain: least_of(simd, gains), hit_frame }
    }

    /// As [`Self::process`], when there is no sound to duck.
    pub fn pass_silence(&mut self, sidechain: &[f32]) -> Ducked {
        let amounts = &mut [0.0; CHUNK_FRAMES][..sidechain.len()];
        let Triggered { hit_frame, waking_frame } = self.follow_triggers(sidechain, amounts);
        if waking_frame.is_some() {
            self.shelf.forget();
        }
        let most = if self.envelope.is_at_rest() { 0.0 } else { amounts.iter().copied().fold(0.0, higher) };
        Ducked { lowest_gain: db_to_gain(-self.depth_db.value() * most), hit_frame }
    }

    /// Writes how much of the duck is in force at each frame, over zeros.
    fn follow_triggers(&mut self, sidechain: &[f32], amounts: &mut [f32]) -> Triggered {
        self.strikes.advance(sidechain.len());
        self.grid.advance(sidechain.len());
        let (mut hit_frame, mut waking_frame) = (std::mem::take(&mut self.was_struck).then_some(0), None);
        let sounding_frame = self.sidechain.hear(sidechain);
        if !self.sidechain.is_at_rest() || !self.envelope.is_at_rest() {
            let cues = self.sidechain.due_cues(amounts.len());
            for (frame, (amount, cue)) in amounts.iter_mut().zip(cues).enumerate() {
                if sounding_frame == Some(frame) && self.waits_for_sidechain() {
                    waking_frame = sounding_frame;
                }
                if cue.starts_hit {
                    self.envelope.strike(0);
                    hit_frame = Some(frame);
                }
                *amount = self.envelope.next(cue.fraction());
            }
        }
        Triggered { hit_frame: hit_frame.map(|frame| frame + self.early_frames), waking_frame }
    }
}
