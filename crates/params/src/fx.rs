//! Fundament FX's parameters. Hosts store automation as 0…1, so IDs, ranges, tapers and choices never change.

use crate::Unit::{self, Coefficient, Decibels, Degrees, Hertz, Milliseconds, Percent, Semitones};
use crate::preset::{FactoryPreset, HasPresets, factory_presets};
use crate::{Choice, Param, ParamId, choice, table};

choice! {
    /// The effect that an instance runs.
    Effect {
        /// A second-order filter with a limiter in its feedback loop.
        Biquad = "biquad",
        /// One repeat.
        Delay = "delay",
        /// Five evenly spaced repeats, with feedback.
        Echo = "echo",
        /// A swept comb.
        Flanger = "flanger",
        /// Two drifting copies beside the original.
        Chorus = "chorus",
        /// A swing in pitch.
        Vibrato = "vibrato",
        /// A swing in level.
        Tremolo = "tremolo",
        /// A swing from left to right, at constant power.
        Pan = "pan",
        /// Two opposite horns that turn.
        Rotary = "rotary",
        /// A narrow band under a pedal.
        Wah = "wah",
        /// A narrow band that the input's level or an oscillator moves.
        AutoWah = "auto-wah",
        /// Another pitch at the same speed.
        Pitch = "pitch",
        /// The input's colour on one fixed pitch.
        Robot = "robot",
    }
}

choice! {
    /// Where the biquad's coefficients come from.
    BiquadType {
        /// A low-pass.
        LowPass = "lp",
        /// A high-pass.
        HighPass = "hp",
        /// A band-pass with unity gain at its centre.
        BandPass = "bp",
        /// The six coefficient parameters.
        Custom = "custom",
    }
}

choice! {
    /// What moves the auto-wah's band.
    WahSource {
        /// The input's level.
        Envelope = "envelope",
        /// A sine oscillator.
        Lfo = "lfo",
    }
}

choice! {
    /// A note value that a delay time or one cycle of modulation can follow.
    Division {
        /// Free of the tempo.
        Off = "off",
        /// A thirty-second note.
        ThirtySecond = "1/32",
        /// A sixteenth-note triplet.
        SixteenthTriplet = "1/16t",
        /// A sixteenth note.
        Sixteenth = "1/16",
        /// An eighth-note triplet.
        EighthTriplet = "1/8t",
        /// A dotted sixteenth note.
        DottedSixteenth = "1/16d",
        /// An eighth note.
        Eighth = "1/8",
        /// A quarter-note triplet.
        QuarterTriplet = "1/4t",
        /// A dotted eighth note.
        DottedEighth = "1/8d",
        /// A quarter note: one beat.
        Quarter = "1/4",
        /// A half-note triplet.
        HalfTriplet = "1/2t",
        /// A dotted quarter note.
        DottedQuarter = "1/4d",
        /// A half note.
        Half = "1/2",
        /// A dotted half note.
        DottedHalf = "1/2d",
        /// A whole note: four beats.
        Whole = "1/1",
        /// Two whole notes.
        TwoWholes = "2/1",
        /// Four whole notes.
        FourWholes = "4/1",
        /// Eight whole notes.
        EightWholes = "8/1",
    }
}

const SYNC: Param = Param::choice::<Division>(Division::Off as usize);

const fn percent(default: f32) -> Param {
    Param::linear(0.0, 100.0, default, Percent)
}

const fn coefficient(default: f32) -> Param {
    Param::linear(-2.0, 2.0, default, Coefficient)
}

const fn tap(default: f32) -> Param {
    Param::linear(0.0, 1.0, default, Unit::None)
}

const fn wah_hz(default: f32) -> Param {
    Param::log(200.0, 2500.0, default, Hertz)
}

const WAH_Q: Param = Param::log(2.0, 10.0, 4.0, Unit::None);
const COMB_FEEDBACK: Param = Param::linear(-90.0, 90.0, 0.0, Percent);

