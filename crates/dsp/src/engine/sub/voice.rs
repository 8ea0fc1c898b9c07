//! An oscillator under an envelope, which a hit cuts off and starts afresh.

use super::gate::Cue;
use crate::generators::Envelope;
use crate::lanes::*;
use crate::units::{flushed, one_pole_step};

/// Smooths the pitch's leap to a new note, and the level's steps from one reading to the next.
const PITCH_TIME_S: f32 = 0.001;
const LEVEL_TIME_S: f32 = 0.0022;
/// A hit fades the last note's sine out with two poles of this time constant.
const CUT_TIME_S: f32 = 0.0015;

#[derive(Clone, Copy, Debug, Default)]
struct Oscillator {
    cycles: f64,
    hz: f32,
}

impl Oscillator {
    #[inline(always)]
    fn next_cycles(&mut self, sample_s: f64) -> f32 {
        let cycles = self.cycles as f32;
        self.cycles += f64::from(self.hz) * sample_s;
        cycles
    }
}

pub(super) struct Voice {
    pub target_hz: f32,
    pub target_level: f32,
    pub envelope: Envelope,
    sample_s: f64,
    pitch_step: f32,
    level_step: f32,
    cut_step: f32,
    level: f32,
    oscillator: Oscillator,
    /// The oscillator that the last hit cut off, and the two poles of its amplitude.
    cut: (Oscillator, [f32; 2]),
    /// The phase and the amplitude of each sample that is being played.
    cycles: [f32; LANES],
    amplitudes: [f32; LANES],
}

impl Voice {
    pub fn new(rate_hz: f32) -> Self {
        let [pitch_step, level_step, cut_step] =
            [PITCH_TIME_S, LEVEL_TIME_S, CUT_TIME_S].map(|time_s| one_pole_step(time_s, rate_hz));
        Self {
            target_hz: 0.0,
            target_level: 0.0,
            envelope: Envelope::new(1.0, 1.0, rate_hz),
            sample_s: f64::from(rate_hz).recip(),
            pitch_step,
            level_step,
            cut_step,
            level: 0.0,
            oscillator: Oscillator::default(),
            cut: Default::default(),
            cycles: [0.0; _],
            amplitudes: [0.0; _],
        }
    }

    pub fn reset(&mut self) {
        self.envelope.reset();
        (self.target_hz, self.target_level, self.level, self.oscillator, self.cut) = Default::default();
    }

    pub fn cut_off(&mut self) {
        let level = self.envelope.level();
        let cut = if level > self.cut.1[1] { (self.oscillator, [level; 2]) } else { self.cut };
        self.reset();
        self.cut = cut;
    }

    pub fn is_silent(&self) -> bool {
        self.envelope.level() == 0.0
    }

    /// The phase of the next sample.
    pub fn cycles(&self) -> f64 {
        self.oscillator.cycles
    }

    /// Sets the pitch and the phase at once, which only a silent voice may.
    pub fn start_at(&mut self, hz: f32, cycles: f64) {
        (self.target_hz, self.oscillator) = (hz, Oscillator { cycles: cycles - cycles.floor(), hz });
    }

    /// Keeps the phases small and the poles normal. Once a tick is enough, and leaves less to do at each sample.
    #[inline(always)]
    pub fn end_tick(&mut self) {
        for oscillator in [&mut self.oscillator, &mut self.cut.0] {
            *oscillator =
                Oscillator { cycles: oscillator.cycles - oscillator.cycles.floor(), hz: flushed(oscillator.hz) };
        }
        (self.level, self.cut.1) = (flushed(self.level), self.cut.1.map(flushed));
    }

    /// Adds `wave` of the oscillator's phasor to the output, which is a tick or less.
    #[inline(always)]
    pub fn play<S: Simd>(
        &mut self,
        simd: S,
        cues: &[Cue],
        output: &mut [f32],
        wave: impl Fn(ComplexLanes<S>) -> Lanes<S>,
    ) {
        if !(self.is_silent() && self.level == 0.0 && self.target_level == 0.0) {
            self.advance(cues);
            self.add_wave(simd, output, &wave);
        }
        if self.cut.1[1] > 0.0 {
            self.advance_cut(cues.len());
            self.add_wave(simd, output, &wave);
        }
    }

    #[inline(always)]
    fn advance(&mut self, cues: &[Cue]) {
        let (mut oscillator, mut level, mut envelope) = (self.oscillator, self.level, self.envelope);
        for (&cue, (cycles, amplitude)) in cues.iter().zip(self.cycles.iter_mut().zip(&mut self.amplitudes)) {
            oscillator.hz += self.pitch_step * (self.target_hz - oscillator.hz);
            level += self.level_step * (self.target_level - level);
            *amplitude = envelope.process(if cue == Cue::Closed { 0.0 } else { level });
            *cycles = oscillator.next_cycles(self.sample_s);
        }
        (self.oscillator, self.level, self.envelope) = (oscillator, level, envelope);
    }

    fn advance_cut(&mut self, samples: usize) {
        let (mut oscillator, [mut first, mut second]) = self.cut;
        for (cycles, amplitude) in self.cycles[..samples].iter_mut().zip(&mut self.amplitudes) {
            first -= self.cut_step * first;
            second += self.cut_step * (first - second);
            (*cycles, *amplitude) = (oscillator.next_cycles(self.sample_s), second);
        }
        self.cut = (oscillator, [first, second]);
    }

    #[inline(always)]
    fn add_wave<S: Simd>(&self, simd: S, output: &mut [f32], wave: &impl Fn(ComplexLanes<S>) -> Lanes<S>) {
        let samples = wave(ComplexLanes::phasors(load(simd, &self.cycles))) * load(simd, &self.amplitudes);
        add(output, samples.as_slice());
    }
}
