//! What the controls ask of each harmonic.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::orders::{GROUPS, HIGHEST_ORDER, low_peak_phases, orders};
use super::tone::Tone;
use crate::engine::balance::Amounts;
use crate::engine::harmonics::levels::dynamics_gain;
use crate::glide::{Glide, Glides, named_controls};
use crate::lanes::*;
use crate::params::{Id, Mode, Settings};
use crate::response::band::{edges_hz, fade};
use crate::response::focus::{Focus, FocusControls};
use crate::response::original::{OriginalPath, PathControls};
use crate::units::db_to_gain;

/// Harmonics fade out between these, which keeps them inside the resampler's pass band at any inner rate.
const TOP_FADE_HZ: [f32; 2] = [3600.0, 4600.0];
/// A pitch under this is rumble, and one over it cannot be in the band.
const PITCH_RANGE_HZ: [f32; 2] = [2.0, 1700.0];
/// A phase that moves this many times faster than the top of the band's skirt is spinning.
const SPIN_RATIO: f32 = 2.5;
const BAND_SKIRT_HZ: f32 = 50.0;
/// The band's edge is a few hertz wide. At the pace of other corners it would cross a note in 2 ms, which ticks.
const CUTOFF_POLE_TIME_S: f32 = 0.04;

named_controls! {
    /// What sets the level of all of a note's harmonics. The floor is in octaves above 1 Hz.
    struct NoteControls { floor_octaves, dynamics, reference_db, added_gain }
}

/// The controls of the locked generator, gliding at the tick rate.
pub(super) struct Recipe<S: Simd> {
    simd: S,
    rate_hz: f32,
    note_controls: Glides<{ NoteControls::COUNT }>,
    path_controls: Glides<{ PathControls::COUNT }>,
    focus_controls: Glides<{ FocusControls::COUNT }>,
    /// In octaves above 1 Hz.
    cutoff: Glides<1>,
    cutoff_hz: f32,
    pub amounts: Amounts,
    floor_hz: f32,
    path: OriginalPath,
    dynamics: f32,
    reference: f32,
    /// The gain that the harmonics will be added with.
    pub added_gain: f32,
    pub aligns: bool,
    pub low_peak_phases: [ComplexLanes<S>; GROUPS],
    focus: Focus,
    /// Each harmonic's level before focus, which falls with its order.
    series: [Lanes<S>; GROUPS],
    tone: Tone,
    has_changed: bool,
}

impl<S: Simd> Recipe<S> {
    pub fn new(simd: S, rate_hz: f32) -> Self {
        let tick_rate_hz = rate_hz / LANES as f32;
        Self {
            simd,
            rate_hz,
            note_controls: Glides::slow(tick_rate_hz),
            path_controls: Glides::slow(tick_rate_hz),
            focus_controls: Glides::slow(tick_rate_hz),
            cutoff: Glides::like(Glide::with_time(0.0, CUTOFF_POLE_TIME_S, tick_rate_hz)),
            cutoff_hz: 0.0,
            amounts: Amounts::new(tick_rate_hz),
            floor_hz: 0.0,
            path: OriginalPath::new(Mode::Live, PathControls::default()),
            dynamics: 1.0,
            reference: 1.0,
            added_gain: 0.0,
            aligns: false,
            low_peak_phases: low_peak_phases(simd),
            focus: Focus::default(),
            series: [splat(simd, 0.0); GROUPS],
            tone: Tone::new(tick_rate_hz),
            has_changed: false,
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let [floor_hz, _] = edges_hz(settings);
        self.note_controls.aim(NoteControls {
            floor_octaves: floor_hz.log2(),
            dynamics: settings[Id::Dynamics],
            reference_db: settings[Id::Reference],
            added_gain: settings.added_gain(Id::Harmonics),
        });
        self.cutoff.aim([settings[Id::Cutoff].log2()]);
        self.amounts.set(settings);
        self.path_controls.aim(PathControls::of(settings));
        self.focus_controls.aim(FocusControls::of(settings));
        self.tone.set(settings);
        self.aligns = settings.is_on(Id::Align);
    }

    /// Lands on the latest settings.
    pub fn settle(&mut self, mode: Mode) {
        self.path = OriginalPath::new(mode, self.path_controls.settle().into());
        [self.cutoff_hz] = self.cutoff.settle().map(f32::exp2);
        self.note_controls.settle();
        self.amounts.settle();
        self.focus_controls.settle();
        self.tone.settle();
        self.work_out_note();
        self.work_out_series();
    }

    /// Glides for one tick.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.has_changed = self.note_controls.is_moving() | self.focus_controls.is_moving();
        if self.note_controls.advance().is_some() {
            self.work_out_note();
        }
        if let Some([cutoff_octaves]) = self.cutoff.advance() {
            self.cutoff_hz = cutoff_octaves.exp2();
        }
        if let Some(controls) = self.path_controls.advance() {
            self.path = OriginalPath::new(self.path.mode, controls.into());
        }
        if self.focus_controls.advance().is_some() {
            self.work_out_series();
        }
        self.amounts.advance();
        self.has_changed |= self.tone.advance();
    }

