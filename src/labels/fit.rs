//! Fits the [rules](super::rules) of lanes and of marks to pairs whose true distance is known.
//!
//! A fit is weighted least squares with a ridge, and is kept only if its absolute error beats the simple rules. Sums are
//! added in a fixed order, so every machine finds the same rule. With t terms, a pair costs t²/2 multiplications.

use super::cut::Cut;
use super::evidence::Evidence;
use super::rules::{LaneRules, MarkRule};

/// Keeps the weights of terms that hardly vary near 0.
const RIDGE: f64 = 0.5;
/// A rule must save so many steps over the upper bound, or it has only learnt its pairs by heart.
const MARGIN: f64 = 6.0;
/// A column is summed as so many sums side by side, which compiles to vector instructions.
const RUN: usize = 8;

/// A pair whose true distance a probe found.
#[derive(Clone, Copy)]
pub(crate) struct TrainingPair {
    pub(crate) evidence: Evidence,
    pub(crate) distance: u32,
    /// The hyperedges that it stands for.
    pub(crate) weight: f64,
}

impl TrainingPair {
    /// Whether its labels leave a rule anything to decide.
    fn is_open(&self) -> bool {
        self.evidence.comparison.common > 0 && self.evidence.lower < self.evidence.upper
    }
}

/// The open pairs, in columns. Pairs that weigh nothing fill each column up to whole [`RUN`]s.
pub(crate) struct TrainingSet<const TERMS: usize> {
    /// Where each lies among all pairs.
    places: Vec<usize>,
    terms: [Vec<f32>; TERMS],
    lower: Vec<f32>,
    upper: Vec<f32>,
    distances: Vec<f32>,
    /// As multiples of `mean_weight`.
    weights: Vec<f32>,
    mean_weight: f64,
    /// The normal equations: the weighted sums of each term times each term, and times the distance.
    products: [[f64; TERMS]; TERMS],
    moments: [f64; TERMS],
}

impl<const TERMS: usize> TrainingSet<TERMS> {
    fn new(pairs: &[TrainingPair], terms: fn(&Evidence) -> [f32; TERMS]) -> Self {
        let places = Vec::from_iter((0..pairs.len()).filter(|&place| pairs[place].is_open()));
        let total_weight: f64 = places.iter().map(|&place| pairs[place].weight).sum();
        let zeros = || vec![0.0; places.len().next_multiple_of(RUN)];
        let mut set = TrainingSet {
            terms: std::array::from_fn(|_| zeros()),
            lower: zeros(),
            upper: zeros(),
            distances: zeros(),
            weights: zeros(),
            mean_weight: total_weight / places.len().max(1) as f64,
            products: [[0.0; TERMS]; TERMS],
            moments: [0.0; TERMS],
            places,
        };
        for (at, pair) in set.places.iter().map(|&place| &pairs[place]).enumerate() {
            for (column, term) in set.terms.iter_mut().zip(terms(&pair.evidence)) {
                column[at] = term;
            }
            set.lower[at] = pair.evidence.lower as f32;
            set.upper[at] = pair.evidence.upper as f32;
            set.distances[at] = pair.distance as f32;
            set.weights[at] = (pair.weight / set.mean_weight) as f32;
        }
        for term in 0..TERMS {
            set.sum_products(term);
        }
        set
    }

    /// Puts in the normal equations what one term has with itself and with the terms before it.
    fn sum_products(&mut self, term: usize) {
        let weighted = self.terms[term].iter().zip(&self.weights).map(|(&a, &b)| f64::from(a) * f64::from(b));
        let weighted: Vec<f64> = weighted.collect();
        for other in 0..=term {
            self.products[term][other] = inner_product(&weighted, &self.terms[other]);
            self.products[other][term] = self.products[term][other];
        }
        self.moments[term] = inner_product(&weighted, &self.distances);
    }

