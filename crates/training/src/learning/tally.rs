//! How often the network is right, for each cast and each horizon.

use std::fmt::{self, Display, Formatter};
use std::ops::Add;

use fearless_simd::{Level, dispatch};
use fundament_tracker::network::{Horizon, Scores};
use fundament_tracker::pitches::{PER_OCTAVE, place_of};
use fundament_tracker::reading::Reading;

use crate::scene::{Cast, Pitch, Truth};

/// A note is named within the first of these, and in tune within the second.
const CENTS: [f32; 2] = [50.0, 10.0];

#[derive(Clone, Copy, Default)]
struct Counts {
    hops: f64,
    loss: f64,
    notes: f64,
    named: f64,
    in_tune: f64,
    /// Hops without a note in which one was heard.
    invented: f64,
}

impl Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            hops: self.hops + other.hops,
            loss: self.loss + other.loss,
            notes: self.notes + other.notes,
            named: self.named + other.named,
            in_tune: self.in_tune + other.in_tune,
            invented: self.invented + other.invented,
        }
    }
}

impl Display for Counts {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let [named, in_tune] = [self.named, self.in_tune].map(|count| 100.0 * count / self.notes.max(1.0));
        let invented = 100.0 * self.invented / (self.hops - self.notes);
        write!(formatter, "{:.3} / {named:.1} / {in_tune:.1} / {invented:.1}", self.loss / self.hops)
    }
}

#[derive(Clone, Default)]
pub struct Tally([[Counts; Horizon::ALL.len()]; Cast::WEIGHTED.len()]);

impl Tally {
    pub(super) fn count(
        &mut self,
        simd: Level,
        (cast, horizon): (Cast, Horizon),
        loss: f32,
        scores: &Scores,
        reference: f32,
        truth: &Truth,
    ) {
        let (counts, reading) = (
            &mut self.0[cast as usize][horizon as usize],
            dispatch!(simd, simd => Reading::of(simd, scores, reference, None)),
        );
        let is_heard = reading.note_chance > 0.5;
        (counts.hops, counts.loss) = (counts.hops + 1.0, counts.loss + f64::from(loss));
        if let Pitch::Note { place, .. } = truth.pitch {
            let cents = (place_of(reading.hz) - place).abs() * 1200.0 / PER_OCTAVE as f32;
            counts.notes += 1.0;
            counts.named += f64::from(is_heard && cents < CENTS[0]);
            counts.in_tune += f64::from(is_heard && cents < CENTS[1]);
        } else {
            counts.invented += f64::from(is_heard);
        }
    }

    /// All casts together, in one line.
    pub fn brief(&self) -> String {
        let of_all = |horizon: Horizon| self.0.iter().fold(Counts::default(), |sum, cast| sum + cast[horizon as usize]);
        Horizon::ALL.map(|horizon| of_all(horizon).to_string()).join(" | ")
    }
}

impl Add for Tally {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.0
            .as_flattened_mut()
            .iter_mut()
            .zip(other.0.as_flattened())
            .for_each(|(sum, counts)| *sum = *sum + *counts);
        self
    }
}

impl Display for Tally {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            formatter,
            "| Loss / named % / in tune % / invented % | `live` | `studio` | `poly` |\n|---|---|---|---|"
        )?;
        for ((_, cast), [live, studio, poly]) in Cast::WEIGHTED.iter().zip(&self.0) {
            writeln!(formatter, "| {cast:?} | {live} | {studio} | {poly} |")?;
        }
        write!(formatter, "| All | {} |", self.brief())
    }
}
