//! The lanes of a set of hyperedges, such as those that hold a vertex.
//!
//! A set keeps the least and the greatest distance in each lane. So comparing two sets costs the sum of their sizes,
//! and not the product.

use super::comparison::Comparison;
use super::evidence::Evidence;

/// The least and the greatest distance to each landmark, of some hyperedges in one component.
pub(crate) struct SetLanes {
    pub(crate) nearest: Vec<u32>,
    pub(crate) farthest: Vec<u32>,
}

impl SetLanes {
    /// Those of the empty set.
    pub(crate) fn new(lanes: usize) -> SetLanes {
        SetLanes { nearest: vec![u32::MAX; lanes], farthest: vec![0; lanes] }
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
    pub(crate) fn compare(&self, other: &SetLanes) -> Evidence {
        let beyond = |a: &SetLanes, b: &SetLanes| {
            a.nearest.iter().zip(&b.farthest).map(|(near, far)| near.saturating_sub(*far)).fold(1, u32::max)
        };
        let nearest = Comparison::of(self.nearest.iter().copied().zip(other.nearest.iter().copied()));
        Evidence { lower: beyond(self, other).max(beyond(other, self)), ..Evidence::of_lanes(nearest) }
    }
}
