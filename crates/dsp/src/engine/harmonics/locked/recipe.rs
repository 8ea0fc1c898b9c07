//! What the controls ask of each harmonic.

use std::f32::consts::TAU;

use num_complex::Complex32;

use crate::filter::Section;
use crate::glide::Glides;
use crate::lanes::*;
use crate::params::{Id, Mode, Settings};
use crate::response::band::{edges_hz, fade};
use crate::response::focus::{self, Focus};
use crate::response::original::OriginalPath;
use crate::response::tone::TONE_FILTERS;
use crate::units::{db_to_gain, level_to_gain};

use crate::engine::harmonics::{TRIMS, dynamics_gain};

/// The harmonics from the 2nd on lie in this many groups of lanes.
pub(super) const GROUPS: usize = 4;
const HIGHEST_ORDER: f32 = 32.0;

/// The phase of each harmonic from the 2nd on, against a cosine fundamental. They come from a numerical search for the
/// lowest peak of the sum, over notes from 0.08 to 0.8 of `speaker` with the harmonics 6 and 1 dB under the note.
const LOW_PEAK_PHASES_RAD: [f32; GROUPS * LANES] = [
    2.51, 2.42, -0.25, 0.15, 2.72, 3.11, -0.77, -1.59, 2.64, 1.27, 0.0, 1.9, -2.79, -1.84, -0.31, 0.2, 2.16, 3.06,
    -2.02, 1.65, 1.22, -0.48, -1.37, -3.0, 2.26, 1.12, -1.9, -2.05, 0.52, 0.25, 2.64, 0.0,
];

/// Harmonics fade out between these, which keeps them inside the resampler's pass band at any inner rate.
const TOP_FADE_HZ: [f32; 2] = [3600.0, 4600.0];
/// A pitch under this is rumble, and one over it cannot be in the band.
const PITCH_RANGE_HZ: [f32; 2] = [2.0, 1700.0];
/// A phase that moves this many times faster than the top of the band's skirt is spinning.
const SPIN_RATIO: f32 = 2.5;
const BAND_SKIRT_HZ: f32 = 50.0;

/// The controls of the locked generator, gliding at the tick rate.
pub(super) struct Recipe<S: Simd> {
    simd: S,
    rate_hz: f32,
    note_controls: Glides<4>,
    path_controls: Glides<3>,
    focus_controls: Glides<3>,
    trim_controls: Glides<8>,
    tone_controls: [Glides<4>; 4],
    floor_hz: f32,
    path: OriginalPath,
    dynamics: f32,
    reference: f32,
    /// The gain that the harmonics will be added with.
    pub added_gain: f32,
    pub aligns: bool,
    pub low_peak_phases: [ComplexLanes<S>; GROUPS],
    focus: Focus,
    /// Each harmonic's share before focus, which falls with its order.
    series: [Lanes<S>; GROUPS],
    trims: [Lanes<S>; GROUPS],
    tone: [Option<Section>; 4],
}

#[inline(always)]
pub(super) fn orders<S: Simd>(simd: S, group: usize) -> Lanes<S> {
    counting(simd, (2 + group * LANES) as f32)
}

/// How many groups it takes to hold every harmonic that is over this level.
#[inline(always)]
pub(super) fn groups_above<S: Simd>(levels: &[Lanes<S>], level: f32) -> usize {
    let mut groups = levels.len();
    while groups > 0 && levels[groups - 1].simd_le(level).all_true() {
        groups -= 1;
    }
    groups
}

