//! Learns the [`Weights`] for pruned labels from pairs whose true distance is known.

use super::meeting::Meeting;
use super::pivots::{Cut, TERMS, TERMS_BEFORE_COORDINATES, Weights, terms};
use super::regression::{RUN, Regression, SHIFTS};

const RIDGE: f64 = 0.5;
/// A rule must save so many steps over the upper bound, or it has only learnt its examples by heart.
const MARGIN: f64 = 6.0;
/// The rule whose estimate is the widest gap between two marks. On long, thin components that is mostly the
/// distance, and least squares chases the exceptions.
const WIDEST_GAP: Weights = {
    let mut weights = [0.0; TERMS];
    weights[1] = 0.5;
    Weights(weights)
};

/// A pair whose true distance a probe found.
#[derive(Clone, Copy)]
pub(crate) struct Lesson {
    pub(crate) meeting: Meeting,
    pub(crate) distance: u32,
    /// How much of the level it stands for.
    pub(crate) weight: f64,
    /// Its place among the pairs that the lessons were drawn from.
    pub(crate) pair: u32,
}

impl Lesson {
    /// How far an estimate is off, once it is brought within the bounds.
    #[inline]
    pub(crate) fn error(&self, estimate: u32) -> f64 {
        estimate.max(self.meeting.lower).min(self.meeting.upper).abs_diff(self.distance).into()
    }
}

/// A rule, and the weighted sum of its errors on the lessons that it was fitted to.
pub(crate) struct Fitted {
    pub(crate) rule: Weights,
    pub(crate) error: f64,
}

/// The lessons whose bounds leave room for an estimate, ready to have rules fitted.
///
/// A level fits hundreds of rules, so the lessons lie in columns, whose loops compile to vector instructions. Each
/// column is filled up to whole [`RUN`]s by lessons that weigh nothing.
pub(crate) struct Course {
    terms: [Vec<f32>; TERMS],
    lower: Vec<f32>,
    upper: Vec<f32>,
    distances: Vec<f32>,
    /// Over `mean_weight`.
    weights: Vec<f32>,
    mean_weight: f64,
    pairs: Vec<u32>,
    regression: Regression<TERMS>,
    /// The error of [`WIDEST_GAP`], and that from which on a rule is not worth having.
    of_widest_gap: f64,
    to_beat: f64,
}

impl Course {
    /// `None` if the upper bound is so often right that no rule could clearly beat it.
    pub(crate) fn new(lessons: &[Lesson]) -> Option<Self> {
        let open =
            Vec::from_iter(lessons.iter().filter(|lesson| lesson.meeting.lower < lesson.meeting.upper));
        let mean_weight = open.iter().map(|lesson| lesson.weight).sum::<f64>() / open.len().max(1) as f64;
        let of_upper: f64 = open.iter().map(|lesson| lesson.weight * lesson.error(u32::MAX)).sum();
        let to_beat = of_upper - MARGIN * mean_weight;
        if to_beat <= 0.0 {
            return None;
        }
        let zeros = || vec![0.0; open.len().next_multiple_of(RUN)];
        let mut course = Course {
            terms: std::array::from_fn(|_| zeros()),
            lower: zeros(),
            upper: zeros(),
            distances: zeros(),
            weights: zeros(),
            mean_weight,
            pairs: open.iter().map(|lesson| lesson.pair).collect(),
            regression: Regression::new(),
            of_widest_gap: 0.0,
            to_beat,
        };
        for (at, lesson) in open.iter().enumerate() {
            for (column, term) in course.terms.iter_mut().zip(terms(&lesson.meeting)) {
                column[at] = term;
            }
            course.lower[at] = lesson.meeting.lower as f32;
            course.upper[at] = lesson.meeting.upper as f32;
            course.distances[at] = lesson.distance as f32;
            course.weights[at] = (lesson.weight / mean_weight) as f32;
            course.of_widest_gap += lesson.weight * lesson.error(lesson.meeting.widest_gap.div_ceil(2));
        }
        for term in 0..TERMS {
            course.regression.set_last(&course.terms[..=term], &course.distances, &course.weights);
        }
        Some(course)
    }

