//! Fits the rules of a level to its probes, and measures their error. Lanes and marks both come this way.
//!
//! The error that is stated is cross-validated: each half of the probes tests a rule that was fitted to the other half.
//! A level is tested on its own labels. An answer also takes bounds from the other levels, and so is a little better.

use std::ops::Add;

use serde::{Deserialize, Serialize};

use super::probes::{Kind, ProbePair, Probes};
use crate::labels::{Evidence, TrainingPair};

/// About how many pairs fit the rule for two hyperedges, and each rule with a vertex.
const EDGE_PAIRS: usize = 12_000;
const VERTEX_PAIRS: usize = 4_000;

/// How estimates fare, summed over the hyperedges that their pairs stand for.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Errors {
    /// The absolute errors.
    pub(super) steps: f64,
    /// The estimates that are not the true distance.
    pub(super) misses: f64,
}

impl Errors {
    /// Those of `estimate`, which gives `None` for the midpoint.
    pub(super) fn of(pairs: &[TrainingPair], estimate: impl Fn(&Evidence) -> Option<f64>) -> Errors {
        let mut errors = Errors::default();
        for TrainingPair { evidence, distance, weight } in pairs {
            let (lower, upper) = (f64::from(evidence.lower), f64::from(evidence.upper));
            let estimate =
                estimate(evidence).map_or(lower.midpoint(upper), |value| value.max(lower).min(upper));
            let error = (estimate - f64::from(*distance)).abs();
            errors.steps += weight * error;
            errors.misses += if error > 0.0 { *weight } else { 0.0 };
        }
        errors
    }
}

impl Add for Errors {
    type Output = Errors;

    fn add(self, other: Errors) -> Errors {
        Errors { steps: self.steps + other.steps, misses: self.misses + other.misses }
    }
}

/// Returns the rules for pairs with 0, 1 and 2 vertices, and the errors between hyperedges.
pub(super) fn calibrate<Rule>(
    probes: &Probes,
    mut evidence: impl FnMut(&ProbePair) -> Evidence,
    fit: impl Fn(&[TrainingPair]) -> Rule,
    estimate: impl Fn(&Rule, &Evidence) -> Option<f64>,
) -> ([Rule; 3], Errors) {
    let mut with_evidence = |pairs: Vec<ProbePair>| -> Vec<TrainingPair> {
        pairs.iter().map(|pair| pair.with(evidence(pair))).collect()
    };
    let edge_pairs = probes.pairs([Kind::Hyperedge; 2], EDGE_PAIRS);
    let (odd, even) = edge_pairs.into_iter().partition(|pair| pair.in_odd_half);
    let (odd, even) = (with_evidence(odd), with_evidence(even));
    let test = |rule: Rule, pairs| Errors::of(pairs, |evidence| estimate(&rule, evidence));
    let errors = test(fit(&even), &odd) + test(fit(&odd), &even);

    let rules = [
        fit(&[&odd[..], &even].concat()),
        fit(&with_evidence(probes.pairs([Kind::Hyperedge, Kind::Vertex], VERTEX_PAIRS))),
        fit(&with_evidence(probes.pairs([Kind::Vertex; 2], VERTEX_PAIRS))),
    ];
    (rules, errors)
}
