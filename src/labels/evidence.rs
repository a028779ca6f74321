//! What two labels say of a distance, in plain scalar code for any width and for sets of hyperedges.

/// The bounds from two labels `a` and `b`, and the signs of where between them the distance lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Evidence {
    pub(crate) lower: u32,
    pub(crate) upper: u32,
    pub(crate) lanes: u32,
    /// The lanes that attain the upper bound.
    pub(crate) ties: u32,
    /// The sum of `|a[i] − b[i]|`.
    pub(crate) difference: u64,
    /// The sums of `a[i]` and of `b[i]`.
    pub(crate) sums: [u64; 2],
}

impl Evidence {
    /// The evidence on two different hyperedges.
    pub(crate) fn scalar(a: impl Iterator<Item = u32>, b: impl Iterator<Item = u32>) -> Evidence {
        let mut all = Evidence { lower: 1, upper: u32::MAX, lanes: 0, ties: 0, difference: 0, sums: [0; 2] };
        for (a, b) in a.zip(b) {
            let (gap, through) = (a.abs_diff(b), a.saturating_add(b));
            all.ties = if through < all.upper { 1 } else { all.ties + u32::from(through == all.upper) };
            (all.lower, all.upper) = (all.lower.max(gap), all.upper.min(through));
            all.lanes += 1;
            all.difference += u64::from(gap);
            all.sums = [all.sums[0] + u64::from(a), all.sums[1] + u64::from(b)];
        }
        all
    }
}

/// The label of a set of hyperedges in one component: the least and greatest distance in each lane.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fold {
    pub(crate) nearest: Vec<u32>,
    pub(crate) farthest: Vec<u32>,
}

impl Fold {
    /// The label of the empty set.
    pub(crate) fn new(lanes: usize) -> Fold {
        Fold { nearest: vec![u32::MAX; lanes], farthest: vec![0; lanes] }
    }

    /// Adds a hyperedge to the set.
    #[inline]
    pub(crate) fn add(&mut self, label: impl IntoIterator<Item = u32>) {
        for ((nearest, farthest), distance) in self.nearest.iter_mut().zip(&mut self.farthest).zip(label) {
            *nearest = distance.min(*nearest);
            *farthest = distance.max(*farthest);
        }
    }

    /// The evidence on the least distance between two sets that have no hyperedge in common.
    pub(crate) fn compare(&self, other: &Fold) -> Evidence {
        let beyond = |a: &Fold, b: &Fold| {
            a.nearest.iter().zip(&b.farthest).map(|(near, far)| near.saturating_sub(*far)).fold(1, u32::max)
        };
        let nearest = Evidence::scalar(self.nearest.iter().copied(), other.nearest.iter().copied());
        Evidence { lower: beyond(self, other).max(beyond(other, self)), ..nearest }
    }
}
