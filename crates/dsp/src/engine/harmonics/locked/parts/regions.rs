//! Where to cut a spectrum so that each note lies in a region of its own.

use std::ops::Range;

use num_complex::Complex32;

use super::frame::{BINS, LOBE_HZ, end_hz};
use crate::lanes::*;
use crate::units::{flushed, one_pole_step, smooth_step};

/// With more peaks than this in the band, the weakest join their neighbours.
pub(super) const MAX_REGIONS: usize = 8;
/// A peak counts down to this fraction of the power of the band's strongest, 25 dB, which is clear of its side lobes.
const BAND_RANGE: f32 = 0.003;
/// It must also reach this fraction of the strongest above the band, whose side lobes are no notes either.
const WHOLE_RANGE: f32 = 2e-5;
/// It counts fully from this many times the least power.
const STANDING_RATIO: f32 = 2.5;
/// A spectrum under this power is silence: about −150 dBFS.
const SILENT_POWER: f32 = 1e-11;
/// A valley parts two notes as it sinks from 2 to 6 dB under the lower peak. Less is a ripple on a hit's spectrum.
const DEPTH: [f32; 2] = [1.6, 4.0];
/// A forecast has sharper ripples than the sound that it stands for.
const FORECAST_DEPTH: [f32; 2] = [6.0, 24.0];
/// But almost any valley will do beside a note that was already sounding: one with this fraction of its power held.
const HELD_DEPTH: [f32; 2] = [1.0, 1.05];
const HELD_FRACTION: [f32; 2] = [0.35, 0.6];
/// What is held stands this many times over its surroundings. A sweep lingers in the window too, but is broad.
const HELD_SHARPNESS: [f32; 2] = [3.0, 6.0];
/// With this fraction of its power held, a note is steady, and its spectrum no wider than the window's.
const STEADY_FRACTION: [f32; 2] = [0.6, 0.85];
const HOLDING_TIME_S: f32 = 0.3;
/// The band fades in up to here. A sharp cut at DC would ring from the window's ends into its centre.
const BOTTOM_FADE_HZ: f32 = 16.0;

/// A cut between two regions.
#[derive(Clone, Copy, Debug)]
struct Cut {
    bin: usize,
    /// How many bins to either side the two regions share.
    blend_bins: usize,
}

impl Cut {
    /// How much of each bin belongs to the region above.
    #[inline(always)]
    fn fractions_above<S: Simd>(self, bins: Lanes<S>) -> Lanes<S> {
        let reach = self.blend_bins as f32 + 0.5;
        smooth_steps(-reach, reach, bins - (self.bin as f32 - 0.5))
    }
}

/// The bins of one note.
#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    pub peak_bin: usize,
    below: Cut,
    above: Cut,
    /// How far it is a note of its own, from 0 to 1. It grows out of its host and sinks back into it, and never jumps.
    pub independence: f32,
    /// The stronger neighbour that plays the rest of it; itself, if there is none.
    pub host: usize,
    /// How surely it is a held note and no hit, from 0 to 1.
    pub held: f32,
}

impl Region {
    /// Every bin that it has a fraction of.
    pub fn bins(&self) -> Range<usize> {
        self.below.bin - self.below.blend_bins..self.above.bin + self.above.blend_bins
    }

    /// Whether a bin is more this region's than another's.
    pub fn holds(&self, bin: usize) -> bool {
        (self.below.bin..self.above.bin).contains(&bin)
    }
}

pub(super) struct Regions {
    bin_hz: f32,
    holding_step: f32,
    power: Box<[f32]>,
    /// The power that each bin has had for a while: it rises slowly and falls at once.
    held: Box<[f32]>,
    /// At each bin that has a peak, how surely that is a held note.
    held_notes: Box<[f32]>,
    /// Both lists are allocated once, for the most that they can hold.
    peaks: Vec<usize>,
    found: Vec<Region>,
    /// The bins over which the band fades out.
    top_fade: [f32; 2],
    depth: [f32; 2],
}

