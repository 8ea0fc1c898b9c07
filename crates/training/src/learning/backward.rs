//! The gradient of the loss along every weight: the network's forward pass, step by step in reverse.

use fearless_simd::{Level, dispatch};
use fundament_signal::lanes::*;
use fundament_tracker::network::*;
use fundament_tracker::pitches::{PITCHES, Row, VECTORS};

use super::stream::Hop;

/// No layer has more rows or scalars than this.
const MAX_ROWS: usize = TAPS * WIDTH;
const MAX_SCALARS: usize = 160;

/// The gradient along one layer's weights.
struct LayerSlopes {
    /// Its weights for the rows, from the outputs back to the inputs.
    transposed: Layer,
    /// For each output and row, a sum over the pitches that still lies in eight lanes.
    of_rows: Vec<[f32; LANES]>,
    /// The whole gradient, so far without that part.
    sums: Layer,
}

impl LayerSlopes {
    fn new(layer: &Layer) -> Self {
        let outputs = layer.weights.len() / layer.columns();
        let mut transposed = Layer::new(layer.rows, outputs, 0);
        for (index, weight) in transposed.weights.iter_mut().enumerate() {
            *weight = layer.weights[index % outputs * layer.columns() + index / outputs];
        }
        Self {
            transposed,
            of_rows: vec![[0.0; LANES]; outputs * layer.rows],
            sums: Layer::new(outputs, layer.rows, layer.scalars),
        }
    }

    /// Takes the slopes along the outputs of [`Layer::apply`], and adds to those along its scalars.
    fn add(
        &mut self,
        simd: Level,
        layer: &Layer,
        (parts, scalars): (&[&[Row]], &[f32]),
        outputs: &[Row],
        of_scalars: &mut [f32],
    ) {
        let mut totals = [0.0; MAX_ROWS];
        dispatch!(simd, simd => {
            for (total, output) in totals.iter_mut().zip(outputs) {
                *total = (1..VECTORS).fold(output.vector(simd, 0), |sum, index| sum + output.vector(simd, index)).reduce_sum();
            }
            self.add_products(simd, parts, outputs);
        });
        self.add_scalars(simd, layer, scalars, &totals[..outputs.len()], of_scalars);
    }

    /// Four outputs by two rows at a time, so each part has an even number of rows.
    #[inline(always)]
    fn add_products<S: Simd>(&mut self, simd: S, parts: &[&[Row]], outputs: &[Row]) {
        // If the compiler knows how long a row is, it unrolls the inner loop, spills its registers and takes twice as long.
        fn vectors(row: &Row) -> &[[f32; LANES]] {
            std::hint::black_box(row.0.as_chunks().0)
        }
        let rows = self.sums.rows;
        for (outputs, of_rows) in outputs.as_chunks::<4>().0.iter().zip(self.of_rows.chunks_exact_mut(4 * rows)) {
            let [a, b, c, d] = outputs.each_ref().map(vectors);
            for (pair, two) in parts.iter().flat_map(|rows| rows.as_chunks::<2>().0).enumerate() {
                let mut sums = [[splat(simd, 0.0); 2]; 4];
                for (((((first, second), a), b), c), d) in
                    vectors(&two[0]).iter().zip(vectors(&two[1])).zip(a).zip(b).zip(c).zip(d)
                {
                    let [first, second] = [load(simd, first), load(simd, second)];
                    for (sums, output) in sums.iter_mut().zip([a, b, c, d]) {
                        let slopes = load(simd, output);
                        *sums = [slopes.mul_add(first, sums[0]), slopes.mul_add(second, sums[1])];
                    }
                }
                for (output, sums) in sums.into_iter().enumerate() {
                    for (total, sum) in of_rows[output * rows + 2 * pair..][..2].iter_mut().zip(sums) {
                        *total = (load(simd, total) + sum).to_array();
                    }
                }
            }
        }
    }

