//! Numbers in headers, in either byte order.

/// The byte order of a file's numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Order {
    #[default]
    Little,
    Big,
}

impl Order {
    /// The number of `width` bytes at an offset, unless the bytes end before it does.
    pub fn get(self, bytes: &[u8], at: usize, width: usize) -> Option<u64> {
        let digits = bytes.get(at..)?.get(..width)?.iter();
        let shift_in = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        Some(if self == Self::Big { digits.fold(0, shift_in) } else { digits.rev().fold(0, shift_in) })
    }

    /// Numbers one after another, each given with its width in bytes.
    pub fn pack(self, fields: &[(u64, usize)]) -> Vec<u8> {
        let bytes = |(number, width): &(u64, usize)| match self {
            Self::Little => number.to_le_bytes()[..*width].to_vec(),
            Self::Big => number.to_be_bytes()[8 - width..].to_vec(),
        };
        fields.iter().flat_map(bytes).collect()
    }

    /// The bytes, after their length as four bytes.
    pub fn counted(self, bytes: &[u8]) -> Vec<u8> {
        [&self.pack(&[(bytes.len() as u64, 4)]), bytes].concat()
    }

    /// Takes such a field off the front, unless the bytes end before it does.
    pub fn take_counted<'a>(self, bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
        let length = self.get(bytes, 0, 4)?;
        let (field, rest) = bytes[4..].split_at_checked(length as usize)?;
        *bytes = rest;
        Some(field)
    }

    /// Changes the number at an offset, if it is there. A result that is too large becomes the largest that fits.
    pub fn update(self, bytes: &mut [u8], at: usize, width: usize, change: impl FnOnce(u64) -> u64) {
        if let Some(number) = self.get(bytes, at, width) {
            let changed = change(number).min(u64::MAX >> (64 - 8 * width));
            bytes[at..][..width].copy_from_slice(&self.pack(&[(changed, width)]));
        }
    }
}