    /// The best rule on the first `used` terms and its weighted error, unless none is clearly better than the upper bound.
    ///
    /// The `simple` rule competes too. It reads the distance off the widest gap, which on long, thin components is
    /// mostly right, while least squares chases the exceptions.
    fn best_rule(&self, used: usize, simple: [f32; TERMS]) -> Option<([f32; TERMS], f64)> {
        let to_beat = self.error(&self.upper) - MARGIN * self.mean_weight;
        if to_beat <= 0.0 {
            return None;
        }
        let finite = [self.least_squares(used), simple]
            .into_iter()
            .filter(|rule| rule.iter().all(|weight| weight.is_finite()));
        let scored = finite.map(|rule| (rule, self.error(&self.values(&rule))));
        scored.filter(|&(_, error)| error < to_beat).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Solves for the first `used` terms by Gauss-Jordan elimination. The others weigh 0.
    fn least_squares(&self, used: usize) -> [f32; TERMS] {
        let (mut rows, mut moments) = (self.products, self.moments);
        for (at, row) in rows.iter_mut().enumerate().skip(1) {
            row[at] += RIDGE + 1e-9 * row[at];
        }
        moments[used..].fill(0.0);
        for at in 0..used {
            let (leading, leading_moment) = (rows[at], moments[at]);
            for other in (0..used).filter(|&other| other != at) {
                let factor = rows[other][at] / leading[at];
                for (value, leading) in rows[other].iter_mut().zip(leading) {
                    *value -= factor * leading;
                }
                moments[other] -= factor * leading_moment;
            }
        }
        // Six decimals keep the manifest short.
        std::array::from_fn(|at| ((moments[at] / rows[at][at] * 1e6).round() / 1e6) as f32)
    }

    /// What a rule makes of each pair, before rounding.
    fn values(&self, rule: &[f32; TERMS]) -> Vec<f32> {
        let mut values = vec![0.0; self.weights.len()];
        for (column, weight) in self.terms.iter().zip(rule).filter(|(_, weight)| **weight != 0.0) {
            for (value, term) in values.iter_mut().zip(column) {
                *value += weight * term;
            }
        }
        values
    }

    /// The weighted error of `values`, once they are rounded and brought within the bounds.
    fn error(&self, values: &[f32]) -> f64 {
        /// A sum with this has no bits left for a fraction, so it rounds.
        const ROUNDER: f32 = (3 << 22) as f32;
        let [values, lower, upper, distances, weights] =
            [values, &self.lower, &self.upper, &self.distances, &self.weights]
                .map(|column| column.as_chunks::<RUN>().0);
        let mut sums = [0.0; RUN];
        for run in 0..values.len() {
            let (values, lower, upper) = (&values[run], &lower[run], &upper[run]);
            let (distances, weights) = (&distances[run], &weights[run]);
            for at in 0..RUN {
                let whole = values[at] + ROUNDER - ROUNDER;
                let raised = if whole > lower[at] { whole } else { lower[at] };
                let estimate = if raised < upper[at] { raised } else { upper[at] };
                sums[at] += weights[at] * (estimate - distances[at]).abs();
            }
        }
        self.mean_weight * sums.into_iter().map(f64::from).sum::<f64>()
    }
}

fn inner_product(a: &[f64], b: &[f32]) -> f64 {
    let mut sums = [0.0; RUN];
    for (a, b) in a.as_chunks::<RUN>().0.iter().zip(b.as_chunks::<RUN>().0) {
        for at in 0..RUN {
            sums[at] += a[at] * f64::from(b[at]);
        }
    }
    sums.into_iter().sum()
}

impl TrainingSet<{ MarkRule::TERMS }> {
    pub(crate) fn of_marks(pairs: &[TrainingPair]) -> Self {
        TrainingSet::new(pairs, MarkRule::terms)
    }

    /// Gives the pairs, which are of two hyperedges each, their `alignments` on another number of axes.
    pub(crate) fn realign(&mut self, alignments: &[f32]) {
        let term = MarkRule::TERMS_BEFORE_COORDINATES;
        for (value, &place) in self.terms[term].iter_mut().zip(&self.places) {
            *value = alignments[place];
        }
        self.sum_products(term);
    }

