//! Fundament's parameters. Hosts store automation as 0…1, so IDs, ranges, tapers and choices never change.

use std::f32::consts::FRAC_1_SQRT_2;

use super::Param;
use super::Unit::{self, Decibels, DecibelsFullScale, Hertz, Milliseconds, Percent, Semitones};
use super::{choice, table};
use fundament_signal::units::SILENT_DB as OFF;

choice! {
    /// How much latency is spent on looking ahead.
    Mode {
        /// None; what is added rests on a forecast.
        Live = "live",
        /// Enough to hear a period of a note before it is played.
        Studio = "studio",
        /// Enough to hear most of a kick.
        Poly = "poly",
    }
}

choice! {
    /// What the generators hear of a stereo input.
    Source {
        /// The mean of both channels.
        Mid = "mid",
        /// The left channel.
        Left = "left",
        /// The right channel.
        Right = "right",
    }
}

choice! {
    /// How harmonics are made.
    Generator {
        /// Powers of the band's own phase.
        Locked = "locked",
        /// Bergen's ramp, scaled by its own period.
        IntegrateDump = "integrate-dump",
        /// The ramp of Aarts, Larsen and Schobben.
        FullWaveIntegrator = "full-wave-integrator",
        /// Chebyshev polynomials.
        Multiplier = "multiplier",
        /// A half-wave rectifier.
        HalfWave = "half-wave",
        /// A full-wave rectifier.
        FullWave = "full-wave",
        /// A hard clipper.
        Clipper = "clipper",
        /// A soft clipper.
        Tanh = "tanh",
    }
}

choice! {
    /// How the sub is made.
    SubGenerator {
        /// Half the phase of the note.
        Locked = "locked",
        /// Chowdhury's square-wave divider.
        Divider = "divider",
        /// A sine of fixed pitch that each hit starts.
        Osc = "osc",
    }
}

choice! {
    /// What a duck turns down.
    DuckTarget {
        /// The original's bass and the sub.
        Lows = "lows",
        /// The harmonics and the sub.
        Added = "added",
        /// Everything.
        All = "all",
    }
}

choice! {
    /// What starts a duck.
    DuckTrigger {
        /// Any hit in the side-chain.
        Sidechain = "sidechain",
        /// Only the kicks in the side-chain.
        Kick = "kick",
        /// Any MIDI note.
        Midi = "midi",
        /// The song's grid.
        Tempo = "tempo",
    }
}

impl DuckTrigger {
    /// Whether it goes by the side-chain.
    pub fn hears_sidechain(self) -> bool {
        matches!(self, Self::Sidechain | Self::Kick)
    }
}

choice! {
    /// The grid that [`DuckTrigger::Tempo`] ducks on.
    DuckRate {
        /// Every four beats.
        Whole = "1/1",
        /// Every two beats.
        Half = "1/2",
        /// Every beat.
        Quarter = "1/4",
        /// Twice a beat.
        Eighth = "1/8",
        /// Four times a beat.
        Sixteenth = "1/16",
    }
}

impl DuckRate {
    /// Its length in quarter notes.
    pub fn beats(self) -> f64 {
        4.0 / f64::from(1 << self as u8)
    }
}

choice! {
    /// How deep and how long a duck is.
    DuckShape {
        /// The same at every hit.
        Hit = "hit",
        /// As the side-chain's own lows are.
        Follow = "follow",
    }
}

choice! {
    /// What reaches the output.
    Listen {
        /// The whole result.
        All = "all",
        /// The harmonics and the sub alone.
        Added = "added",
        /// The harmonics alone.
        Harmonics = "harmonics",
        /// The sub alone.
        Sub = "sub",
        /// The whole result, as the small speaker plays it.
        Speaker = "speaker",
    }
}

const TRIM: Param = Param::level(12.0, 0.0, Decibels);
/// Butterworth's Q, to the four places that people type.
const FLAT_Q: f32 = (FRAC_1_SQRT_2 * 1e4).round() / 1e4;
/// `off` is held as a length just beyond the range, where a host's slider shows it.
const NO_LENGTH_MS: f32 = 1650.0;
const TONE_Q: Param = Param::log(0.5, 5.0, FLAT_Q, Unit::None);

