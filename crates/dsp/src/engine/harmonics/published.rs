//! The published generators in the engine: each gets a band before it, and its level, DC and fundamental set right.

use super::levels::{TRIMS, dynamics_gain};
use super::series::{DriveSeries, Series, TOP_ORDER, shape};
use crate::engine::timing::Timing;
use crate::filter::{Analytic, Cascade, Section, Svf};
use crate::generators::{FullWaveIntegrator, IntegrateDump, Multiplier, Shape, Shaper};
use crate::glide::{Glide, Glides};
use crate::params::{Choice, Generator, Id, Mode, Settings};
use crate::response::band::{bergen, butterworth, centre_hz, edges_hz};
use crate::units::{db_to_gain, flushed, level_to_gain};

/// A clipper's fundamental is up to 25 dB over its harmonics, so the envelope that cancels it has to be this clean.
const ENVELOPE_ORDER: usize = 6;
/// The full-wave integrator scales its ramp by the last period, so on a sweep it leaves a thump under this as well.
const SWEEP_THUMP_HZ: f64 = 18.0;

enum Block {
    IntegrateDump(IntegrateDump),
    FullWaveIntegrator { block: FullWaveIntegrator, high_pass: Svf },
    Multiplier { block: Multiplier<{ TOP_ORDER + 1 }>, trims: Box<Glides<8>> },
    Shaper { block: Shaper, drive: Glides<1>, series: DriveSeries },
}

/// One published generator.
pub(super) struct Published {
    generator: Generator,
    /// Whether it hears the source as it comes in, and not as it is played.
    pub looks_ahead: bool,
    sample_rate_hz: f64,
    /// The floor and the cutoff, in octaves above 1 Hz.
    edges: Glides<2>,
    dynamics: Glide,
    reference_db: Glides<1>,
    reference: f32,
    band: Cascade<4>,
    envelope: Analytic<ENVELOPE_ORDER>,
    block: Block,
    series: Series,
    /// The block's last input, since each block answers late.
    previous_input: f32,
}

impl Published {
    /// Each generator. The one that has a use for the look-ahead is there again without it, for a shaped kick.
    pub fn all(sample_rate_hz: f32) -> impl Iterator<Item = Self> {
        let kinds = Generator::ALL[1..].iter().map(|generator| (*generator, false));
        let kinds = kinds.chain([(Generator::IntegrateDump, true)]);
        kinds.map(move |(generator, looks_ahead)| Self::new(generator, looks_ahead, sample_rate_hz))
    }

    /// Whether these settings play this one.
    pub fn is_chosen(&self, settings: &Settings) -> bool {
        let looks_ahead = self.generator == Generator::IntegrateDump && !settings.shapes_kick();
        settings.is_on(Id::Harmonics)
            && (settings.choice(Id::Generator), looks_ahead) == (self.generator, self.looks_ahead)
    }

