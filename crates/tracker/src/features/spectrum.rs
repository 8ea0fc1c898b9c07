//! One window of the newest samples, as a level and a detuning in cells that lie as the candidate pitches do.
//!
//! A candidate's multiples are then just a row of cells that starts further up.

use std::f32::consts::LN_2;

use fundament_signal::lanes::*;

use super::transform::Transform;
use super::{RATE_HZ, SILENT_LEVEL, compressed};
use crate::pitches::{PER_OCTAVE, PITCHES, Row, VECTORS, hz_at};

/// Seven octaves, from one under the lowest candidate to 1.3 kHz.
pub(super) const CELLS: usize = 7 * PER_OCTAVE;
/// The highest candidate's eighth multiple lies beyond the cells, in silence.
const PADDED_CELLS: usize = 4 * PER_OCTAVE + PITCHES;
/// A twelfth is 25.36 places, so the multiples of three have cells of their own, this far above the others.
const TWELFTH_PLACES: f32 = 0.36;
/// A cell weighs the bins within this many places of its centre, or else the nearest two.
const REACH_PLACES: f32 = 0.75;
/// A partial that is further from a cell than this many places only says which side it is on.
const MAX_DETUNING_PLACES: f32 = 1.5;

pub(super) type Cells = [f32; CELLS];

/// Eight cells.
#[derive(Clone, Copy)]
struct Gathering {
    first_bins: [usize; LANES],
    /// Whether all eight start at one bin. The weights are then sorted by the bin, and otherwise by the cell.
    is_narrow: bool,
    weights: [[f32; LANES]; LANES],
    centre_bins: [f32; LANES],
}

#[derive(Clone)]
pub(super) struct Spectrum {
    pub transform: Transform,
    has_detunings: bool,
    gatherings: Box<[Gathering]>,
    /// The transform's two sums in the plain cells, and in those for multiples of three.
    sums: [[Cells; 2]; 2],
    levels: [[f32; PADDED_CELLS]; 2],
    detunings: [[f32; PADDED_CELLS]; 2],
}

impl Spectrum {
    pub fn new([length, size]: [usize; 2], has_detunings: bool) -> Self {
        let gathering = |first: usize| {
            let place =
                |cell: usize| (cell % CELLS) as f32 - PER_OCTAVE as f32 + TWELFTH_PLACES * (cell / CELLS) as f32;
            let centre_bins: [f32; LANES] =
                std::array::from_fn(|lane| hz_at(place(first + lane)) * size as f32 / RATE_HZ);
            let lowest_bin = centre_bins[0] as usize;
            let is_narrow = centre_bins[LANES - 1] as usize + 1 < lowest_bin + LANES;
            let first_bin = |centre: f32| (centre as usize + 1).saturating_sub(LANES / 2);
            let first_bins = if is_narrow { [lowest_bin; LANES] } else { centre_bins.map(first_bin) };
            let weight = |lane: usize, bin: usize| {
                let reach = (centre_bins[lane] * REACH_PLACES * LN_2 / PER_OCTAVE as f32).max(1.0);
                (1.0 - ((first_bins[lane] + bin) as f32 - centre_bins[lane]).abs() / reach).max(0.0)
            };
            let weights = std::array::from_fn(|row| {
                std::array::from_fn(|column| if is_narrow { weight(column, row) } else { weight(row, column) })
            });
            Gathering { first_bins, is_narrow, weights, centre_bins }
        };
        Self {
            transform: Transform::new([length, size], has_detunings),
            has_detunings,
            gatherings: (0..2 * CELLS).step_by(LANES).map(gathering).collect(),
            sums: [[[0.0; _]; _]; _],
            levels: [[SILENT_LEVEL; _]; _],
            detunings: [[0.0; _]; _],
        }
    }

    /// Sums the bins into the cells.
    #[inline(always)]
    pub fn gather<S: Simd>(&mut self, simd: S) {
        self.transform.measure(simd);
        for (bins, cells) in self.transform.bins.iter().zip(&mut self.sums).take(1 + usize::from(self.has_detunings)) {
            for (gathering, cells) in self.gatherings.iter().zip(cells.as_flattened_mut().as_chunks_mut().0) {
                let mut products = [splat(simd, 0.0); LANES];
                if gathering.is_narrow {
                    for (weights, &bin) in gathering.weights.iter().zip(&bins[gathering.first_bins[0]..][..LANES]) {
                        products[0] = load(simd, weights).mul_add(bin, products[0]);
                    }
                    *cells = products[0].to_array();
                    continue;
                }
                for (lane, product) in products.iter_mut().enumerate() {
                    *product = load(simd, &gathering.weights[lane]) * load(simd, &bins[gathering.first_bins[lane]..]);
                }
                *cells = sums(products).to_array();
            }
        }
    }

    /// Works out the levels and detunings, with powers scaled by this.
    #[inline(always)]
    pub fn scale<S: Simd>(&mut self, simd: S, scale: f32) {
        for (index, gathering) in self.gatherings.iter().enumerate() {
            let (family, first) = (index * LANES / CELLS, index * LANES % CELLS);
            let powers = load(simd, &self.sums[0][family][first..]);
            let levels = compressed(powers * scale);
            levels.store_slice(&mut self.levels[family][first..][..LANES]);
            if self.has_detunings {
                let ratios = load(simd, &self.sums[1][family][first..])
                    / powers.mul_add(load(simd, &gathering.centre_bins), 1e-30);
                let places =
                    ((ratios - 1.0) * (PER_OCTAVE as f32 / LN_2)).max(-MAX_DETUNING_PLACES).min(MAX_DETUNING_PLACES);
                // A cell that holds nothing has no detuning.
                (places * (levels - SILENT_LEVEL).min(1.0)).store_slice(&mut self.detunings[family][first..][..LANES]);
            }
        }
    }

    /// The power in each cell, from an octave under the lowest candidate up.
    #[inline(always)]
    pub fn powers(&self) -> &Cells {
        &self.sums[0][0]
    }

    /// The level of each of those cells.
    #[inline(always)]
    pub fn levels(&self) -> &[f32] {
        &self.levels[0]
    }

    /// Writes the level at this multiple of each candidate.
    #[inline(always)]
    pub fn levels_at<S: Simd>(&self, simd: S, multiple: f32, row: &mut Row) {
        read_at(simd, &self.levels, multiple, row);
    }

    /// Writes how many places above this multiple of each candidate the nearest partial lies.
    #[inline(always)]
    pub fn detunings_at<S: Simd>(&self, simd: S, multiple: f32, row: &mut Row) {
        read_at(simd, &self.detunings, multiple, row);
    }
}

#[inline(always)]
fn read_at<S: Simd>(simd: S, cells: &[[f32; PADDED_CELLS]; 2], multiple: f32, row: &mut Row) {
    let halves = (2.0 * multiple) as usize;
    // The cell of each number of halves: 16 times its logarithm, to the nearest place.
    const FIRST_CELLS: [usize; 17] = [0, 0, 16, 25, 32, 37, 41, 45, 48, 51, 53, 55, 57, 59, 61, 63, 64];
    let cells = &cells[usize::from(halves.is_multiple_of(3))][FIRST_CELLS[halves]..][..PITCHES];
    // In vectors, since a call to copy them would take longer.
    for index in 0..VECTORS {
        row.set(index, load(simd, &cells[index * LANES..]));
    }
}