    /// The same for the scalars alone, given each output's slope.
    fn add_scalars(&mut self, simd: Level, layer: &Layer, scalars: &[f32], outputs: &[f32], of_scalars: &mut [f32]) {
        let rows = layer.weights.chunks_exact(layer.columns()).zip(self.sums.weights.chunks_exact_mut(layer.columns()));
        dispatch!(simd, _ => for ((weights, sums), slope) in rows.zip(outputs) {
            sums[layer.rows..].iter_mut().zip(scalars).for_each(|(sum, scalar)| *sum += slope * scalar);
            of_scalars.iter_mut().zip(&weights[layer.rows..]).for_each(|(sum, weight)| *sum += slope * weight);
        });
    }

    /// Writes the slopes along the rows that the layer took.
    fn back(&self, simd: Level, outputs: &[Row], of_rows: &mut [Row]) {
        self.transposed.apply(simd, &[outputs], &[], LINEAR, of_rows);
    }
}

pub(super) struct Backward {
    simd: Level,
    /// In the order of [`Network::layers`].
    layers: Vec<LayerSlopes>,
    /// The slopes along the last embedding of each hop.
    embeddings: Vec<Embedding>,
    /// Room for the slopes along a layer's inputs, its hidden rows and its outputs.
    scratch: Box<[[Row; MAX_ROWS]; 3]>,
}

impl Backward {
    pub fn new(simd: Level, hops: usize) -> Self {
        Self {
            simd,
            layers: Vec::new(),
            embeddings: vec![Embedding::default(); hops],
            scratch: Box::new([[Row::ZERO; _]; _]),
        }
    }

    /// Starts a new gradient, at these weights.
    pub fn start(&mut self, network: &Network) {
        self.layers = network.layers().map(LayerSlopes::new).collect();
    }

    /// The sum of all that was added, in the shape of a network.
    pub fn gradient(&self) -> Network {
        let mut gradient = Network::default();
        for (layer, slopes) in gradient.layers_mut().zip(&self.layers) {
            layer.clone_from(&slopes.sums);
            for (index, lanes) in slopes.of_rows.iter().enumerate() {
                layer.weights[index / layer.rows * layer.columns() + index % layer.rows] = lanes.iter().sum();
            }
        }
        gradient
    }

    /// Adds the gradient of these hops, which follow each other.
    pub fn add(&mut self, network: &Network, hops: &[Hop]) {
        self.embeddings.fill(Embedding::default());
        let mut states = [[Row::ZERO; STATES]; BLOCKS];
        for (time, hop) in hops.iter().enumerate().rev().filter(|(_, hop)| hop.age > 0) {
            self.through_head(network, hop, time);
            for (index, block) in network.blocks.iter().enumerate().rev() {
                self.through_block(block, index, hop, time, &mut states[index]);
            }
            let Embedding { rows, pooled } = &mut self.embeddings[time];
            unpool(self.simd, &hop.embeddings[0].rows, pooled, rows);
            unrectify(self.simd, &hop.embeddings[0].rows, rows);
            self.layers[0].add(self.simd, &network.stem, (&[&hop.features.rows], &hop.features.cues), rows, &mut []);
            if hop.age == 1 {
                states = [[Row::ZERO; _]; _];
            }
        }
    }

