//! A *strip*: a label that has a mark for each of the first ranks, at a byte each.
//!
//! The largest levels prune nothing, so all their labels are strips. A strip is a quarter of the size of packed
//! marks, and needs no matching of ranks. The loops here run over whole vectors and have no branch, so that they
//! compile to vector instructions on any processor.

use super::meeting::{Comparison, Meeting};

/// The most marks of a strip.
pub(crate) const STRIP: usize = 48;
/// The bytes of the narrowest vector.
const VECTOR: usize = 16;
/// Half steps up to this may grow by one, and the sum of two still fits a byte.
const MAX_HALF_STEPS: u8 = 126;

/// The half steps to each of the first `len` pivots. The bytes after them mean nothing.
#[derive(Clone, Copy)]
pub(crate) struct Strip<'a> {
    pub(crate) bytes: &'a [u8; STRIP],
    pub(crate) len: usize,
}

impl<'a> Strip<'a> {
    /// Whether these stored bytes are the half steps of a strip.
    #[inline]
    pub(crate) fn fits(stored: &[u8]) -> bool {
        stored.len() <= STRIP && stored.iter().fold(0, |most, &byte| byte.max(most)) <= MAX_HALF_STEPS
    }

    #[inline]
    pub(crate) fn half_steps(self) -> &'a [u8] {
        &self.bytes[..self.len]
    }

    /// Lowers each of `least` to this strip's half steps, `further` half steps further out.
    #[inline]
    pub(crate) fn lower(self, least: &mut [u8; STRIP], further: u8) {
        for (least, own) in least.iter_mut().zip(self.bytes) {
            *least = own.wrapping_add(further).min(*least);
        }
    }

    /// Compares two strips of one length. The marks of lower rank than `true_below` are true distances.
    #[inline]
    pub(super) fn compare(self, other: Strip, true_below: u32) -> Comparison {
        let (live, is_true) = (first(self.len), first(self.len.min(true_below as usize)));
        // The compiler makes vector code of a loop whose length it does not know, and unrolls any other.
        let padded = self.len.next_multiple_of(VECTOR).min(STRIP);
        let (a, b, live, is_true) =
            (&self.bytes[..padded], &other.bytes[..padded], &live[..padded], &is_true[..padded]);
        let (mut shortest, mut nearest_a, mut nearest_b) = (u8::MAX, u8::MAX, u8::MAX);
        let (mut widest_gap, mut true_gap) = (0, 0);
        let (mut gaps, mut sum_a, mut sum_b) = (0u16, 0u16, 0u16);
        for at in 0..padded {
            let gap = a[at].abs_diff(b[at]) & live[at];
            shortest = shortest.min(a[at].wrapping_add(b[at]) | !live[at]);
            nearest_a = nearest_a.min(a[at] | !live[at]);
            nearest_b = nearest_b.min(b[at] | !live[at]);
            widest_gap = widest_gap.max(gap);
            true_gap = true_gap.max(gap & is_true[at]);
            gaps += u16::from(gap);
            sum_a += u16::from(a[at] & live[at]);
            sum_b += u16::from(b[at] & live[at]);
        }
        let (mut ties, mut depth) = (0u8, 0);
        for at in 0..padded {
            let is_tie = u8::from(a[at].wrapping_add(b[at]) == shortest).wrapping_neg() & live[at];
            ties += is_tie & 1;
            depth = depth.max(a[at].min(b[at]) & is_tie);
        }
        let len = self.len as u32;
        let meeting = Meeting {
            common: len,
            ties: ties.into(),
            depth: depth.into(),
            widest_gap: widest_gap.into(),
            gaps: gaps.into(),
            sums: [sum_a.into(), sum_b.into()],
            lengths: [len; 2],
            nearest: [nearest_a.into(), nearest_b.into()],
            ..Meeting::default()
        };
        Comparison { meeting, shortest: shortest.into(), true_gap: true_gap.into() }
    }
}

/// A mask of the first `count` bytes.
#[inline]
fn first(count: usize) -> &'static [u8; STRIP] {
    static ONES_THEN_ZEROS: [[u8; STRIP]; 2] = [[u8::MAX; STRIP], [0; STRIP]];
    ONES_THEN_ZEROS.as_flattened()[STRIP - count..].first_chunk().expect("the zeros are a whole strip")
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;
    use crate::labels::{End, Mark, Marks, Matcher};

    #[test]
    fn strips_meet_as_their_packed_marks_do() {
        let mut random = Pcg64::seed_from_u64(0);
        let mut matcher = Matcher::default();
        for case in 0..3000 {
            let len = 1 + case % STRIP;
            let other_len = if case % 7 == 0 { random.random_range(1..=STRIP) } else { len };
            let most = [3, 12, MAX_HALF_STEPS + 1][case % 11 % 3];
            let mut draw = |len| -> [u8; STRIP] {
                std::array::from_fn(|at| random.random_range(0..=if at < len { most } else { u8::MAX }))
            };
            let (a, b) = (draw(len), draw(other_len));
            let strips = [(&a, len), (&b, other_len)].map(|(bytes, len)| Marks::Strip(Strip { bytes, len }));
            let packed = strips.map(|strip| Vec::from_iter(strip.iter().map(Mark::pack)));
            let true_below = [0, 1, 20, u32::MAX][case % 13 % 4];
            let end = |marks| End { marks, true_below, is_vertex: case % 5 == 0, remoteness: 9 };
            let expected = matcher.meet(end(Marks::Packed(&packed[0])), end(Marks::Packed(&packed[1])));
            assert_eq!(matcher.meet(end(strips[0]), end(strips[1])), expected);
            assert_eq!(matcher.meet(end(strips[0]), end(Marks::Packed(&packed[1]))), expected);
        }
    }
}
