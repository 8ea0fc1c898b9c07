//! Which readings belong to one note.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::partials::Partials;
use crate::units::smooth_step;

/// From reading to reading a note's pitch moves by less than this: with overtones, and as a lone partial such as a
/// kick.
const MAX_STEP: [f32; 2] = [0.04, 0.25];
/// A note is remembered for this many readings after it was last found.
const MEMORY_READINGS: f32 = 16.0;
/// A reading in which its overtones are still present is missed only this much.
const PRESENT_MISS: f32 = 0.4;
/// How fast a note earns and loses trust, for each reading, and how much it needs to outlast a hit.
const TRUST_STEP: f32 = 0.12;
const ESTABLISHED_TRUST: f32 = 0.12;
/// Partials are remembered from readings that have at least this fraction of the note's trust.
const REFERENCE_QUALITY: f32 = 0.9;
/// After a gap this long, a note of the same pitch is a new one, unless its overtones are this well in step.
const MIN_GAP_S: f32 = 0.022;
const MIN_IN_STEP: f32 = 0.3;
/// Overtones count as present between these fractions of the level that they had.
const PRESENT_LEVEL: [f32; 2] = [0.48, 0.6];
/// Partials from here up are clear of a kick, once its attack is over.
const ABOVE_KICKS_HZ: f32 = 250.0;

/// Numbers start again here, so that an `f32` holds each exactly.
const MAX_ID: TrackId = 1 << 24;

/// Readings of one note share a number; 0 is no note.
pub(super) type TrackId = u32;

/// A note, as one reading finds it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sighting {
    pub hz: f32,
    /// How far it can be trusted, from 0 to 1.
    pub quality: f32,
    pub has_overtones: bool,
    pub partials: Partials,
    /// The time of the partials' centre.
    pub time_s: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Track {
    pub id: TrackId,
    pub hz: f32,
    /// The recent quality of its readings.
    pub trust: f32,
    missed_readings: f32,
    /// Its last good reading.
    reference: Sighting,
}

impl Track {
    pub fn is_alive(&self) -> bool {
        self.id != 0 && self.missed_readings < MEMORY_READINGS
    }

    /// Only a note with overtones can be told from a hit, and outlast it.
    pub fn is_established(&self) -> bool {
        self.is_alive() && self.reference.has_overtones && self.trust > ESTABLISHED_TRUST
    }

    /// How much of its overtones is in these partials, and in step. The first figure is near 1 if they go on, whatever
    /// else has come in. The second is so only if nothing has.
    fn continuity(&self, partials: &Partials, time_s: f64, hz: f32) -> [f32; 2] {
        let step = Complex32::cis(TAU * hz * (time_s - self.reference.time_s) as f32);
        let (mut rotation, [mut product, mut earlier_power, mut power]) = (Complex32::ONE, [0.0, 1e-24, 1e-24]);
        for (order, (now, earlier)) in (1u8..).zip(partials.phasors.iter().zip(self.reference.partials.phasors)) {
            rotation *= step;
            let weight = (f32::from(order) * hz / ABOVE_KICKS_HZ).min(1.0).powi(6);
            product += weight * (now * (earlier * rotation).conj()).re;
            (earlier_power, power) = (earlier_power + weight * earlier.norm_sqr(), power + weight * now.norm_sqr());
        }
        [product / earlier_power, product / earlier_power.max(power)]
    }

    /// How surely its overtones go on in these partials, from 0 to 1.
    pub fn presence(&self, partials: &Partials, time_s: f64) -> f32 {
        let [level, _] = self.continuity(partials, time_s, self.hz);
        f32::from(self.is_established())
            * smooth_step(PRESENT_LEVEL[0], PRESENT_LEVEL[1], level.min(level.abs().recip()))
    }

    fn goes_on_in(&self, sighting: &Sighting) -> bool {
        let is_lone = !sighting.has_overtones && !self.reference.has_overtones;
        let max_step = MAX_STEP[usize::from(is_lone)] * self.missed_readings.clamp(1.0, 2.0).sqrt();
        let has_gap = self.reference.has_overtones && (sighting.time_s - self.reference.time_s) as f32 > MIN_GAP_S;
        let in_step = || self.continuity(&sighting.partials, sighting.time_s, (self.hz + sighting.hz) / 2.0)[1];
        self.is_alive() && (sighting.hz / self.hz).ln().abs() < max_step && (!has_gap || in_step() > MIN_IN_STEP)
    }
}

/// The note that is most trusted, and one that may replace it.
#[derive(Clone, Debug, Default)]
pub(super) struct Tracks {
    tracks: [Track; 2],
    last_id: TrackId,
}

impl Tracks {
    /// Starts a reading, which may be the first after a hit.
    pub fn advance(&mut self, follows_hit: bool) {
        for track in &mut self.tracks {
            if !track.is_alive() || (follows_hit && !track.is_established()) {
                *track = Track::default();
            }
        }
        if self.tracks[1].trust > self.tracks[0].trust {
            self.tracks.swap(0, 1);
        }
        for track in &mut self.tracks {
            (track.missed_readings, track.trust) = (track.missed_readings + 1.0, track.trust * (1.0 - TRUST_STEP));
        }
    }

    pub fn leader(&self) -> Track {
        self.tracks[0]
    }

    pub fn is_leader(&self, sighting: &Sighting) -> bool {
        self.tracks[0].goes_on_in(sighting)
    }

    /// Credits the leader with a reading that did not find it, but in which it has this presence and quality.
    pub fn sustain(&mut self, presence: f32, quality: f32) {
        self.tracks[0].missed_readings -= presence * (1.0 - PRESENT_MISS);
        self.tracks[0].trust += TRUST_STEP * quality;
    }

    /// Adds a sighting to its note, or starts a new one.
    pub fn add(&mut self, sighting: &Sighting) -> Track {
        let place = self.tracks.iter().position(|track| track.goes_on_in(sighting)).unwrap_or_else(|| {
            self.last_id = self.last_id % MAX_ID + 1;
            self.tracks[1] = Track { id: self.last_id, ..Track::default() };
            1
        });
        let track = &mut self.tracks[place];
        if sighting.quality >= REFERENCE_QUALITY * track.trust {
            track.reference = *sighting;
        }
        (track.hz, track.missed_readings) = (sighting.hz, 0.0);
        track.trust += TRUST_STEP * (sighting.quality + 0.01);
        *track
    }
}
