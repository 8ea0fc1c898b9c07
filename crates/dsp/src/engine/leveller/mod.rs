//! `leveller`: one gain for each note, which brings its lows to `reference`.

mod notes;

use self::notes::{NoteLevel, Notes};
use super::shelf::ShelfFilter;
use super::timing::{CHUNK_FRAMES, Timing};
use crate::filter::Cascade;
use crate::glide::Glide;
use crate::lanes::{LANES, Simd};
use crate::listener::{Listener, Tick};
use crate::params::{Id, Mode, Settings};
use crate::resample;
use crate::response::sections::low_pass_4;
use crate::units::{db_to_gain, flushed, gain_to_db, smooth_step};

/// The shelf lies this far above the cutoff, so that the lows get the whole gain.
const SHELF_RATIO: f32 = 2.0;
/// The lift fades out between these pitches, against the cutoff: such a note's lows are faint because it has none.
const HIGH_NOTE_RATIO: [f32; 2] = [1.1, 1.5];
/// And between these levels under `reference`, where a note is only hum or bleed.
const FAINT_DB: [f32; 2] = [24.0, 32.0];

pub(super) struct Leveller {
    ratio: usize,
    inner_rate_hz: f32,
    lead_ticks: usize,
    /// Whether the settings that are on their way turn it on.
    is_expected: bool,
    max_db: f32,
    reference_db: f32,
    cutoff_hz: f32,
    low_pass: Cascade<2>,
    last_sample: f32,
    notes: Notes,
    aim_db: f32,
    gain_db: Glide,
    /// How many decibels the harmonics move for each that the note does.
    dynamics: Glide,
    shelf: ShelfFilter,
}

impl Leveller {
    pub fn new(sample_rate_hz: f32) -> Self {
        let (ratio, inner_rate_hz) = (resample::ratio(sample_rate_hz), resample::inner_rate_hz(sample_rate_hz));
        Self {
            ratio,
            inner_rate_hz,
            lead_ticks: 0,
            is_expected: false,
            max_db: 0.0,
            reference_db: 0.0,
            cutoff_hz: 1.0,
            low_pass: Cascade::default(),
            last_sample: 0.0,
            notes: Notes::new(lead_ticks(Timing::new(Mode::Poly, sample_rate_hz), ratio), inner_rate_hz / LANES as f32),
            aim_db: 0.0,
            gain_db: Glide::new(0.0, sample_rate_hz),
            dynamics: Glide::new(1.0, sample_rate_hz),
            shelf: ShelfFilter::new(sample_rate_hz),
        }
    }

    /// Starts to fill its look-ahead if these settings, which are on their way, will need it.
    pub fn prepare(&mut self, settings: &Settings) {
        self.wake_for(settings);
        self.is_expected = settings[Id::Leveller] > 0.0;
        // This only steers the gain, so it cannot step the sound.
        self.low_pass.tune(low_pass_4(settings[Id::Cutoff]), self.inner_rate_hz.into());
    }

    pub fn set(&mut self, settings: &Settings) {
        self.dynamics.aim(settings[Id::Dynamics]);
        self.shelf.set(SHELF_RATIO * settings[Id::Cutoff]);
        self.wake_for(settings);
        [self.max_db, self.reference_db, self.cutoff_hz] =
            [Id::Leveller, Id::Reference, Id::Cutoff].map(|id| settings[id]);
    }

    pub fn reset(&mut self, timing: Timing) {
        self.lead_ticks = lead_ticks(timing, self.ratio);
        self.restart();
    }

    fn wake_for(&mut self, settings: &Settings) {
        if self.is_out() && settings[Id::Leveller] > 0.0 {
            self.restart();
        }
    }

    fn restart(&mut self) {
        self.low_pass.reset();
        self.notes.reset(self.lead_ticks);
        (self.last_sample, self.aim_db) = (0.0, 0.0);
        self.gain_db.restart(0.0, 0.0);
        self.dynamics.settle();
        self.shelf.reset();
    }

    pub fn is_out(&self) -> bool {
        !self.is_expected && self.max_db == 0.0 && self.gain_db.rests_at(0.0)
    }

    /// The gain that the note is getting.
    pub fn gain(&self) -> f32 {
        db_to_gain(self.gain_db.value())
    }

    /// Levels the original's lows, and with them the harmonics and the sub, in the frames that the listener has heard.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        listener: &Listener,
        original: &mut [&mut [f32]],
        [harmonics, sub]: [&mut [f32]; 2],
    ) {
        if !self.is_out() {
            let roots = &mut [0.0; CHUNK_FRAMES][..sub.len()];
            self.level_added(listener, [harmonics, sub], roots);
            self.shelf.process(simd, original, roots, None);
        }
    }

    /// Also writes the shelf's root for each frame.
    fn level_added(&mut self, listener: &Listener, [harmonics, sub]: [&mut [f32]; 2], roots: &mut [f32]) {
        let [mut root, mut harmonics_gain] = self.gains();
        for piece in listener.pieces() {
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
        let lows = tick.source.map(|sample| self.low_pass.process(sample.into()) as f32);
        let slopes = tick.source.map(|sample| sample - std::mem::replace(&mut self.last_sample, sample));
        let power =
            |samples: [f32; LANES]| samples.iter().map(|sample| flushed(*sample).powi(2)).sum::<f32>() / LANES as f32;
        let note = self.notes.next([lows, slopes].map(power), tick);
        self.aim_db = note.map_or(0.0, |note| self.wanted_db(note)).clamp(-self.max_db, self.max_db);
        self.gain_db.aim(self.aim_db);
    }

    fn wanted_db(&self, note: NoteLevel) -> f32 {
        let short_db = self.reference_db - gain_to_db(note.amplitude);
        // Only what has a pitch is lifted, so noise is not.
        let lift = note.hz.map_or(0.0, |hz| smooth_step(HIGH_NOTE_RATIO[1], HIGH_NOTE_RATIO[0], hz / self.cutoff_hz));
        let wanted_db = short_db.min(self.max_db * lift * smooth_step(FAINT_DB[1], FAINT_DB[0], short_db));
        if note.is_trusted { wanted_db } else { wanted_db.min(self.aim_db) }
    }
}

/// How many ticks of the listener's source lie ahead of the frame that is played.
fn lead_ticks(timing: Timing, ratio: usize) -> usize {
    (timing.lead_frames / ratio).saturating_sub(resample::REACH) / LANES
}
