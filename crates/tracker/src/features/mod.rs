//! What the network sees at each hop: the same few numbers for every candidate pitch, from past samples only.
//!
//! All levels are against a slowly falling peak, so nothing depends on the input's level. Training runs this code too.

mod repetition;
mod spectrum;
mod transform;

use fearless_simd::{Level, dispatch};
use fundament_signal::history::History;
use fundament_signal::lanes::*;

use self::repetition::Repetition;
use self::spectrum::{CELLS, Cells, Spectrum};
use crate::pitches::{PER_OCTAVE, PITCHES, Row, VECTORS};

/// The rate that the tracker works at, whatever the host's. It holds a bass's first overtones.
pub const RATE_HZ: f32 = 3000.0;
/// The samples from one reading to the next: 8 ms.
pub const HOP: usize = 24;
/// The time from one reading to the next.
pub const HOP_S: f32 = HOP as f32 / RATE_HZ;

/// The lengths of the three windows in samples, and of their transforms. The long one parts a kick from a note 8 Hz
/// away, and the short one hears a new note within a period or two.
const LONG: [usize; 2] = [768, 1024];
const MIDDLE: [usize; 2] = [320, 512];
const SHORT: [usize; 2] = [112, 256];
/// The multiples of a candidate at which each window is read. Those that are not whole speak for the octave below.
const LONG_LEVELS: [f32; 10] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.0];
const MIDDLE_LEVELS: [f32; 11] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
const SHORT_LEVELS: [f32; 4] = [1.0, 2.0, 3.0, 5.0];
const MIDDLE_DETUNINGS: [f32; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
const SHORT_DETUNINGS: [f32; 3] = [1.0, 2.0, 3.0];
/// The lasting level, what lies below now and lastingly, and the candidate's own place.
const REGISTER_ROWS: usize = 4;
/// How many rows the network is given.
pub const ROWS: usize = LONG_LEVELS.len()
    + MIDDLE_LEVELS.len()
    + SHORT_LEVELS.len()
    + MIDDLE_DETUNINGS.len()
    + SHORT_DETUNINGS.len()
    + repetition::ROWS
    + REGISTER_ROWS;

/// The reference falls by 4 dB a second, so a rest of a bar does not raise what is left to full level.
const REFERENCE_FALL_DB_PER_S: f32 = 4.0;
/// The lasting spectrum is a mean over this time. It tells a rest in the bass from a song that has none.
const LASTING_S: f32 = 2.0;
/// "Below" a candidate starts this many places under it, about a major third.
const BELOW_PLACES: usize = 5;
/// A window that peaks under the first, −140 dBFS, or under the second fraction of the reference, is silent.
const SILENT_PEAK: [f32; 2] = [1e-7, 1e-4];

/// The network's input for one hop.
#[derive(Clone, Debug)]
pub struct Features {
    /// What is known of each candidate.
    pub rows: [Row; ROWS],
    /// What holds for all: a constant, the reference's rise, and the levels of the newest samples in two bands.
    pub cues: [f32; LANES],
    /// The amplitude that all levels are against.
    pub reference: f32,
}

impl Default for Features {
    fn default() -> Self {
        Self { rows: [Row::ZERO; ROWS], cues: [0.0; LANES], reference: 0.0 }
    }
}

/// Keeps the recent past, and works out [`Features`] from it.
#[derive(Clone)]
pub struct Extractor {
    simd: Level,
    samples: History,
    repetition: Repetition,
    long: Spectrum,
    middle: Spectrum,
    short: Spectrum,
    lasting: Cells,
    reference_power: f32,
    reference_fall: f32,
}

impl Default for Extractor {
    fn default() -> Self {
        Self {
            simd: Level::new(),
            samples: History::new(LONG[0]),
            repetition: Repetition::new(),
            long: Spectrum::new(LONG, false),
            middle: Spectrum::new(MIDDLE, true),
            short: Spectrum::new(SHORT, true),
            lasting: [0.0; _],
            reference_power: 0.0,
            reference_fall: 10f32.powf(-REFERENCE_FALL_DB_PER_S * HOP_S / 10.0),
        }
    }
}

impl Extractor {
    /// Forgets the past.
    pub fn reset(&mut self) {
        self.samples.reset();
        self.repetition.reset();
        (self.lasting, self.reference_power) = ([0.0; _], 0.0);
    }

    /// Takes the next sample.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, simd: S, sample: f32) {
        self.samples.push(sample);
        self.repetition.push(simd, sample);
    }

    /// Writes the features of the newest sample, and returns false if there is only silence to go by.
    pub fn extract(&mut self, features: &mut Features) -> bool {
        let has_sound = self.transform(features);
        if has_sound {
            self.finish(features);
        }
        has_sound
    }

    /// The first half of [`Self::extract`]: all that depends on which sample is the newest.
    pub fn transform(&mut self, features: &mut Features) -> bool {
        dispatch!(self.simd, simd => {
            let samples = self.samples.span(LONG[0], 0);
            if peak_of(simd, samples) < SILENT_PEAK[0].max(SILENT_PEAK[1] * self.reference_power.sqrt()) {
                (self.lasting, self.reference_power) = ([0.0; _], 0.0);
                return false;
            }
            for spectrum in [&mut self.long, &mut self.middle, &mut self.short] {
                spectrum.transform.take(samples);
            }
            let powers = self.repetition.measure(simd, &mut features.rows[..repetition::ROWS]);
            features.cues[2..][..powers.len()].copy_from_slice(&powers);
            true
        })
    }

    /// The second half of [`Self::extract`].
    pub fn finish(&mut self, features: &mut Features) {
        dispatch!(self.simd, simd => self.finish_with(simd, features));
    }

    #[inline(always)]
    fn finish_with<S: Simd>(&mut self, simd: S, Features { rows, cues, reference }: &mut Features) {
        for spectrum in [&mut self.long, &mut self.middle, &mut self.short] {
            spectrum.gather(simd);
        }
        let fallen = self.reference_power * self.reference_fall;
        let loudest = peak_of(simd, &self.short.powers()[..PER_OCTAVE + PITCHES]);
        self.reference_power = loudest.max(fallen).max(SILENT_PEAK[0].powi(2) / 100.0);
        let scale = self.reference_power.recip();
        *reference = self.reference_power.sqrt();
        *cues = compressed(load(simd, cues) * scale).to_array();
        (cues[0], cues[1], cues[6], cues[7]) = (1.0, 2.0 * (1.0 - fallen * scale), 0.0, 0.0);

        for (lasting, power) in self.lasting.iter_mut().zip(self.middle.powers()) {
            *lasting += HOP_S / LASTING_S * (power + 1e-24 - *lasting);
        }
        let mut rows = rows[repetition::ROWS..].iter_mut();
        for (spectrum, levels, detunings) in [
            (&mut self.long, &LONG_LEVELS[..], &[][..]),
            (&mut self.middle, &MIDDLE_LEVELS, &MIDDLE_DETUNINGS),
            (&mut self.short, &SHORT_LEVELS, &SHORT_DETUNINGS),
        ] {
            spectrum.scale(simd, scale);
            for (multiple, row) in levels.iter().zip(&mut rows) {
                spectrum.levels_at(simd, *multiple, row);
            }
            for (multiple, row) in detunings.iter().zip(&mut rows) {
                spectrum.detunings_at(simd, *multiple, row);
            }
        }

        let mut lasting = [0.0; CELLS];
        for (levels, powers) in lasting.as_chunks_mut().0.iter_mut().zip(self.lasting.as_chunks::<LANES>().0) {
            *levels = compressed(load(simd, powers) * scale).to_array();
        }
        if let [own, below, lastingly_below, place] = rows.into_slice() {
            own.0.copy_from_slice(&lasting[PER_OCTAVE..][..PITCHES]);
            (*below, *lastingly_below) = (loudest_below(self.middle.levels()), loudest_below(&lasting));
            for index in 0..VECTORS {
                place.set(index, counting(simd, (index * LANES) as f32).mul_add(2.0 / PITCHES as f32, -1.0));
            }
        }
    }
}