    fn through_head(&mut self, network: &Network, hop: &Hop, time: usize) {
        let (Some(slopes), pass, index, simd) = (&hop.slopes, &hop.head, hop.horizon() as usize, self.simd) else {
            return;
        };
        let layers = &network.heads[index].layers;
        let [first, second, third, fourth] = &mut self.layers[1 + 2 * BLOCKS + 4 * index..][..4] else { return };
        let [of_summary, of_pooled] = &mut [[0.0; MAX_SCALARS]; 2];
        let [of_inputs, of_hidden, _] = &mut *self.scratch;
        let (of_hidden, of_pooled) = (&mut of_hidden[..pass.hidden.len()], &mut of_pooled[..pass.pooled.len()]);

        fourth.add_scalars(simd, &layers[3], &pass.summary, &slopes.whole, of_summary);
        of_summary.iter_mut().zip(&pass.summary).for_each(|(slope, output)| *slope *= f32::from(*output > 0.0));
        third.add_scalars(simd, &layers[2], &pass.pooled, of_summary, of_pooled);
        second.add(simd, &layers[1], (&[&pass.hidden], &hop.features.cues), &slopes.rows, &mut []);
        second.back(simd, &slopes.rows, of_hidden);
        unpool(simd, &pass.hidden, of_pooled, of_hidden);
        unrectify(simd, &pass.hidden, of_hidden);
        let own = pass.pooled.len() - layers[0].scalars;
        let inputs = hop.taps.each_ref().map(|tap| &tap.rows[..]);
        first.add(simd, &layers[0], (&inputs, &pass.pooled[own..]), of_hidden, &mut of_pooled[own..]);
        first.back(simd, of_hidden, of_inputs);

        for (tap, age) in hop.horizon().taps().into_iter().enumerate().filter(|(_, age)| *age < hop.age && *age <= time)
        {
            let Embedding { rows, pooled } = &mut self.embeddings[time - age];
            add_rows(simd, rows, &of_inputs[tap * WIDTH..]);
            add(pooled, &of_pooled[own - tap * 2 * WIDTH..]);
        }
    }

    /// Turns the slopes along the block's embedding and state into those along the ones that it was given.
    fn through_block(&mut self, Block { layers }: &Block, index: usize, hop: &Hop, time: usize, of_state: &mut State) {
        let (pass, after, simd) = (&hop.blocks[index], &hop.embeddings[index + 1].rows, self.simd);
        let before = &hop.states[index];
        let [first, second] = &mut self.layers[1 + 2 * index..][..2] else { return };
        let (Embedding { rows, pooled }, [of_inputs, of_hidden, of_outputs]) =
            (&mut self.embeddings[time], &mut *self.scratch);
        let (of_inputs, of_hidden) = (&mut of_inputs[..layers[0].rows], &mut of_hidden[..pass.hidden.len()]);
        let of_outputs = &mut of_outputs[..pass.outputs.len()];

        unpool(simd, after, pooled, rows);
        dispatch!(simd, simd => for (state, channel) in (0..STATES).zip(WIDTH - STATES..) {
            for index in 0..VECTORS {
                let (zero, slope) = (splat(simd, 0.0), of_state[state].vector(simd, index));
                let opening = pass.outputs[WIDTH + state].vector(simd, index).mul_add(GATE_SLOPE, 0.5);
                let (gate, value) = (opening.max(GATE_RANGE[0]).min(GATE_RANGE[1]), after[channel].vector(simd, index));
                let old = before[state].vector(simd, index);
                let of_gate = slope * (value.max(-MAX_STATE).min(MAX_STATE) - old) * GATE_SLOPE;
                of_outputs[WIDTH + state].set(index, gate.simd_eq(opening).select(of_gate, zero));
                let of_value = value.abs().simd_lt(MAX_STATE).select(slope * gate, zero);
                let sum = rows[channel].vector(simd, index) + of_value;
                rows[channel].set(index, sum);
                of_state[state].set(index, flushed_lanes(slope - slope * gate));
            }
        });
        of_outputs[..WIDTH].copy_from_slice(rows);
        second.add(simd, &layers[1], (&[&pass.hidden], &hop.features.cues), of_outputs, &mut []);
        second.back(simd, of_outputs, of_hidden);
        unrectify(simd, &pass.hidden, of_hidden);
        pooled.fill(0.0);
        let inputs = [&hop.embeddings[index].rows[..], &pass.shifted, before];
        first.add(simd, &layers[0], (&inputs, &pass.scalars), of_hidden, pooled);
        first.back(simd, of_hidden, of_inputs);

        add_rows(simd, rows, of_inputs);
        for (channel, places) in SHIFTS.into_iter().enumerate() {
            of_hidden[channel].copy_shifted(&of_inputs[WIDTH + channel], -places);
        }
        add_rows(simd, rows, &of_hidden[..SHIFTS.len()]);
        add_rows(simd, of_state, &of_inputs[WIDTH + SHIFTS.len()..]);
    }
}

