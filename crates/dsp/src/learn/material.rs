//! The kinds of sound that Learn tells apart.

// These limits lie in the gaps between sampled kicks, drum loops, bass lines, songs and speech.
/// With less than this in the lows, there is no bass to work on.
const NO_BASS_DB: f32 = -19.0;
/// Nor with less than this in the deep lows, unless a note under this pitch has only lost its fundamental.
const NO_DEPTH_DB: f32 = -22.0;
const HIGHEST_BASS_HZ: f32 = 150.0;
/// A voice has little that is deep and much in the mids. It repeats cleanly, at a pitch that keeps moving.
const VOICE_DEEP_DB: f32 = -8.0;
const VOICE_MIDS_DB: f32 = -5.0;
const VOICE_CLEAN_FRACTION: f32 = 0.5;
const VOICE_STEADY_FRACTION: f32 = 0.6;
/// With less of its lows in notes than this, a sound is percussive.
const PERCUSSIVE_FRACTION: f32 = 0.33;
/// A sine that is shorter than this is a kick, however steady.
pub(super) const LONGEST_KICK_S: f32 = 0.7;
/// With more than this in the highs, and for longer than one hit, other instruments may be playing.
const ENSEMBLE_HIGHS_DB: f32 = -24.0;
const ONE_SHOT_S: f32 = 0.8;
/// A bright bass has as much. But this fraction of it lies in notes that repeat cleanly, or else the next fraction lies
/// in notes, and its sides are this far down.
const SOLO_CLEAN_FRACTION: f32 = 0.6;
const SOLO_PITCHED_FRACTION: f32 = 0.8;
const SOLO_SIDES_DB: f32 = -18.0;

/// What a sound is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
    /// The fraction of the power in each band, and in the difference between the channels.
    pub deep_db: f32,
    pub lows_db: f32,
    pub mids_db: f32,
    pub highs_db: f32,
    pub sides_db: f32,
    /// The fraction of the lows that lies at a steady pitch, in notes, and in notes that repeat cleanly.
    pub steady: f32,
    pub pitched: f32,
    pub clean: f32,
    /// The pitch of its low notes.
    pub low_hz: Option<f32>,
}

impl Traits {
    pub fn material(&self) -> Material {
        let is_low = self.low_hz.is_some_and(|low_hz| low_hz < HIGHEST_BASS_HZ);
        let is_voice = self.deep_db < VOICE_DEEP_DB
            && self.mids_db > VOICE_MIDS_DB
            && self.clean > VOICE_CLEAN_FRACTION
            && self.steady < VOICE_STEADY_FRACTION;
        let is_narrow = self.sides_db < SOLO_SIDES_DB;
        let is_solo = self.clean > SOLO_CLEAN_FRACTION || (self.pitched > SOLO_PITCHED_FRACTION && is_narrow);
        let is_ensemble = self.highs_db > ENSEMBLE_HIGHS_DB && self.length_s > ONE_SHOT_S;
        match (self.pitched < PERCUSSIVE_FRACTION, is_ensemble) {
            _ if self.length_s == 0.0 => Material::Silence,
            _ if self.lows_db < NO_BASS_DB => Material::NoBass,
            _ if is_voice => Material::Speech,
            _ if self.deep_db < NO_DEPTH_DB && !is_low => Material::NoBass,
            (true, false) => Material::Kick,
            (true, true) => Material::Drums,
            (false, true) if !is_solo => Material::Mix,
            (false, _) => Material::BassLine,
        }
    }
}
