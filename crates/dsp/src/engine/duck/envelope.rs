//! The fraction of the duck that is in force.

use crate::glide::Glide;
use crate::response::duck::{DuckCourse, bent};
use crate::units::{flushed, frames, higher, one_pole_step};

/// A fraction under this has been let go.
const RELEASED: f64 = 1e-9;

/// One hit, held and released.
#[derive(Clone, Copy, Default, PartialEq)]
struct Stroke {
    hold_left: usize,
    fraction: f64,
    height: f32,
}

impl Stroke {
    const REST: Self = Self { hold_left: 0, fraction: 0.0, height: 1.0 };
}

pub(super) struct Envelope {
    sample_rate_hz: f32,
    /// These only time the envelope, so they cannot step the sound.
    attack_step: f32,
    hold_frames: usize,
    release_gain: f64,
    order: Glide,
    /// The newest hit, and a harder one that it came over.
    strokes: [Stroke; 2],
    poles: [f32; 3],
}

impl Envelope {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            sample_rate_hz,
            attack_step: 1.0,
            hold_frames: 0,
            release_gain: 0.0,
            order: Glide::new(1.0, sample_rate_hz),
            strokes: [Stroke::REST; 2],
            poles: [0.0; 3],
        }
    }

    pub fn set(&mut self, course: &DuckCourse) {
        let held_s = if course.hold_s > 0.0 { course.attack_s + course.hold_s } else { 0.0 };
        self.attack_step = one_pole_step(course.pole_time_s(), self.sample_rate_hz);
        self.hold_frames = frames(held_s, self.sample_rate_hz);
        self.release_gain = 1.0 - f64::from(one_pole_step(course.release_time_s(), self.sample_rate_hz));
        self.order.aim(course.order);
        if self.is_at_rest() {
            self.order.settle();
        }
    }

    pub fn reset(&mut self) {
        (self.strokes, self.poles) = ([Stroke::REST; 2], [0.0; 3]);
        self.order.settle();
    }

    pub fn is_at_rest(&self) -> bool {
        self.strokes == [Stroke::REST; 2] && self.poles == [0.0; 3]
    }

    /// Takes a hit with this fraction of the depth, whose attack should have begun this many frames ago.
    pub fn strike(&mut self, height: f32, age_frames: usize) {
        let [newest, harder] = &mut self.strokes;
        if height < newest.height {
            if f64::from(newest.height) * newest.fraction >= f64::from(harder.height) * harder.fraction {
                *harder = *newest;
            }
            *newest = Stroke::REST;
        }
        newest.height = height;
        match self.hold_frames.checked_sub(age_frames) {
            Some(hold_left) => newest.hold_left = newest.hold_left.max(hold_left),
            None => {
                newest.fraction = newest.fraction.max(self.release_gain.powf((age_frames - self.hold_frames) as f64))
            }
        }
    }

    /// The fraction for one frame, in which it aims for no less than `least`.
    #[inline]
    pub fn next(&mut self, least: f32) -> f32 {
        let (mut value, order) = (0.0, self.order.advance());
        for (stroke, least) in self.strokes.iter_mut().zip([least, 0.0]) {
            stroke.hold_left = stroke.hold_left.saturating_sub(1);
            stroke.fraction =
                if stroke.hold_left > 0 { 1.0 } else { higher(stroke.fraction * self.release_gain, least.into()) };
            if stroke.fraction <= RELEASED {
                *stroke = Stroke::REST;
            }
            value = higher(value, stroke.height * bent(stroke.fraction as f32, order));
        }
        let is_released = value < RELEASED as f32;
        for pole in &mut self.poles {
            *pole += self.attack_step * (value - *pole);
            value = *pole;
        }
        if is_released {
            self.poles = self.poles.map(flushed);
            if self.is_at_rest() {
                self.order.settle();
            }
        }
        value
    }
}
