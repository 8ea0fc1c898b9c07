//! A direct-form-I biquad with one limiter in its feedback loop and another after it.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::limiter::Limiter;
use crate::frame::{Frame, per_side};
use crate::motion::Motion;
use crate::processor::{Processor, TAIL_END_GAIN};
use fundament_params::Choice;
use fundament_params::fx::{BiquadType, Id, Settings};
use fundament_signal::clock::Clock;
use fundament_signal::filter::Section;
use fundament_signal::glide::{Glide, Glides};
use fundament_signal::units::{INAUDIBLE, db_to_gain, frames};

/// The time constant of every control. A direct form holds past outputs, which a fast sweep would set ringing.
const CONTROL_TIME_S: f32 = 0.014;
const CLIP: f64 = 2.0;
/// The light comes on when the limiters change a sample by more than this.
const LIGHT_CHANGE: f64 = 1e-4;
const LIGHT_S: f32 = 0.1;
const LONGEST_TAIL_S: f64 = 60.0;

/// The filter `(b0 + b1·z⁻¹ + b2·z⁻²) / (a0 + a1·z⁻¹ + a2·z⁻²)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Coefficients {
    /// The denominator.
    pub a: [f64; 3],
    /// The numerator.
    pub b: [f64; 3],
}

impl Coefficients {
    /// The parameters that a `custom` filter reads: the denominator, then the numerator.
    pub const IDS: [Id; 6] = [Id::BiquadA0, Id::BiquadA1, Id::BiquadA2, Id::BiquadB0, Id::BiquadB1, Id::BiquadB2];

    /// The filter that these settings select.
    pub fn of(settings: &Settings, sample_rate_hz: f64) -> Self {
        Self::blend(shape(settings), Self::IDS.map(|id| settings[id]), sample_rate_hz)
    }

    /// The settings with this filter copied into the six coefficients, and `custom` selected.
    pub fn copied_into(&self, settings: &Settings) -> Settings {
        let custom = settings.with_choice(Id::BiquadType, BiquadType::Custom);
        let values = self.a.into_iter().chain(self.b);
        Self::IDS.into_iter().zip(values).fold(custom, |settings, (id, value)| settings.with(id, value as f32))
    }

    /// Gain and phase at a frequency, while neither limiter works.
    pub fn response(&self, hz: f64, sample_rate_hz: f64) -> Complex64 {
        let delay = Complex64::cis(-TAU * hz / sample_rate_hz);
        let [a, b] = [self.a, self.b].map(|[first, second, third]| first + delay * (second + delay * third));
        b / a
    }

    /// The roots of the denominator.
    pub fn poles(&self) -> [Complex64; 2] {
        roots(self.a)
    }

    /// The roots of the numerator; not finite for each leading coefficient that is zero.
    pub fn zeros(&self) -> [Complex64; 2] {
        roots(self.b)
    }

    /// Whether both poles lie inside the unit circle. If not, only the limiters hold the filter.
    pub fn is_stable(&self) -> bool {
        let [a0, a1, a2] = self.a;
        a2.abs() < a0 && a1.abs() < a0 + a2
    }

    /// Stable filters form a convex set, so every blend on the way between two of them is stable too.
    fn blend([octaves, q_octaves, low, high, band, custom]: Shape, given: [f32; 6], sample_rate_hz: f64) -> Self {
        let (corner_hz, q) = (f64::from(octaves).exp2(), f64::from(q_octaves).exp2());
        let section = Section { corner_hz, q, high: high.into(), band: f64::from(band) / q, low: low.into() };
        let warped = section.warped_corner(sample_rate_hz);
        let bilinear = |high: f64, band: f64, low: f64| {
            let (band, low) = (band * warped, low * warped * warped);
            [high + band + low, 2.0 * (low - high), high - band + low]
        };
        let (a, b) = (bilinear(1.0, 1.0 / q, 1.0), bilinear(section.high, section.band, section.low));
        let custom = f64::from(custom);
        Self {
            a: [0, 1, 2].map(|i| (1.0 - custom) * (a[i] / a[0]) + custom * f64::from(given[i])),
            b: [0, 1, 2].map(|i| b[i] / a[0] + custom * f64::from(given[3 + i])),
        }
    }
}

fn roots([first, second, third]: [f64; 3]) -> [Complex64; 2] {
    // This form loses no precision, and keeps the finite root when `first` is zero.
    let spread = Complex64::from(second * second - 4.0 * first * third).sqrt();
    let half_sum = -(second + spread * 1f64.copysign(second)) / 2.0;
    let larger = half_sum / first;
    [larger, if half_sum == Complex64::ZERO { larger } else { third / half_sum }]
}

