//! Which speaker each channel feeds. A layout is held as WAV's mask, with a bit for each speaker in use.

/// The Vorbis comment that holds the mask of a FLAC file whose layout is not the usual one.
pub(crate) const MASK_KEY: &str = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
const LFE: u32 = 0x8;
const BACK_PAIR: u32 = 0x30;
const SIDE_PAIR: u32 = 0x600;

/// Where a channel's speaker stands, as far as loudness cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speaker {
    /// In front, behind, above, or unknown.
    Main,
    /// Beside the listener: from 60° to 120° off the centre.
    Surround,
    /// The channel for low-frequency effects.
    Lfe,
}

/// The speakers that FLAC and Vorbis assume for so many channels.
pub(crate) fn usual(channels: usize) -> Option<u32> {
    [0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f].get(channels.checked_sub(1)?).copied()
}

/// The speaker of each channel. A file that names none has the usual ones.
pub(crate) fn of_channels(mask: Option<u32>, channels: usize) -> Vec<Speaker> {
    let mask = mask.filter(|mask| *mask != 0).or(usual(channels)).unwrap_or(0);
    // Without a pair at the sides, the back pair is the surround pair.
    let surround = if mask & SIDE_PAIR == 0 { BACK_PAIR } else { SIDE_PAIR };
    let named = (0..32).map(|bit| mask & 1 << bit).filter(|bit| *bit != 0).map(|bit| match bit {
        LFE => Speaker::Lfe,
        _ if bit & surround != 0 => Speaker::Surround,
        _ => Speaker::Main,
    });
    named.chain(std::iter::repeat(Speaker::Main)).take(channels).collect()
}

/// The value of [`MASK_KEY`], such as `0x000B`.
pub(crate) fn from_comment(value: &str) -> Option<u32> {
    u32::from_str_radix(value.trim().to_ascii_lowercase().strip_prefix("0x")?, 16).ok()
}
