//! The stereo frame that every effect works on.

/// One sample of the left channel and one of the right. A mono signal fills both.
pub(super) type Frame = [f32; 2];

/// A value for the left side (0) and one for the right (1). Unlike `array::map` it is always inlined, which saves a
/// quarter of the time in the loops that run for every frame.
#[inline(always)]
pub(super) fn per_side<T>(mut value: impl FnMut(usize) -> T) -> [T; 2] {
    [value(0), value(1)]
}
