//! *Numerals*: names that are whole numbers of up to eight digits, spelt as usual, so not `007`.
//!
//! Most large data sets number their vertices. A numeral fits a word, and all its digits are read at once.

/// The most digits of a numeral.
const DIGITS: usize = 8;
/// The least number that has more.
pub(crate) const LIMIT: u32 = 100_000_000;

/// A word with 1 in each byte.
const EACH: u64 = u64::MAX / 255;

/// A numeral as it stands in a line.
#[derive(Clone, Copy, Default)]
pub(crate) struct Numeral<'a> {
    pub(crate) value: u32,
    pub(crate) text: &'a str,
}

/// The numeral that a little-endian `word` starts with.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Start {
    /// The number of digits, which may be 0.
    pub(crate) len: usize,
    /// `None` if they are none, or start with a needless zero.
    pub(crate) value: Option<u32>,
}

#[inline]
pub(crate) fn at_start(word: u64) -> Start {
    // Each digit becomes its value. A carry out of any other byte spoils only those after it.
    let values = word ^ (u64::from(b'0') * EACH);
    let others = (values | values.wrapping_add(6 * EACH)) & (0xf0 * EACH);
    let len = others.trailing_zeros() as usize / 8;
    // The shift puts zeros in front.
    let digits = values.wrapping_shl(8 * (DIGITS - len) as u32);
    let pairs = (digits.wrapping_mul(10).wrapping_add(digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100).wrapping_add(pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let value = (fours as u32).wrapping_mul(10_000).wrapping_add((fours >> 32) as u32);
    let is_usual = (len == 1) | (len > 1) & (values as u8 != 0);
    Start { len, value: is_usual.then_some(value) }
}

/// The value of a name, if it is a numeral.
#[inline]
pub(crate) fn value(name: &str) -> Option<u32> {
    let start = at_start(pack(Some(name.as_bytes()).filter(|bytes| bytes.len() <= DIGITS)?));
    start.value.filter(|_| start.len == name.len())
}

/// Up to eight bytes as a little-endian word, from two loads that may overlap.
#[inline]
pub(crate) fn pack(bytes: &[u8]) -> u64 {
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&first), Some(&last)) => {
            u64::from(u32::from_le_bytes(first))
                | u64::from(u32::from_le_bytes(last)) << (8 * (bytes.len() - 4))
        }
        _ => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_usual_spelling_of_a_number_is_a_numeral() {
        assert_eq!(
            ["0", "7", "1090", "12345678", "99999999"].map(value),
            [0, 7, 1090, 12_345_678, LIMIT - 1].map(Some)
        );
        assert_eq!(["", "07", "+7", "7:", "7/", "7\0", "7é", "123456789"].map(value), [None; 8]);
    }

    #[test]
    fn a_numeral_ends_at_any_other_byte() {
        for byte in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
            let word = u64::from_le_bytes([b'4', b'2', byte, b'9', 0xff, b'1', byte, b'0']);
            assert_eq!(at_start(word), Start { len: 2, value: Some(42) });
        }
    }
}
