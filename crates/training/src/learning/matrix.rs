//! The little linear algebra that the optimiser needs.

use fearless_simd::{Level, dispatch};

#[derive(Clone)]
pub(super) struct Matrix {
    pub columns: usize,
    /// Row by row.
    pub values: Vec<f32>,
}

impl Matrix {
    pub fn zero(rows: usize, columns: usize) -> Self {
        Self { columns, values: vec![0.0; rows * columns] }
    }

    pub fn identity(size: usize) -> Self {
        Self { columns: size, values: (0..size * size).map(|index| (index % (size + 1) == 0).into()).collect() }
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    pub fn transposed(&self) -> Self {
        let columns = (0..self.columns).flat_map(|column| self.values[column..].iter().step_by(self.columns));
        Self { columns: self.rows(), values: columns.copied().collect() }
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::zero(self.rows(), other.columns);
        let rows = product.values.chunks_exact_mut(other.columns).zip(self.values.chunks_exact(self.columns));
        dispatch!(Level::new(), _ => for (sums, factors) in rows {
            for (factor, row) in factors.iter().zip(other.values.chunks_exact(other.columns)) {
                sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += factor * value);
            }
        });
        product
    }

    /// Moves this fraction of the way to another.
    pub fn approach(&mut self, other: &Self, fraction: f32) {
        self.values.iter_mut().zip(&other.values).for_each(|(value, aim)| *value += fraction * (aim - *value));
    }

    /// Gram and Schmidt's method, on the rows.
    pub fn orthonormalised(&self) -> Self {
        let mut values: Vec<f64> = self.values.iter().map(|value| f64::from(*value)).collect();
        let dot = |left: &[f64], right: &[f64]| left.iter().zip(right).map(|(a, b)| a * b).sum::<f64>();
        for index in 0..self.rows() {
            let (done, left) = values.split_at_mut(index * self.columns);
            let row = &mut left[..self.columns];
            for earlier in done.chunks_exact(self.columns) {
                let overlap = dot(earlier, row);
                row.iter_mut().zip(earlier).for_each(|(value, earlier)| *value -= overlap * earlier);
            }
            let length = dot(row, row).sqrt() + 1e-300;
            row.iter_mut().for_each(|value| *value /= length);
        }
        Self { columns: self.columns, values: values.into_iter().map(|value| value as f32).collect() }
    }
}
