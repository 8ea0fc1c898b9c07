//! Gives each note one level, and says how far it is a real note that may be lifted.

use fundament_tracker::Heard;

use crate::units::{gain_to_db, smooth_step};

/// A note is plucked where the power rises by this ratio, 2 dB, over its recent low. That low climbs by this much a second,
/// so a slow swell is none.
const PLUCK_RATIO: f32 = 1.6;
const CLIMB_PER_S: f32 = 5.0;
/// A slur starts a note where the pitch leaves its mean over this time by this fraction, which a vibrato does not.
const NEW_PITCH_FRACTION: f32 = 0.042;
const MEAN_PITCH_TIME_S: f32 = 0.3;
/// It keeps this fraction of the last note's power, −6 dB. What keeps less may be that note, let go.
const SLURRED_FRACTION: f32 = 0.25;
/// A note's level is its mean between these ages, counted from when it is first heard. No other starts before the second.
const MEASURED_S: [f32; 2] = [0.025, 0.1];
/// A note that later grows by more than this ratio of power, 1.5 dB, takes its level along.
const SWELL_RATIO: f32 = 1.4;
/// A soft note can follow a loud one with no attack to be heard. The power then drops under the first fraction of its
/// mean over this time, and lands over the second.
const DROP_FRACTION: [f32; 2] = [0.5, 0.85];
const RECENT_TIME_S: f32 = 0.03;
/// So does a note that is damped, so what was neither plucked nor slurred has to last between these times before it is lifted.
const LASTING_S: [f32; 2] = [0.15, 0.22];
/// So has a note between these levels under the usual one, which may be a dead note.
const SOFT_DB: [f32; 2] = [7.5, 9.5];
/// Between these levels under the usual note, a sound becomes a ghost note or hum.
const GHOST_DB: [f32; 2] = [11.0, 15.0];
/// Between these levels under its own start, a note becomes a tail.
const TAIL_DB: [f32; 2] = [7.0, 12.0];
/// The usual level follows louder notes with the first of these time constants, and quieter ones with the second.
const USUAL_TIME_S: [f32; 2] = [1.0, 4.0];
/// Under a sound that is no real note it only sinks this fast, so that a quiet verse is levelled after all.
const USUAL_FALL_DB_PER_S: f32 = 0.5;

/// The note that is being played.
#[derive(Clone, Copy, Debug)]
pub(super) struct NoteLevel {
    /// The level of a sine with the power of its lows.
    pub level_db: f32,
    /// From 1 for the body of a real note to 0 for a dead note, a ghost note, a tail or hum.
    pub standing: f32,
    /// Whether enough of it has been heard for its level to be no underestimate.
    pub is_trusted: bool,
}

#[derive(Default)]
pub(super) struct Notes {
    age_s: f32,
    is_plucked: bool,
    /// The power of the note that it was slurred from.
    slurred_from: Option<f32>,
    mean_hz: f32,
    power: f32,
    usual_db: Option<f32>,
    low_power: f32,
    recent_power: f32,
    has_dropped: bool,
}

impl Notes {
    /// Starts a note if it is time for one.
    fn find_start(&mut self, heard: &Heard, power: f32, tick_s: f32) {
        let is_young = self.age_s <= MEASURED_S[1];
        // What was taken for a note can turn out to be only the noise of a finger ahead of one.
        let low_power = if is_young && self.is_plucked { self.power * PLUCK_RATIO } else { self.low_power };
        let is_plucked = power > PLUCK_RATIO * low_power && (self.age_s > MEASURED_S[0] || !self.is_plucked);
        self.low_power =
            if is_young && self.is_plucked { power } else { power.min(self.low_power * (1.0 + CLIMB_PER_S * tick_s)) };

        self.recent_power += tick_s / RECENT_TIME_S * (power - self.recent_power);
        let is_dropping = power < DROP_FRACTION[usize::from(self.has_dropped)] * self.recent_power;
        let has_landed = std::mem::replace(&mut self.has_dropped, is_dropping && !is_young) && !is_dropping;
        let is_slurred = !is_young && heard.is_note() && (heard.hz / self.mean_hz - 1.0).abs() > NEW_PITCH_FRACTION;
        if is_plucked || has_landed || is_slurred {
            (self.age_s, self.is_plucked) = (0.0, is_plucked);
            self.slurred_from = (is_slurred && !is_plucked).then_some(self.power);
        }
        self.slurred_from =
            self.slurred_from.filter(|from| self.age_s > MEASURED_S[1] || power > SLURRED_FRACTION * from);
        self.age_s += tick_s;
        let settling = if self.age_s <= MEASURED_S[1] { 1.0 } else { tick_s / self.age_s.min(MEAN_PITCH_TIME_S) };
        self.mean_hz += settling * (heard.hz - self.mean_hz);
    }

    /// Takes a tick of this length, and the power of the lows that are about to be played.
    pub fn next(&mut self, heard: &Heard, power: f32, tick_s: f32) -> NoteLevel {
        self.find_start(heard, power, tick_s);
        self.power = if self.age_s <= MEASURED_S[1] {
            self.power + tick_s / (self.age_s - MEASURED_S[0]).max(tick_s) * (power - self.power)
        } else {
            self.power.max(power / SWELL_RATIO)
        };

        let [level_db, now_db] = [self.power, power].map(|power| gain_to_db(power + 1e-20) / 2.0);
        let usual_db = self.usual_db.unwrap_or(level_db);
        let sureness = f32::from(self.is_plucked || self.slurred_from.is_some())
            * smooth_step(SOFT_DB[1], SOFT_DB[0], usual_db - level_db);
        let lasting = smooth_step(LASTING_S[0], LASTING_S[1], self.age_s).max(sureness);
        let standing = smooth_step(GHOST_DB[1], GHOST_DB[0], usual_db - level_db)
            * smooth_step(TAIL_DB[1], TAIL_DB[0], level_db - now_db)
            * lasting
            * heard.presence;
        if heard.is_note() && self.age_s > MEASURED_S[1] {
            let time_s = USUAL_TIME_S[usize::from(level_db < usual_db)];
            // A note far over the usual one shows that what came before was only hum.
            let followed_db =
                (usual_db + standing * tick_s / time_s * (level_db - usual_db)).max(level_db - GHOST_DB[0]);
            self.usual_db = Some(followed_db - (1.0 - standing) * USUAL_FALL_DB_PER_S * tick_s);
        }
        NoteLevel { level_db, standing, is_trusted: self.age_s > MEASURED_S[0] }
    }
}
