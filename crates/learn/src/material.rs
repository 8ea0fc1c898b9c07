//! The kinds of sound that Learn tells apart.

// The tracker's shares tell a bass, drums and a mix apart. The other limits lie in the gaps between sampled kicks,
// snares, drum loops, bass lines and speech.
/// With less than this in the lows, there is no bass to work on. A drum by itself needs the second figure to be a kick.
const NO_BASS_DB: [f32; 2] = [-19.0, -3.5];
/// Nor with less than this in the deep lows, unless a note under this pitch has only lost its fundamental.
const NO_DEPTH_DB: f32 = -22.0;
const HIGHEST_BASS_HZ: f32 = 150.0;
/// A voice has little that is deep and much in the mids. It has a pitch, but one that keeps moving.
const VOICE_DEEP_DB: f32 = -8.0;
const VOICE_MIDS_DB: f32 = -5.0;
const VOICE_STEADY_FRACTION: f32 = 0.6;
const VOICE_DRUMS_SHARE: f32 = 0.15;
/// Where the bass has less of the lows than this, there is no bass line.
const PERCUSSIVE_SHARE: f32 = 0.25;
/// A sound that is shorter than this, with next to nothing in the mids, is a tuned kick however steady it is.
const LONGEST_KICK_S: f32 = 0.7;
const SINE_MIDS_DB: f32 = -25.0;
/// A bass that has this share of the lows plays alone.
const SOLO_SHARE: f32 = 0.78;
/// Drums with more than this in the highs, and for longer than one hit, are more than a kick.
const ENSEMBLE_HIGHS_DB: f32 = -24.0;
const ONE_SHOT_S: f32 = 0.8;

/// What a sound is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Material {
    /// Nothing over −80 dBFS.
    Silence,
    /// A sound with next to nothing under 180 Hz.
    NoBass,
    /// A voice.
    Speech,
    /// One kick, or several with nothing else.
    Kick,
    /// A bass alone: one note or a line.
    BassLine,
    /// A drum loop.
    Drums,
    /// Several instruments.
    Mix,
}

impl Material {
    /// Whether it has a bass for Learn to work on.
    pub fn has_bass(self) -> bool {
        !matches!(self, Self::Silence | Self::NoBass | Self::Speech)
    }
}

/// What tells one kind of sound from another.
pub(super) struct Traits {
    /// From the first sound to the last.
    pub length_s: f32,
    /// The fraction of the power in each band.
    pub deep_db: f32,
    pub lows_db: f32,
    pub mids_db: f32,
    pub highs_db: f32,
    /// The fraction of the lows that lies at a steady pitch.
    pub steady: f32,
    /// The bass's share of the lows, and the drums'.
    pub bass: f32,
    pub drums: f32,
    /// The pitch of its low notes.
    pub low_hz: Option<f32>,
}

impl Traits {
    pub fn material(&self) -> Material {
        let is_low = self.low_hz.is_some_and(|low_hz| low_hz < HIGHEST_BASS_HZ);
        let is_boom = self.length_s < LONGEST_KICK_S && self.mids_db < SINE_MIDS_DB;
        let is_percussive =
            is_boom || self.bass < PERCUSSIVE_SHARE || (self.drums > self.bass && self.length_s < ONE_SHOT_S);
        let is_voice = self.deep_db < VOICE_DEEP_DB
            && self.mids_db > VOICE_MIDS_DB
            && self.steady < VOICE_STEADY_FRACTION
            && self.drums < VOICE_DRUMS_SHARE;
        // The tracker can give part of a sliding sine to a drum or to another instrument.
        let is_bare = self.mids_db < SINE_MIDS_DB && self.drums < self.bass / 2.0;
        let is_ensemble = self.highs_db > ENSEMBLE_HIGHS_DB && self.length_s > ONE_SHOT_S;
        match () {
            () if self.length_s == 0.0 => Material::Silence,
            () if self.lows_db < NO_BASS_DB[usize::from(is_percussive && !is_ensemble)] => Material::NoBass,
            () if is_voice => Material::Speech,
            () if self.deep_db < NO_DEPTH_DB && !is_low => Material::NoBass,
            () if is_percussive && is_ensemble => Material::Drums,
            () if is_percussive => Material::Kick,
            () if self.bass < SOLO_SHARE && self.length_s > ONE_SHOT_S && !is_bare => Material::Mix,
            () => Material::BassLine,
        }
    }
}
