//! What two labels say of a distance, in plain scalar code for any width and for sets of hyperedges.

/// The bounds from two labels, and the signs of where between them the distance lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Evidence {
    pub(crate) lower: u32,
    pub(crate) upper: u32,
    pub(crate) lanes: u32,
    /// The lanes that attain the upper bound.
    pub(crate) ties: u32,
    /// The sum of `|a[i] − b[i]|`.
    pub(crate) difference: u64,
    /// The sum of `a[i] + b[i]`.
    pub(crate) total: u64,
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
        let nearest = || self.nearest.iter().zip(&other.nearest);
        let beyond = |a: &Fold, b: &Fold| {
            a.nearest.iter().zip(&b.farthest).map(|(near, far)| near.saturating_sub(*far)).max().unwrap_or(0)
        };
        let upper = nearest().map(|(a, b)| a.saturating_add(*b)).min().unwrap_or(u32::MAX);
        Evidence {
            lower: beyond(self, other).max(beyond(other, self)).max(1),
            upper,
            lanes: self.nearest.len() as u32,
            ties: nearest().filter(|(a, b)| a.saturating_add(**b) == upper).count() as u32,
            difference: nearest().map(|(a, b)| u64::from(a.abs_diff(*b))).sum(),
            total: nearest().map(|(a, b)| u64::from(*a) + u64::from(*b)).sum(),
        }
    }
}