    fn work_out_note(&mut self) {
        let NoteControls { floor_octaves, dynamics, reference_db, added_gain } = self.note_controls.values().into();
        (self.floor_hz, self.added_gain) = (floor_octaves.exp2(), added_gain);
        (self.dynamics, self.reference) = (dynamics, db_to_gain(reference_db));
    }

    /// The series falls by 15 dB an octave at no drive, and by 3 dB at full drive.
    fn work_out_series(&mut self) {
        let controls @ FocusControls { drive, .. } = self.focus_controls.values().into();
        let level = |order: f32| if order > HIGHEST_ORDER { 0.0 } else { order.powf(2.0 * drive - 2.5) };
        (self.focus, self.series) = (
            Focus::new(controls),
            std::array::from_fn(|group| Lanes::from_fn(self.simd, |lane| level(orders(self.simd, group)[lane]))),
        );
    }

    pub fn cutoff_hz(&self) -> f32 {
        self.cutoff_hz
    }

    /// Focus leaves nothing of the harmonics that lie well under this.
    #[inline(always)]
    pub fn lowest_wanted_hz(&self) -> f32 {
        self.focus.start_hz()
    }

    /// The highest instantaneous frequency that a note can have, in radians a sample. Faster is a spin past zero.
    #[inline(always)]
    pub fn max_step_rad(&self) -> f32 {
        TAU * SPIN_RATIO * (self.cutoff_hz + BAND_SKIRT_HZ) / self.rate_hz
    }

    /// Does to a note's partials, from the fundamental up, what `phase` and `bass` do.
    #[inline(always)]
    pub fn pass_through_original(&self, pitch_hz: f32, partials: &mut [Complex32]) {
        if !self.path.is_flat() {
            for (order, partial) in (1u8..).zip(partials).filter(|(_, partial)| **partial != Complex32::ZERO) {
                *partial *= self.path.response(pitch_hz.max(PITCH_RANGE_HZ[0]), order.into());
            }
        }
    }

    /// The phase that they give its fundamental.
    #[inline(always)]
    pub fn original_phasor(&self, pitch_hz: f32) -> Complex32 {
        if self.path.is_flat() {
            return Complex32::ONE;
        }
        let response = self.path.response(pitch_hz.max(PITCH_RANGE_HZ[0]), 1.0);
        response / response.norm_sqr().sqrt()
    }

    /// The gain that `dynamics` gives the harmonics of a note of this amplitude.
    #[inline(always)]
    pub fn dynamics_gain(&self, amplitude: f32) -> f32 {
        dynamics_gain(amplitude, self.reference, self.dynamics)
    }

    /// Whether [`Self::levels`] may differ from those of the last tick.
    #[inline(always)]
    pub fn has_changed(&self) -> bool {
        self.has_changed
    }

    /// Each harmonic's amplitude against a note of this pitch, times `gain`.
    #[inline(always)]
    pub fn levels(&self, pitch_hz: f32, gain: f32) -> [Lanes<S>; GROUPS] {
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
        let gain = gain * fade(self.floor_hz / pitch_hz) / power.reduce_sum().sqrt();
        self.tone.shape(self.simd, &mut levels, pitch_hz, gain);
        levels
    }
}
