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

    /// Works out a row for each output.
    pub fn apply(&self, simd: Level, rows: &[Row], scalars: &[f32], floor: f32, outputs: &mut [Row]) {
        dispatch!(simd, simd => self.apply_with(simd, rows, scalars, floor, outputs));
    }

    /// Works out one number for each output of a layer that takes no rows.
    pub fn apply_to_scalars(&self, simd: Level, scalars: &[f32], floor: f32, outputs: &mut [f32]) {
        dispatch!(simd, simd => for (output, weights) in outputs.iter_mut().zip(self.weights.chunks_exact(self.scalars)) {
            *output = dot(simd, weights, scalars).max(floor);
        });
    }

    /// Two outputs by five of the CPU's own vectors at a time, which just fills the sixteen registers of AVX2.
    #[inline(always)]
    fn apply_with<S: Simd>(&self, simd: S, rows: &[Row], scalars: &[f32], floor: f32, outputs: &mut [Row]) {
        const TILE: usize = 5;
        let width = S::f32s::LEN;
        let pairs = outputs.as_chunks_mut().0.iter_mut().zip(self.weights.chunks_exact(2 * self.columns()));
        for ([first_output, second_output], weights) in pairs {
            let (first, second) = weights.split_at(self.columns());
            let starts = [dot(simd, &first[self.rows..], scalars), dot(simd, &second[self.rows..], scalars)];
            for tile in 0..PITCHES / (TILE * width) {
                let pitches = |index: usize| (tile * TILE + index) * width..(tile * TILE + index + 1) * width;
                let mut sums = [[S::f32s::splat(simd, starts[0]), S::f32s::splat(simd, starts[1])]; TILE];
                for ((row, &first), &second) in rows.iter().zip(first).zip(second) {
                    for (index, sums) in sums.iter_mut().enumerate() {
                        let values = S::f32s::from_slice(simd, &row.0[pitches(index)]);
                        *sums = [values.mul_add(first, sums[0]), values.mul_add(second, sums[1])];
                    }
                }
                for (index, [first, second]) in sums.into_iter().enumerate() {
                    first.max(floor).store_slice(&mut first_output.0[pitches(index)]);
                    second.max(floor).store_slice(&mut second_output.0[pitches(index)]);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_form_equals_the_formula() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut layer, mut rows, mut outputs) = (Layer::new(4, 5, 16), [Row::ZERO; 5], [Row::ZERO; 4]);
        let scalars: [f32; 16] = std::array::from_fn(|_| random.f32() - 0.5);
        layer
            .weights
            .iter_mut()
            .chain(rows.iter_mut().flat_map(|row| &mut row.0))
            .for_each(|value| *value = random.f32() - 0.5);
        for floor in [LINEAR, RECTIFIED] {
            layer.apply(Level::new(), &rows, &scalars, floor, &mut outputs);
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
