//! One row of a parameter table, and its mapping to the 0…1 that hosts store.

use super::choices::Choice;
use fundament_signal::units::SILENT_DB;

/// The fraction of a knob's travel that means `off`, where `off` is a detent beyond the range.
const DETENT_TRAVEL: f64 = 0.02;

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A plain number, or a choice.
    None,
    /// Frequency.
    Hertz,
    /// Relative level.
    Decibels,
    /// Level against full scale.
    DecibelsFullScale,
    /// Decibels out for each decibel in.
    DecibelsPerDecibel,
    /// A fraction, from 0 to 100.
    Percent,
    /// Time.
    Milliseconds,
    /// Phase.
    Degrees,
    /// Musical interval.
    Semitones,
    /// A MIDI note's number. It is whole, and its `off` is written `any`.
    MidiNote,
    /// A filter coefficient: a plain number, kept to six places because a low filter lives in the last of them.
    Coefficient,
}

impl Unit {
    /// The symbol that follows a number.
    pub const fn symbol(self) -> &'static str {
        match self {
            Self::None | Self::MidiNote | Self::Coefficient => "",
            Self::Hertz => "Hz",
            Self::Decibels => "dB",
            Self::DecibelsFullScale => "dBFS",
            Self::DecibelsPerDecibel => "dB/dB",
            Self::Percent => "%",
            Self::Milliseconds => "ms",
            Self::Degrees => "°",
            Self::Semitones => "st",
        }
    }
}

/// How a range is spread over a knob's travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taper {
    /// Equal differences take equal travel.
    Linear,
    /// Equal ratios take equal travel.
    Log,
}

/// The values that a parameter can take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    /// Any number from `min` to `max`.
    Number {
        /// The lowest value.
        min: f32,
        /// The highest value.
        max: f32,
        /// How the values between are spread.
        taper: Taper,
        /// The value that is written `off`: `min` itself, or a detent below `min` or above `max`.
        off: Option<f32>,
    },
    /// One of these words, held as its index.
    Choice(&'static [&'static str]),
}

/// Everything that the plugin, the editor, the command and the manual know of one parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Param {
    /// The permanent name in presets, host state and `--set`.
    pub id: &'static str,
    /// The name that people read.
    pub name: &'static str,
    /// The section that hosts and the manual list it under.
    pub group: &'static str,
    /// One sentence on what it does.
    pub help: &'static str,
    /// What its value measures.
    pub unit: Unit,
    /// The values that it can take.
    pub range: Range,
    /// Its value in a new instance.
    pub default: f32,
    /// False where a change alters the latency.
    pub automatable: bool,
    /// False for monitoring controls, which a preset leaves alone.
    pub in_preset: bool,
}

impl Param {
    const fn new(unit: Unit, range: Range, default: f32) -> Self {
        Self { id: "", name: "", group: "", help: "", unit, range, default, automatable: true, in_preset: true }
    }

    pub(crate) const fn linear(min: f32, max: f32, default: f32, unit: Unit) -> Self {
        Self::new(unit, Range::Number { min, max, taper: Taper::Linear, off: None }, default)
    }

    pub(crate) const fn log(min: f32, max: f32, default: f32, unit: Unit) -> Self {
        Self::new(unit, Range::Number { min, max, taper: Taper::Log, off: None }, default)
    }

    /// A level that goes down to `off`.
    pub(crate) const fn level(max: f32, default: f32, unit: Unit) -> Self {
        Self::new(unit, Range::Number { min: SILENT_DB, max, taper: Taper::Linear, off: Some(SILENT_DB) }, default)
    }

    /// A number that starts at `off`, which is held as this value beyond its range.
    pub(crate) const fn off_at(self, off: f32) -> Self {
        let Range::Number { min, max, taper, .. } = self.range else { return self };
        Self { range: Range::Number { min, max, taper, off: Some(off) }, default: off, ..self }
    }

    /// A frequency that starts at `off`, held as 0 Hz.
    pub(crate) const fn optional_hz(min: f32, max: f32) -> Self {
        Self::log(min, max, 0.0, Unit::Hertz).off_at(0.0)
    }

    /// A level against full scale that starts at `off`, held as a level that everything passes.
    pub(crate) const fn optional_threshold(min_dbfs: f32, max_dbfs: f32) -> Self {
        const NO_THRESHOLD_DBFS: f32 = -120.0;
        Self::linear(min_dbfs, max_dbfs, 0.0, Unit::DecibelsFullScale).off_at(NO_THRESHOLD_DBFS)
    }

