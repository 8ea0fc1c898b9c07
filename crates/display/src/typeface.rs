//! Inter, and how numbers are set in it.

/// The regular face, as OpenType.
pub static REGULAR: &[u8] = include_bytes!("../../../assets/font/Inter-Regular.otf");
/// The semibold face, as OpenType.
pub static SEMIBOLD: &[u8] = include_bytes!("../../../assets/font/Inter-SemiBold.otf");

/// A number's text with a true minus sign, which is as wide as a plus.
pub fn true_minus(number: &str) -> String {
    number.replace('-', "−")
}
