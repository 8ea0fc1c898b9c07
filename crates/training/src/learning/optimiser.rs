//! SOAP (Vyas and others, 2024): Adam along the principal axes of each layer's gradients.
//!
//! The features are strongly correlated, which plain Adam is slow to undo. For layers this small the axes cost little.

use fundament_tracker::network::Network;

use super::matrix::Matrix;

/// How much of each new gradient enters its mean, its mean square, and the covariances.
const MEAN_STEP: f32 = 0.07;
const SQUARE_STEP: f32 = 0.01;
/// The axes are brought up to date once in so many steps.
const AXES_STEPS: usize = 25;
const WEIGHT_DECAY: f32 = 0.005;
/// A gradient is cut back to this many times the usual length. A recurrent network's can leap.
const MAX_LENGTH_RATIO: f32 = 2.0;

struct LayerState {
    mean: Matrix,
    /// Along the axes.
    squares: Matrix,
    /// Among the outputs and among the inputs: the covariance, and its eigenvectors as rows.
    covariances: [Matrix; 2],
    axes: [Matrix; 2],
}

pub(super) struct Optimiser {
    layers: Vec<LayerState>,
    steps: usize,
    usual_length: f32,
}

impl Optimiser {
    pub fn new(network: &Network) -> Self {
        let state = |sizes @ [outputs, inputs]: [usize; 2]| LayerState {
            mean: Matrix::zero(outputs, inputs),
            squares: Matrix::zero(outputs, inputs),
            covariances: sizes.map(|size| Matrix::zero(size, size)),
            axes: sizes.map(Matrix::identity),
        };
        let layers = network.layers().map(|layer| state([layer.weights.len() / layer.columns(), layer.columns()]));
        Self { layers: layers.collect(), steps: 0, usual_length: 0.0 }
    }

    /// Moves the weights against the sum of these gradients.
    pub fn step(&mut self, network: &mut Network, parts: &[Network], rate: f32) {
        let mut gradients: Vec<Matrix> =
            self.layers.iter().map(|state| Matrix::zero(state.mean.rows(), state.mean.columns)).collect();
        for part in parts {
            gradients
                .iter_mut()
                .zip(part.layers())
                .for_each(|(sum, layer)| fundament_signal::lanes::add(&mut sum.values, &layer.weights));
        }
        let length =
            gradients.iter().flat_map(|gradient| &gradient.values).map(|slope| slope * slope).sum::<f32>().sqrt();
        if !length.is_normal() {
            return;
        }
        self.steps += 1;
        // At the start each mean is a plain one, over the steps so far.
        let [mean_step, square_step] = [MEAN_STEP, SQUARE_STEP].map(|step| step.max((self.steps as f32).recip()));
        let kept = if self.steps == 1 { length } else { length.min(MAX_LENGTH_RATIO * self.usual_length) };
        self.usual_length += square_step * (kept - self.usual_length);
        for ((layer, state), mut gradient) in network.layers_mut().zip(&mut self.layers).zip(gradients) {
            gradient.values.iter_mut().for_each(|slope| *slope *= kept / length);
            let change = state.change(
                &gradient,
                [mean_step, square_step],
                self.steps < AXES_STEPS || self.steps.is_multiple_of(AXES_STEPS),
            );
            layer
                .weights
                .iter_mut()
                .zip(change.values)
                .for_each(|(weight, change)| *weight -= rate * (change + WEIGHT_DECAY * *weight));
        }
    }
}

impl LayerState {
    fn change(&mut self, gradient: &Matrix, [mean_step, square_step]: [f32; 2], renews_axes: bool) -> Matrix {
        let transposed = gradient.transposed();
        self.covariances[0].approach(&gradient.times(&transposed), square_step);
        self.covariances[1].approach(&transposed.times(gradient), square_step);
        if renews_axes {
            for (axes, covariance) in self.axes.iter_mut().zip(&self.covariances) {
                // One step of the power method. A little of the old axes keeps those alive that have no gradient.
                let floor = 1e-6 * covariance.values.iter().fold(1e-20, |most: f32, value| most.max(*value));
                let mut turned = axes.times(covariance);
                turned.values.iter_mut().zip(&axes.values).for_each(|(value, old)| *value += floor * old);
                *axes = turned.orthonormalised();
            }
        }
        self.mean.approach(gradient, mean_step);
        let [outputs, inputs] = &self.axes;
        let along_axes = |matrix: &Matrix| inputs.times(&outputs.times(matrix).transposed()).transposed();
        let (mut squares, mut change) = (along_axes(gradient), along_axes(&self.mean));
        squares.values.iter_mut().for_each(|slope| *slope *= *slope);
        self.squares.approach(&squares, square_step);
        change
            .values
            .iter_mut()
            .zip(&self.squares.values)
            .for_each(|(mean, square)| *mean = (*mean / (square.sqrt() + 1e-4)).clamp(-2.0, 2.0));
        outputs.transposed().times(&change).times(inputs)
    }
}
