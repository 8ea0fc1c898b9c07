//! Gives each of the tracker's notes one level, and says how far it is a real note that may be lifted.

use fundament_tracker::Heard;

use crate::units::{gain_to_db, smooth_step};

/// A slur starts a note where the pitch leaves its mean over this time by this fraction, which a vibrato does not.
const NEW_PITCH_FRACTION: f32 = 0.042;
const MEAN_PITCH_TIME_S: f32 = 0.3;
/// A note's level is its mean between these ages. Any sooner, and it would be the swell of an upright.
const MEASURED_S: [f32; 2] = [0.015, 0.065];
/// A note that later grows by more than this ratio, 2.5 dB, takes its level along.
const SWELL_RATIO: f32 = 1.33;
/// A soft note can follow a loud one with no attack to be heard. The power then drops under the first fraction of its
/// mean over this time, and lands over the second.
const DROP_FRACTION: [f32; 2] = [0.4, 0.85];
const RECENT_TIME_S: f32 = 0.03;
/// Between these levels under the usual note, a sound becomes a ghost note or hum. Between the same levels under its
/// own start, it becomes a tail.
const FAR_UNDER_DB: [f32; 2] = [11.0, 16.0];
/// The usual level follows louder notes with the first of these time constants, and quieter ones with the second.
const USUAL_TIME_S: [f32; 2] = [0.5, 4.0];
/// Under a sound that is no real note it only sinks this fast, so that a quiet verse is levelled after all.
const USUAL_FALL_DB_PER_S: f32 = 0.5;

/// The note that is being played.
#[derive(Clone, Copy, Debug)]
pub(super) struct NoteLevel {
    /// The level of a sine with the power of its lows.
    pub level_db: f32,
    /// From 1 for the body of a real note to 0 for a ghost note, a tail or hum.
    pub standing: f32,
    /// Whether enough of it has been heard for its level to be no underestimate.
    pub is_trusted: bool,
}

#[derive(Default)]
pub(super) struct Notes {
    age_s: f32,
    mean_hz: f32,
    power: f32,
    usual_db: Option<f32>,
    recent_power: f32,
    has_dropped: bool,
}

impl Notes {
    /// Whether the power has just come to rest after a sudden drop.
    fn has_landed(&mut self, power: f32, tick_s: f32) -> bool {
        self.recent_power += tick_s / RECENT_TIME_S * (power + 1e-20 - self.recent_power);
        let is_dropping = power < DROP_FRACTION[usize::from(self.has_dropped)] * self.recent_power;
        std::mem::replace(&mut self.has_dropped, is_dropping && self.age_s > MEASURED_S[1]) && !is_dropping
    }

    /// Takes a tick of this length, and the power of the note's lows in it.
    pub fn next(&mut self, heard: &Heard, power: f32, tick_s: f32) -> Option<NoteLevel> {
        if !heard.has_pitch {
            return None;
        }
        let is_slurred =
            self.age_s > MEASURED_S[1] && heard.is_note() && (heard.hz / self.mean_hz - 1.0).abs() > NEW_PITCH_FRACTION;
        self.age_s =
            if self.has_landed(power, tick_s) || heard.starts || is_slurred { tick_s } else { self.age_s + tick_s };
        let settling = if self.age_s <= MEASURED_S[1] { 1.0 } else { tick_s / self.age_s.min(MEAN_PITCH_TIME_S) };
        self.mean_hz += settling * (heard.hz - self.mean_hz);
        self.power = if self.age_s <= MEASURED_S[1] {
            self.power + tick_s / (self.age_s - MEASURED_S[0]).max(tick_s) * (power - self.power)
        } else {
            self.power.max(power / SWELL_RATIO.powi(2))
        };

        let [level_db, now_db] = [self.power, power].map(|power| gain_to_db(power + 1e-20) / 2.0);
        let is_near = |under_db: f32| smooth_step(FAR_UNDER_DB[1], FAR_UNDER_DB[0], under_db);
        let usual_db = self.usual_db.unwrap_or(level_db);
        let standing = is_near(usual_db - level_db) * is_near(level_db - now_db);
        if heard.is_note() && self.age_s > MEASURED_S[1] {
            let time_s = USUAL_TIME_S[usize::from(level_db < usual_db)];
            // A note far over the usual one shows that what came before was only hum.
            let followed_db =
                (usual_db + standing * tick_s / time_s * (level_db - usual_db)).max(level_db - FAR_UNDER_DB[0]);
            self.usual_db = Some(followed_db - (1.0 - standing) * USUAL_FALL_DB_PER_S * tick_s);
        }
        Some(NoteLevel { level_db, standing, is_trusted: self.age_s > MEASURED_S[0] })
    }
}