// Each effect's group is named for it, which is how `Id::effect` finds the rows' owner.
table! {
    /// Names one of Fundament FX's parameters.
    Id {
        "Main" {
            Effect "effect" "Effect" Param::choice::<Effect>(Effect::Chorus as usize).not_automatable(),
                "The effect that runs; pitch and robot have latency, and the rest none.";
            KeepLows "keep_lows" "Keep Lows" Param::optional_hz(40.0, 400.0),
                "Below this the input passes by the effect, so a bass note keeps its fundamental.";
            Mix "mix" "Mix" percent(100.0), "The effect against the dry signal, which is delayed to match.";
            Output "output" "Output" Param::linear(-24.0, 24.0, 0.0, Decibels), "Gain of the result.";
            Bypass "bypass" "Bypass" Param::switch(false).not_in_preset(),
                "Fades to the untouched input, and keeps the latency.";
        }
        "Biquad" {
            BiquadType "biquad_type" "Biquad Type" Param::choice::<BiquadType>(BiquadType::LowPass as usize),
                "A low-pass, high-pass or band-pass, or the six coefficients as they stand.";
            BiquadIn "biquad_in" "Biquad In" Param::linear(-24.0, 24.0, 0.0, Decibels),
                "Gain into the filter; past -3 dBFS the limiter in its loop bends the response.";
            BiquadFreq "biquad_freq" "Biquad Frequency" Param::log(20.0, 20_000.0, 20_000.0, Hertz),
                "The filter's corner or centre.";
            BiquadQ "biquad_q" "Biquad Q" Param::log(0.2, 20.0, 0.2, Unit::None), "The filter's resonance.";
            BiquadA0 "biquad_a0" "Biquad a0" Param::linear(0.0001, 2.0, 1.0, Coefficient),
                "What a custom filter's whole sum is divided by.";
            BiquadA1 "biquad_a1" "Biquad a1" coefficient(0.0), "How much of the last output a custom filter subtracts.";
            BiquadA2 "biquad_a2" "Biquad a2" coefficient(0.0),
                "How much of the output before last a custom filter subtracts.";
            BiquadB0 "biquad_b0" "Biquad b0" coefficient(1.0), "How much of the present input a custom filter adds.";
            BiquadB1 "biquad_b1" "Biquad b1" coefficient(0.0), "How much of the last input a custom filter adds.";
            BiquadB2 "biquad_b2" "Biquad b2" coefficient(0.0),
                "How much of the input before last a custom filter adds.";
        }
        "Delay" {
            DelayTime "delay_time" "Delay Time" Param::log(1.0, 2000.0, 20.0, Milliseconds),
                "When the repeat comes: 10 to 25 ms doubles a sound, and over 50 ms echoes it.";
            DelaySync "delay_sync" "Delay Sync" SYNC, "A note value that replaces the time.";
            DelayGain "delay_gain" "Delay Gain" Param::linear(-1.0, 1.0, 0.5, Unit::None),
                "The repeat's gain; below zero it is inverted.";
        }
        "Echo" {
            EchoTime "echo_time" "Echo Time" Param::log(1.0, 2000.0, 250.0, Milliseconds), "The time between taps.";
            EchoSync "echo_sync" "Echo Sync" SYNC, "A note value that replaces the time.";
            EchoFeedback "echo_feedback" "Echo Feedback" Param::linear(0.0, 95.0, 0.0, Percent),
                "How much of the taps goes round again; the loop's gain never passes this.";
            EchoSpread "echo_spread" "Echo Spread" percent(0.0), "Moves odd taps to the left and even taps to the right.";
            EchoTap1 "echo_tap1" "Echo Tap 1" tap(0.5), "The first tap's gain.";
            EchoTap2 "echo_tap2" "Echo Tap 2" tap(0.3), "The second tap's gain.";
            EchoTap3 "echo_tap3" "Echo Tap 3" tap(0.18), "The third tap's gain.";
            EchoTap4 "echo_tap4" "Echo Tap 4" tap(0.1), "The fourth tap's gain.";
            EchoTap5 "echo_tap5" "Echo Tap 5" tap(0.06), "The fifth tap's gain.";
        }
        "Flanger" {
            FlangerRate "flanger_rate" "Flanger Rate" Param::log(0.05, 10.0, 0.3, Hertz), "How fast the comb sweeps.";
            FlangerSync "flanger_sync" "Flanger Sync" SYNC, "A note value for one sweep, which replaces the rate.";
            FlangerDelay "flanger_delay" "Flanger Delay" Param::log(0.5, 15.0, 2.5, Milliseconds),
                "The centre of the sweep; a longer delay packs the notches closer.";
            FlangerDepth "flanger_depth" "Flanger Depth" percent(70.0),
                "How far the delay swings, as a fraction of its centre.";
            FlangerFeedback "flanger_feedback" "Flanger Feedback" COMB_FEEDBACK,
                "Resonance at the centre delay; above zero it is fed back inverted.";
            FlangerSpread "flanger_spread" "Flanger Spread" Param::linear(0.0, 180.0, 0.0, Degrees),
                "How far the right channel's sweep leads the left's.";
        }
        "Chorus" {
            ChorusRate "chorus_rate" "Chorus Rate" Param::log(0.1, 3.0, 0.6, Hertz),
                "How fast the first voice drifts; the second is a little slower.";
            ChorusSync "chorus_sync" "Chorus Sync" SYNC, "A note value for one drift, which replaces the rate.";
            ChorusDepth "chorus_depth" "Chorus Depth" Param::linear(0.0, 5.0, 2.0, Milliseconds),
                "How far each voice's delay swings.";
            ChorusDelay1 "chorus_delay1" "Chorus Delay 1" Param::linear(10.0, 35.0, 14.0, Milliseconds),
                "The first voice's centre delay.";
            ChorusDelay2 "chorus_delay2" "Chorus Delay 2" Param::linear(10.0, 35.0, 22.0, Milliseconds),
                "The second voice's centre delay.";
            ChorusFeedback "chorus_feedback" "Chorus Feedback" COMB_FEEDBACK, "Resonance at the two centre delays.";
            ChorusSpread "chorus_spread" "Chorus Spread" Param::linear(0.0, 180.0, 90.0, Degrees),
                "How far the right channel's drift leads the left's.";
        }
        "Vibrato" {
            VibratoRate "vibrato_rate" "Vibrato Rate" Param::log(0.1, 14.0, 5.0, Hertz), "How fast the pitch swings.";
            VibratoSync "vibrato_sync" "Vibrato Sync" SYNC, "A note value for one swing, which replaces the rate.";
            VibratoDepth "vibrato_depth" "Vibrato Depth" Param::linear(0.0, 3.0, 0.5, Milliseconds),
                "How far the delay swings: 1 ms at 5 Hz bends the pitch by half a semitone each way.";
        }
        "Tremolo" {
            TremoloRate "tremolo_rate" "Tremolo Rate" Param::log(0.1, 20.0, 5.0, Hertz), "How fast the level swings.";
            TremoloSync "tremolo_sync" "Tremolo Sync" SYNC, "A note value for one swing, which replaces the rate.";
            TremoloDepth "tremolo_depth" "Tremolo Depth" percent(50.0), "How far the level dips.";
            TremoloPhase "tremolo_phase" "Tremolo Phase" Param::linear(-180.0, 180.0, 0.0, Degrees),
                "Where the swing starts: at 90 degrees it is loudest on the beat, and at -90 quietest.";
        }
        "Pan" {
            PanRate "pan_rate" "Pan Rate" Param::log(0.1, 20.0, 1.0, Hertz), "How fast the sound crosses and returns.";
            PanSync "pan_sync" "Pan Sync" SYNC, "A note value for one round trip, which replaces the rate.";
            PanDepth "pan_depth" "Pan Depth" percent(75.0), "How far to each side it goes.";
        }
        "Rotary" {
            RotaryRate "rotary_rate" "Rotary Rate" Param::log(0.5, 8.0, 6.0, Hertz), "How fast the horns turn.";
            RotarySync "rotary_sync" "Rotary Sync" SYNC, "A note value for one turn, which replaces the rate.";
            RotaryDoppler "rotary_doppler" "Rotary Doppler" Param::linear(0.0, 1.0, 0.3, Milliseconds),
                "How far each horn's delay swings, which bends its pitch.";
            RotaryDepth "rotary_depth" "Rotary Depth" percent(60.0), "How far each horn's level swings.";
        }
        "Wah" {
            WahFreq "wah_freq" "Wah Frequency" wah_hz(700.0), "The pedal: the centre of the band.";
            WahQ "wah_q" "Wah Q" WAH_Q, "How narrow the band is.";
        }
        "Auto-wah" {
            AutoWahSource "auto_wah_source" "Auto-wah Source" Param::choice::<WahSource>(WahSource::Envelope as usize),
                "What moves the band: the input's level, or an oscillator.";
            AutoWahLow "auto_wah_low" "Auto-wah Low" wah_hz(250.0), "Where the band rests.";
            AutoWahHigh "auto_wah_high" "Auto-wah High" wah_hz(2000.0),
                "Where the band goes; set it under the resting point to sweep downwards.";
            AutoWahQ "auto_wah_q" "Auto-wah Q" WAH_Q, "How narrow the band is.";
            AutoWahSensitivity "auto_wah_sensitivity" "Auto-wah Sensitivity" Param::linear(0.0, 48.0, 6.0, Decibels),
                "How far under full scale a peak opens the band all the way.";
            AutoWahAttack "auto_wah_attack" "Auto-wah Attack" Param::log(1.0, 200.0, 8.0, Milliseconds),
                "How fast the band follows a rising level.";
            AutoWahRelease "auto_wah_release" "Auto-wah Release" Param::log(20.0, 1000.0, 120.0, Milliseconds),
                "How fast the band falls back.";
            AutoWahRate "auto_wah_rate" "Auto-wah Rate" Param::log(0.1, 10.0, 2.0, Hertz),
                "How fast the oscillator sweeps the band.";
            AutoWahSync "auto_wah_sync" "Auto-wah Sync" SYNC, "A note value for one sweep, which replaces the rate.";
        }
        "Pitch" {
            PitchShift "pitch_shift" "Pitch Shift" Param::linear(-12.0, 12.0, 0.0, Semitones),
                "How far the pitch moves, at the same speed.";
        }
        "Robot" {
            RobotFreq "robot_freq" "Robot Frequency" Param::log(50.0, 500.0, 100.0, Hertz),
                "The one pitch that everything is given.";
        }
    }
}