impl Regions {
    pub fn new(bin_hz: f32, frame_rate_hz: f32) -> Self {
        Self {
            bin_hz,
            holding_step: one_pole_step(HOLDING_TIME_S, frame_rate_hz),
            power: vec![0.0; BINS + LANES].into(),
            held: vec![0.0; BINS].into(),
            held_notes: vec![0.0; BINS].into(),
            peaks: Vec::with_capacity(BINS),
            found: Vec::with_capacity(MAX_REGIONS),
            top_fade: [0.0, 1.0],
            depth: DEPTH,
        }
    }

    pub fn reset(&mut self) {
        self.held.fill(0.0);
    }

    /// The regions of the latest spectrum, from the lowest up.
    pub fn found(&self) -> &[Region] {
        &self.found
    }

    /// How much of each bin belongs to a region.
    #[inline(always)]
    pub fn fractions<S: Simd>(&self, region: &Region, bins: Lanes<S>) -> Lanes<S> {
        let above_dc = smooth_steps(0.0, BOTTOM_FADE_HZ, bins * self.bin_hz);
        let in_band = above_dc * smooth_steps(self.top_fade[1], self.top_fade[0], bins);
        in_band * (region.below.fractions_above(bins) - region.above.fractions_above(bins))
    }

    /// Takes the power of a spectrum that stands for so many frames.
    #[inline(always)]
    pub fn hold(&mut self, spectrum: &[Complex32], frames: usize) {
        let step = 1.0 - (1.0 - self.holding_step).powi(frames as i32);
        for ((power, held), value) in self.power.iter_mut().zip(&mut self.held).zip(spectrum) {
            *power = flushed(value.norm_sqr());
            let risen = *held + step * (*power - *held);
            *held = if risen < *power { risen } else { *power };
        }
    }

    #[inline(always)]
    pub fn find<S: Simd>(
        &mut self,
        simd: S,
        spectrum: &[Complex32],
        cutoff_hz: f32,
        fade_hz: [f32; 2],
        is_forecast: bool,
    ) {
        self.depth = if is_forecast { FORECAST_DEPTH } else { DEPTH };
        self.hold(spectrum, 1);
        let end_hz = end_hz(cutoff_hz).min((spectrum.len() - 2) as f32 * self.bin_hz);
        self.top_fade = fade_hz.map(|hz| hz / self.bin_hz);
        let end_bin = (end_hz / self.bin_hz) as usize;
        let strongest = |powers: &[f32]| f32::from_bits(powers.iter().map(|power| power.to_bits()).max().unwrap_or(0));
        let in_band = strongest(&self.power[..(cutoff_hz / self.bin_hz) as usize]);
        let min_power =
            (BAND_RANGE * in_band).max(WHOLE_RANGE * strongest(&self.power[..spectrum.len()])).max(SILENT_POWER);
        self.find_peaks(simd, min_power, end_bin);
        self.cut(end_bin);
        self.find_hosts(min_power);
    }

    /// The places in [`Self::found`], from the weakest peak up.
    pub fn weakest_first(&self) -> impl Iterator<Item = usize> + use<> {
        let mut places: [usize; MAX_REGIONS] = std::array::from_fn(|place| place);
        places[..self.peaks.len()].sort_unstable_by_key(|&place| self.power[self.peaks[place]].to_bits());
        places.into_iter().take(self.peaks.len())
    }

    #[inline(always)]
    fn find_hosts(&mut self, min_power: f32) {
        for (index, &peak) in self.peaks.iter().enumerate() {
            let standing = smooth_step(min_power, STANDING_RATIO * min_power, self.power[peak]);
            for neighbour in [index.wrapping_sub(1), index + 1] {
                let Some(&other) = self.peaks.get(neighbour) else { continue };
                let independence = standing * self.separation(peak.min(other), peak.max(other));
                let region = &mut self.found[index];
                if self.power[other] > self.power[peak] && independence < region.independence {
                    (region.host, region.independence) = (neighbour, independence);
                }
            }
        }
    }

