//! The bass band split into parts, one for each note that sounds.
//!
//! Every 8 ms a long window is transformed and cut at its valleys. Each cut is turned back into an analytic signal
//! around the window's centre, and fades over into the voice that had its peak before. The parts always sum to the
//! band, so when two are born of one, or merge, only the fraction of each moves.

mod frame;
mod regions;
mod synthesis;

use std::f32::consts::FRAC_PI_2;

pub(super) use self::frame::REACH_S;
use self::frame::{Frame, end_hz};
use self::regions::{MAX_REGIONS, Region, Regions};
use self::synthesis::{Moments, Synthesis};
use super::flutter::Flutter;
use super::forecast::Forecast;
use super::voice::AnalyticNote;
use crate::lanes::*;
use crate::params::Mode;
use crate::response::band::{STUDIO_SKIRT_HZ, top_gains};
use crate::units::{frames, one_pole_step};

/// All parts can die while as many are born.
pub(super) const MAX_VOICES: usize = 2 * MAX_REGIONS;
/// 11 ms is cheaper, but changes a short kick in old projects by more than 1.5 dB.
const HOP_S: f32 = 0.008;
const PITCH_TIME_S: f32 = 0.012;
/// A part's flutter counts fully once held notes beside it have this fraction of its power.
const CROWDED_FRACTION: f32 = 0.1;
/// A neighbour that is not yet held counts this much.
const MIN_HELD: f32 = 0.01;
/// Frames are timed anew this many hops after a hit has come in, by when it has stopped moving.
const RESTART_HOPS: f32 = 1.2;
/// At rest, one frame in so many is enough to keep track of what is held.
const RESTING_HOPS: usize = 4;

/// The forecast's low-pass. It lies far enough over the band to be undone exactly.
pub(super) fn corner_hz(cutoff_hz: f32) -> f32 {
    (1.4 * end_hz(cutoff_hz)).max(300.0)
}

/// What one voice plays.
#[derive(Clone, Debug)]
struct Part<S: Simd> {
    /// Two hops of signal: the one that plays, and the fading half of the latest frame.
    signal: Box<[ComplexLanes<S>]>,
    /// Its peak in the latest frame; none once it is fading out.
    peak_bin: Option<usize>,
    is_playing: bool,
    /// Whether the second hop of its signal holds anything.
    has_tail: bool,
    centre_hz: f32,
    pitch_hz: f32,
    edges_hz: [f32; 2],
    /// How much other notes crowd it, from 0 to 1: in the latest frame, and smoothed.
    crowding_aim: f32,
    crowding: f32,
    flutter: Flutter,
}

pub(super) struct Parts<S: Simd> {
    simd: S,
    hop_ticks: usize,
    played_ticks: usize,
    ticks_since_hit: usize,
    rested_ticks: usize,
    pitch_step: f32,
    /// No part from here on has played in this hop or the last.
    voices: usize,
    frame: Frame,
    regions: Regions,
    /// Each region of the latest frame as a signal.
    synthesis: Synthesis<S>,
    parts: Box<[Part<S>]>,
    notes: [Option<AnalyticNote<S>>; MAX_VOICES],
}

impl<S: Simd> Parts<S> {
    pub fn new(simd: S, forecast: &Forecast, rate_hz: f32) -> Self {
        let tick_rate_hz = rate_hz / LANES as f32;
        let hop_ticks = frames(HOP_S, tick_rate_hz);
        let frame = Frame::new(forecast);
        let signal = vec![ComplexLanes::zero(simd); 2 * hop_ticks].into_boxed_slice();
        let part = Part {
            signal,
            peak_bin: None,
            is_playing: false,
            has_tail: false,
            centre_hz: 0.0,
            pitch_hz: 0.0,
            edges_hz: [0.0; 2],
            crowding_aim: 0.0,
            crowding: 0.0,
            flutter: Flutter::new(rate_hz),
        };
        Self {
            simd,
            synthesis: Synthesis::new(simd, MAX_REGIONS, hop_ticks, forecast.finest_stride(), rate_hz),
            hop_ticks,
            played_ticks: hop_ticks,
            ticks_since_hit: usize::MAX,
            rested_ticks: 0,
            voices: 0,
            pitch_step: one_pole_step(PITCH_TIME_S, tick_rate_hz),
            regions: Regions::new(frame.bin_hz(), tick_rate_hz / hop_ticks as f32),
            frame,
            parts: vec![part; MAX_VOICES].into(),
            notes: [None; MAX_VOICES],
        }
    }

