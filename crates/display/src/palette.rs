//! The colours.

/// Red, green and blue, in sRGB.
pub type Rgb = [u8; 3];

/// The window, between the panels.
pub const BACKGROUND: Rgb = [0x0c, 0x0d, 0x11];
/// A panel.
pub const PANEL: Rgb = [0x19, 0x1b, 0x23];
/// A recess in a panel: a track, a field or a plot.
pub const WELL: Rgb = [0x10, 0x12, 0x17];
/// Whatever is under the pointer, and menus.
pub const HOVER: Rgb = [0x23, 0x27, 0x32];
/// Whatever is selected.
pub const RAISED: Rgb = [0x37, 0x3e, 0x50];
/// Outlines and dividers.
pub const LINE: Rgb = [0x2b, 0x2f, 0x3b];

/// Values, and the output.
pub const TEXT: Rgb = [0xee, 0xf0, 0xf4];
/// Labels.
pub const TEXT_SOFT: Rgb = [0x9f, 0xa7, 0xb8];
/// A control that does nothing at present.
pub const TEXT_IDLE: Rgb = [0x6c, 0x73, 0x84];

/// The input, and controls that act on it.
pub const GREY: Rgb = [0xab, 0xb5, 0xc8];
/// The input where it is drawn solid, which in [`GREY`] would outshine the output.
pub const DARK_GREY: Rgb = [0x7f, 0x89, 0x9d];
/// Harmonics, and the output in the command's plots.
pub const AMBER: Rgb = [0xff, 0xb0, 0x38];
/// Drums, and their harmonics.
pub const PINK: Rgb = [0xff, 0x6f, 0xb5];
/// The sub.
pub const BLUE: Rgb = [0x48, 0xa6, 0xff];
/// The side-chain.
pub const VIOLET: Rgb = [0xbb, 0x90, 0xff];
/// The small speaker, and what is gained on it.
pub const GREEN: Rgb = [0x62, 0xd9, 0x9a];
/// Overloads and errors.
pub const RED: Rgb = [0xff, 0x74, 0x70];