    #[inline(always)]
    fn find_peaks<S: Simd>(&mut self, simd: S, min_power: f32, end_bin: usize) {
        self.peaks.clear();
        let mut earlier = splat(simd, 0.0);
        for first in (0..end_bin).step_by(LANES) {
            let (power, above) = (load(simd, &self.power[first..]), load(simd, &self.power[first + 1..]));
            let below = std::mem::replace(&mut earlier, power).slide::<{ LANES - 1 }>(power);
            let is_peak = power.simd_gt(above.max(min_power)) & power.simd_ge(below);
            for bin in set_lanes(is_peak).map(|lane| first + lane).filter(|bin| *bin < end_bin) {
                self.peaks.push(bin);
                self.held_notes[bin] = self.held_note(bin);
                while let [.., lower, upper] = self.peaks[..]
                    && self.separation(lower, upper) == 0.0
                {
                    self.peaks.remove(self.peaks.len() - if self.power[lower] < self.power[upper] { 2 } else { 1 });
                }
            }
        }
        while self.peaks.len() > MAX_REGIONS {
            self.peaks.remove(self.weakest(self.peaks.iter().copied()));
        }
    }

    fn held_note(&self, peak: usize) -> f32 {
        let lobe_bins = (LOBE_HZ / self.bin_hz) as usize;
        let beside = (self.held[peak.saturating_sub(lobe_bins)] + self.held[(peak + lobe_bins).min(BINS - 1)]) / 2.0;
        smooth_step(HELD_FRACTION[0], HELD_FRACTION[1], self.held[peak] / self.power[peak])
            * smooth_step(HELD_SHARPNESS[0], HELD_SHARPNESS[1], self.held[peak] / (beside + f32::MIN_POSITIVE))
    }

    /// How surely two peaks are two notes, from 0 to 1.
    #[inline(always)]
    fn separation(&self, lower: usize, upper: usize) -> f32 {
        let held = self.held_notes[lower].max(self.held_notes[upper]);
        let valley = f32::from_bits(self.power[lower..upper].iter().map(|power| power.to_bits()).min().unwrap_or(0));
        let depth = self.power[lower].min(self.power[upper]) / (valley + f32::MIN_POSITIVE);
        smooth_step(self.depth[0], self.depth[1], depth).max(held * smooth_step(HELD_DEPTH[0], HELD_DEPTH[1], depth))
    }

    /// The place, among these bins, of the one with the least power.
    fn weakest(&self, bins: impl Iterator<Item = usize>) -> usize {
        bins.enumerate().min_by_key(|&(_, bin)| self.power[bin].to_bits()).map_or(0, |(place, _)| place)
    }

    fn cut(&mut self, end_bin: usize) {
        self.found.clear();
        let [mut below, end] = [0, end_bin + 1].map(|bin| Cut { bin, blend_bins: 0 });
        for (index, &peak_bin) in self.peaks.iter().enumerate() {
            let above = self.peaks.get(index + 1).map_or(end, |&next_peak| self.valley(peak_bin, next_peak));
            let held = self.held_notes[peak_bin];
            self.found.push(Region { peak_bin, below, above, independence: 1.0, host: index, held });
            below = above;
        }
    }

    /// A sharp cut rings for as long as the window, and a soft one leaks a hit into its neighbour. So only between
    /// steady notes is it as soft as the room between their lobes allows.
    fn valley(&self, lower: usize, upper: usize) -> Cut {
        let steady =
            |peak: usize| smooth_step(STEADY_FRACTION[0], STEADY_FRACTION[1], self.held[peak] / self.power[peak]);
        let (lobe_bins, half_way) = ((LOBE_HZ / self.bin_hz) as usize, (upper - lower) / 2);
        let room = half_way.saturating_sub(lobe_bins).min(2 * lobe_bins);
        let blend_bins = (room as f32 * steady(lower).min(steady(upper))) as usize;
        let margin = if blend_bins > 0 { lobe_bins + blend_bins } else { 1 };
        Cut { bin: lower + margin + self.weakest(lower + margin..=upper - margin), blend_bins }
    }
}
