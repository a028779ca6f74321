//! Learns a [`Model`] from pairs whose true distance is known: least squares, then the best rounding.

use std::collections::BTreeMap;

use super::calibration::{Model, Rule, TERMS, cell, round, terms, weigh};
use super::evidence::Evidence;
use super::regression::{Regression, SHIFTS};

/// Bounds with fewer examples than this have no rule of their own.
const ENOUGH: usize = 12;
const RIDGE: f64 = 0.05;

/// A pair whose true distance a probe found.
pub(crate) struct Example {
    pub(crate) evidence: Evidence,
    pub(crate) distance: u32,
}

impl Model {
    /// The same examples in the same order give the same model on every machine.
    pub(crate) fn fit(examples: &[Example]) -> Model {
        let open: Vec<&Example> = examples.iter().filter(|x| x.evidence.lower < x.evidence.upper).collect();
        if open.is_empty() {
            return Model::default();
        }
        let mut cells = BTreeMap::<(u32, u32), Vec<&Example>>::new();
        for &example in open.iter().filter(|x| cell(x.evidence.lower, x.evidence.upper).is_some()) {
            cells.entry((example.evidence.lower, example.evidence.upper)).or_default().push(example);
        }
        let general: Vec<&Example> = open.iter().step_by(open.len() / 2000 + 1).copied().collect();
        let cells = cells.into_iter().filter(|(_, examples)| examples.len() >= ENOUGH);
        let all = [((0, 0), general)].into_iter().chain(cells);
        all.map(|((lower, upper), examples)| Rule(lower, upper, weights(&examples)))
            .collect::<Vec<_>>()
            .into()
    }
}

/// The rule with the least error on `examples`, of a few that differ in their constant, and the lower bound.
fn weights(examples: &[&Example]) -> [f32; TERMS] {
    let terms: Vec<[f32; TERMS]> = examples.iter().map(|example| terms(&example.evidence)).collect();
    let mut regression = Regression::new();
    for (terms, example) in terms.iter().zip(examples) {
        regression.add(terms, example.distance, 1.0);
    }
    let fitted = regression.solve(TERMS, RIDGE);
    let mut errors = [0u64; SHIFTS.len()];
    let mut of_lower = 0;
    for (Example { evidence, distance }, terms) in examples.iter().zip(&terms) {
        let value = weigh(&fitted, terms);
        for (error, shift) in errors.iter_mut().zip(SHIFTS) {
            *error +=
                u64::from(round(value + shift).clamp(evidence.lower, evidence.upper).abs_diff(*distance));
        }
        of_lower += u64::from(distance.abs_diff(evidence.lower));
    }
    let best = (0..errors.len()).min_by_key(|&at| errors[at]).unwrap_or(0);
    let mut weights = fitted;
    weights[0] += SHIFTS[best];
    // On long, thin components the lower bound is mostly exact, and least squares chases the exceptions.
    if of_lower < errors[best] || !weights.iter().all(|weight| weight.is_finite()) {
        return [0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evidence(lower: u32, upper: u32, difference: u64) -> Evidence {
        Evidence { lower, upper, lanes: 10, ties: 1, difference, sums: [20, 20] }
    }

    #[test]
    fn pairs_with_the_same_bounds_are_told_apart_by_their_labels() {
        let example =
            |at: u64| Example { evidence: evidence(1, 4, at % 10), distance: 2 + u32::from(at % 10 > 2) };
        let model = Model::fit(&(0..200).map(example).collect::<Vec<_>>());
        let estimates = [0, 2, 3, 9].map(|difference| model.estimate(&evidence(1, 4, difference)));
        assert_eq!(estimates, [2.0, 2.0, 3.0, 3.0].map(Some));
    }

    #[test]
    fn unseen_bounds_follow_the_general_rule() {
        let example =
            |at: u32| Example { evidence: evidence(30 + at, 900 - at * at % 50, 5), distance: 30 + at };
        let model = Model::fit(&(0..200).map(example).collect::<Vec<_>>());
        assert_eq!(model.estimate(&evidence(500, 880, 5)), Some(500.0));
        assert_eq!(Model::fit(&[]).estimate(&evidence(1, 4, 0)), None);
    }
}
