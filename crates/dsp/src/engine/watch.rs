//! What the engine shows of its work to an editor or an analysis.

/// The signals inside the engine for a few frames, all of one length and lined up in time with the output.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Taps<'a> {
    /// The input, delayed by the latency: left and right, which are the same in mono.
    pub input: [&'a [f32]; 2],
    /// The harmonics, as they are added.
    pub harmonics: &'a [f32],
    /// The sub, as it is added.
    pub sub: &'a [f32],
    /// The mean of the side-chain's channels.
    pub sidechain: &'a [f32],
    /// The output: left and right, which are the same in mono.
    pub output: [&'a [f32]; 2],
    /// The lowest gain of the ducker over these frames; 1 when it is idle.
    pub duck_gain: f32,
    /// The lowest gain of the limiter over these frames; 1 when it is idle.
    pub limiter_gain: f32,
}