/// The frequency and Q in octaves, then the fraction of each [`BiquadType`].
type Shape = [f32; 6];

fn shape(settings: &Settings) -> Shape {
    let mut shape = [settings[Id::BiquadFreq].log2(), settings[Id::BiquadQ].log2(), 0.0, 0.0, 0.0, 0.0];
    shape[2 + settings.choice::<BiquadType>(Id::BiquadType).index()] = 1.0;
    shape
}

#[derive(Clone, Copy)]
struct Channel {
    inputs: [f64; 2],
    outputs: [f64; 2],
    limiters: [Limiter; 2],
}

impl Channel {
    fn reset(&mut self) {
        (self.inputs, self.outputs) = Default::default();
        self.limiters.iter_mut().for_each(Limiter::reset);
    }

    /// The output, and whether the limiters changed it.
    #[inline]
    fn process(&mut self, input: f64, Coefficients { a, b }: &Coefficients) -> (f32, bool) {
        let ([x1, x2], [z1, z2]) = (self.inputs, self.outputs);
        let linear = (b[0] * input + b[1] * x1 + b[2] * x2 - a[1] * z1 - a[2] * z2) / a[0];
        if !linear.is_finite() {
            self.reset();
            return (0.0, true);
        }
        let fed_back = self.limiters[0].process(linear);
        self.inputs = [input, x1];
        self.outputs = if fed_back.abs() + z1.abs() < INAUDIBLE.into() { [0.0; 2] } else { [fed_back, z1] };
        let output = self.limiters[1].process(fed_back).clamp(-CLIP, CLIP);
        (output as f32, (output - linear).abs() > LIGHT_CHANGE)
    }
}

pub(super) struct Biquad {
    gain: Glides<1>,
    shape: Glides<6>,
    given: Glides<6>,
    coefficients: Coefficients,
    channels: [Channel; 2],
    light_frames: usize,
    light_frames_left: usize,
}

impl Biquad {
    pub fn new(sample_rate_hz: f32) -> Self {
        let glide = Glide::with_time(0.0, CONTROL_TIME_S, sample_rate_hz);
        let limiters = [Limiter::in_loop, Limiter::after_loop].map(|limiter| limiter(sample_rate_hz.into()));
        Self {
            gain: Glides::like(glide),
            shape: Glides::like(glide),
            given: Glides::like(glide),
            coefficients: Coefficients::default(),
            channels: [Channel { inputs: [0.0; 2], outputs: [0.0; 2], limiters }; 2],
            light_frames: frames(LIGHT_S, sample_rate_hz),
            light_frames_left: 0,
        }
    }

    fn tune(&mut self, clock: &Clock) {
        self.coefficients = Coefficients::blend(self.shape.values(), self.given.values(), clock.sample_rate_hz);
    }
}

impl Processor for Biquad {
    fn aim(&mut self, settings: &Settings, _: &Clock) {
        self.gain.aim([db_to_gain(settings[Id::BiquadIn])]);
        self.shape.aim(shape(settings));
        self.given.aim(Coefficients::IDS.map(|id| settings[id]));
        // While they are not heard they need not glide, so a filter that is copied into them carries on unchanged.
        if self.shape.values()[2 + BiquadType::Custom.index()] == 0.0 {
            self.given.settle();
        }
    }

    fn restart(&mut self, clock: &Clock) {
        self.gain.settle();
        self.shape.settle();
        self.given.settle();
        self.tune(clock);
        self.channels.iter_mut().for_each(Channel::reset);
        self.light_frames_left = 0;
    }

    fn process(&mut self, input: Frame, clock: &Clock) -> Frame {
        self.gain.advance();
        if self.shape.advance().is_some() | self.given.advance().is_some() {
            self.tune(clock);
        }
        let gain = f64::from(self.gain.values()[0]);
        self.light_frames_left = self.light_frames_left.saturating_sub(1);
        per_side(|side| {
            let (output, limited) = self.channels[side].process(gain * f64::from(input[side]), &self.coefficients);
            if limited {
                self.light_frames_left = self.light_frames;
            }
            output
        })
    }

    fn tail_s(&self, settings: &Settings, clock: &Clock) -> f32 {
        let radius = Coefficients::of(settings, clock.sample_rate_hz).poles()[0].norm();
        // Twice the decay of the slower pole, since a double pole rings longer than a single one.
        let ring_frames = if radius < 1.0 { 2.0 * f64::from(TAIL_END_GAIN).ln() / radius.ln() } else { f64::INFINITY };
        ((2.0 + ring_frames) / clock.sample_rate_hz).min(LONGEST_TAIL_S) as f32
    }

    fn motion(&self) -> Motion {
        Motion { limiting: self.light_frames_left > 0, ..Motion::default() }
    }
}
