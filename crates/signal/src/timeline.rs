//! What a host tells of its song. A beat is always a quarter note here, whatever the metre.

/// The tempo of an engine that has been told none.
pub const DEFAULT_TEMPO_BPM: f64 = 120.0;

/// One bar of the song. Those before and after it are taken to be as long, until the host says otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    /// How many bars come before it.
    pub number: f64,
    /// Where it starts.
    pub start_beats: f64,
    /// Its length: 3.5 in 7/8.
    pub length_beats: f64,
}

impl Default for Bar {
    /// The first bar of a song in 4/4.
    fn default() -> Self {
        Self { number: 0.0, start_beats: 0.0, length_beats: 4.0 }
    }
}

impl Bar {
    /// The length of a bar with this time signature. One that makes no sense counts as 4/4.
    pub fn length_of(numerator: f64, denominator: f64) -> f64 {
        Some(4.0 * numerator / denominator).filter(|beats| beats.is_finite() && *beats > 0.0).unwrap_or(4.0)
    }

    /// The bar that holds a position, if the metre stays as it is.
    #[inline]
    #[must_use]
    pub fn at(self, position_beats: f64) -> Self {
        if (0.0..self.length_beats).contains(&(position_beats - self.start_beats)) {
            return self;
        }
        self.later_by(((position_beats - self.start_beats) / self.length_beats).floor())
    }

    /// The bar this many bars later, if the metre stays as it is.
    #[must_use]
    pub fn later_by(self, bars: f64) -> Self {
        Self { number: self.number + bars, start_beats: self.start_beats + bars * self.length_beats, ..self }
    }

    /// Where the next bar starts.
    pub fn end_beats(self) -> f64 {
        self.start_beats + self.length_beats
    }
}

/// The song at the next frame of the input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timeline {
    /// Beats a minute.
    pub tempo_bpm: f64,
    /// Beats since the start of the song, while it plays.
    pub position_beats: Option<f64>,
    /// The bar that holds the position, or one shortly before it.
    pub bar: Bar,
    /// The start and the end of a loop that the song is going round. A position past the end lies in a later round.
    pub loop_beats: Option<[f64; 2]>,
}

impl Default for Timeline {
    /// A song that stands.
    fn default() -> Self {
        Self::new(DEFAULT_TEMPO_BPM, None)
    }
}

impl Timeline {
    /// A song in 4/4, without a loop.
    pub fn new(tempo_bpm: f64, position_beats: Option<f64>) -> Self {
        Self { tempo_bpm, position_beats, bar: Bar::default(), loop_beats: None }
    }

    /// With a loop that the host has switched on. A song that has passed its end plays on without it.
    #[must_use]
    pub fn with_loop(self, [start_beats, end_beats]: [f64; 2]) -> Self {
        let is_ahead = self.position_beats.is_some_and(|beats| beats < end_beats);
        Self { loop_beats: is_ahead.then_some([start_beats, end_beats]), ..self }
    }

    /// The song a moment later.
    #[must_use]
    pub fn after(self, duration_s: f64) -> Self {
        Self { position_beats: self.position_beats.map(|beats| beats + duration_s * self.tempo_bpm / 60.0), ..self }
    }
}