    pub fn reset(&mut self) {
        self.rested_ticks = 0;
        self.regions.reset();
        self.end_parts();
    }

    fn end_parts(&mut self) {
        (self.played_ticks, self.ticks_since_hit, self.voices) = (self.hop_ticks, usize::MAX, 0);
        for part in &mut self.parts {
            part.signal.fill(ComplexLanes::zero(self.simd));
            (part.peak_bin, part.is_playing, part.has_tail) = (None, false, false);
        }
        self.notes = [None; MAX_VOICES];
    }

    /// Passes a tick in which no part is wanted.
    #[inline(always)]
    pub fn rest(&mut self, forecast: &mut Forecast, age: isize, cutoff_hz: f32) {
        if self.rested_ticks == 0 {
            self.end_parts();
        }
        self.rested_ticks = self.rested_ticks % (RESTING_HOPS * self.hop_ticks) + 1;
        if self.rested_ticks == RESTING_HOPS * self.hop_ticks {
            let known_age = age.max(self.frame.reach(forecast));
            self.regions.hold(self.frame.transform(self.simd, forecast, known_age, cutoff_hz), RESTING_HOPS);
        }
    }

    /// The tick whose first sample has this age.
    #[inline(always)]
    pub fn tick(
        &mut self,
        forecast: &mut Forecast,
        age: isize,
        is_hit: bool,
        mode: Mode,
        cutoff_hz: f32,
    ) -> &[Option<AnalyticNote<S>>] {
        // Frames are timed from each hit, so that equal hits get equal ones.
        self.ticks_since_hit = if is_hit { 0 } else { self.ticks_since_hit.saturating_add(1) };
        if self.ticks_since_hit == (RESTART_HOPS * self.hop_ticks as f32) as usize && self.played_ticks < self.hop_ticks
        {
            self.cut_hop_short();
        }
        // After a rest, the frame that is fading out has to be made too.
        let has_rested = std::mem::take(&mut self.rested_ticks) > 0;
        if self.played_ticks == self.hop_ticks {
            for hops_back in (0..=usize::from(has_rested)).rev() {
                self.hop(forecast, age + (hops_back * self.hop_ticks * LANES) as isize, mode, cutoff_hz);
            }
        }
        for (part, note) in self.parts[..self.voices].iter_mut().zip(&mut self.notes) {
            *note = None;
            if !part.is_playing {
                continue;
            }
            part.pitch_hz += self.pitch_step * (part.centre_hz - part.pitch_hz);
            part.crowding += self.pitch_step * (part.crowding_aim - part.crowding);
            let signal = part.signal[self.played_ticks];
            let power = signal.norm_sqr().reduce_sum() / LANES as f32;
            if has_rested {
                part.flutter.resume(power);
            }
            let top =
                if mode == Mode::Poly { top_gains(mode, cutoff_hz, splat(self.simd, part.pitch_hz))[0] } else { 1.0 };
            let gain = top * part.flutter.gain(power, part.crowding);
            if gain > 0.0 && power > 0.0 {
                *note = Some(AnalyticNote {
                    gain,
                    power,
                    edges_hz: part.edges_hz,
                    ..AnalyticNote::new(signal, part.pitch_hz)
                });
            }
        }
        self.played_ticks += 1;
        &self.notes[..self.voices]
    }

    /// Fades what is playing out over one hop from now, as if a hop had just ended.
    fn cut_hop_short(&mut self) {
        let (simd, hop_ticks, played_ticks) = (self.simd, self.hop_ticks, self.played_ticks);
        let fall = |sample: usize| (FRAC_PI_2 * sample as f32 / (hop_ticks * LANES) as f32).cos().powi(2);
        for tick in (0..hop_ticks).rev() {
            let planned = |lane: usize| fall(((played_ticks + tick) * LANES + lane).saturating_sub(hop_ticks * LANES));
            let gains = Lanes::from_fn(simd, |lane| fall(tick * LANES + lane) / planned(lane));
            for part in &mut self.parts[..self.voices] {
                part.signal[hop_ticks + tick] = part.signal[played_ticks + tick] * gains;
            }
        }
        self.parts.iter_mut().for_each(|part| part.has_tail = part.is_playing);
        self.played_ticks = hop_ticks;
    }