/// For each candidate, the highest level under it.
#[inline(always)]
fn loudest_below(levels: &[f32]) -> Row {
    let (mut row, mut loudest) = (Row::ZERO, SILENT_LEVEL);
    for (below, &level) in row.0.iter_mut().zip(&levels[PER_OCTAVE - BELOW_PLACES..]) {
        loudest = if level > loudest { level } else { loudest };
        *below = loudest;
    }
    row
}

/// What [`compressed`] makes of no power at all.
const SILENT_LEVEL: f32 = -1.0;

/// A power against the reference on a scale that is logarithmic over 50 dB: from −1 for none to 2 for the reference.
#[inline(always)]
fn compressed<S: Simd>(powers: Lanes<S>) -> Lanes<S> {
    const RANGE: f32 = 1e5;
    // A float's bits are its logarithm with straight lines between the octaves. A parabola bends those to 0.03 dB.
    let bits = powers.mul_add(RANGE, 1.0).to_bits().cast_signed().to_float::<Lanes<S>>();
    let straight = bits.mul_add(1.0 / (1 << 23) as f32, -127.0);
    let fraction = straight - straight.floor();
    let octaves = (fraction - fraction * fraction).mul_add(0.346, straight);
    octaves.mul_add(3.0 / RANGE.log2(), SILENT_LEVEL)
}
