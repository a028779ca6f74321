//! Learns the [`Weights`] for pruned labels from pairs whose true distance is known.

use super::calibration::round;
use super::marks::Meeting;
use super::pivots::{TERMS, Weights, terms};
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
}

impl Lesson {
    /// The same pair, as labels without remoteness show it.
    pub(crate) fn without_remoteness(&self) -> Lesson {
        Lesson { meeting: Meeting { remoteness: [0; 2], ..self.meeting }, ..*self }
    }

    /// How far an estimate is off, once it is brought within the bounds.
    pub(crate) fn error(&self, estimate: u32) -> f64 {
        estimate.max(self.meeting.lower).min(self.meeting.upper).abs_diff(self.distance).into()
    }
}

impl Weights {
    /// The rule with the least absolute error of a few, unless none is clearly better than the upper bound.
    pub(crate) fn fit(lessons: &[Lesson]) -> Option<Weights> {
        let open: Vec<&Lesson> =
            lessons.iter().filter(|lesson| lesson.meeting.lower < lesson.meeting.upper).collect();
        let mean_weight = open.iter().map(|lesson| lesson.weight).sum::<f64>() / open.len().max(1) as f64;
        let of_upper: f64 = open.iter().map(|lesson| lesson.weight * lesson.error(u32::MAX)).sum();
        let to_beat = of_upper - MARGIN * mean_weight;
        if to_beat <= 0.0 {
            return None;
        }

        let terms: Vec<[f32; TERMS]> = open.iter().map(|lesson| terms(&lesson.meeting)).collect();
        let mut regression = Regression::new();
        for (lesson, terms) in open.iter().zip(&terms) {
            regression.add(terms, lesson.distance, lesson.weight / mean_weight);
        }
        let fitted = Weights(regression.solve(RIDGE));

        let mut of_shifts = [0.0; SHIFTS.len()];
        let mut of_widest_gap = 0.0;
        for (lesson, terms) in open.iter().zip(&terms) {
            let value = fitted.weigh(terms);
            for (error, shift) in of_shifts.iter_mut().zip(SHIFTS) {
                *error += lesson.weight * lesson.error(round(value + shift));
            }
            of_widest_gap += lesson.weight * lesson.error(lesson.meeting.widest_gap.div_ceil(2));
        }
        let shifted = SHIFTS.map(|shift| {
            let mut weights = fitted;
            weights.0[0] += shift;
            weights
        });
        (shifted.into_iter().zip(of_shifts).chain([(WIDEST_GAP, of_widest_gap)]))
            .filter(|(weights, error)| *error < to_beat && weights.0.iter().all(|weight| weight.is_finite()))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(weights, _)| weights)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lesson(gaps: u32, distance: u32) -> Lesson {
        let meeting =
            Meeting { lower: 1, upper: 4, common: 5, ties: 1, gaps, lengths: [5, 5], ..Meeting::default() };
        Lesson { meeting, distance, weight: 1.0 }
    }

    #[test]
    fn pairs_with_the_same_bounds_are_told_apart_by_their_marks() {
        let lessons = Vec::from_iter((0..200).map(|at| lesson(at % 20, 3 + u32::from(at % 20 >= 10))));
        let weights = Weights::fit(&lessons).unwrap();
        assert_eq!([2, 17].map(|gaps| weights.estimate(&lesson(gaps, 0).meeting)), [3, 4]);
    }

    #[test]
    fn an_upper_bound_that_is_nearly_always_right_needs_no_rule() {
        let lessons = Vec::from_iter((0..200).map(|at| lesson(at, 4 - u32::from(at < 3))));
        assert_eq!(Weights::fit(&lessons), None);
    }
}
