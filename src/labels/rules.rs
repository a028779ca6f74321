//! The linear rules that turn [`Evidence`] into an estimate. `docs/format.md` lists their terms.
//!
//! A rule rounds to a whole number, since the least absolute error lies at a median. Its terms and the order of its
//! additions are part of the format: a stored oracle keeps its estimates only while they stay as they are.

use serde::{Deserialize, Serialize};

use super::comparison::Comparison;
use super::evidence::Evidence;

/// The nearest whole number.
#[inline]
fn round(value: f32) -> f64 {
    ((value + 0.5) as u32).into()
}

/// The rule for the marks of one level and one kind of pair.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f32>", into = "Vec<f32>")]
pub(crate) struct MarkRule(pub(super) [f32; MarkRule::TERMS]);

impl MarkRule {
    /// The terms of the marks come first, then two of remoteness, and then two of coordinates.
    pub(crate) const TERMS: usize = 16;
    pub(super) const TERMS_BEFORE_COORDINATES: usize = 14;

    #[inline]
    pub(super) fn terms(evidence: &Evidence) -> [f32; MarkRule::TERMS] {
        let Evidence { upper, comparison, lengths, nearest, remoteness, alignment, .. } = *evidence;
        let Comparison { common, ties, depth, widest_gap, gaps, sums, .. } = comparison;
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
            remoteness[0].min(remoteness[1]).into(),
            remoteness[0].max(remoteness[1]).into(),
            alignment[0],
            alignment[1],
        ]
    }

    /// The estimate, which may lie outside the bounds. Without a rule it is the upper bound.
    #[inline]
    pub(crate) fn estimate(rule: Option<&MarkRule>, evidence: &Evidence) -> f64 {
        let Some(MarkRule(weights)) = rule else { return evidence.upper.into() };
        let terms = MarkRule::terms(evidence);
        let (mut even, mut odd) = (0.0, 0.0);
        for (weights, terms) in weights.as_chunks::<2>().0.iter().zip(terms.as_chunks::<2>().0) {
            even += weights[0] * terms[0];
            odd += weights[1] * terms[1];
        }
        round(even + odd)
    }
}

/// The manifest leaves out the weights of coordinates where there are none.
impl From<MarkRule> for Vec<f32> {
    fn from(MarkRule(weights): MarkRule) -> Vec<f32> {
        let (earlier, of_coordinates) = weights.split_at(MarkRule::TERMS_BEFORE_COORDINATES);
        if of_coordinates == [0.0; 2] { earlier.to_vec() } else { weights.to_vec() }
    }
}

impl TryFrom<Vec<f32>> for MarkRule {
    type Error = &'static str;

    fn try_from(mut weights: Vec<f32>) -> Result<MarkRule, Self::Error> {
        if weights.len() == MarkRule::TERMS_BEFORE_COORDINATES {
            weights.resize(MarkRule::TERMS, 0.0);
        }
        weights.try_into().map(MarkRule).map_err(|_| "a rule has a wrong number of weights")
    }
}

/// The rules for the lanes of one level, for each kind of pair.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Calibration {
    pub(crate) edge: LaneRules,
    pub(crate) vertex_edge: LaneRules,
    pub(crate) vertex: LaneRules,
}

/// For some lower and upper bounds, in rising order, the weights of a rule. The first rule serves all other bounds,
/// and the build fits only that one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LaneRules(pub(super) Vec<(u32, u32, [f32; LaneRules::TERMS])>);

impl LaneRules {
    pub(super) const TERMS: usize = 7;

    #[inline]
    pub(super) fn terms(evidence: &Evidence) -> [f32; LaneRules::TERMS] {
        let Comparison { common, ties, gaps, sums: [a, b], .. } = evidence.comparison;
        let per_lane = 1.0 / common as f32;
        let mean = |sum: u64| sum as i64 as f32 * per_lane;
        let (lower, upper) = (evidence.lower as f32, evidence.upper as f32);
        [1.0, lower, upper, mean(ties.into()), mean(gaps), mean(a + b), mean(a.abs_diff(b))]
    }

    /// The estimate, which may lie outside the bounds, or `None` where there are no rules and the midpoint stands.
    #[inline(always)]
    pub(crate) fn estimate(&self, evidence: &Evidence) -> Option<f64> {
        if evidence.comparison.common == 0 {
            return Some(typical_distance(evidence.upper.saturating_add(1)));
        }
        let bounds = (evidence.lower, evidence.upper);
        let own = self.0.binary_search_by_key(&bounds, |&(lower, upper, _)| (lower, upper));
        let (_, _, w) = self.0.get(own.unwrap_or(0))?;
        let t = LaneRules::terms(evidence);
        Some(round(
            (w[0] + w[1] * t[1] + w[2] * t[2]) + (w[3] * t[3] + w[4] * t[4]) + (w[5] * t[5] + w[6] * t[6]),
        ))
    }
}

/// The estimate in a component of `size` hyperedges that has no landmarks.
///
/// Up to 5 it is the paper's: the mean distance, averaged over all connected graphs of that size. Past
/// that, where the paper has none, it grows with the logarithm of the size, as in small-world graphs.
#[inline]
fn typical_distance(size: u32) -> f64 {
    const OF_FIVE: f64 = 301.0 / 210.0;
    match size {
        0..=2 => 1.0,
        3 => 7.0 / 6.0,
        4 => 4.0 / 3.0,
        _ => OF_FIVE + (f64::from(size) / 5.0).ln() / 2.0,
    }
}
