//! The shape of a duck, and the shelves that it acts through.

use std::f32::consts::LN_10;
use std::f64::consts::SQRT_2;

use super::sections::bass_shelf;
use crate::filter::{BUTTERWORTH_Q, Section, cascade_response};
use crate::params::{DuckRate, DuckShape, DuckTarget, Id, Settings};
use crate::units::db_to_gain;

/// The attack has three poles, and lasts this many of their time constants.
const ATTACK_TIME_CONSTANTS: f32 = 8.0;
/// Every hit stays fully down for this long, unless `duck_sync` leaves less.
pub(crate) const MIN_HOLD_S: f32 = 0.02;
/// The orders of the recovery at either end of `duck_curve`.
const ORDERS: [f32; 2] = [0.4, 4.0];
/// The shelf lies this far above the top of the lows, so that they are ducked by the whole amount.
const SHELF_RATIO: f32 = 1.5;
/// `duck_carve` works in this many bands, which lie this many octaves apart from the first up.
pub const CARVE_BANDS: usize = 12;
const BAND_OCTAVES: f32 = 0.7;
const FIRST_BAND_HZ: f32 = 30.0;

/// The course of a duck with the shape `hit`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DuckCourse {
    /// How long after the hit it is fully down, and how long before that it starts to fall.
    pub offset_s: f32,
    /// See [`Self::offset_s`].
    pub attack_s: f32,
    /// How long it then stays down.
    pub hold_s: f32,
    /// How long it then takes to let go of nine tenths of its decibels.
    pub release_s: f32,
    /// What is left after `t` of those times is `0.1 ^ (t ^ order)`.
    pub order: f32,
}

impl DuckCourse {
    /// The course that these settings give at a tempo.
    pub fn of(settings: &Settings, tempo_bpm: f64) -> Self {
        let [offset_s, attack_s, hold_s, release_s] =
            [Id::DuckOffset, Id::DuckAttack, Id::DuckHold, Id::DuckRelease].map(|id| settings[id] / 1e3);
        let is_fixed = settings.duck_shape() == DuckShape::Hit;
        let (hold_s, curve) =
            if is_fixed { (hold_s.max(MIN_HOLD_S), settings[Id::DuckCurve] / 100.0) } else { (0.0, 0.0) };
        let synced_s = settings[Id::DuckSync] / 100.0 * Self::step_s(settings, tempo_bpm);
        let scale = if is_fixed && settings.is_on(Id::DuckSync) { synced_s / (hold_s + release_s) } else { 1.0 };
        let order = ORDERS[usize::from(curve > 0.0)].powf(curve.abs());
        Self { offset_s, attack_s, hold_s: scale * hold_s, release_s: scale * release_s, order }
    }

    /// The length of `duck_rate` at a tempo.
    pub fn step_s(settings: &Settings, tempo_bpm: f64) -> f32 {
        (settings.choice::<DuckRate>(Id::DuckRate).beats() * 60.0 / tempo_bpm) as f32
    }

    /// The `duck_curve` that leaves this fraction of the duck at this fraction of the release.
    pub fn curve_through(time_fraction: f32, fraction: f32) -> f32 {
        let order = (-fraction.clamp(0.11, 0.99).log10()).ln() / time_fraction.ln();
        100.0 * if order > 1.0 { order.log(ORDERS[1]) } else { -order.log(ORDERS[0]) }
    }

    /// The time constant of each of the attack's poles.
    pub(crate) fn pole_time_s(&self) -> f32 {
        self.attack_s / ATTACK_TIME_CONSTANTS
    }

    /// The time constant of the release, before it is bent.
    pub(crate) fn release_time_s(&self) -> f32 {
        self.release_s / LN_10
    }

    /// The fraction of the duck that is in force this long after a hit.
    pub fn share(&self, time_s: f32) -> f32 {
        let poles = (time_s - self.offset_s + self.attack_s).max(0.0) / self.pole_time_s();
        let attack = 1.0 - (-poles).exp() * (1.0 + poles + poles * poles / 2.0);
        // The release passes the attack's poles too.
        let released_s = (time_s - self.offset_s - self.hold_s - 3.0 * self.pole_time_s()).max(0.0);
        attack * self.left(released_s / self.release_s)
    }

    /// The fraction of the duck that is left after this fraction of the release.
    pub fn left(&self, time_fraction: f32) -> f32 {
        bent((-LN_10 * time_fraction).exp(), self.order)
    }
}

/// What a recovery of this order leaves where a plain one leaves this fraction.
#[inline]
pub(crate) fn bent(fraction: f32, order: f32) -> f32 {
    if order == 1.0 || fraction == 0.0 {
        fraction
    } else {
        (-LN_10 * fraction.log10().abs().powf(order)).max(-60.0).exp()
    }
}

pub(crate) fn shelf_hz(settings: &Settings) -> f32 {
    SHELF_RATIO * settings.duck_top_hz()
}

/// The centre of a band of `duck_carve`. The edges lie at the halves.
pub(crate) fn band_hz(band: f32) -> f32 {
    FIRST_BAND_HZ * (BAND_OCTAVES * band).exp2()
}

/// How far each band belongs to the lows that are ducked.
pub(crate) fn lowness(settings: &Settings) -> [f32; CARVE_BANDS] {
    std::array::from_fn(|band| (1.0 + (band_hz(band as f32) / shelf_hz(settings)).powi(4)).recip())
}

/// The shelf at the upper edge of a band, which gives all below it a gain of `root²`.
#[inline(always)]
pub(crate) fn carving_shelf(edge_hz: f32, root: f64) -> Section {
    Section { corner_hz: edge_hz.into(), q: BUTTERWORTH_Q, high: 1.0, band: SQRT_2 * root, low: root * root }
}

/// The gain of the original under this fraction of the duck, while the side-chain is this loud in each band.
pub fn duck_gain(
    settings: &Settings,
    fraction: f32,
    loudness: &[f32; CARVE_BANDS],
    hz: f64,
    sample_rate_hz: f64,
) -> f64 {
    let [lows_db, upper_db] = match settings.choice(Id::DuckTarget) {
        DuckTarget::Lows => [settings[Id::Duck], settings[Id::DuckUpper]],
        DuckTarget::Added => [0.0; 2],
        DuckTarget::All => [settings[Id::Duck]; 2],
    }
    .map(|depth_db| -fraction * depth_db);
    let (carve, lowness) = (settings[Id::DuckCarve] / 100.0, lowness(settings));
    let band_db = |band: usize| carve * loudness[band] * (upper_db + (lows_db - upper_db) * lowness[band]);
    let carving = |band: usize| {
        carving_shelf(band_hz(band as f32 + 0.5), db_to_gain((band_db(band) - band_db(band + 1)) / 2.0).into())
    };
    let plain = bass_shelf(shelf_hz(settings), db_to_gain((1.0 - carve) * (lows_db - upper_db) / 4.0));
    let sections: Vec<Section> = (0..CARVE_BANDS - 1).map(carving).chain(plain).collect();
    let top_gain = db_to_gain((1.0 - carve) * upper_db + band_db(CARVE_BANDS - 1));
    f64::from(top_gain) * cascade_response(&sections, hz, sample_rate_hz).norm()
}
