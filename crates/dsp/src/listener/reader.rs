//! One reading of the newest sound: its period, how far that can be trusted, and its partials.
//!
//! The period comes from the overtones where it can, since a real string's fundamental may be weak, or lie beside
//! another string or a kick. It comes from the lows where they repeat far better, as a sub bass under a mix does.

use fearless_simd::f64x2;

use super::candidate::Candidate;
use super::correlation::Favoured;
use super::hits::Hit;
use super::partials::Partials;
use super::period::{Fit, PeriodFinder};
use super::readings::{Reading, Readings};
use super::sampler::Sampler;
use super::tracks::{Sighting, Track, Tracks};
use crate::filter::{BUTTERWORTH_Q, ParallelCascade, Section};
use crate::history::History;
use crate::lanes::*;
use crate::response::sections::low_pass_4;
use crate::units::{frames, smooth_step};

/// The time from one reading to the next. 5 ms is cheaper, but changes the sub of a kick in old projects by 2 dB.
const HOP_S: f32 = 0.004;

/// The bands of the overtones and of the lows, the lowest note that each can find, and its shortest window.
const OVERTONES_HZ: [f32; 2] = [120.0, 960.0];
const OVERTONES_SECOND_HZ: f32 = 130.0;
const OVERTONES_MIN_HZ: f32 = 24.0;
const OVERTONES_WINDOW_S: f32 = 0.016;
const LOWS_HZ: [f32; 2] = [14.0, 170.0];
const LOWS_MIN_HZ: f32 = 18.0;
const LOWS_WINDOW_S: f32 = 0.012;

/// A note with this much trust goes on unsearched for as long as both bands repeat this well.
const SETTLED_TRUST: f32 = 0.65;
const SETTLED_MISMATCH: f32 = 0.04;
/// Lows that repeat this well at the overtones' period hold no other note.
const AGREEING_MISMATCH: f32 = 0.08;
/// Between the two bands, residuals under this count as equally good, and the lows have to be this many
/// times better.
const GOOD_RESIDUAL: f32 = 0.077;
const LOWS_COST: f32 = 2.0138;
/// Overtones that name a note above this are another instrument, if the lows have this fraction of their power.
const MAX_BASS_HZ: f32 = 200.0;
const MIN_LOWS_FRACTION: f32 = 0.1;
const OTHER_INSTRUMENT_COST: f32 = 20.09;
/// A sine that fits better than this is the note, once this much of its period has been heard. A note with overtones
/// beats it, unless the sine fits this many times better.
const SINE_RESIDUAL: f32 = 0.3;
const SEEN_PERIODS: f32 = 0.9;
const SINE_PREFERENCE: f32 = 8.0;
/// Overtones stray from the fundamental by a few cents, through a string's stiffness or a moving filter.
const OVERTONES_STRAY: f32 = 0.002;
/// Lows that are further than this from the overtones' period are hardly heeded.
const LOWS_STRAY: f32 = 0.015;
/// The filter of the lows smooths their noise, so their variance is this many times what it seems.
const LOWS_VARIANCE: f32 = 1.6;

/// A reading counts fully up to the first residual, and not at all from the second.
const QUALITY_RESIDUAL: [f32; 2] = [0.031, 0.75];
/// A reading under this quality is used only where there is no note to go on with.
const MIN_QUALITY: f32 = 0.2;
/// The note that is playing may have a residual larger than another's by e to this power.
const LOYALTY: f32 = 0.6;
/// While it is still present, a note an octave or a twelfth under it needs less residual than this.
const SUBHARMONIC_RESIDUAL: f32 = 0.016;
/// The quality of a reading that only finds a note's overtones still present.
const SUSTAINED_QUALITY: f32 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Band {
    Overtones,
    Lows,
}

#[derive(Clone)]
pub(super) struct Reader {
    sampler: Sampler,
    rate_hz: f32,
    hop: i64,
    source: History,
    /// The overtones' band in one lane, and the lows in the other.
    bands: ParallelCascade<2, 3>,
    overtones: PeriodFinder,
    lows: PeriodFinder,
    hit: u64,
    /// While this is the last hit, no reading is due before this frame.
    next_reading: (Hit, i64),
    tracks: Tracks,
}

impl Reader {
    pub fn new(sample_rate_hz: f32) -> Self {
        let sampler = Sampler::new(sample_rate_hz);
        let rate_hz = sample_rate_hz / sampler.stride_frames() as f32;
        let high_pass = |hz: f32| Section::high_pass(hz.into(), BUTTERWORTH_Q);
        let overtones = [
            high_pass(OVERTONES_HZ[0]),
            high_pass(OVERTONES_SECOND_HZ),
            Section::low_pass(OVERTONES_HZ[1].into(), BUTTERWORTH_Q),
        ];
        let [first, second] = low_pass_4(LOWS_HZ[1]);
        let mut bands = ParallelCascade::default();
        bands.tune_lanes(0..1, overtones, rate_hz.into());
        bands.tune_lanes(1..2, [high_pass(LOWS_HZ[0]), first, second], rate_hz.into());
        Self {
            sampler,
            bands,
            rate_hz,
            hop: frames(HOP_S, rate_hz) as i64,
            source: History::new(frames(2.0 / LOWS_MIN_HZ, rate_hz) + 6 * LANES),
            overtones: PeriodFinder::new(OVERTONES_MIN_HZ, OVERTONES_HZ[1], OVERTONES_WINDOW_S, rate_hz),
            lows: PeriodFinder::new(LOWS_MIN_HZ, LOWS_HZ[1], LOWS_WINDOW_S, rate_hz),
            hit: 0,
            next_reading: Default::default(),
            tracks: Default::default(),
        }
    }

