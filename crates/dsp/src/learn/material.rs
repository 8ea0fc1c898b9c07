//! The kinds of sound that Learn tells apart.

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
