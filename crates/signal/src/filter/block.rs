//! Sections in series that filter eight samples in one step.

use super::section::Section;
use super::svf::Svf;
use crate::lanes::*;
use crate::units::flushed;

/// What one input sample, or one state, adds to the eight outputs and to the states after them.
#[derive(Clone, Copy, Debug, Default)]
struct Contribution {
    outputs: [f32; LANES],
    states: [f32; LANES],
}

/// Up to four [`Svf`]s in state-space form, in which no output waits for the one before it. Silent until it is tuned.
#[derive(Clone, Copy, Debug, Default)]
pub struct BlockCascade<const N: usize> {
    of_inputs: [Contribution; LANES],
    of_states: [Contribution; LANES],
    states: [f32; LANES],
}

impl<const N: usize> BlockCascade<N> {
    /// Filters at rest.
    pub fn new(sections: [Section; N], sample_rate_hz: f64) -> Self {
        let mut cascade = Self::default();
        cascade.tune(sections, sample_rate_hz);
        cascade
    }

    /// Changes the response and keeps the state.
    pub fn tune(&mut self, sections: [Section; N], sample_rate_hz: f64) {
        const { assert!(2 * N <= LANES) };
        let at_rest = sections.map(|section| Svf::new(section, sample_rate_hz));
        let step = |filters: &mut [Svf; N], input: f64| {
            flushed(filters.iter_mut().fold(input, |sample, filter| filter.process(sample)) as f32)
        };
        let states = |filters: &[Svf; N]| {
            std::array::from_fn(|lane| filters.get(lane / 2).map_or(0.0, |svf| flushed(svf.state[lane % 2] as f32)))
        };
        let mut filters = at_rest;
        for age in 0..LANES {
            let output = step(&mut filters, (age == 0).into());
            (0..LANES - age).for_each(|input| self.of_inputs[input].outputs[input + age] = output);
            self.of_inputs[LANES - 1 - age].states = states(&filters);
        }
        for (state, contribution) in self.of_states[..2 * N].iter_mut().enumerate() {
            let mut filters = at_rest;
            filters[state / 2].state[state % 2] = 1.0;
            let outputs = [(); LANES].map(|()| step(&mut filters, 0.0));
            *contribution = Contribution { outputs, states: states(&filters) };
        }
    }

    /// Forgets the past.
    pub fn reset(&mut self) {
        self.states = [0.0; LANES];
    }

    /// Filters eight samples.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, inputs: &[f32; LANES]) -> Lanes<S> {
        // Two sums of each, so that they wait less for their own last steps.
        let [mut outputs, mut states] = [[splat(simd, 0.0); 2]; 2];
        for (values, contributions) in [(&inputs[..], &self.of_inputs), (&self.states[..2 * N], &self.of_states)] {
            for (index, (&value, contribution)) in values.iter().zip(contributions).enumerate() {
                outputs[index % 2] = load(simd, &contribution.outputs).mul_add(value, outputs[index % 2]);
                states[index % 2] = load(simd, &contribution.states).mul_add(value, states[index % 2]);
            }
        }
        self.states = flushed_lanes(states[0] + states[1]).to_array();
        flushed_lanes(outputs[0] + outputs[1])
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::filter::Cascade;

    #[test]
    fn equals_the_filter_that_runs_sample_by_sample() {
        let (sections, mut random) =
            ([0.51, 0.6, 0.9, 2.56].map(|q| Section::low_pass(300.0, q)), fastrand::Rng::with_seed(1));
        let (mut block, mut plain) = (BlockCascade::new(sections, 12_000.0), Cascade::new(sections, 12_000.0));
        for _ in 0..200 {
            let inputs = [(); LANES].map(|()| random.f32() - 0.5);
            let outputs = dispatch!(Level::new(), simd => block.process(simd, &inputs).to_array());
            for (input, output) in inputs.into_iter().zip(outputs) {
                assert!((plain.process(input.into()) - f64::from(output)).abs() < 1e-6);
            }
        }
    }
}
