//! What the manifest says of a level's pruned labels, and the rules that turn two of them into an estimate.

use serde::{Deserialize, Serialize};

use super::calibration::round;
use super::marks::Marks;
use super::meeting::{End, Meeting};

/// The number of terms in a [`Weights`].
pub(super) const TERMS: usize = 14;
/// So many of them, the last ones, are those of remoteness.
#[cfg(feature = "build")]
pub(super) const REMOTENESS_TERMS: usize = 2;

/// How much of the pruned labels that the build found was kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Cut {
    /// Each component keeps its pivots of lower rank than this.
    pub(crate) pivots: u32,
    /// Every label has a mark for each pivot of lower rank than this, needed or not. It is at least 1.
    pub(crate) unpruned: u32,
    /// Whether each hyperedge has its remoteness.
    pub(crate) remoteness: bool,
}

/// The pruned labels of one level.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PivotLevel {
    pub(crate) cut: Cut,
    /// Whether vertices hold the marks, and each hyperedge only a list of its shared vertices.
    pub(crate) on_vertices: bool,
    /// The components in which every walk passes a pivot, so that upper bounds are distances. They rise.
    pub(crate) exact: Vec<u32>,
    /// The rule for pairs of which 0, 1 and 2 ends are vertices. Without one the estimate is the upper bound.
    pub(crate) rules: [Option<Weights>; 3],
}

impl PivotLevel {
    /// Whether every label has a mark for every pivot of its component.
    #[inline]
    pub(crate) fn prunes_nothing(&self) -> bool {
        self.cut.pivots <= self.cut.unpruned
    }

    /// The entries that the rules take: one for each byte.
    pub(crate) fn rule_entries(&self) -> u64 {
        self.rules.iter().flatten().count() as u64 * Weights::ENTRIES
    }
}

impl<'a> End<'a> {
    /// A hyperedge with marks of its own.
    #[inline]
    pub(crate) fn hyperedge(marks: Marks<'a>, remoteness: u32) -> Self {
        End { marks, true_below: u32::MAX, is_vertex: false, remoteness }
    }

    /// A vertex with marks of its own.
    #[inline]
    pub(crate) fn vertex(marks: Marks<'a>) -> Self {
        End { marks, true_below: u32::MAX, is_vertex: true, remoteness: 0 }
    }

    /// A hyperedge whose marks are the union of its vertices'. The nearest of them may lack a pruned pivot.
    #[inline]
    pub(crate) fn through_vertices(marks: Marks<'a>, cut: Cut) -> Self {
        End { marks, true_below: cut.unpruned, is_vertex: false, remoteness: 0 }
    }

    /// A set of hyperedges, with the union of their marks and their least remoteness.
    #[inline]
    pub(crate) fn set(marks: Marks<'a>, remoteness: u32) -> Self {
        End { marks, true_below: 0, is_vertex: false, remoteness }
    }
}

/// A linear rule on the [`terms`] of a meeting.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Weights(pub(super) [f32; TERMS]);

impl Weights {
    pub(crate) const ENTRIES: u64 = size_of::<Weights>() as u64;

    /// The estimate, which may lie outside the bounds. It is whole, since the least absolute error lies at a median.
    #[inline]
    pub(crate) fn estimate(&self, meeting: &Meeting) -> u32 {
        round(self.weigh(&terms(meeting)))
    }

    #[inline]
    pub(super) fn weigh(&self, terms: &[f32; TERMS]) -> f32 {
        // Two sums side by side, so that neither addition waits for the other.
        let (mut even, mut odd) = (0.0, 0.0);
        for (weights, terms) in self.0.as_chunks::<2>().0.iter().zip(terms.as_chunks::<2>().0) {
            even += weights[0] * terms[0];
            odd += weights[1] * terms[1];
        }
        even + odd
    }
}

/// What a rule weighs. `docs/format.md` lists them in words.
#[inline]
pub(super) fn terms(meeting: &Meeting) -> [f32; TERMS] {
    let Meeting { upper, common, ties, depth, widest_gap, gaps, sums, lengths, nearest, remoteness, .. } =
        *meeting;
    let per_pivot = 1.0 / common as f32;
    [
        1.0,
        widest_gap as f32,
        upper as f32,
        ties as f32 * per_pivot,
        1.0 / ties as f32,
        depth as f32,
        gaps as f32 * per_pivot,
        (sums[0] as f32 + sums[1] as f32) * per_pivot,
        sums[0].abs_diff(sums[1]) as f32 * per_pivot,
        (common as f32).sqrt(),
        common as f32 / (lengths[0] as f32 * lengths[1] as f32).sqrt(),
        (nearest[0] + nearest[1]) as f32,
        remoteness[0].min(remoteness[1]) as f32,
        remoteness[0].max(remoteness[1]) as f32,
    ]
}
