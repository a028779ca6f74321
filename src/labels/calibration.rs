//! Where between its bounds a distance lies, as learnt from probe searches on the same hypergraph.
//!
//! A model has a linear rule for each common pair of bounds, and a general one for the rest. A rule weighs
//! the [`Evidence`] and rounds to a whole number, since the least absolute error lies at a median.

use serde::{Deserialize, Serialize};

use super::evidence::Evidence;

/// The number of terms in a rule.
pub(super) const TERMS: usize = 7;
/// Bounds below this may have a rule of their own.
pub(super) const RULED: u32 = 24;

/// The models of one level, one for each kind of query.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Calibration {
    pub(crate) edge: Model,
    pub(crate) vertex_edge: Model,
    pub(crate) vertex: Model,
}

/// A lower bound, an upper bound and the weights for them. The first rule of a model is the general one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Rule(pub(super) u32, pub(super) u32, pub(super) [f32; TERMS]);

/// Maps evidence to an estimate.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<Rule>", into = "Vec<Rule>")]
pub(crate) struct Model {
    rules: Vec<Rule>,
    /// The rule for each [`cell`].
    by_cell: Vec<u16>,
}

/// Numbers the pairs of bounds that may have a rule.
#[inline]
pub(super) fn cell(lower: u32, upper: u32) -> Option<usize> {
    (lower.max(upper) < RULED).then(|| (lower * RULED + upper) as usize)
}

/// What a rule weighs: 1, the bounds, and four means over the lanes.
#[inline]
pub(super) fn terms(evidence: &Evidence) -> [f32; TERMS] {
    let Evidence { lower, upper, lanes, ties, difference, sums: [a, b] } = *evidence;
    let per_lane = 1.0 / lanes as f32;
    let mean = |sum: u64| sum as i64 as f32 * per_lane;
    [1.0, lower as f32, upper as f32, mean(ties.into()), mean(difference), mean(a + b), mean(a.abs_diff(b))]
}

/// What a rule makes of the terms, before rounding.
#[inline]
pub(super) fn weigh(w: &[f32; TERMS], t: &[f32; TERMS]) -> f32 {
    (w[0] + w[1] * t[1] + w[2] * t[2]) + (w[3] * t[3] + w[4] * t[4]) + (w[5] * t[5] + w[6] * t[6])
}

/// The nearest whole number.
#[inline]
pub(super) fn round(value: f32) -> u32 {
    (value + 0.5) as u32
}

/// The estimate in a component of `size` hyperedges that has no landmarks.
///
/// Up to 5 it is the paper's: the mean distance, averaged over all connected graphs of that size. Past
/// that, where the paper has none, it grows with the logarithm of the size, as in small-world graphs.
#[inline]
pub(crate) fn typical_distance(size: u32) -> f64 {
    const OF_FIVE: f64 = 301.0 / 210.0;
    match size {
        0..=2 => 1.0,
        3 => 7.0 / 6.0,
        4 => 4.0 / 3.0,
        _ => OF_FIVE + (f64::from(size) / 5.0).ln() / 2.0,
    }
}

impl Model {
    /// The estimate, or `None` where nothing was learnt and the midpoint stands.
    #[inline(always)]
    pub(crate) fn estimate(&self, evidence: &Evidence) -> Option<f64> {
        let own = cell(evidence.lower, evidence.upper).and_then(|cell| self.by_cell.get(cell));
        let Rule(_, _, weights) = self.rules.get(own.map_or(0, |&rule| rule.into()))?;
        Some(round(weigh(weights, &terms(evidence))).into())
    }
}

impl From<Vec<Rule>> for Model {
    fn from(rules: Vec<Rule>) -> Self {
        let mut by_cell = vec![0; if rules.len() > 1 { (RULED * RULED) as usize } else { 0 }];
        for (&Rule(lower, upper, _), rule) in rules.iter().zip(0..=u16::MAX).skip(1) {
            if let Some(cell) = cell(lower, upper) {
                by_cell[cell] = rule;
            }
        }
        Model { rules, by_cell }
    }
}

impl From<Model> for Vec<Rule> {
    fn from(model: Model) -> Self {
        model.rules
    }
}