    #[inline(always)]
    fn hop(&mut self, forecast: &mut Forecast, age: isize, mode: Mode, cutoff_hz: f32) {
        self.played_ticks = 0;
        // Poly's band ends by a part's pitch, and its spectrum only bounds a hit. Studio's ends in the spectrum.
        let fade_hz = match mode {
            Mode::Poly => [cutoff_hz + 20.0, end_hz(cutoff_hz)],
            _ => [cutoff_hz - STUDIO_SKIRT_HZ, cutoff_hz + STUDIO_SKIRT_HZ],
        };
        // A frame is centred one hop after the first sample that is due.
        let spectrum = self.frame.transform(self.simd, forecast, age - (self.hop_ticks * LANES) as isize, cutoff_hz);
        self.regions.find(self.simd, spectrum, cutoff_hz, fade_hz, mode == Mode::Studio);
        self.synthesis.start(end_hz(cutoff_hz));
        let moments = self.cut();

        let mut peak_bins = [None; MAX_VOICES];
        for region in self.regions.found() {
            let Some(index) = self.successor(region).or_else(|| self.idle(&peak_bins)) else { continue };
            peak_bins[index] = Some(region.peak_bin);
        }
        let is_in_use = |index: usize| self.parts[index].is_playing || peak_bins[index].is_some();
        self.voices = (0..MAX_VOICES).rposition(is_in_use).map_or(0, |last| last + 1);
        for (part, peak_bin) in self.parts[..self.voices].iter_mut().zip(peak_bins) {
            let had_peak = std::mem::replace(&mut part.peak_bin, peak_bin).is_some();
            part.is_playing = std::mem::replace(&mut part.has_tail, peak_bin.is_some()) || peak_bin.is_some();
            if !part.is_playing {
                continue;
            }
            part.signal.copy_within(self.hop_ticks.., 0);
            part.signal[self.hop_ticks..].fill(ComplexLanes::zero(self.simd));
            if let Some(index) = self.regions.found().iter().position(|region| Some(region.peak_bin) == peak_bin) {
                let kept = self.regions.found()[index].independence;
                if kept > 0.0 {
                    self.synthesis.add_to(&mut part.signal, index, kept);
                }
                let bins = self.regions.found()[index].bins();
                part.edges_hz = [bins.start, bins.end].map(|bin| bin as f32 * self.frame.bin_hz());
                part.centre_hz = moments[index].power_hz / moments[index].power;
                let others = self.regions.found().iter().zip(&moments).enumerate().filter(|(other, _)| *other != index);
                let held_power: f32 =
                    others.map(|(_, (region, moments))| region.held.max(MIN_HELD) * moments.power).sum();
                part.crowding_aim = (held_power / (CROWDED_FRACTION * moments[index].power)).clamp(1e-9, 1.0);
                if !had_peak {
                    (part.pitch_hz, part.crowding) = (part.centre_hz, part.crowding_aim);
                    part.flutter.reset();
                }
            }
        }
    }

    /// Turns each region into a signal, and passes what it does not keep on to its host, from the weakest up.
    #[inline(always)]
    fn cut(&mut self) -> [Moments; MAX_REGIONS] {
        let mut moments = [Moments::default(); MAX_REGIONS];
        for (index, (region, moments)) in self.regions.found().iter().zip(&mut moments).enumerate() {
            *moments = self.synthesis.cut(
                index,
                self.frame.spectrum(),
                region.bins(),
                #[inline(always)]
                |bins| self.regions.fractions(region, bins),
            );
        }
        for index in self.regions.weakest_first() {
            let Region { host, independence, .. } = self.regions.found()[index];
            if host != index {
                let given = 1.0 - independence;
                self.synthesis.mix(index, host, given);
                moments[host].power += given * given * moments[index].power;
                moments[host].power_hz += given * given * moments[index].power_hz;
            }
        }
        moments
    }

    /// The part whose last peak lies in this region, nearest to its peak.
    fn successor(&self, region: &Region) -> Option<usize> {
        let peaks =
            self.parts[..self.voices].iter().enumerate().filter_map(|(index, part)| Some((index, part.peak_bin?)));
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