impl<S: Simd> Recipe<S> {
    pub fn new(simd: S, rate_hz: f32) -> Self {
        let tick_rate_hz = rate_hz / LANES as f32;
        let phases =
            |group| ComplexLanes::from_fn(simd, |lane| Complex32::cis(LOW_PEAK_PHASES_RAD[group * LANES + lane]));
        Self {
            simd,
            rate_hz,
            note_controls: Glides::slow(tick_rate_hz),
            path_controls: Glides::slow(tick_rate_hz),
            focus_controls: Glides::slow(tick_rate_hz),
            trim_controls: Glides::new(tick_rate_hz),
            tone_controls: [Glides::slow(tick_rate_hz); 4],
            floor_hz: 0.0,
            path: OriginalPath::new(Mode::Live, [0.0, 1.0, 0.0]),
            dynamics: 1.0,
            reference: 1.0,
            added_gain: 0.0,
            aligns: false,
            low_peak_phases: std::array::from_fn(phases),
            focus: Focus::default(),
            series: [splat(simd, 0.0); GROUPS],
            trims: [splat(simd, 0.0); GROUPS],
            tone: [None; 4],
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let [floor_hz, _] = edges_hz(settings);
        let added_gain = settings.added_gain(Id::Harmonics);
        self.note_controls.aim([floor_hz.log2(), settings[Id::Dynamics], settings[Id::Reference], added_gain]);
        self.path_controls.aim(OriginalPath::controls(settings));
        self.focus_controls.aim(focus::controls(settings));
        self.trim_controls.aim(TRIMS.map(|id| level_to_gain(settings[id])));
        for (controls, filter) in self.tone_controls.iter_mut().zip(&TONE_FILTERS) {
            let [corner, q, level] = filter.controls(settings);
            controls.aim([corner, q, level, filter.is_in(settings).into()]);
        }
        self.aligns = settings.is_on(Id::Align);
    }

    /// Lands on the latest settings.
    pub fn settle(&mut self, mode: Mode) {
        self.path = OriginalPath::new(mode, self.path_controls.settle());
        self.note_controls.settle();
        self.focus_controls.settle();
        self.trim_controls.settle();
        self.tone_controls.iter_mut().for_each(|controls| _ = controls.settle());
        self.work_out_note();
        self.work_out_series();
        self.work_out_trims();
        (0..TONE_FILTERS.len()).for_each(|filter| self.work_out_tone(filter));
    }

    /// Glides for one tick.
    #[inline(always)]
    pub fn advance(&mut self) {
        if self.note_controls.advance().is_some() {
            self.work_out_note();
        }
        if let Some(controls) = self.path_controls.advance() {
            self.path = OriginalPath::new(self.path.mode, controls);
        }
        if self.focus_controls.advance().is_some() {
            self.work_out_series();
        }
        if self.trim_controls.advance().is_some() {
            self.work_out_trims();
        }
        for filter in 0..TONE_FILTERS.len() {
            if self.tone_controls[filter].advance().is_some() {
                self.work_out_tone(filter);
            }
        }
    }

    fn work_out_note(&mut self) {
        let [floor_octaves, dynamics, reference_db, added_gain] = self.note_controls.values();
        (self.floor_hz, self.added_gain) = (floor_octaves.exp2(), added_gain);
        (self.dynamics, self.reference) = (dynamics, db_to_gain(reference_db));
    }

    /// The series falls by 15 dB an octave at no drive, and by 3 dB at full drive.
    fn work_out_series(&mut self) {
        let controls @ [_, _, drive] = self.focus_controls.values();
        let share = |order: f32| if order > HIGHEST_ORDER { 0.0 } else { order.powf(2.0 * drive - 2.5) };
        (self.focus, self.series) = (
            Focus::new(controls),
            std::array::from_fn(|group| Lanes::from_fn(self.simd, |lane| share(orders(self.simd, group)[lane]))),
        );
    }

    fn work_out_trims(&mut self) {
        let trims = self.trim_controls.values();
        self.trims = [splat(self.simd, trims[LANES - 1]); GROUPS];
        self.trims[0] = load(self.simd, &trims);
    }

    fn work_out_tone(&mut self, filter: usize) {
        let [corner, q, level, depth] = self.tone_controls[filter].values();
        let [section] = (TONE_FILTERS[filter].design)([corner, q, level]);
        self.tone[filter] = (depth > 0.0).then(|| section.faded(depth.into()));
    }

    pub fn cutoff_hz(&self) -> f32 {
        self.path.cutoff_hz
    }

    /// Focus leaves nothing of the harmonics that lie well under this.
    #[inline(always)]
    pub fn lowest_wanted_hz(&self) -> f32 {
        self.focus.start_hz()
    }

    /// The fastest that a note's phase can honestly move, in radians a sample. Faster is a spin past zero.
    #[inline(always)]
    pub fn max_turn_rad(&self) -> f32 {
        TAU * SPIN_RATIO * (self.path.cutoff_hz + BAND_SKIRT_HZ) / self.rate_hz
    }

    /// What `phase` and `bass` do to one partial of a note, where the fundamental is the first.
    #[inline(always)]
    pub fn original_response(&self, pitch_hz: f32, order: usize) -> Complex32 {
        self.path.response(pitch_hz.max(PITCH_RANGE_HZ[0]), order as f32)
    }

    /// Each harmonic's amplitude against a note of this pitch and amplitude.
    #[inline(always)]
    pub fn levels(&self, pitch_hz: f32, amplitude: f32, gain: f32) -> [Lanes<S>; GROUPS] {
        let pitch_hz = pitch_hz.clamp(PITCH_RANGE_HZ[0], PITCH_RANGE_HZ[1]);
        let [fade_from_hz, fade_to_hz] = TOP_FADE_HZ.map(|hz| hz.min(hz * self.rate_hz / 11_000.0));
        let (mut levels, mut power) = ([splat(self.simd, 0.0); GROUPS], splat(self.simd, 1e-30));
        for (group, level) in levels.iter_mut().enumerate() {
            if group > 0 && (group * LANES) as f32 * pitch_hz > self.focus.end_hz() {
                break;
            }
            let landing_hz = orders(self.simd, group) * pitch_hz;
            let room = ((landing_hz - fade_to_hz) * (fade_from_hz - fade_to_hz).recip()).max(0.0).min(1.0);
            *level = self.series[group] * room * self.focus.gains(landing_hz);
            power += *level * *level;
        }
        let gain = gain * fade(self.floor_hz / pitch_hz) * dynamics_gain(amplitude, self.reference, self.dynamics);
        let gain = gain / power.reduce_sum().sqrt();
        for (level, trim) in levels.iter_mut().zip(self.trims) {
            *level = *level * trim * gain;
        }
        for section in self.tone.iter().flatten() {
            for (group, level) in levels.iter_mut().enumerate() {
                *level *= section.analog_gains(orders(self.simd, group) * pitch_hz);
            }
        }
        levels
    }
}