    fn new(generator: Generator, looks_ahead: bool, sample_rate_hz: f32) -> Self {
        let longest_lead = if looks_ahead { Timing::new(Mode::Poly, sample_rate_hz).lead_frames } else { 0 };
        let block = match generator {
            Generator::IntegrateDump => Block::IntegrateDump(IntegrateDump::new(longest_lead, sample_rate_hz)),
            Generator::FullWaveIntegrator => Block::FullWaveIntegrator {
                block: FullWaveIntegrator::new(sample_rate_hz),
                high_pass: Svf::new(Section::high_pass(SWEEP_THUMP_HZ, 0.6), sample_rate_hz.into()),
            },
            Generator::Multiplier => Block::Multiplier {
                block: Multiplier { harmonics: [0.0; _] },
                trims: Glides::new(sample_rate_hz).into(),
            },
            _ => Block::Shaper {
                block: Shaper::new(Shape::FullWave),
                drive: Glides::new(sample_rate_hz),
                series: DriveSeries::new(generator),
            },
        };
        Self {
            generator,
            looks_ahead,
            sample_rate_hz: sample_rate_hz.into(),
            edges: Glides::slow(sample_rate_hz),
            dynamics: Glide::new(1.0, sample_rate_hz),
            reference_db: Glides::new(sample_rate_hz),
            reference: 1.0,
            band: Cascade::default(),
            envelope: Analytic::default(),
            block,
            series: if generator == Generator::Multiplier { Series::of_multiplier() } else { Series::of_ramp() },
            previous_input: 0.0,
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.edges.aim(edges_hz(settings).map(f32::log2));
        self.dynamics.aim(settings[Id::Dynamics]);
        self.reference_db.aim([settings[Id::Reference]]);
        match &mut self.block {
            Block::Multiplier { trims, .. } => trims.aim(TRIMS.map(|id| level_to_gain(settings[id]))),
            Block::Shaper { drive, .. } => drive.aim([settings[Id::Drive] / 100.0]),
            Block::IntegrateDump(_) | Block::FullWaveIntegrator { .. } => {}
        }
    }

    pub fn reset(&mut self, timing: Timing) {
        let edges = self.edges.settle();
        self.tune_band(edges);
        self.dynamics.settle();
        [self.reference] = self.reference_db.settle().map(db_to_gain);
        self.band.reset();
        self.envelope.reset();
        self.previous_input = 0.0;
        match &mut self.block {
            Block::IntegrateDump(block) => {
                block.reset();
                block.set_look_ahead(if self.looks_ahead { timing.lead_frames } else { 0 });
            }
            Block::FullWaveIntegrator { block, high_pass } => {
                block.reset();
                high_pass.reset();
            }
            Block::Multiplier { block, trims } => *block = multiplier(trims.settle()),
            Block::Shaper { block, drive, series } => {
                let [drive] = drive.settle();
                (*block, self.series) = (Shaper::new(shape(self.generator, drive)), series.at(drive));
            }
        }
    }

    /// Replaces the source by its harmonics, at the power of the bass that makes them.
    pub fn process(&mut self, samples: &mut [f32]) {
        for sample in samples {
            if let Some(edges) = self.edges.advance() {
                self.tune_band(edges);
            }
            if let Some([reference_db]) = self.reference_db.advance() {
                self.reference = db_to_gain(reference_db);
            }
            let band = flushed(self.band.process((*sample).into()) as f32);
            let (harmonics, amplitude) = self.generate(band);
            let gain = dynamics_gain(amplitude, self.reference, self.dynamics.advance());
            *sample = (harmonics - self.series.dc * amplitude) * gain / self.series.harmonics;
            if let Block::FullWaveIntegrator { high_pass, .. } = &mut self.block {
                *sample = flushed(high_pass.process((*sample).into()) as f32);
            }
        }
    }

    /// The block's output without its fundamental, and the band's envelope.
    #[inline]
    fn generate(&mut self, mut band: f32) -> (f32, f32) {
        let ramp = match &mut self.block {
            Block::IntegrateDump(block) => {
                let ramp = block.process(band);
                band = block.delayed_input();
                ramp
            }
            Block::FullWaveIntegrator { block, .. } => block.process(band),
            Block::Multiplier { .. } | Block::Shaper { .. } => 0.0,
        };
        let analytic = self.envelope.process(band.into());
        let amplitude = analytic.norm_sqr().sqrt();
        let unit = (analytic.re / (amplitude + 1e-20)) as f32;
        let amplitude = flushed(amplitude as f32);
        let harmonics = match &mut self.block {
            Block::IntegrateDump(_) | Block::FullWaveIntegrator { .. } => {
                ramp - self.series.fundamental * std::mem::replace(&mut self.previous_input, band)
            }
            Block::Multiplier { block, trims } => {
                if let Some(trims) = trims.advance() {
                    *block = multiplier(trims);
                }
                amplitude * block.process(unit)
            }
            Block::Shaper { block, drive, series } => {
                if let Some([drive]) = drive.advance() {
                    block.set_shape(shape(self.generator, drive));
                    self.series = series.at(drive);
                }
                let between = (unit + std::mem::replace(&mut self.previous_input, unit)) / 2.0;
                amplitude * (block.process(unit) - self.series.fundamental * between)
            }
        };
        (harmonics, amplitude)
    }

    fn tune_band(&mut self, edges_octaves: [f32; 2]) {
        let edges_hz = edges_octaves.map(f32::exp2);
        let sections = if self.generator == Generator::IntegrateDump {
            let [first, second] = bergen(edges_hz);
            [first, second, first.faded(0.0), second.faded(0.0)]
        } else {
            butterworth(edges_hz)
        };
        self.band.tune(sections, self.sample_rate_hz);
        self.envelope.tune(centre_hz(edges_hz[1]), self.sample_rate_hz);
    }
}

fn multiplier(trims: [f32; 8]) -> Multiplier<{ TOP_ORDER + 1 }> {
    // Alternating in pairs keeps the harmonics from all cresting together.
    let sign = |order: usize| if order % 4 < 2 { 1.0 } else { -1.0 };
    let level = |order: usize| if order < 2 { 0.0 } else { sign(order) * trims[(order - 2).min(7)] / order as f32 };
    Multiplier { harmonics: std::array::from_fn(level) }
}