table! {
    /// Names one of Fundament's parameters.
    Id {
        "Input" {
            Mode "mode" "Mode" Param::choice::<Mode>(Mode::Studio as usize).not_automatable(),
                "How far ahead it listens: live has no latency, studio is cleaner at 40 ms, and poly a little more so at 110 ms.";
            Source "source" "Source" Param::choice::<Source>(Source::Mid as usize),
                "What the generators hear: the mean of both channels, or one of them.";
            Cutoff "cutoff" "Cutoff" Param::log(30.0, 1000.0, 120.0, Hertz),
                "The top of the bass band: notes below it get harmonics.";
            Floor "floor" "Floor" Param::log(16.0, 500.0, 20.0, Hertz),
                "Notes below this get no harmonics; it is held at least half an octave under the cutoff.";
        }
        "Harmonics" {
            Speaker "speaker" "Speaker" Param::log(60.0, 1000.0, 200.0, Hertz),
                "The lowest frequency that the small speaker can play: about 200 Hz for a laptop, and 500 Hz for a phone.";
            Harmonics "harmonics" "Harmonics" Param::level(24.0, -9.0, Decibels),
                "The level of the added harmonics, relative to the bass note.";
            Generator "generator" "Generator" Param::choice::<Generator>(Generator::Locked as usize),
                "How harmonics are made: locked to the bass's phase, or by a published method.";
            Drive "drive" "Drive" Param::linear(0.0, 100.0, 50.0, Percent),
                "Brightness: how far up the locked generator reaches, and how hard the clippers are driven.";
            H2 "h2" "Harmonic 2" TRIM, "Trims the 2nd harmonic, an octave above the note.";
            H3 "h3" "Harmonic 3" TRIM, "Trims the 3rd harmonic, an octave and a fifth above the note.";
            H4 "h4" "Harmonic 4" TRIM, "Trims the 4th harmonic, two octaves above the note.";
            H5 "h5" "Harmonic 5" TRIM, "Trims the 5th harmonic, two octaves and a major third above the note.";
            H6 "h6" "Harmonic 6" TRIM, "Trims the 6th harmonic, two octaves and a fifth above the note.";
            H7 "h7" "Harmonic 7" TRIM, "Trims the 7th harmonic, two octaves and a flat seventh above the note.";
            H8 "h8" "Harmonic 8" TRIM, "Trims the 8th harmonic, three octaves above the note.";
            HUpper "h_upper" "Upper Harmonics" TRIM, "Trims every harmonic above the 8th.";
            Focus "focus" "Focus" Param::linear(0.0, 100.0, 100.0, Percent),
                "Favours the harmonics that land just above the speaker; at 0 every note gets the same harmonics.";
            Align "align" "Align" Param::switch(true),
                "Puts each added harmonic in phase with the one that a held note already has, so that they never cancel.";
            Dynamics "dynamics" "Dynamics" Param::linear(0.25, 1.75, 1.0, Unit::DecibelsPerDecibel),
                "How the harmonics follow the bass: under 1 evens notes out, and 1.35 matches equal loudness.";
            Reference "reference" "Reference" Param::linear(-48.0, 0.0, -18.0, DecibelsFullScale),
                "The level of a normal note: the leveller aims for it, and dynamics changes nothing there.";
        }
        "Tone" {
            ToneHp "tone_hp" "Tone High-pass" Param::log(20.0, 2000.0, 20.0, Hertz),
                "A high-pass on the harmonics, which is off at 20 Hz.";
            ToneHpQ "tone_hp_q" "Tone High-pass Q" TONE_Q, "The resonance of the high-pass.";
            ToneLp1 "tone_lp1" "Tone Low-pass 1" Param::log(40.0, 8000.0, 8000.0, Hertz),
                "A low-pass on the harmonics, which is off at 8000 Hz.";
            ToneLp1Q "tone_lp1_q" "Tone Low-pass 1 Q" TONE_Q, "The resonance of the first low-pass.";
            ToneLp2 "tone_lp2" "Tone Low-pass 2" Param::log(40.0, 8000.0, 8000.0, Hertz),
                "A second low-pass on the harmonics, which is off at 8000 Hz.";
            ToneLp2Q "tone_lp2_q" "Tone Low-pass 2 Q" TONE_Q, "The resonance of the second low-pass.";
            ToneBell "tone_bell" "Tone Bell" Param::linear(-18.0, 18.0, 0.0, Decibels),
                "Lifts or cuts the harmonics around one frequency.";
            ToneBellFreq "tone_bell_freq" "Tone Bell Frequency" Param::log(40.0, 4000.0, 300.0, Hertz),
                "The centre of the bell.";
            ToneBellQ "tone_bell_q" "Tone Bell Q" TONE_Q, "How narrow the bell is.";
        }
        "Sub" {
            Sub "sub" "Sub" Param::level(30.0, OFF, Decibels),
                "A tone one octave down. Its level is relative to the note that it follows.";
            Sub2 "sub2" "Sub 2" Param::level(30.0, OFF, Decibels),
                "A tone two octaves down. Its level is relative to the note that it follows.";
            SubGenerator "sub_generator" "Sub Generator" Param::choice::<SubGenerator>(SubGenerator::Locked as usize),
                "How the sub is made: locked to the note, by a square-wave divider, or as a sine that each hit starts.";
            SubMax "sub_max" "Sub Highest Note" Param::log(40.0, 4000.0, 150.0, Hertz),
                "The highest note that the sub follows.";
            SubLp "sub_lp" "Sub Low-pass" Param::log(20.0, 4000.0, 120.0, Hertz), "A low-pass on the sub.";
            SubFloor "sub_floor" "Sub Floor" Param::log(16.0, 60.0, 25.0, Hertz),
                "A high-pass on the sub, which keeps rumble out.";
            SubFreq "sub_freq" "Sub Frequency" Param::log(25.0, 120.0, 50.0, Hertz),
                "The pitch of the sub's oscillator.";
            SubPhase "sub_phase" "Sub Phase" Param::linear(-180.0, 180.0, 0.0, Unit::Degrees),
                "The phase that the sub starts with at each hit.";
            SubThreshold "sub_threshold" "Sub Threshold" Param::level(0.0, OFF, DecibelsFullScale),
                "Quieter sounds, such as drum bleed, get no sub.";
            SubAttack "sub_attack" "Sub Attack" Param::log(0.1, 1000.0, 1.0, Milliseconds),
                "How fast the sub rises with a note.";
            SubRelease "sub_release" "Sub Release" Param::log(1.0, 3000.0, 20.0, Milliseconds),
                "How long the sub rings on after a note.";
        }
        "Original" {
            Bass "bass" "Bass" Param::level(12.0, 0.0, Decibels),
                "The level of the original below the cutoff; off replaces it by its harmonics.";
            Dry "dry" "Dry" Param::level(12.0, 0.0, Decibels), "The level of the whole original.";
            MonoBelow "mono_below" "Mono Below" Param::optional_hz(20.0, 400.0),
                "Makes the original mono below this, with a high-pass on the sides.";
        }
        "Duck" {
            Duck "duck" "Duck" Param::linear(0.0, 24.0, 0.0, Decibels),
                "How far each hit ducks; there is no threshold to set.";
            DuckRelease "duck_release" "Duck Release" Param::log(10.0, 1000.0, 120.0, Milliseconds),
                "How fast the bass comes back after a hit.";
            DuckTarget "duck_target" "Duck Target" Param::choice::<DuckTarget>(DuckTarget::Lows as usize),
                "What is ducked: the original's bass and the sub, only what is added, or everything.";
        }
        "Output" {
            Res "res" "Resonator" Param::switch(false),
                "A resonant high-pass on the result: weight at one pitch, and no rumble below it.";
            ResFreq "res_freq" "Resonator Frequency" Param::log(20.0, 300.0, 50.0, Hertz),
                "The pitch that the resonator lifts.";
            ResQ "res_q" "Resonator Q" Param::log(0.5, 10.0, 2.0, Unit::None), "How strongly the resonator lifts it.";
            Match "match" "Match" Param::switch(false).not_in_preset(),
                "Holds the loudness to the input's, for a fair comparison.";
            Output "output" "Output" Param::linear(-24.0, 24.0, 0.0, Decibels), "Gain ahead of the limiter.";
            Limiter "limiter" "Limiter" Param::switch(false), "Keeps every sample under the ceiling.";
            Ceiling "ceiling" "Ceiling" Param::linear(-24.0, 0.0, -1.0, DecibelsFullScale),
                "The highest level that the limiter lets through.";
            Listen "listen" "Listen" Param::choice::<Listen>(Listen::All as usize).not_in_preset(),
                "Solos what is added, or plays the result as the small speaker would.";
            Bypass "bypass" "Bypass" Param::switch(false).not_in_preset(),
                "Fades to the untouched input, and keeps the latency.";
        }
        "Sub" {
            SubUnison "sub_unison" "Sub Unison" Param::level(30.0, OFF, Decibels),
                "A sine at the note's own pitch and in phase with it, which gives weight to a thin bass.";
        }
        "Output" {
            PeakBudget "peak_budget" "Peak Budget" Param::optional_limit(12.0),
                "The most that the peak may rise over the input's; only a boost that you set yourself comes on top.";
        }
        "Duck" {
            DuckTrigger "duck_trigger" "Duck Trigger" Param::choice::<DuckTrigger>(DuckTrigger::Sidechain as usize),
                "What triggers the duck.";
            DuckRate "duck_rate" "Duck Rate" Param::choice::<DuckRate>(DuckRate::Quarter as usize),
                "How often the tempo ducks, counted from the start of each bar. The duck's sync is a share of it.";
            DuckShape "duck_shape" "Duck Shape" Param::choice::<DuckShape>(DuckShape::Hit as usize),
                "The same shape at every hit, or one as deep and as long as the side-chain's own lows.";
            DuckHold "duck_hold" "Duck Hold" Param::linear(0.0, 1000.0, 0.0, Milliseconds),
                "How long the bass stays fully ducked after a hit. It always stays down for at least 20 ms.";
            DuckFreq "duck_freq" "Duck Frequency" Param::optional_hz(40.0, 1000.0),
                "The top of the lows that are ducked; off is the cutoff.";
        }
        "Original" {
            Phase "phase" "Phase" Param::linear(-180.0, 180.0, 0.0, Unit::Degrees),
                "Shifts the phase of the lows, so that they add to a kick and do not cancel it; positive is earlier.";
            Leveller "leveller" "Leveller" Param::linear(0.0, 18.0, 0.0, Decibels),
                "The most that each note's lows are turned up or down to reach the reference level.";
        }
        "Output" {
            Amount "amount" "Amount" Param::linear(0.0, 200.0, 100.0, Percent),
                "Scales all that is added: the harmonics and the sub together.";
            AmountNotes "amount_notes" "Bass Amount" Param::linear(0.0, 200.0, 100.0, Percent),
                "Scales what is added to bass notes.";
            AmountHits "amount_hits" "Kick Amount" Param::linear(0.0, 200.0, 100.0, Percent),
                "Scales what is added to kicks and other drums.";
        }
        "Input" {
            Threshold "threshold" "Threshold" Param::optional_threshold(-80.0, -12.0),
                "Quieter sounds, such as hum and bleed, get no harmonics and are not lifted by the leveller.";
        }
        "Kick" {
            KickPunch "kick_punch" "Kick Punch" Param::linear(-12.0, 12.0, 0.0, Decibels),
                "The level of each kick's first 15 ms against its body. It has gone by 60 ms.";
            KickClick "kick_click" "Kick Click" Param::linear(-12.0, 12.0, 0.0, Decibels),
                "The same as the punch, but only above 1 kHz.";
            KickLength "kick_length" "Kick Length" Param::log(30.0, 1500.0, 0.0, Milliseconds).off_at(NO_LENGTH_MS),
                "The lows have faded by 30 dB this long after each kick. A shorter kick is left alone.";
            KickTune "kick_tune" "Kick Tune" Param::linear(-12.0, 12.0, 0.0, Semitones),
                "Moves the pitch of each kick's body, and keeps its envelope, its length and its click.";
            KickSweep "kick_sweep" "Kick Sweep" Param::linear(-12.0, 24.0, 0.0, Semitones),
                "Extra pitch at each hit, which falls away in about 40 ms.";
        }
        "Duck" {
            DuckUpper "duck_upper" "Duck Upper" Param::linear(0.0, 24.0, 0.0, Decibels),
                "While the lows are ducked, how far the rest is, harmonics included. A phone plays nothing else.";
            DuckAttack "duck_attack" "Duck Attack" Param::log(1.0, 30.0, 8.0, Milliseconds),
                "How long the bass takes to fall. That ends at the hit, if the mode looks so far ahead.";
            DuckOffset "duck_offset" "Duck Offset" Param::linear(-20.0, 100.0, 0.0, Milliseconds),
                "Moves the whole duck; positive is later.";
            DuckCurve "duck_curve" "Duck Curve" Param::linear(-100.0, 100.0, 0.0, Percent),
                "The recovery: positive stays down and then rises quickly, and negative does the opposite.";
            DuckSync "duck_sync" "Duck Sync" Param::linear(5.0, 100.0, 0.0, Percent).off_at(0.0),
                "Hold and release together last this share of the duck's rate, at any tempo.";
            DuckCarve "duck_carve" "Duck Carve" Param::linear(0.0, 100.0, 0.0, Percent),
                "At 100, only the frequencies at which the side-chain is loud are ducked.";
            DuckNote "duck_note" "Duck Note" Param::linear(0.0, 127.0, 0.0, Unit::MidiNote).off_at(-1.0),
                "The one MIDI note that ducks, so that a whole drum track can be sent. A kick is usually 36.";
            DuckVelocity "duck_velocity" "Duck Velocity" Param::linear(0.0, 100.0, 0.0, Percent),
                "How much a soft MIDI note lessens the depth.";
        }
        "Original" {
            LevellerFreq "leveller_freq" "Leveller Frequency" Param::optional_hz(60.0, 2000.0),
                "The top of what the leveller measures and levels; off is the cutoff.";
        }
    }
}