    pub fn reset(&mut self) {
        self.sampler.reset();
        self.source.reset();
        self.bands.reset();
        self.overtones.reset();
        self.lows.reset();
        (self.hit, self.next_reading, self.tracks) = Default::default();
    }

    pub fn hop_s(&self) -> f32 {
        self.hop as f32 / self.rate_hz
    }

    /// How far a reading lies behind the newest inner sample, at the least.
    pub fn delay_frames(&self) -> i64 {
        self.sampler.delay_frames()
    }

    /// Takes a tick whose last sample lies at the frame `newest`. If a reading is due, appends it and returns its
    /// frame.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, samples: Lanes<S>, newest: i64, hit: Hit, readings: &mut Readings) -> Option<i64> {
        self.sampler.push(samples, newest, hit.frame);
        let mut read = None;
        while let Some((frame, sample)) = self.sampler.next(samples.simd) {
            self.source.push(sample);
            let [overtones, lows] = self.bands.process(f64x2::splat(samples.simd, sample.into())).to_array();
            self.overtones.push(overtones as f32);
            self.lows.push(lows as f32);
            if frame >= self.next_reading.1 || hit != self.next_reading.0 {
                let stride = self.sampler.stride_frames();
                let since_hit = (frame - hit.frame) / stride;
                let to_wait = self.hop - 1 - since_hit % self.hop;
                self.next_reading = (hit, frame + to_wait * stride);
                if to_wait > 0 {
                    continue;
                }
                self.read(samples.simd, frame, hit.number, since_hit.min(u16::MAX.into()) as usize, readings);
                read = Some(frame);
            }
        }
        read
    }

    /// Reads no further back than the last hit, which is `since_hit` samples ago.
    ///
    /// Where the note that was playing is not what is found, a second reading says how that one goes on.
    #[inline(always)]
    fn read<S: Simd>(&mut self, simd: S, frame: i64, hit: u64, since_hit: usize, readings: &mut Readings) {
        self.overtones.start_reading(since_hit);
        self.lows.start_reading(since_hit);
        self.tracks.advance(std::mem::replace(&mut self.hit, hit) != hit);
        let (leader, blank) = (
            self.tracks.leader(),
            Reading { frame, hit, since_hit_s: since_hit as f32 / self.rate_hz, ..Reading::default() },
        );

        let mut found = self.find(simd, since_hit).map(|found| (found, self.sighting(&found, frame)));
        found.take_if(|(_, sighting)| sighting.quality < MIN_QUALITY && leader.trust > sighting.quality);
        let mut sustained = None;
        if leader.is_alive() && !found.is_some_and(|(_, sighting)| self.tracks.is_leader(&sighting)) {
            let period = self.rate_hz / leader.hz;
            let fit = Fit { period, ..self.overtones.fit(simd, period) };
            let candidate = self.candidate(simd, Band::Overtones, fit, usize::MAX);
            let presence = leader.presence(&candidate.partials, self.sighting(&candidate, frame).time_s);
            self.tracks.sustain(presence, SUSTAINED_QUALITY * presence);
            sustained =
                Some(self.reading(&candidate, leader, Reading { quality: SUSTAINED_QUALITY * presence, ..blank }));
            // The common period of the note and a string that rings beside it.
            found.take_if(|(found, _)| {
                let ratio = found.fit.period / period;
                let is_multiple = ratio > 1.5 && (ratio / ratio.round() - 1.0).abs() < 0.03;
                is_multiple && presence > 0.5 && found.fit.residual > SUBHARMONIC_RESIDUAL
            });
        }
        if let Some((found, sighting)) = found {
            let track = self.tracks.add(&sighting);
            let Sighting { quality, has_overtones, .. } = sighting;
            readings.push(self.reading(&found, track, Reading { quality, has_overtones, is_found: true, ..blank }));
        }
        if sustained.is_some() || found.is_none() {
            readings.push(Reading { is_second: found.is_some(), ..sustained.unwrap_or(blank) });
        }
    }

    fn sighting(&self, candidate: &Candidate, frame: i64) -> Sighting {
        let &Candidate { hz, partials, .. } = candidate;
        Sighting {
            hz,
            quality: smooth_step(QUALITY_RESIDUAL[1], QUALITY_RESIDUAL[0], candidate.doubt()),
            has_overtones: candidate.has_overtones(),
            partials,
            time_s: (frame as f64 / self.sampler.stride_frames() as f64 - f64::from(partials.centre_age))
                / f64::from(self.rate_hz),
        }
    }

    /// Fills in what was measured. Where the lows repeat cleanly too, they make the pitch more exact.
    fn reading(&self, candidate: &Candidate, track: Track, reading: Reading) -> Reading {
        let &Candidate { fit, lows, partials, .. } = candidate;
        let lows_offset = lows.period / fit.period - 1.0;
        let variance = fit.variance + OVERTONES_STRAY.powi(2);
        let lows_variance = LOWS_VARIANCE * lows.variance + lows_offset.powi(4) / LOWS_STRAY.powi(2);
        let lows_fraction = f32::from(reading.is_found) * variance / (variance + lows_variance);
        Reading {
            track: track.id,
            outlasts_hits: track.is_established(),
            hz: self.rate_hz / (fit.period * (1.0 + lows_fraction * lows_offset)),
            variance: variance * (1.0 - lows_fraction),
            pitch_age_s: fit.age / self.rate_hz,
            partials_age_s: partials.centre_age / self.rate_hz,
            partials,
            overtone_fraction: candidate.overtone_fraction,
            residual: fit.residual,
            lows_mismatch: lows.mismatch,
            lows_power: lows.power,
            overtones_power: candidate.overtones_power(),
            ..reading
        }
    }

    #[inline(always)]
    fn candidate<S: Simd>(&self, simd: S, band: Band, fit: Fit, since_hit: usize) -> Candidate {
        let (overtones, lows) = match band {
            Band::Overtones => (fit, self.lows.fit(simd, fit.period)),
            Band::Lows => (self.overtones.fit(simd, fit.period), fit),
        };
        let partials = Partials::measure(simd, &self.source, fit.period, since_hit);
        Candidate::new(fit, [overtones, lows], partials, self.rate_hz / fit.period)
    }

    /// The better of the two bands' periods.
    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, since_hit: usize) -> Option<Candidate> {
        let leader = self.tracks.leader();
        let favoured =
            Favoured { period: self.rate_hz / leader.hz.max(1.0), discount: (-LOYALTY * leader.trust).exp() };
        // Most of the time the note simply goes on, and nothing has to be searched.
        if leader.trust > SETTLED_TRUST {
            let same = self.candidate(simd, Band::Overtones, self.overtones.fit(simd, favoured.period), since_hit);
            if same.overtones.mismatch.max(same.lows.mismatch) < SETTLED_MISMATCH && same.is_own() {
                return Some(same);
            }
        }
        let (mut best, mut least_cost) = (None, f32::MAX);
        for band in [Band::Overtones, Band::Lows] {
            let Some(found) = self.search(simd, band, since_hit, favoured) else { continue };
            let Candidate { fit, overtones, lows, .. } = found;
            let is_other_instrument = found.hz > MAX_BASS_HZ && lows.power > MIN_LOWS_FRACTION * overtones.power;
            if fit.residual.max(lows.mismatch) < AGREEING_MISMATCH && !is_other_instrument && best.is_none() {
                return Some(found);
            }
            let handicap = match band {
                _ if is_other_instrument => OTHER_INSTRUMENT_COST,
                Band::Lows => LOWS_COST,
                Band::Overtones => 1.0,
            };
            let cost = (found.doubt() + GOOD_RESIDUAL) * favoured.discount_for(fit.period) * handicap;
            if cost < least_cost {
                (best, least_cost) = (Some(found), cost);
            }
        }
        self.as_sine(simd, since_hit, best).or(best)
    }

    /// The lows as one sine, if that is a better reading than the best period. It is for a kick, which never repeats.
    #[inline(always)]
    fn as_sine<S: Simd>(&self, simd: S, since_hit: usize, best: Option<Candidate>) -> Option<Candidate> {
        let fit = self.lows.fit_sine(simd)?;
        let is_beaten = best.is_some_and(|best| {
            best.lows.mismatch < SETTLED_MISMATCH
                || (best.has_overtones() && best.fit.residual < fit.residual * SINE_PREFERENCE)
        });
        if fit.residual >= SINE_RESIDUAL || since_hit as f32 <= SEEN_PERIODS * fit.period || is_beaten {
            return None;
        }
        Some(self.candidate(simd, Band::Lows, fit, since_hit)).filter(Candidate::is_own)
    }

    /// A band's best period that is a note's own.
    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, band: Band, since_hit: usize, favoured: Favoured) -> Option<Candidate> {
        if band == Band::Lows { &mut self.lows } else { &mut self.overtones }.search(simd);
        let (finder, mut limit) = (if band == Band::Lows { &self.lows } else { &self.overtones }, f32::MAX);
        for _ in 0..2 {
            let candidate =
                self.candidate(simd, band, finder.fit(simd, finder.best_period(limit, favoured)?), since_hit);
            if candidate.is_own() {
                return Some(candidate);
            }
            limit = 0.6 * candidate.fit.period;
        }
        None
    }
}
