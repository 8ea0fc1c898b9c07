//! The bass band split into parts, one for each note that sounds.
//!
//! Every 8 ms a long window is transformed and cut at its valleys. Each cut is turned back into an analytic signal
//! around the window's centre, and fades over into the voice that had its peak before. The parts always sum to the
//! band, so when two are born of one, or merge, only the share of each moves.

mod frame;
mod regions;

use std::f32::consts::TAU;

use self::frame::{Frame, Moments};
use self::regions::{MAX_REGIONS, Region, Regions};
use super::slow_history::SlowHistory;
use super::voice::Note;
use crate::lanes::*;
use crate::response::band::poly_top;
use crate::units::{frames, one_pole_step};

/// All parts can die while as many are born.
pub(super) const MAX_VOICES: usize = 2 * MAX_REGIONS;
const HOP_S: f32 = 0.008;
const PITCH_TIME_S: f32 = 0.008;
/// Where two notes share a part, its power flutters, and its harmonics are mud. They lose 3 dB at this much flutter,
/// which is the power's rate of change against itself, and more beyond it.
const FLUTTER_HZ: f32 = 7.0;
const FLUTTER_TIME_S: f32 = 0.004;
/// A lone hit flutters too, so the loss is full only once held notes beside a part have this share of its power.
const CROWDED_SHARE: f32 = 0.1;
/// A neighbour that is not yet held counts this much.
const MIN_HELD: f32 = 0.15;

/// What one voice plays.
#[derive(Clone, Debug)]
struct Part<S: Simd> {
    /// Two hops of signal: the one that plays, and the fading half of the latest frame.
    signal: Box<[ComplexLanes<S>]>,
    /// Its peak in the latest frame; none once it is fading out.
    peak_bin: Option<usize>,
    is_playing: bool,
    centre_hz: f32,
    pitch_hz: f32,
    /// How much other notes crowd it, from 0 to 1: in the latest frame, and smoothed.
    crowding_aim: f32,
    crowding: f32,
    power: f32,
    /// The mean square of its flutter, against [`FLUTTER_HZ`].
    flutter: f32,
}

pub(super) struct PolyBands<S: Simd> {
    simd: S,
    hop_ticks: usize,
    played_ticks: usize,
    pitch_step: f32,
    flutter_step: f32,
    /// Turns a change of power from tick to tick into a share of [`FLUTTER_HZ`].
    flutter_scale: f32,
    /// No part from here on has played in this hop or the last.
    voices: usize,
    frame: Frame<S>,
    regions: Regions,
    /// Each region of the latest frame as a signal.
    cuts: Box<[Box<[ComplexLanes<S>]>]>,
    parts: Box<[Part<S>]>,
    notes: [Option<Note<S>>; MAX_VOICES],
}

impl<S: Simd> PolyBands<S> {
    /// Parts that come out `lead` samples behind the source.
    pub fn new(simd: S, slow: &SlowHistory, lead: usize, rate_hz: f32) -> Self {
        let tick_rate_hz = rate_hz / LANES as f32;
        let hop_ticks = frames(HOP_S, tick_rate_hz);
        // A frame is centred one hop after the first sample of the tick that is due.
        let frame = Frame::new(simd, slow, lead + LANES - 1 - slow.delay() - hop_ticks * LANES, hop_ticks, rate_hz);
        let signal = vec![ComplexLanes::zero(simd); 2 * hop_ticks].into_boxed_slice();
        let cuts = vec![signal.clone(); MAX_REGIONS].into();
        let part = Part {
            signal,
            peak_bin: None,
            is_playing: false,
            centre_hz: 0.0,
            pitch_hz: 0.0,
            crowding_aim: 0.0,
            crowding: 0.0,
            power: 0.0,
            flutter: 0.0,
        };
        Self {
            simd,
            cuts,
            hop_ticks,
            played_ticks: hop_ticks,
            voices: 0,
            flutter_step: one_pole_step(FLUTTER_TIME_S, tick_rate_hz),
            flutter_scale: tick_rate_hz / (TAU * FLUTTER_HZ),
            pitch_step: one_pole_step(PITCH_TIME_S, tick_rate_hz),
            regions: Regions::new(frame.bin_hz(), tick_rate_hz / hop_ticks as f32),
            frame,
            parts: vec![part; MAX_VOICES].into(),
            notes: [None; MAX_VOICES],
        }
    }

    pub fn reset(&mut self) {
        (self.played_ticks, self.voices) = (self.hop_ticks, 0);
        self.regions.reset();
        for part in &mut self.parts {
            part.signal.fill(ComplexLanes::zero(self.simd));
            (part.peak_bin, part.is_playing) = (None, false);
        }
        self.notes = [None; MAX_VOICES];
    }

