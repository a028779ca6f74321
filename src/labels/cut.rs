//! What the manifest says of the marks of one level.

use serde::{Deserialize, Serialize};

use super::rules::MarkRule;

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

    /// The entries that the position of each hyperedge takes.
    pub(crate) fn position_entries(self) -> u32 {
        u32::from(self.remoteness) + self.axes
    }

    /// The entries of one rule: one for each byte.
    pub(crate) fn rule_entries(self) -> u64 {
        let weights = if self.axes > 0 { MarkRule::TERMS } else { MarkRule::TERMS_BEFORE_COORDINATES };
        (weights * size_of::<f32>()) as u64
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
    pub(crate) rules: [Option<MarkRule>; 3],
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
