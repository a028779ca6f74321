//! What two labels say of a distance: its bounds, and the signs of where between them it lies.

use super::comparison::Comparison;
use super::position::Position;

/// All that a rule may weigh. The fields after `comparison` are 0 for lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Evidence {
    /// The bounds, in whole steps.
    pub(crate) lower: u32,
    pub(crate) upper: u32,
    pub(super) comparison: Comparison,
    /// For each end, its number of marks and the least of them.
    pub(super) lengths: [u32; 2],
    pub(super) nearest: [u32; 2],
    /// What their positions say, if the level keeps any.
    pub(super) remoteness: [u8; 2],
    pub(super) alignment: [f32; 2],
}

impl Evidence {
    /// From the lanes of two different hyperedges.
    #[inline]
    pub(crate) fn of_lanes(comparison: Comparison) -> Evidence {
        let (lower, upper) = (comparison.widest_gap.max(1), comparison.shortest);
        Evidence { lower, upper, comparison, ..Evidence::default() }
    }

    /// For two different hyperedges of a component that has no landmarks.
    #[inline]
    pub(crate) fn without_landmarks(max_distance: u32) -> Evidence {
        Evidence { lower: 1, upper: max_distance, ..Evidence::default() }
    }

    /// Adds the positions of the ends, on a level that keeps so many `axes`.
    #[inline]
    pub(crate) fn add_positions(&mut self, a: &Position, b: &Position, axes: u32) {
        self.remoteness = [a.remoteness, b.remoteness];
        self.alignment = a.alignment(b, axes);
    }
}
