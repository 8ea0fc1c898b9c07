//! The values of a parameter that is one of a list of words.

/// The type of a parameter that is one of a list of words.
pub trait Choice: Copy + 'static {
    /// The words, in their permanent order.
    const WORDS: &'static [&'static str];
    /// The value that each word stands for.
    const ALL: &'static [Self];

    /// The position in [`Self::ALL`].
    fn index(self) -> usize;

    /// The word for this value.
    fn word(self) -> &'static str {
        Self::WORDS[self.index()]
    }
}

impl Choice for bool {
    const WORDS: &'static [&'static str] = &["off", "on"];
    const ALL: &'static [Self] = &[false, true];

    fn index(self) -> usize {
        self.into()
    }
}