    #[inline(always)]
    pub fn tick(&mut self, slow: &SlowHistory, cutoff_hz: f32) -> &[Option<Note<S>>] {
        if self.played_ticks == self.hop_ticks {
            self.hop(slow, cutoff_hz);
        }
        for (part, note) in self.parts[..self.voices].iter_mut().zip(&mut self.notes) {
            *note = None;
            if !part.is_playing {
                continue;
            }
            part.pitch_hz += self.pitch_step * (part.centre_hz - part.pitch_hz);
            part.crowding += self.pitch_step * (part.crowding_aim - part.crowding);
            let signal = part.signal[self.played_ticks];
            let power = signal.norm_sqr().reduce_sum() + 1e-24;
            let flutter = self.flutter_scale * (power - part.power) / (power + part.power);
            part.power = power;
            part.flutter += self.flutter_step * (flutter * flutter + 1e-12 - part.flutter);
            let gain = poly_top(part.pitch_hz / cutoff_hz) / (1.0 + part.flutter * part.crowding).sqrt();
            if gain > 0.0 {
                *note = Some(Note { gain, ..Note::new(signal, part.pitch_hz) });
            }
        }
        self.played_ticks += 1;
        &self.notes[..self.voices]
    }

    #[inline(always)]
    fn hop(&mut self, slow: &SlowHistory, cutoff_hz: f32) {
        self.played_ticks = 0;
        self.regions.find(self.frame.transform(slow), cutoff_hz);
        let moments = self.cut();

        let mut peak_bins = [None; MAX_VOICES];
        for region in self.regions.found() {
            let Some(index) = self.heir(region).or_else(|| self.idle(&peak_bins)) else { continue };
            peak_bins[index] = Some(region.peak_bin);
        }
        let is_in_use = |index: usize| self.parts[index].is_playing || peak_bins[index].is_some();
        self.voices = (0..MAX_VOICES).rposition(is_in_use).map_or(0, |last| last + 1);
        for (part, peak_bin) in self.parts.iter_mut().zip(peak_bins) {
            let had_peak = std::mem::replace(&mut part.peak_bin, peak_bin).is_some();
            part.is_playing = had_peak || peak_bin.is_some();
            if !part.is_playing {
                continue;
            }
            part.signal.copy_within(self.hop_ticks.., 0);
            part.signal[self.hop_ticks..].fill(ComplexLanes::zero(self.simd));
            if let Some(index) = self.regions.found().iter().position(|region| Some(region.peak_bin) == peak_bin) {
                let kept = self.regions.found()[index].independence;
                for (tick, cut) in part.signal.iter_mut().zip(&self.cuts[index]) {
                    *tick = *tick + *cut * kept;
                }
                part.centre_hz = moments[index].power_hz / moments[index].power;
                let others = self.regions.found().iter().zip(&moments).enumerate().filter(|(other, _)| *other != index);
                let held_power: f32 =
                    others.map(|(_, (region, moments))| region.held.max(MIN_HELD) * moments.power).sum();
                part.crowding_aim = (held_power / (CROWDED_SHARE * moments[index].power)).clamp(1e-9, 1.0);
                if !had_peak {
                    (part.pitch_hz, part.crowding) = (part.centre_hz, part.crowding_aim);
                    (part.power, part.flutter) = (0.0, 0.0);
                }
            }
        }
    }

    /// Turns each region into a signal, and passes what it does not keep on to its host, from the weakest up.
    #[inline(always)]
    fn cut(&mut self) -> [Moments; MAX_REGIONS] {
        let mut moments = [Moments::default(); MAX_REGIONS];
        for ((region, cut), moments) in self.regions.found().iter().zip(&mut self.cuts).zip(&mut moments) {
            *moments = self.frame.write_part(region.bins(), |bin| self.regions.share(region, bin), cut);
        }
        for index in self.regions.weakest_first() {
            let Region { host, independence, .. } = self.regions.found()[index];
            if let Ok([guest_cut, host_cut]) = self.cuts.get_disjoint_mut([index, host]) {
                let given = 1.0 - independence;
                for (tick, guest) in host_cut.iter_mut().zip(guest_cut.iter()) {
                    *tick = *tick + *guest * given;
                }
                moments[host].power += given * given * moments[index].power;
                moments[host].power_hz += given * given * moments[index].power_hz;
            }
        }
        moments
    }

    /// The part whose last peak lies in this region, nearest to its peak.
    fn heir(&self, region: &Region) -> Option<usize> {
        let peaks = self.parts.iter().enumerate().filter_map(|(index, part)| Some((index, part.peak_bin?)));
        peaks
            .filter(|&(_, bin)| region.holds(bin))
            .min_by_key(|(_, bin)| bin.abs_diff(region.peak_bin))
            .map(|(index, _)| index)
    }

    /// A part that is silent and not yet spoken for. One that has rested comes first, since its voice starts afresh.
    fn idle(&self, taken: &[Option<usize>; MAX_VOICES]) -> Option<usize> {
        let free = (0..MAX_VOICES).filter(|&index| self.parts[index].peak_bin.is_none() && taken[index].is_none());
        free.min_by_key(|&index| self.parts[index].is_playing)
    }
}
