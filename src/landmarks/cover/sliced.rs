//! The distances of 64 lanes as a few machine words, so that one instruction works on all lanes.
//!
//! A *row* is one word for each bit of a distance, from the lowest: bit `b` of lane `i` is bit `i` of word `b`.

use crate::engine::lanes::{lower, spread};

/// Rows of one width, back to back.
pub(crate) struct Sliced {
    width: usize,
    words: Vec<u64>,
}

impl Sliced {
    /// Rows that hold the greatest distance in every lane, ready to be lowered.
    pub(crate) fn far(rows: usize, width: usize) -> Sliced {
        Sliced { width, words: vec![u64::MAX; rows * width] }
    }

    pub(crate) fn zeros(rows: usize, width: usize) -> Sliced {
        Sliced { width, words: vec![0; rows * width] }
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    /// The words in a row.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// [`Sliced::row`], given the width as [`for_width`] passes it.
    #[inline(always)]
    pub(crate) fn row_of_width(&self, row: usize, width: usize) -> &[u64] {
        debug_assert_eq!(width, self.width);
        &self.words[row * width..][..width]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }

    /// Takes the lesser of a row and `other`, lane by lane.
    #[inline(always)]
    pub(crate) fn lower(&mut self, row: usize, other: &[u64]) {
        debug_assert_eq!(other.len(), self.width);
        lower(&mut self.words[row * other.len()..][..other.len()], other);
    }

    /// The same with 1 added to every distance. The width must have room for that.
    pub(crate) fn plus_one(mut self) -> Sliced {
        self.words.chunks_exact_mut(self.width).for_each(add_one);
        self
    }
}

/// Adds 1 in every lane of a row that has room for it.
#[inline]
pub(crate) fn add_one(row: &mut [u64]) {
    let mut carry = u64::MAX;
    for word in row {
        let sum = *word ^ carry;
        carry &= *word;
        *word = sum;
    }
}

/// Calls `work` with `width`, as a constant if it is a common one, so that the loops over a row unroll. That makes
/// them about three times as quick. `work` must be inlined.
#[inline(always)]
pub(crate) fn for_width<T>(width: usize, mut work: impl FnMut(usize) -> T) -> T {
    match width {
        2 => work(2),
        3 => work(3),
        4 => work(4),
        5 => work(5),
        _ => work(width),
    }
}

/// The distance in one lane of a row.
#[inline(always)]
pub(crate) fn distance(row: &[u64], lane: u32) -> u32 {
    row.iter().rev().fold(0, |high, word| high << 1 | (word >> lane & 1) as u32)
}

/// The most words in a row whose half steps all fit a byte.
pub(crate) const BYTE_WIDTH: usize = 7;

/// For 8 lanes from `first` on, of a row of at most [`BYTE_WIDTH`] words: twice the distance, and 1 more if the lane
/// is among `odd`.
#[inline(always)]
pub(crate) fn half_steps(row: &[u64], odd: u64, first: u32) -> [u8; 8] {
    let of_word = |word: u64| spread((word >> first) as u8);
    (row.iter().rev().fold(0, |high, &word| high << 1 | of_word(word)) << 1 | of_word(odd)).to_le_bytes()
}

/// The lanes in which `first + second` equals `whole`. If `first` is the distance to a point, `second` the
/// distances from there and `whole` the direct ones, these are the lanes with a shortest walk through the point.
#[inline(always)]
pub(crate) fn adds_up(first: u32, second: &[u64], whole: &[u64]) -> u64 {
    let mut bits = first;
    let mut carry = 0;
    let mut differs = 0;
    for (&second, &whole) in second.iter().zip(whole) {
        let first = u64::from(bits & 1).wrapping_neg();
        bits >>= 1;
        differs |= first ^ second ^ carry ^ whole;
        carry = first & second | carry & (first ^ second);
    }
    if bits == 0 { !(differs | carry) } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A row of three words whose lane `i` holds `of(i)`.
    fn row(of: impl Fn(u32) -> u32) -> Vec<u64> {
        let word = |bit: u32| (0..64).map(|lane| u64::from(of(lane) >> bit & 1) << lane).sum();
        (0..3).map(word).collect()
    }

    #[test]
    fn the_arithmetic_agrees_with_plain_numbers_for_every_pair_of_distances() {
        let (low, high) = (row(|lane| lane % 8), row(|lane| lane / 8));
        // The fourth word is room for one step more.
        let mut least = Sliced::far(1, 4);
        least.lower(0, &[&low[..], &[0]].concat());
        least.lower(0, &[&high[..], &[0]].concat());
        let further = least.plus_one();
        for lane in 0..64 {
            assert_eq!(distance(further.row(0), lane), (lane % 8).min(lane / 8) + 1);
            assert_eq!(
                u32::from(half_steps(&low, high[0], lane / 5 * 5)[lane as usize % 5]),
                lane % 8 * 2 + lane / 8 % 2
            );
            for first in 0..20 {
                assert_eq!(adds_up(first, &low, &high) >> lane & 1 == 1, first + lane % 8 == lane / 8);
            }
        }
    }
}
