//! Sums and extremes over the distances that two labels have in common, in time proportional to their number.

/// What two labels `a` and `b` show over the landmarks or pivots that both have, in the unit of the labels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Comparison {
    /// How many they have in common.
    pub(crate) common: u32,
    /// The least `a + b`, and how many attain it.
    pub(super) shortest: u32,
    pub(super) ties: u32,
    /// The greatest `min(a, b)` among those ties.
    pub(super) depth: u32,
    /// The greatest `|a − b|`, and the sum of them all.
    pub(super) widest_gap: u32,
    pub(super) gaps: u64,
    /// The sums of `a` and of `b`.
    pub(super) sums: [u64; 2],
}

/// A label with a byte for each of the first `len` landmarks or pivots.
///
/// [`ByteLabel::PADDING`] bytes follow that mean nothing, so that loops can run over whole vectors.
#[derive(Clone, Copy)]
pub(crate) struct ByteLabel<'a> {
    pub(crate) padded: &'a [u8],
    pub(crate) len: usize,
}

impl<'a> ByteLabel<'a> {
    pub(crate) const PADDING: usize = 48;

    #[inline]
    pub(crate) fn bytes(self) -> &'a [u8] {
        &self.padded[..self.len]
    }

    #[inline]
    pub(crate) fn distances(self) -> impl Iterator<Item = u32> + Clone + use<'a> {
        self.bytes().iter().map(|&byte| byte.into())
    }
}

/// The bytes of the narrowest vector register.
const VECTOR: usize = 16;
/// The most bytes whose count fits 8 bits and whose sum fits 16, in whole vectors.
const MOST_BYTES: usize = 240;

impl Comparison {
    /// Compares the distances `(a, b)` to each landmark or pivot.
    #[inline]
    pub(crate) fn of(pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Comparison {
        let mut all = Comparison { shortest: u32::MAX, ..Comparison::default() };
        for (a, b) in pairs.clone() {
            all.common += 1;
            all.shortest = all.shortest.min(a.saturating_add(b));
            all.widest_gap = all.widest_gap.max(a.abs_diff(b));
            all.gaps += u64::from(a.abs_diff(b));
            all.sums[0] += u64::from(a);
            all.sums[1] += u64::from(b);
        }
        for (a, b) in pairs {
            let is_tie = u32::from(a.saturating_add(b) == all.shortest);
            all.ties += is_tie;
            all.depth = all.depth.max(is_tie * a.min(b));
        }
        all
    }

    /// [`Comparison::of`] for labels of bytes.
    #[inline]
    pub(crate) fn of_bytes(a: ByteLabel, b: ByteLabel) -> Comparison {
        Comparison::in_vectors(a, b).unwrap_or_else(|| Comparison::of(a.distances().zip(b.distances())))
    }

    /// These loops have no branch and no remainder, so they compile to vector instructions on any processor. Returns
    /// `None` where their narrow numbers would overflow.
    #[inline]
    fn in_vectors(a: ByteLabel, b: ByteLabel) -> Option<Comparison> {
        static ONES_THEN_ZEROS: [[u8; MOST_BYTES]; 2] = [[u8::MAX; MOST_BYTES], [0; MOST_BYTES]];
        let len = a.len.min(b.len);
        let whole = len.next_multiple_of(VECTOR);
        let mask = &ONES_THEN_ZEROS.as_flattened()[MOST_BYTES.checked_sub(len)?..][..whole];
        let (a, b) = (&a.padded[..whole], &b.padded[..whole]);

        let (mut shortest, mut widest_gap) = (u8::MAX, 0);
        let (mut gaps, mut sum_a, mut sum_b) = (0u16, 0u16, 0u16);
        for at in 0..whole {
            let gap = a[at].abs_diff(b[at]) & mask[at];
            shortest = shortest.min(a[at].saturating_add(b[at]) | !mask[at]);
            widest_gap = widest_gap.max(gap);
            gaps += u16::from(gap);
            sum_a += u16::from(a[at] & mask[at]);
            sum_b += u16::from(b[at] & mask[at]);
        }
        let (mut ties, mut depth) = (0u8, 0);
        for at in 0..whole {
            let tie_mask = u8::from(a[at].saturating_add(b[at]) == shortest).wrapping_neg() & mask[at];
            ties += tie_mask & 1;
            depth = depth.max(a[at].min(b[at]) & tie_mask);
        }
        (shortest < u8::MAX).then_some(Comparison {
            common: len as u32,
            shortest: shortest.into(),
            ties: ties.into(),
            depth: depth.into(),
            widest_gap: widest_gap.into(),
            gaps: gaps.into(),
            sums: [sum_a.into(), sum_b.into()],
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn ties_are_the_pairs_with_the_least_sum() {
        let all = Comparison::of([(1, 3), (7, 2), (2, 2)].into_iter());
        let expected =
            Comparison { common: 3, shortest: 4, ties: 2, depth: 2, widest_gap: 5, gaps: 7, sums: [10, 7] };
        assert_eq!(all, expected);
    }

    #[test]
    fn bytes_compare_as_numbers_do_whatever_follows_them() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        for len in (1..100).chain([MOST_BYTES, MOST_BYTES + 1]) {
            for distances in [0..=1, 1..=6, 0..=255, 120..=135, 255..=255] {
                let range = |at| if at < len { distances.clone() } else { 0..=255 };
                let mut draw =
                    || Vec::from_iter((0..len + ByteLabel::PADDING).map(|at| random.random_range(range(at))));
                let (a, b) = (ByteLabel { padded: &draw(), len }, ByteLabel { padded: &draw(), len });
                let expected = Comparison::of(a.distances().zip(b.distances()));
                assert_eq!(Comparison::of_bytes(a, b), expected, "{len} of {distances:?}");
            }
        }
    }
}
