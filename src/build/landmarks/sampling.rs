//! The `sampling` assignment: each landmark goes to a component drawn at random, with the probability
//!
//! ```text
//! α · size / Σ size  +  β · s / Σ s  +  (1 − α − β) · vertices / Σ vertices
//! ```
//!
//! A component leaves the draw once it is exact, or costs more than is left. A draw is a binary search.

use super::draw;
use super::eligible::Eligible;

/// Spends at most `entries` on landmarks for `eligible`.
pub(super) fn assign(eligible: &[Eligible], mut entries: u64, weights: (f64, f64), seed: u64) -> Vec<u32> {
    let probabilities = probabilities(eligible, weights);
    let (mut lanes, mut open) = (vec![0; eligible.len()], Vec::from_iter(0..eligible.len()));
    let mut turns = 0u64..;
    let mut uniform = || {
        let turn = turns.next().expect("there is no last");
        (draw(seed, !(turn >> 32) as u32, turn as u32) >> 11) as f64 / (1u64 << 53) as f64
    };
    let is_open = |component: &Eligible, lanes: u32, entries: u64| {
        lanes < component.most() && u64::from(component.size) <= entries
    };
    while !open.is_empty() {
        let mut total = 0.0;
        let ends = Vec::from_iter(open.iter().map(|&at| {
            total += probabilities[at];
            total
        }));
        // Draws that miss pay for the next table, which leaves out all that have closed.
        let mut misses = 0;
        while misses < open.len() {
            let point = uniform() * total;
            let at = open[ends.partition_point(|&end| end <= point).min(open.len() - 1)];
            if is_open(&eligible[at], lanes[at], entries) {
                lanes[at] += 1;
                entries -= u64::from(eligible[at].size);
            } else {
                misses += 1;
            }
        }
        open.retain(|&at| is_open(&eligible[at], lanes[at], entries));
    }
    lanes
}

fn probabilities(eligible: &[Eligible], (alpha, beta): (f64, f64)) -> Vec<f64> {
    let sum = |of: fn(&Eligible) -> u32| {
        eligible.iter().map(|component| u64::from(of(component))).sum::<u64>() as f64
    };
    let (sizes, levels, vertices) =
        (sum(|component| component.size), sum(|component| component.s), sum(|component| component.vertices));
    let probability = |component: &Eligible| {
        alpha * f64::from(component.size) / sizes
            + beta * f64::from(component.s) / levels
            + (1.0 - alpha - beta).max(0.0) * f64::from(component.vertices) / vertices
    };
    eligible.iter().map(probability).collect()
}

#[cfg(test)]
mod tests {
    use super::super::eligible::listed;
    use super::*;

    #[test]
    fn components_are_drawn_as_often_as_the_formula_says() {
        let eligible = listed([(1, 60_000, 10), (3, 20_000, 40)]);
        // 0.2 · 3/4 + 0.6 · 1/4 + 0.2 · 1/5 = 0.34.
        assert!((probabilities(&eligible, (0.2, 0.6))[0] - 0.34).abs() < 1e-12);
        let lanes = assign(&eligible, 400_000_000, (0.2, 0.6), 0);
        assert!((f64::from(lanes[0]) / f64::from(lanes[0] + lanes[1]) - 0.34).abs() < 0.015, "{lanes:?}");
    }

    #[test]
    fn what_is_left_goes_to_those_that_it_pays_for() {
        assert_eq!(assign(&listed([(1, 1000, 9000), (2, 5, 6)]), 1020, (0.5, 0.0), 0), [1, 4]);
        assert_eq!(assign(&listed([(1, 1000, 9000), (2, 5, 6)]), 19, (0.5, 0.0), 0), [0, 3]);
    }
}