impl HasPresets for Id {
    const PLUGIN: &'static str = "Fundament FX";
    const FACTORY: &'static [FactoryPreset] = factory_presets!("fx-presets");
}

impl Id {
    /// The effect that this parameter belongs to; none for those that all effects share.
    pub fn effect(self) -> Option<Effect> {
        <Effect as Choice>::ALL.iter().copied().find(|effect| effect.word().eq_ignore_ascii_case(self.param().group))
    }
}

impl Effect {
    /// The time or rate that can follow the tempo, and the parameter that holds its [`Division`].
    pub const fn timing(self) -> Option<(Id, Id)> {
        match self {
            Self::Delay => Some((Id::DelayTime, Id::DelaySync)),
            Self::Echo => Some((Id::EchoTime, Id::EchoSync)),
            Self::Flanger => Some((Id::FlangerRate, Id::FlangerSync)),
            Self::Chorus => Some((Id::ChorusRate, Id::ChorusSync)),
            Self::Vibrato => Some((Id::VibratoRate, Id::VibratoSync)),
            Self::Tremolo => Some((Id::TremoloRate, Id::TremoloSync)),
            Self::Pan => Some((Id::PanRate, Id::PanSync)),
            Self::Rotary => Some((Id::RotaryRate, Id::RotarySync)),
            Self::AutoWah => Some((Id::AutoWahRate, Id::AutoWahSync)),
            Self::Biquad | Self::Wah | Self::Pitch | Self::Robot => None,
        }
    }
}

impl Division {
    /// The length in quarter notes; none when it is off.
    pub const fn beats(self) -> Option<f64> {
        Some(match self {
            Self::Off => return None,
            Self::ThirtySecond => 0.125,
            Self::SixteenthTriplet => 1.0 / 6.0,
            Self::Sixteenth => 0.25,
            Self::EighthTriplet => 1.0 / 3.0,
            Self::DottedSixteenth => 0.375,
            Self::Eighth => 0.5,
            Self::QuarterTriplet => 2.0 / 3.0,
            Self::DottedEighth => 0.75,
            Self::Quarter => 1.0,
            Self::HalfTriplet => 4.0 / 3.0,
            Self::DottedQuarter => 1.5,
            Self::Half => 2.0,
            Self::DottedHalf => 3.0,
            Self::Whole => 4.0,
            Self::TwoWholes => 8.0,
            Self::FourWholes => 16.0,
            Self::EightWholes => 32.0,
        })
    }
}

/// A value for each of Fundament FX's parameters.
pub type Settings = crate::Values<Id>;
