//! One matrix of weights, which every candidate pitch shares.

use fearless_simd::{Level, dispatch};
use fundament_signal::lanes::*;

use crate::pitches::{PITCHES, Row};

/// A floor that leaves a layer linear.
pub const LINEAR: f32 = f32::MIN;
/// A floor that rectifies it.
pub const RECTIFIED: f32 = 0.0;

/// `output[o][pitch] = max(floor, Σ weight[o][r]·row[r][pitch] + Σ weight[o][rows + s]·scalar[s])`
#[derive(Clone, Debug)]
pub struct Layer {
    /// How many rows it takes.
    pub rows: usize,
    /// How many numbers it takes that hold for all candidates: a multiple of eight.
    pub scalars: usize,
    /// For each output, of which there is an even number, a weight for each row and then for each scalar.
    pub weights: Box<[f32]>,
}

impl Layer {
    /// With all weights at zero.
    pub fn new(outputs: usize, rows: usize, scalars: usize) -> Self {
        Self { rows, scalars, weights: vec![0.0; outputs * (rows + scalars)].into() }
    }

    /// How many weights each output has.
    #[inline]
    pub fn columns(&self) -> usize {
        self.rows + self.scalars
    }

    /// Works out a row for each output. The rows that it takes may lie in several parts.
    pub fn apply(&self, simd: Level, parts: &[&[Row]], scalars: &[f32], floor: f32, outputs: &mut [Row]) {
        dispatch!(simd, simd => for (group, outputs) in outputs.chunks_mut(LANES).enumerate() {
            let starts = self.scalar_sums(simd, scalars, group * LANES, outputs.len()).to_array();
            let weights = self.weights[group * LANES * self.columns()..].chunks_exact(2 * self.columns());
            for ((outputs, starts), weights) in outputs.as_chunks_mut().0.iter_mut().zip(starts.as_chunks().0).zip(weights) {
                add_rows(simd, parts, weights.split_at(self.columns()).into(), *starts, floor, outputs);
            }
        });
    }

    /// Works out one number for each output of a layer that takes no rows.
    pub fn apply_to_scalars(&self, simd: Level, scalars: &[f32], floor: f32, outputs: &mut [f32]) {
        dispatch!(simd, simd => for (group, outputs) in outputs.chunks_mut(LANES).enumerate() {
            let sums = self.scalar_sums(simd, scalars, group * LANES, outputs.len()).max(floor);
            outputs.copy_from_slice(&sums.as_slice()[..outputs.len()]);
        });
    }

    /// The weighted sums of the scalars, for up to eight outputs from the `first` on.
    #[inline(always)]
    fn scalar_sums<S: Simd>(&self, simd: S, scalars: &[f32], first: usize, count: usize) -> Lanes<S> {
        let start = |lane: usize| (first + lane.min(count - 1)) * self.columns() + self.rows;
        dots(simd, scalars, &self.weights, start)
    }
}

/// Two outputs by five of the CPU's own vectors at a time, which just fills the sixteen registers of AVX2.
#[inline(always)]
fn add_rows<S: Simd>(
    simd: S,
    parts: &[&[Row]],
    weights: [&[f32]; 2],
    starts: [f32; 2],
    floor: f32,
    [first_output, second_output]: &mut [Row; 2],
) {
    const TILE: usize = 5;
    let width = S::f32s::LEN;
    for tile in 0..PITCHES / (TILE * width) {
        let pitches = |index: usize| (tile * TILE + index) * width..(tile * TILE + index + 1) * width;
        let mut sums = [[S::f32s::splat(simd, starts[0]), S::f32s::splat(simd, starts[1])]; TILE];
        let [mut firsts, mut seconds] = weights;
        for rows in parts {
            for ((row, &first), &second) in rows.iter().zip(firsts).zip(seconds) {
                for (index, sums) in sums.iter_mut().enumerate() {
                    let values = S::f32s::from_slice(simd, &row.0[pitches(index)]);
                    *sums = [values.mul_add(first, sums[0]), values.mul_add(second, sums[1])];
                }
            }
            (firsts, seconds) = (&firsts[rows.len()..], &seconds[rows.len()..]);
        }
        for (index, [first, second]) in sums.into_iter().enumerate() {
            first.max(floor).store_slice(&mut first_output.0[pitches(index)]);
            second.max(floor).store_slice(&mut second_output.0[pitches(index)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_form_equals_the_formula() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut layer, mut rows, mut outputs) = (Layer::new(12, 5, 16), [Row::ZERO; 5], [Row::ZERO; 12]);
        let scalars: [f32; 16] = std::array::from_fn(|_| random.f32() - 0.5);
        layer
            .weights
            .iter_mut()
            .chain(rows.iter_mut().flat_map(|row| &mut row.0))
            .for_each(|value| *value = random.f32() - 0.5);
        for floor in [LINEAR, RECTIFIED] {
            layer.apply(Level::new(), &[&rows[..2], &rows[2..]], &scalars, floor, &mut outputs);
            for (output, weights) in outputs.iter().zip(layer.weights.chunks(layer.columns())) {
                for pitch in 0..PITCHES {
                    let inputs = rows.iter().map(|row| row.0[pitch]).chain(scalars);
                    let sum: f32 = inputs.zip(weights).map(|(input, weight)| input * weight).sum();
                    assert!((output.0[pitch] - sum.max(floor)).abs() < 1e-6);
                }
            }
        }
    }
}
