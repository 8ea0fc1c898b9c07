//! One window of the newest samples, as a level and a detuning in cells that lie as the candidate pitches do.
//!
//! A candidate's multiples are then just a row of cells that starts further up.

use std::f32::consts::{LN_2, PI, TAU};
use std::sync::Arc;

use fundament_signal::lanes::*;
use num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::{RATE_HZ, SILENT_LEVEL, compressed};
use crate::pitches::{PER_OCTAVE, PITCHES, Row, hz_at};

/// A window and the transform through it.
type Window = (Box<[f32]>, Box<[Complex32]>);

/// Seven octaves, from one under the lowest candidate to 1.3 kHz.
pub(super) const CELLS: usize = 7 * PER_OCTAVE;
/// The highest candidate's eighth multiple lies beyond the cells, in silence.
const PADDED_CELLS: usize = 4 * PER_OCTAVE + PITCHES;
/// A twelfth is 25.36 places, so the multiples of three have cells of their own, this far above the others.
const TWELFTH_PLACES: f32 = 0.36;
/// A cell weighs the bins within this many places of its centre, or else the nearest two.
const REACH_PLACES: f32 = 0.75;
/// The window peaks this far along, so that it leans towards the newest sample.
const PEAK_FRACTION: f32 = 0.66;
/// A partial that is further from a cell than this many places only says which side it is on.
const MAX_DETUNING_PLACES: f32 = 1.5;

pub(super) type Cells = [f32; CELLS];

/// Eight cells.
#[derive(Clone, Copy)]
struct Gathering {
    first_bins: [usize; LANES],
    weights: [[f32; LANES]; LANES],
    centre_bins: [f32; LANES],
}

#[derive(Clone)]
pub(super) struct Spectrum {
    fft: Arc<dyn RealToComplex<f32>>,
    /// The window and, where detunings are wanted, its slope.
    windows: Vec<Window>,
    input: Box<[f32]>,
    scratch: Box<[Complex32]>,
    /// Each bin's power, and that times the frequency that it really holds.
    bins: [Box<[f32]>; 2],
    gatherings: Box<[Gathering]>,
    /// The same two sums in the plain cells, and in those for multiples of three.
    sums: [[Cells; 2]; 2],
    levels: [[f32; PADDED_CELLS]; 2],
    detunings: [[f32; PADDED_CELLS]; 2],
}

impl Spectrum {
    pub fn new([length, size]: [usize; 2], has_detunings: bool) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let warp = 0.5f32.ln() / PEAK_FRACTION.ln();
        let shape = |at: f32| (PI * ((at + 1.0) / (length + 1) as f32).powf(warp)).sin().max(0.0).powf(1.6);
        let gain = 2.0 / (0..length).map(|at| shape(at as f32)).sum::<f32>();
        let window = (0..length).map(|at| gain * shape(at as f32)).collect();
        let slope = (0..length).map(|at| gain * (shape(at as f32 + 0.5) - shape(at as f32 - 0.5))).collect();
        let bins = size / 2 + LANES;
        let gathering = |first: usize| {
            let place =
                |cell: usize| (cell % CELLS) as f32 - PER_OCTAVE as f32 + TWELFTH_PLACES * (cell / CELLS) as f32;
            let centre_bins: [f32; LANES] =
                std::array::from_fn(|lane| hz_at(place(first + lane)) * size as f32 / RATE_HZ);
            let first_bins = centre_bins.map(|centre| (centre as usize + 1).saturating_sub(LANES / 2));
            let weight = |lane: usize, bin: usize| {
                let reach = (centre_bins[lane] * REACH_PLACES * LN_2 / PER_OCTAVE as f32).max(1.0);
                (1.0 - ((first_bins[lane] + bin) as f32 - centre_bins[lane]).abs() / reach).max(0.0)
            };
            let weights = std::array::from_fn(|lane| std::array::from_fn(|bin| weight(lane, bin)));
            Gathering { first_bins, weights, centre_bins }
        };
        let transformed = |taps| (taps, vec![Complex32::ZERO; bins].into());
        Self {
            windows: [window, slope].into_iter().take(1 + usize::from(has_detunings)).map(transformed).collect(),
            input: fft.make_input_vec().into(),
            scratch: fft.make_scratch_vec().into(),
            fft,
            bins: [(); 2].map(|()| vec![0.0; bins].into()),
            gatherings: (0..2 * CELLS).step_by(LANES).map(gathering).collect(),
            sums: [[[0.0; _]; _]; _],
            levels: [[SILENT_LEVEL; _]; _],
            detunings: [[0.0; _]; _],
        }
    }

    /// Transforms the last of these samples.
    #[inline(always)]
    pub fn transform(&mut self, samples: &[f32]) {
        for (window, transform) in &mut self.windows {
            let (windowed, padding) = self.input.split_at_mut(window.len());
            for (input, (sample, weight)) in
                windowed.iter_mut().zip(samples[samples.len() - window.len()..].iter().zip(&**window))
            {
                *input = sample * weight;
            }
            padding.fill(0.0);
            let bins = self.fft.complex_len();
            // It fails only on buffers of the wrong length, and these fit the plan.
            _ = self.fft.process_with_scratch(&mut self.input, &mut transform[..bins], &mut self.scratch);
        }
    }

    /// Sums the bins into the cells.
    #[inline(always)]
    pub fn gather<S: Simd>(&mut self, simd: S) {
        let [powers, moments] = &mut self.bins;
        let plain = &self.windows[0].1;
        powers.iter_mut().zip(plain).for_each(|(power, bin)| *power = bin.norm_sqr());
        if let Some((_, sloped)) = self.windows.get(1) {
            // Reassignment: the transform under the window's slope says how far a partial is from the bin.
            let bins_per_rad = self.input.len() as f32 / TAU;
            for (bin, (moment, (plain, sloped))) in (0..).zip(moments.iter_mut().zip(plain.iter().zip(sloped))) {
                *moment = bin as f32 * plain.norm_sqr() - bins_per_rad * (sloped * plain.conj()).im;
            }
        }
        for (bins, cells) in self.bins.iter().zip(&mut self.sums).take(self.windows.len()) {
            for (gathering, cells) in self.gatherings.iter().zip(cells.as_flattened_mut().as_chunks_mut().0) {
                let mut products = [splat(simd, 0.0); LANES];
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
            if self.windows.len() > 1 {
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

    /// The level at this multiple of each candidate.
    #[inline(always)]
    pub fn levels_at(&self, multiple: f32) -> Row {
        row_at(&self.levels, multiple)
    }

    /// How many places above this multiple of each candidate the nearest partial lies.
    #[inline(always)]
    pub fn detunings_at(&self, multiple: f32) -> Row {
        row_at(&self.detunings, multiple)
    }
}

#[inline(always)]
fn row_at(cells: &[[f32; PADDED_CELLS]; 2], multiple: f32) -> Row {
    let halves = (2.0 * multiple) as usize;
    // The cell of each number of halves: 16 times its logarithm, to the nearest place.
    const FIRST_CELLS: [usize; 17] = [0, 0, 16, 25, 32, 37, 41, 45, 48, 51, 53, 55, 57, 59, 61, 63, 64];
    let mut row = Row::ZERO;
    row.0.copy_from_slice(&cells[usize::from(halves.is_multiple_of(3))][FIRST_CELLS[halves]..][..PITCHES]);
    row
}
