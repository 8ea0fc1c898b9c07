//! The highest and lowest of some samples.

/// Separate running extremes let the compiler compare this many samples at once.
const LANES: usize = 8;

/// The lowest and the highest sample. Of no samples, they are plus and minus infinity.
pub fn extremes(samples: &[f32]) -> (f32, f32) {
    // `f32::min` and `max` would each take three instructions, to put a NaN aside.
    let lower = |low: f32, sample: f32| if sample < low { sample } else { low };
    let higher = |high: f32, sample: f32| if sample > high { sample } else { high };
    let (groups, rest) = samples.as_chunks::<LANES>();
    let (mut lows, mut highs) = ([f32::INFINITY; LANES], [f32::NEG_INFINITY; LANES]);
    for group in groups {
        lows = std::array::from_fn(|lane| lower(lows[lane], group[lane]));
        highs = std::array::from_fn(|lane| higher(highs[lane], group[lane]));
    }
    (
        lows.iter().chain(rest).copied().fold(f32::INFINITY, lower),
        highs.iter().chain(rest).copied().fold(f32::NEG_INFINITY, higher),
    )
}

/// The largest magnitude, or zero of no samples.
pub fn peak(samples: &[f32]) -> f32 {
    let (lowest, highest) = extremes(samples);
    highest.max(-lowest).max(0.0).abs()
}
