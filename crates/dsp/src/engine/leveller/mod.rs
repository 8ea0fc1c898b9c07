//! `leveller`: one gain for each note, which brings its lows to `reference`.

mod notes;
mod power;

use self::notes::{NoteLevel, Notes};
use self::power::Power;
use super::shelf::ShelfFilter;
use super::timing::{CHUNK_FRAMES, Timing};
use crate::glide::Glide;
use crate::lanes::Simd;
use crate::params::{Id, Mode, Settings};
use crate::resample;
use crate::units::{db_to_gain, gain_to_db, smooth_step};
use fundament_tracker::{Tick, Tracker};

/// The shelf lies this far above the top of the lows, so that the lows get the whole gain.
const SHELF_RATIO: f32 = 2.0;
/// The lift fades out between these pitches, against that top: such a note's lows are faint because it has none.
const HIGH_NOTE_RATIO: [f32; 2] = [1.1, 1.5];
/// And between these levels under `reference`, where a note is only hum or bleed.
const FAINT_DB: [f32; 2] = [24.0, 32.0];
/// The time constant of each pole of the gain. It has to arrive within a note's attack.
const POLE_TIME_S: f32 = 0.002;

pub(super) struct Leveller {
    tick_s: f32,
    lead_s: f32,
    /// Whether the settings that are on their way turn it on, for which the tracker has to be ready.
    is_expected: bool,
    /// These only steer the gain, so they cannot step the sound.
    max_db: f32,
    reference_db: f32,
    threshold_db: f32,
    top_hz: f32,
    power: Power,
    notes: Notes,
    aim_db: f32,
    gain_db: Glide,
    /// How many decibels the harmonics move for each that the note does.
    dynamics: Glide,
    shelf: ShelfFilter,
}

impl Leveller {
    pub fn new(sample_rate_hz: f32) -> Self {
        let longest_lead_s = Timing::new(Mode::Poly, sample_rate_hz).lead_s();
        Self {
            lead_s: 0.0,
            power: Power::new(longest_lead_s, resample::inner_rate_hz(sample_rate_hz)),
            tick_s: resample::tick_frames(sample_rate_hz) as f32 / sample_rate_hz,
            is_expected: false,
            max_db: 0.0,
            reference_db: 0.0,
            threshold_db: 0.0,
            top_hz: 1.0,
            notes: Notes::default(),
            aim_db: 0.0,
            gain_db: Glide::with_time(0.0, POLE_TIME_S, sample_rate_hz),
            dynamics: Glide::new(1.0, sample_rate_hz),
            shelf: ShelfFilter::new(sample_rate_hz),
        }
    }

    /// Takes settings that are on their way.
    pub fn prepare(&mut self, settings: &Settings) {
        self.wake_for(settings);
        self.is_expected = settings[Id::Leveller] > 0.0;
    }

    pub fn set(&mut self, settings: &Settings) {
        self.dynamics.aim(settings[Id::Dynamics]);
        self.shelf.set(SHELF_RATIO * settings.leveller_top_hz());
        self.wake_for(settings);
        (self.max_db, self.reference_db) = (settings[Id::Leveller], settings[Id::Reference]);
        self.top_hz = settings.leveller_top_hz();
        self.power.set_top(self.top_hz);
        self.threshold_db = gain_to_db(settings.threshold());
    }

    pub fn reset(&mut self, timing: Timing) {
        self.lead_s = timing.lead_s();
        self.restart();
    }

    fn restart(&mut self) {
        self.power.reset(self.lead_s);
        (self.notes, self.aim_db) = Default::default();
        self.gain_db.restart(0.0, 0.0);
        self.dynamics.settle();
        self.shelf.reset();
    }

    fn wake_for(&mut self, settings: &Settings) {
        if self.is_out() && settings[Id::Leveller] > 0.0 {
            self.restart();
        }
    }

    pub fn is_out(&self) -> bool {
        !self.is_expected && self.max_db == 0.0 && self.gain_db.rests_at(0.0)
    }

    /// The gain that the note is getting.
    pub fn gain(&self) -> f32 {
        db_to_gain(self.gain_db.value())
    }

    /// Levels the original's lows, and with them the harmonics and the sub, in the frames that the tracker has heard.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        tracker: &Tracker,
        original: &mut [&mut [f32]],
        [harmonics, sub]: [&mut [f32]; 2],
    ) {
        if !self.is_out() {
            let roots = &mut [0.0; CHUNK_FRAMES][..sub.len()];
            self.level_added(tracker, [harmonics, sub], roots);
            self.shelf.process(simd, original, roots, None);
        }
    }

    /// Also writes the shelf's root for each frame.
    fn level_added(&mut self, tracker: &Tracker, [harmonics, sub]: [&mut [f32]; 2], roots: &mut [f32]) {
        let [mut root, mut harmonics_gain] = self.gains();
        for piece in tracker.pieces() {
            for frame in piece.start..piece.start + piece.frames {
                if self.gain_db.is_moving() || self.dynamics.is_moving() {
                    self.gain_db.advance();
                    self.dynamics.advance();
                    [root, harmonics_gain] = self.gains();
                }
                roots[frame] = root;
                harmonics[frame] *= harmonics_gain;
                sub[frame] *= root.powi(4);
            }
            if let Some(tick) = piece.tick {
                self.hear(tick);
            }
        }
    }

    /// The shelf's root, and the gain of the harmonics.
    fn gains(&self) -> [f32; 2] {
        [0.25, self.dynamics.value()].map(|slope| db_to_gain(slope * self.gain_db.value()))
    }

    fn hear(&mut self, tick: &Tick) {
        let note = self.notes.next(&tick.note, self.power.next(tick), self.tick_s);
        let wanted_db = if tick.note.has_pitch { self.wanted_db(note, tick.note.hz) } else { 0.0 };
        self.aim_db = wanted_db.clamp(-self.max_db, self.max_db);
        self.gain_db.aim(self.aim_db);
    }

    fn wanted_db(&self, note: NoteLevel, hz: f32) -> f32 {
        let short_db = self.reference_db - note.level_db;
        let lift = note.standing
            * f32::from(note.level_db > self.threshold_db)
            * smooth_step(HIGH_NOTE_RATIO[1], HIGH_NOTE_RATIO[0], hz / self.top_hz)
            * smooth_step(FAINT_DB[1], FAINT_DB[0], short_db);
        let wanted_db = short_db.min(lift * short_db.clamp(0.0, self.max_db));
        if note.is_trusted { wanted_db } else { wanted_db.min(self.aim_db) }
    }
}