    /// The rule for what a cut keeps and its weighted error, if one is worth having.
    pub(crate) fn fit(&self, cut: Cut) -> Option<(MarkRule, f64)> {
        let used = match (cut.remoteness, cut.axes) {
            (false, _) => MarkRule::TERMS_BEFORE_COORDINATES - 2,
            (true, 0) => MarkRule::TERMS_BEFORE_COORDINATES,
            (true, _) => MarkRule::TERMS,
        };
        let mut half_of_widest_gap = [0.0; MarkRule::TERMS];
        half_of_widest_gap[1] = 0.5;
        self.best_rule(used, half_of_widest_gap).map(|(weights, error)| (MarkRule(weights), error))
    }
}

impl LaneRules {
    /// One rule for all bounds.
    pub(crate) fn fit(pairs: &[TrainingPair]) -> LaneRules {
        const LOWER_BOUND: [f32; LaneRules::TERMS] = [0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        const UPPER_BOUND: [f32; LaneRules::TERMS] = [0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0];
        let best = TrainingSet::new(pairs, LaneRules::terms).best_rule(LaneRules::TERMS, LOWER_BOUND);
        LaneRules(vec![(0, 0, best.map_or(UPPER_BOUND, |(weights, _)| weights))])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::labels::Comparison;

    fn evidence(lower: u32, upper: u32, gaps: u32) -> Evidence {
        let comparison = Comparison { common: 5, ties: 1, gaps: gaps.into(), ..Comparison::default() };
        Evidence { lower, upper, comparison, lengths: [5, 5], ..Evidence::default() }
    }

    fn pairs(pair: impl Fn(u32) -> (Evidence, u32)) -> Vec<TrainingPair> {
        (0..200)
            .map(pair)
            .map(|(evidence, distance)| TrainingPair { evidence, distance, weight: 1.0 })
            .collect()
    }

    fn cut(remoteness: bool, axes: u32) -> Cut {
        Cut { remoteness, axes, ..Cut::of_marks(1, 1) }
    }

    #[test]
    fn pairs_with_the_same_bounds_are_told_apart_by_their_labels() {
        let pairs = pairs(|at| (evidence(1, 4, at % 20), 3 + u32::from(at % 20 >= 10)));
        let (of_marks, _) = TrainingSet::of_marks(&pairs).fit(cut(false, 0)).unwrap();
        let of_lanes = LaneRules::fit(&pairs);
        for (gaps, distance) in [(2, 3.0), (17, 4.0)] {
            assert_eq!(MarkRule::estimate(Some(&of_marks), &evidence(1, 4, gaps)), distance);
            assert_eq!(of_lanes.estimate(&evidence(1, 4, gaps)), Some(distance));
        }
    }

    #[test]
    fn a_lower_bound_that_is_always_right_becomes_the_rule() {
        let rules = LaneRules::fit(&pairs(|at| (evidence(30 + at, 900 - at * at % 50, 5), 30 + at)));
        assert_eq!(rules.estimate(&evidence(500, 880, 5)), Some(500.0));
    }

    #[test]
    fn remoteness_counts_only_where_it_is_asked_for() {
        let remote = |at: u32| Evidence { remoteness: [100 * (at % 2) as u8; 2], ..evidence(1, 4, 0) };
        let set = TrainingSet::of_marks(&pairs(|at| (remote(at), 2 + at % 2)));
        assert_eq!([true, false].map(|with| set.fit(cut(with, 0)).unwrap().1), [0.0, 100.0]);
    }

    #[test]
    fn a_fit_learns_from_the_alignments_that_it_was_given_last() {
        let mut set = TrainingSet::of_marks(&pairs(|at| (evidence(1, 4, 0), 2 + at % 2)));
        let errors = [2, 1, 2].map(|period| {
            set.realign(&Vec::from_iter((0..200).map(|at| (at % period) as f32)));
            set.fit(cut(true, 1)).unwrap().1
        });
        assert_eq!(errors, [0.0, 100.0, 0.0]);
    }

    #[test]
    fn an_upper_bound_that_is_nearly_always_right_needs_no_rule() {
        let pairs = pairs(|at| (evidence(1, 4, at), 4 - u32::from(at < 3)));
        assert!(TrainingSet::of_marks(&pairs).fit(cut(false, 0)).is_none());
    }
}
