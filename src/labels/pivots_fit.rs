//! Learns the [`Weights`] for pruned labels from pairs whose true distance is known.

use super::meeting::Meeting;
use super::pivots::{Cut, TERMS, TERMS_BEFORE_COORDINATES, Weights, terms};
use super::regression::{Regression, SHIFTS};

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

/// The lessons whose bounds leave something to learn, summed up for least squares.
pub(crate) struct Course<'a> {
    open: Vec<(&'a Lesson, [f32; TERMS])>,
    regression: Regression<TERMS>,
    mean_weight: f64,
    /// A rule with this error or more is not worth having.
    to_beat: f64,
}

impl<'a> Course<'a> {
    /// `None` if the upper bound is so often right that no rule can be clearly better.
    pub(crate) fn new(lessons: &'a [Lesson]) -> Option<Self> {
        let open = || lessons.iter().filter(|lesson| lesson.meeting.lower < lesson.meeting.upper);
        let mean_weight = open().map(|lesson| lesson.weight).sum::<f64>() / open().count().max(1) as f64;
        let of_upper: f64 = open().map(|lesson| lesson.weight * lesson.error(u32::MAX)).sum();
        let to_beat = of_upper - MARGIN * mean_weight;
        if to_beat <= 0.0 {
            return None;
        }
        let open = Vec::from_iter(open().map(|lesson| (lesson, terms(&lesson.meeting))));
        let mut regression = Regression::new();
        for (lesson, terms) in &open {
            regression.add(terms, lesson.distance, lesson.weight / mean_weight);
        }
        Some(Course { open, regression, mean_weight, to_beat })
    }

    /// Gives the lessons, which are of two hyperedges each, the `alignments` of their pairs on other axes.
    pub(crate) fn realign(&mut self, alignments: &[f32]) {
        for (lesson, terms) in &mut self.open {
            terms[TERMS_BEFORE_COORDINATES] = alignments[lesson.pair as usize];
        }
        let per_weight = 1.0 / self.mean_weight;
        let examples =
            self.open.iter().map(|(lesson, terms)| (terms, lesson.distance, lesson.weight * per_weight));
        self.regression.renew(TERMS_BEFORE_COORDINATES, examples);
    }

    /// The rule with the least absolute error of a few, unless none is clearly better than the upper bound.
    pub(crate) fn fit(&self, cut: Cut) -> Option<Fitted> {
        let fitted = Weights(self.regression.solve(cut.terms(), RIDGE));
        let mut of_shifts = [0.0; SHIFTS.len()];
        let mut of_widest_gap = 0.0;
        for (lesson, terms) in &self.open {
            let Meeting { lower, upper, widest_gap, .. } = lesson.meeting;
            let value = fitted.weigh(terms) + 0.5;
            for (error, shift) in of_shifts.iter_mut().zip(SHIFTS) {
                let estimate = ((value + shift) as i32).max(lower as i32).min(upper as i32);
                *error += lesson.weight * f64::from((estimate - lesson.distance as i32).abs());
            }
            of_widest_gap += lesson.weight * lesson.error(widest_gap.div_ceil(2));
        }

        let mut rules = Vec::new();
        for (shift, error) in SHIFTS.into_iter().zip(of_shifts) {
            let mut rule = fitted;
            rule.0[0] += shift;
            rules.push(Fitted { rule, error });
        }
        rules.push(Fitted { rule: WIDEST_GAP, error: of_widest_gap });
        rules.retain(|fitted| {
            fitted.error < self.to_beat && fitted.rule.0.iter().all(|weight| weight.is_finite())
        });
        rules.into_iter().min_by(|a, b| a.error.total_cmp(&b.error))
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
