//! How wrong a head's scores are, and which way each should move.

use fearless_simd::{Level, dispatch};
use fundament_tracker::network::{Horizon, Scores};
use fundament_tracker::pitches::Row;
use fundament_tracker::reading::{attack_chance, chances, shares};

use crate::scene::{Pitch, Truth};

/// What an error of one place, 75 cents, costs against the surprise at the note. Under the second, it is squared.
const OFFSET_COST: f32 = 2.5;
const FINE_PLACES: f32 = 0.03;
/// The same for an error in the square root of the note's level against the reference.
const LEVEL_COST: f32 = 3.0;
const FINE_ROOT: f32 = 0.02;
const SHARES_COST: f32 = 1.0;
const ATTACK_COST: f32 = 0.7;
/// A drum's pitch sweeps fast, and is only wanted for the sub.
const DRUM_OFFSET_FRACTION: f32 = 0.4;
/// Lows that lie further under the reference than this fraction of its power hardly have shares.
const FAINT_POWER: f32 = 1e-3;

/// The loss, and its slope along each score.
pub(super) fn judge(simd: Level, horizon: Horizon, scores: &Scores, reference: f32, truth: &Truth) -> (f32, Scores) {
    let ([notes, drums], none) = dispatch!(simd, simd => chances(simd, scores));
    let mut slopes = Scores { rows: [notes, drums, Row::ZERO, Row::ZERO], whole: [none, 0.0, 0.0, 0.0, 0.0] };
    let mut loss = 0.0;
    let (row, place, offset_cost, root) = match truth.pitch {
        Pitch::Note { place, level } => (0, Some(place), OFFSET_COST, Some((level / reference).sqrt().min(2.0))),
        Pitch::Drum { place } => (1, Some(place), DRUM_OFFSET_FRACTION * OFFSET_COST, None),
        Pitch::None => (0, None, 0.0, None),
    };
    if let Some(place) = place {
        // The two nearest candidates share the pitch.
        for (candidate, share) in [(place as usize, 1.0 - place.fract()), (place as usize + 1, place.fract())] {
            loss += surprise(share, slopes.rows[row].0[candidate]);
            slopes.rows[row].0[candidate] -= share;
            let wanted =
                [(2, Some(place - candidate as f32), offset_cost, FINE_PLACES), (3, root, LEVEL_COST, FINE_ROOT)];
            for (row, wanted, cost, fine) in wanted {
                let Some(wanted) = wanted else { continue };
                let (size, slope) = distance(scores.rows[row].0[candidate] - wanted, fine);
                (loss, slopes.rows[row].0[candidate]) = (loss + share * cost * size, share * cost * slope);
            }
        }
    } else {
        loss += surprise(1.0, none);
        slopes.whole[0] -= 1.0;
    }

    if root.is_some() {
        let (wanted, chance) = (f32::from(truth.note_age < horizon.attack()), attack_chance(scores));
        loss += ATTACK_COST * (surprise(wanted, chance) + surprise(1.0 - wanted, (1.0 - chance).max(1e-7)));
        slopes.whole[4] = ATTACK_COST * (chance - wanted);
    }

    let power = truth.powers.iter().sum::<f32>() + 1e-30;
    let cost = SHARES_COST * power / (power + FAINT_POWER * reference * reference);
    for ((slope, share), wanted) in slopes.whole[1..].iter_mut().zip(shares(scores)).zip(truth.powers) {
        loss += cost * surprise(wanted / power, share);
        *slope = cost * (share - wanted / power);
    }
    (loss, slopes)
}

/// One term of the Kullback-Leibler divergence.
fn surprise(wanted: f32, chance: f32) -> f32 {
    wanted * ((wanted + 1e-20) / chance).ln()
}

/// The size of an error with its corner rounded, and the slope of that. Large errors count less and less: they are
/// moments at which the note cannot yet be known.
fn distance(error: f32, fine: f32) -> (f32, f32) {
    const LARGE: f32 = 0.5;
    let size = error.hypot(fine);
    (LARGE * ((size - fine) / LARGE).ln_1p(), error / size / (1.0 + (size - fine) / LARGE))
}