fn add_rows(simd: Level, sums: &mut [Row], rows: &[Row]) {
    dispatch!(simd, _ => for (sum, row) in sums.iter_mut().zip(rows) {
        add(&mut sum.0, &row.0);
    });
}

/// Adds the slopes along each row's maximum and mean to those along the row.
fn unpool(simd: Level, rows: &[Row], of_pooled: &[f32], of_rows: &mut [Row]) {
    dispatch!(simd, simd => for ((row, &[of_highest, of_mean]), slopes) in rows.iter().zip(of_pooled.as_chunks().0).zip(of_rows) {
        let highest = (1..VECTORS).fold(row.vector(simd, 0), |most, index| most.max(row.vector(simd, index))).reduce_max();
        for index in 0..VECTORS {
            let own = row.vector(simd, index).simd_eq(highest).select(splat(simd, of_highest), splat(simd, 0.0));
            slopes.set(index, slopes.vector(simd, index) + own + of_mean / PITCHES as f32);
        }
    });
}

/// No slope passes an output that was rectified to zero.
fn unrectify(simd: Level, outputs: &[Row], of_outputs: &mut [Row]) {
    dispatch!(simd, simd => for (output, slopes) in outputs.iter().zip(of_outputs) {
        for index in 0..VECTORS {
            slopes.set(index, output.vector(simd, index).simd_gt(0.0).select(slopes.vector(simd, index), splat(simd, 0.0)));
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chance::Chance;
    use crate::learning::stream::Memory;
    use crate::learning::{initial_network, loss};
    use crate::scene::{Pitch, Truth};

    /// The loss of twelve hops of random features, which are left ready for the backward pass.
    fn loss_of(network: &Network, hops: &mut [Hop]) -> f64 {
        let (simd, mut chance, mut memory, mut sum) = (Level::new(), Chance::new(1), Memory::new(), 0.0);
        for hop in hops {
            hop.features.rows.iter_mut().for_each(|row| row.0.fill_with(|| chance.around(1.0)));
            hop.features.cues.fill_with(|| chance.around(1.0));
            memory.run(simd, network, hop);
            let place = chance.between(0.0, 78.0);
            let pitch = chance.pick(&[Pitch::Note { place, level: 0.5 }, Pitch::Drum { place }, Pitch::None]);
            let truth = Truth { pitch, powers: [0.5, 0.2, 0.1], note_age: chance.below(300) };
            let (loss, slopes) = loss::judge(simd, hop.horizon(), &hop.head.scores, 1.0, &truth);
            (sum, hop.slopes) = (sum + f64::from(loss), Some(slopes));
        }
        sum
    }

    #[test]
    fn each_layers_gradient_equals_the_difference_quotient_along_it() {
        let (network, mut hops, mut backward) =
            (initial_network(1), vec![Hop::default(); 12], Backward::new(Level::new(), 12));
        loss_of(&network, &mut hops);
        backward.start(&network);
        backward.add(&network, &hops);
        for (index, slopes) in backward.gradient().layers().enumerate() {
            let size = slopes.weights.iter().map(|slope| slope * slope).sum::<f32>().sqrt();
            let [lower, higher] = [-0.003, 0.003].map(|step| {
                let mut moved = network.clone();
                let weights = moved.layers_mut().nth(index).unwrap().weights.iter_mut();
                weights.zip(&slopes.weights).for_each(|(weight, slope)| *weight += step * slope / size);
                loss_of(&moved, &mut hops)
            });
            // The step crosses some of the rectifiers' corners, so the two agree only to a few percent.
            let quotient = (higher - lower) / 0.006;
            assert!((quotient / f64::from(size) - 1.0).abs() < 0.05, "layer {index}: {quotient} against {size}");
        }
    }
}