    /// Gives the lessons, which are of two hyperedges each, the `alignments` of their pairs on other axes.
    pub(crate) fn realign(&mut self, alignments: &[f32]) {
        for (term, &pair) in self.terms[TERMS_BEFORE_COORDINATES].iter_mut().zip(&self.pairs) {
            *term = alignments[pair as usize];
        }
        self.regression.set_last(&self.terms[..=TERMS_BEFORE_COORDINATES], &self.distances, &self.weights);
    }

    /// The rule with the least absolute error of a few, unless none is clearly better than the upper bound.
    pub(crate) fn fit(&self, cut: Cut) -> Option<Fitted> {
        let fitted = Weights(self.regression.solve(cut.terms(), RIDGE));
        let mut values = vec![0.0; self.weights.len()];
        for (column, weight) in self.terms[..cut.terms()].iter().zip(fitted.0) {
            for (value, term) in values.iter_mut().zip(column) {
                *value += weight * term;
            }
        }

        let mut rules = Vec::new();
        for shift in SHIFTS {
            let mut rule = fitted;
            rule.0[0] += shift;
            rules.push(Fitted { rule, error: self.error(&values, shift) });
        }
        rules.push(Fitted { rule: WIDEST_GAP, error: self.of_widest_gap });
        rules.retain(|fitted| {
            fitted.error < self.to_beat && fitted.rule.0.iter().all(|weight| weight.is_finite())
        });
        rules.into_iter().min_by(|a, b| a.error.total_cmp(&b.error))
    }

    /// The weighted error of a rule that gives the lessons these `values`, and adds `shift`.
    fn error(&self, values: &[f32], shift: f32) -> f64 {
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
                let whole = values[at] + shift + ROUNDER - ROUNDER;
                let raised = if whole > lower[at] { whole } else { lower[at] };
                let estimate = if raised < upper[at] { raised } else { upper[at] };
                sums[at] += weights[at] * (estimate - distances[at]).abs();
            }
        }
        self.mean_weight * sums.into_iter().map(f64::from).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lesson(gaps: u32, remoteness: u32, distance: u32) -> Lesson {
        let bounds =
            Meeting { lower: 1, upper: 4, common: 5, ties: 1, lengths: [5, 5], ..Meeting::default() };
        Lesson {
            meeting: Meeting { gaps, remoteness: [remoteness; 2], ..bounds },
            distance,
            weight: 1.0,
            pair: 0,
        }
    }

    fn cut(remoteness: bool, axes: u32) -> Cut {
        Cut { remoteness, axes, ..Cut::of_marks(1, 1) }
    }

    #[test]
    fn pairs_with_the_same_bounds_are_told_apart_by_their_marks() {
        let lessons = Vec::from_iter((0..200).map(|at| lesson(at % 20, 0, 3 + u32::from(at % 20 >= 10))));
        let rule = Course::new(&lessons).unwrap().fit(cut(false, 0)).unwrap().rule;
        assert_eq!([2, 17].map(|gaps| rule.estimate(&lesson(gaps, 0, 0).meeting)), [3, 4]);
    }

    #[test]
    fn remoteness_counts_only_where_it_is_asked_for() {
        let lessons = Vec::from_iter((0..200).map(|at| lesson(0, 100 * (at % 2), 2 + at % 2)));
        let course = Course::new(&lessons).unwrap();
        assert_eq!([true, false].map(|with| course.fit(cut(with, 0)).unwrap().error), [0.0, 100.0]);
    }

    #[test]
    fn a_course_learns_from_the_alignments_that_it_was_given_last() {
        let lessons = Vec::from_iter((0..200).map(|pair| Lesson { pair, ..lesson(0, 0, 2 + pair % 2) }));
        let mut course = Course::new(&lessons).unwrap();
        let errors = [2, 1, 2].map(|period| {
            course.realign(&Vec::from_iter((0..200).map(|pair| (pair % period) as f32)));
            course.fit(cut(true, 1)).unwrap().error
        });
        assert_eq!(errors, [0.0, 100.0, 0.0]);
    }

    #[test]
    fn an_upper_bound_that_is_nearly_always_right_needs_no_rule() {
        let lessons = Vec::from_iter((0..200).map(|at| lesson(at, 0, 4 - u32::from(at < 3))));
        assert!(Course::new(&lessons).is_none());
    }
}
