//! The `probed` assignment: divides entries among the levels by what probes say that they buy.
//!
//! All levels start with their cheapest choice. Then, while the budget lasts, one level moves to the choice that saves
//! the most for each entry more. That follows the lower convex hull of every level's choices, so a stretch of them that
//! gain nothing hides no better one behind it. Time is the square of the choices.

use serde::{Deserialize, Serialize};

use crate::labels::Cut;

/// One way to label a level, with its price.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Choice {
    pub(super) cut: Cut,
    pub(super) has_rules: bool,
    pub(super) entries: u64,
    /// What the division makes least, summed over the levels.
    pub(super) loss: f64,
}

/// Takes one choice of each level. The first of each is its cheapest, and those must fit in `entries` together.
pub(super) fn divide(levels: &[Vec<Choice>], entries: u64) -> Vec<Choice> {
    let mut taken: Vec<Choice> = levels.iter().map(|choices| choices[0]).collect();
    loop {
        let left = entries.saturating_sub(taken.iter().map(|choice| choice.entries).sum());
        let mut best = None;
        let mut best_rate = 0.0;
        for (level, (choices, now)) in levels.iter().zip(&taken).enumerate() {
            for &choice in choices {
                let more = choice.entries.saturating_sub(now.entries);
                let rate = (now.loss - choice.loss) / more.max(1) as f64;
                if more <= left && rate > best_rate {
                    best = Some((level, choice));
                    best_rate = rate;
                }
            }
        }
        let Some((level, choice)) = best else { return taken };
        taken[level] = choice;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The entries that each level takes, of choices of `(entries, loss)`.
    fn spent(levels: &[[(u64, f64); 3]], entries: u64) -> Vec<u64> {
        let choice = |(entries, loss)| Choice { cut: Cut::of_marks(1, 1), has_rules: false, entries, loss };
        let levels = Vec::from_iter(levels.iter().map(|level| level.map(choice).to_vec()));
        divide(&levels, entries).iter().map(|choice| choice.entries).collect()
    }

    #[test]
    fn a_small_level_is_served_first_and_a_large_one_takes_what_is_left() {
        let levels = [[(100, 0.5), (200, 0.3), (400, 0.2)], [(10, 0.5), (20, 0.5), (40, 0.0)]];
        assert_eq!(
            [110, 140, 239, 240, 10_000].map(|entries| spent(&levels, entries)),
            [[100, 10], [100, 40], [100, 40], [200, 40], [400, 40]]
        );
    }

    #[test]
    fn entries_that_buy_nothing_are_not_spent() {
        assert_eq!(spent(&[[(10, 0.2), (30, 0.1), (20, 0.1)]], 100), [20]);
    }
}