    /// A limit from 0 dB up to `off`, held as a limit that nothing reaches.
    pub(crate) const fn optional_limit(max_db: f32) -> Self {
        const NO_LIMIT_DB: f32 = 120.0;
        Self::linear(0.0, max_db, 0.0, Unit::Decibels).off_at(NO_LIMIT_DB)
    }

    pub(crate) const fn choice<C: Choice>(default_index: usize) -> Self {
        Self::new(Unit::None, Range::Choice(C::WORDS), default_index as f32)
    }

    pub(crate) const fn switch(default: bool) -> Self {
        Self::choice::<bool>(default as usize)
    }

    pub(crate) const fn not_automatable(self) -> Self {
        Self { automatable: false, ..self }
    }

    pub(crate) const fn not_in_preset(self) -> Self {
        Self { in_preset: false, ..self }
    }

    /// The nearest value that the parameter can hold; the default for NaN.
    ///
    /// Numbers are rounded far below hearing, so that a value survives a trip through a host's 0…1 exactly.
    pub fn clamp(&self, value: f32) -> f32 {
        match self.range {
            _ if value.is_nan() => self.default,
            Range::Choice(words) => value.round().clamp(0.0, (words.len() - 1) as f32),
            Range::Number { min, off: Some(off), .. } if off <= min && value < (off + min) / 2.0 => off,
            Range::Number { max, off: Some(off), .. } if off > max && value > (off + max) / 2.0 => off,
            Range::Number { min, max, .. } if self.unit == Unit::MidiNote => value.clamp(min, max).round() + 0.0,
            Range::Number { min, max, taper, .. } => {
                let value = f64::from(value.clamp(min, max));
                let magnitude = if taper == Taper::Log { value } else { f64::from(max - min) };
                let places = if self.unit == Unit::Coefficient { 6 } else { 4 };
                let scale = 10f64.powi(places - magnitude.log10().floor() as i32);
                // Adding zero turns a negative zero positive.
                ((value * scale).round() / scale) as f32 + 0.0
            }
        }
    }

    /// Whether this value is written `off`.
    pub fn is_off(&self, value: f32) -> bool {
        match self.range {
            Range::Number { max, off: Some(off), .. } if off > max => value >= off,
            Range::Number { off: Some(off), .. } => value <= off,
            _ => false,
        }
    }

    /// Where a value lies on the knob's travel, from 0 to 1.
    pub fn normalize(&self, value: f32) -> f32 {
        let value = f64::from(self.clamp(value));
        let (min, max, taper) = self.span();
        if !(min..=max).contains(&value) {
            return (value > max).into();
        }
        let position = match taper {
            Taper::Linear => (value - min) / (max - min),
            Taper::Log => (value / min).ln() / (max / min).ln(),
        };
        let [below, above] = self.detent_travels();
        (below + position * (1.0 - below - above)) as f32
    }

    /// The value at a position from 0 to 1.
    pub fn denormalize(&self, normalized: f32) -> f32 {
        let (normalized, [below, above]) = (f64::from(normalized.clamp(0.0, 1.0)), self.detent_travels());
        if normalized < below / 2.0 {
            return self.clamp(f32::NEG_INFINITY);
        }
        if normalized > 1.0 - above / 2.0 {
            return self.clamp(f32::INFINITY);
        }
        let position = (normalized - below) / (1.0 - below - above);
        let (min, max, taper) = self.span();
        self.clamp(match taper {
            Taper::Linear => min + position * (max - min),
            Taper::Log => min * (max / min).powf(position),
        } as f32)
    }

    fn span(&self) -> (f64, f64, Taper) {
        match self.range {
            Range::Number { min, max, taper, .. } => (min.into(), max.into(), taper),
            Range::Choice(words) => (0.0, (words.len() - 1) as f64, Taper::Linear),
        }
    }

    /// The travel that means `off`, below the range and above it.
    fn detent_travels(&self) -> [f64; 2] {
        match self.range {
            Range::Number { min, off: Some(off), .. } if off < min => [DETENT_TRAVEL, 0.0],
            Range::Number { max, off: Some(off), .. } if off > max => [0.0, DETENT_TRAVEL],
            _ => [0.0; 2],
        }
    }
}
