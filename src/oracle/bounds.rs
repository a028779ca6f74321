//! What the labels of one level say of a pair, and how the levels narrow each other.
//!
//! Distance never falls as s rises, so an answer takes its lower bound from the levels below it as well, and its
//! upper bound from those above.

use super::label::Label;
use crate::base::error::Result;
use crate::labels::{Evidence, LaneRules};

/// What an oracle says of a connected pair. The true distance and the estimate both lie within the bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// The distance is at least this.
    pub lower: u32,
    /// The distance is at most this.
    pub upper: u32,
    /// The oracle's best guess.
    pub estimate: f64,
}

impl Distance {
    pub(crate) fn exact(distance: u32) -> Distance {
        Distance { lower: distance, upper: distance, estimate: distance.into() }
    }

    pub(super) fn plus(self, steps: u32) -> Distance {
        let (lower, upper) = (self.lower.saturating_add(steps), self.upper.saturating_add(steps));
        Distance { lower, upper, estimate: self.estimate + f64::from(steps) }
    }
}

/// What the labels of one level say of two sets of hyperedges.
#[derive(Clone, Copy)]
pub(super) struct LevelBounds {
    pub(super) lower: u32,
    pub(super) upper: u32,
    /// `None` leaves it to the midpoint of the final bounds.
    pub(super) estimate: Option<f64>,
    /// Whether the next level may connect the pair too.
    pub(super) deeper: bool,
}

impl LevelBounds {
    /// From the lanes of two disjoint sets in the component of `any`. Without `rules` there is no estimate.
    #[inline(always)]
    pub(super) fn of_lanes(any: &Label, evidence: &Evidence, rules: Option<&LaneRules>) -> LevelBounds {
        let lower = if any.is_exact() { evidence.upper } else { evidence.lower };
        let estimate = rules.and_then(|rules| rules.estimate(evidence));
        LevelBounds { lower, upper: evidence.upper, estimate, deeper: true }
    }

    /// The same, given that the sets have no hyperedge in common.
    #[inline]
    pub(super) fn apart(self) -> LevelBounds {
        LevelBounds { lower: self.lower.max(1), ..self }
    }

    /// The lesser of two distances.
    pub(super) fn nearer(self, other: LevelBounds) -> LevelBounds {
        let nearer = if self.settle().estimate <= other.settle().estimate { self } else { other };
        LevelBounds {
            lower: self.lower.min(other.lower),
            upper: self.upper.min(other.upper),
            estimate: nearer.estimate,
            deeper: self.deeper || other.deeper,
        }
    }

    #[inline]
    pub(super) fn settle(self) -> Distance {
        let (lower, upper) = (f64::from(self.lower), f64::from(self.upper));
        let estimate = self.estimate.map_or((lower + upper) / 2.0, |estimate| estimate.max(lower).min(upper));
        Distance { lower: self.lower, upper: self.upper, estimate }
    }
}

/// The distance at level `s`, from the bounds of as many levels as can narrow it. A level whose bounds
/// already lie past those of `s` shows that the levels beyond it cannot.
#[inline(always)]
pub(super) fn tighten(
    s: u32,
    mut read: impl FnMut(u32) -> Result<Option<LevelBounds>>,
) -> Result<Option<Distance>> {
    let Some(mut bounds) = read(s)? else { return Ok(None) };
    let (mut above, mut below) = (s, s);
    while bounds.deeper && bounds.lower < bounds.upper {
        above += 1;
        let Some(other) = read(above)? else { break };
        bounds.deeper = other.deeper && other.lower < bounds.upper;
        bounds.upper = bounds.upper.min(other.upper);
    }
    while below > 1 && bounds.lower < bounds.upper {
        below -= 1;
        let Some(other) = read(below)? else { break };
        bounds.lower = bounds.lower.max(other.lower);
        if other.upper <= bounds.lower {
            break;
        }
    }
    Ok(Some(bounds.settle()))
}
