//! The distances of 64 lanes as a few machine words, so that one instruction works on all lanes.
//!
//! A *row* is one word for each bit of a distance, from the lowest: bit `b` of lane `i` is bit `i` of word `b`.

/// Rows of one width, back to back.
pub(crate) struct Sliced {
    pub(super) width: usize,
    pub(super) words: Vec<u64>,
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

    #[inline]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.width..][..self.width]
    }

    /// Takes the lesser of a row and `other`, lane by lane.
    #[inline(always)]
    pub(crate) fn lower(&mut self, row: usize, other: &[u64]) {
        lower(self.row_mut(row), other);
    }

    /// The same with 1 added to every distance. The width must have room for that.
    pub(crate) fn plus_one(mut self) -> Sliced {
        self.words.chunks_exact_mut(self.width).for_each(add_one);
        self
    }
}

/// Takes the lesser of two rows, lane by lane.
#[inline(always)]
pub(crate) fn lower(row: &mut [u64], other: &[u64]) {
    // A higher bit overrules what the lower ones said.
    let mut nearer = 0;
    for (&own, &other) in row.iter().zip(other) {
        nearer = own & !other | nearer & !(own ^ other);
    }
    for (own, &other) in row.iter_mut().zip(other) {
        *own ^= (*own ^ other) & nearer;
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

/// The distance in one lane of a row.
#[inline(always)]
pub(crate) fn distance(row: &[u64], lane: u32) -> u32 {
    row.iter().rev().fold(0, |high, word| high << 1 | (word >> lane & 1) as u32)
}

/// The distances in 8 lanes from `first` on, a byte each, given the `words` of a row: at most 8.
#[inline]
pub(crate) fn bytes(words: impl DoubleEndedIterator<Item = u64>, first: u32) -> u64 {
    /// For 8 bits, the word whose byte `i` is bit `i`.
    const SPREAD: [u64; 256] = {
        let mut table = [0; 256];
        let mut bits = 1;
        while bits < 256 {
            table[bits] = table[bits >> 1] << 8 | bits as u64 & 1;
            bits += 1;
        }
        table
    };
    words.rev().fold(0, |high, word| high << 1 | SPREAD[usize::from((word >> first) as u8)])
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
            assert_eq!(bytes(low.iter().copied(), lane) & 255, u64::from(lane % 8));
            for first in 0..20 {
                assert_eq!(adds_up(first, &low, &high) >> lane & 1 == 1, first + lane % 8 == lane / 8);
            }
        }
    }
}
