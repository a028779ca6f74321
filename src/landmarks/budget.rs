//! The `probed` assignment: divides entries among the levels by what probes say that they buy.
//!
//! Each level has a menu of offers. All start with their cheapest. Then, while the budget lasts, one level moves
//! to the offer that saves the most for each entry more. That follows the lower convex hull of every menu, so
//! a stretch of offers that gain nothing hides no better one behind it. Time is the square of the offers.

use serde::{Deserialize, Serialize};

/// One way to label a level.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Offer {
    pub(crate) entries: u64,
    /// What the division makes least, summed over the levels.
    pub(crate) loss: f64,
}

/// The offer that each level takes. The cheapest of all menus must fit in `entries` together.
pub(crate) fn divide(menus: &[Vec<Offer>], entries: u64) -> Vec<usize> {
    let cheapest = |menu: &Vec<Offer>| (0..menu.len()).min_by_key(|&at| menu[at].entries).unwrap_or(0);
    let mut taken: Vec<usize> = menus.iter().map(cheapest).collect();
    loop {
        let spent: u64 = menus.iter().zip(&taken).map(|(menu, &at)| menu[at].entries).sum();
        let left = entries.saturating_sub(spent);
        let mut best = None;
        let mut best_rate = 0.0;
        for (level, menu) in menus.iter().enumerate() {
            let now = menu[taken[level]];
            for (at, offer) in menu.iter().enumerate() {
                let more = offer.entries.saturating_sub(now.entries);
                let rate = (now.loss - offer.loss) / more.max(1) as f64;
                if more <= left && rate > best_rate {
                    best = Some((level, at));
                    best_rate = rate;
                }
            }
        }
        let Some((level, at)) = best else { return taken };
        taken[level] = at;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn menu(offers: &[(u64, f64)]) -> Vec<Offer> {
        offers.iter().map(|&(entries, loss)| Offer { entries, loss }).collect()
    }

    #[test]
    fn a_small_level_is_served_first_and_a_large_one_takes_what_is_left() {
        let large = menu(&[(100, 0.5), (200, 0.3), (400, 0.2)]);
        let small = menu(&[(10, 0.5), (20, 0.5), (40, 0.0)]);
        let menus = [large, small];
        assert_eq!(
            [110, 140, 239, 240, 10_000].map(|entries| divide(&menus, entries)),
            [[0, 0], [0, 2], [0, 2], [1, 2], [2, 2]]
        );
    }

    #[test]
    fn entries_that_buy_nothing_are_not_spent() {
        assert_eq!(divide(&[menu(&[(30, 0.1), (10, 0.2), (20, 0.1)])], 100), [2]);
    }
}
