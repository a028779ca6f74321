//! What the manifest says of a level's pruned labels, and the rules that turn two of them into an estimate.

use serde::{Deserialize, Serialize};

use super::calibration::round;
use super::marks::Marks;
use super::meeting::{End, Meeting};

/// The number of terms in a [`Weights`].
pub(super) const TERMS: usize = 16;
/// The first terms are those of marks. Those of remoteness follow, and those of coordinates come last.
const MARK_TERMS: usize = 12;
pub(super) const TERMS_BEFORE_COORDINATES: usize = MARK_TERMS + 2;

/// How much of the pruned labels that the build found was kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Cut {
    /// Each component keeps its pivots of lower rank than this.
    pub(crate) pivots: u32,
    /// Every label has a mark for each pivot of lower rank than this, needed or not. It is at least 1.
    pub(crate) unpruned: u32,
    /// Whether each hyperedge has its remoteness.
    pub(crate) remoteness: bool,
    /// How many coordinates each hyperedge has. With any it has its remoteness too.
    #[serde(default)]
    pub(crate) axes: u32,
}

impl Cut {
    /// A cut that keeps nothing but marks.
    #[cfg(feature = "build")]
    pub(crate) fn of_marks(pivots: u32, unpruned: u32) -> Cut {
        Cut { pivots, unpruned, remoteness: false, axes: 0 }
    }

    /// The entries that each hyperedge with marks has beside those.
    pub(crate) fn extra_entries(self) -> u32 {
        u32::from(self.remoteness) + self.axes
    }

    /// The entries of one rule: one for each byte.
    pub(crate) fn rule_entries(self) -> u64 {
        let weights = if self.axes > 0 { TERMS } else { TERMS_BEFORE_COORDINATES };
        (weights * size_of::<f32>()) as u64
    }

    /// How many of the terms tell anything.
    #[cfg(feature = "build")]
    pub(super) fn terms(self) -> usize {
        match (self.remoteness, self.axes) {
            (false, _) => MARK_TERMS,
            (true, 0) => TERMS_BEFORE_COORDINATES,
            (true, _) => TERMS,
        }
    }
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

    /// The entries that the rules take.
    pub(crate) fn rule_entries(&self) -> u64 {
        self.rules.iter().flatten().count() as u64 * self.cut.rule_entries()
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
#[serde(try_from = "Vec<f32>", into = "Vec<f32>")]
pub(crate) struct Weights(pub(super) [f32; TERMS]);

/// The manifest leaves out the weights of coordinates where there are none.
impl From<Weights> for Vec<f32> {
    fn from(Weights(weights): Weights) -> Vec<f32> {
        let (earlier, of_coordinates) = weights.split_at(TERMS_BEFORE_COORDINATES);
        if of_coordinates == [0.0; 2] { earlier.to_vec() } else { weights.to_vec() }
    }
}

impl TryFrom<Vec<f32>> for Weights {
    type Error = &'static str;

    fn try_from(mut weights: Vec<f32>) -> Result<Weights, Self::Error> {
        if weights.len() == TERMS_BEFORE_COORDINATES {
            weights.resize(TERMS, 0.0);
        }
        weights.try_into().map(Weights).map_err(|_| "a rule has a wrong number of weights")
    }
}

impl Weights {
    /// The estimate, which may lie outside the bounds. It is whole, since the least absolute error lies at a median.
    #[inline]
    pub(crate) fn estimate(&self, meeting: &Meeting) -> u32 {
        round(self.weigh(&terms(meeting)))
    }

    #[inline]
    fn weigh(&self, terms: &[f32; TERMS]) -> f32 {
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
        meeting.alignment[0],
        meeting.alignment[1],
    ]
}
