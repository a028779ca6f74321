//! The `rankagg` assignment: each landmark goes to a component that is first in the [`consensus`] of four
//! rankings: by size and by vertices, each with weight α; by s, with β; and by the fewest landmarks, with 1.
//!
//! Two things bound the cost of a turn, however many components there are. Those that agree in size, vertices
//! and s form a *class*, which takes its turn together. And where more than [`CONTENDERS`] classes are open,
//! only the leaders of each ranking contend.

use std::collections::BTreeSet;

use super::consensus::{Ranking, consensus};
use super::draw;
use super::eligible::Eligible;
use crate::base::error::Result;

/// The most classes in one consensus.
const CONTENDERS: usize = 64;
/// A weight of 1, in the integers that the consensus counts in.
const UNIT: f64 = 10_000.0;

/// Spends at most `entries` on landmarks for `eligible`. It stops when `check` fails.
pub(super) fn assign(
    eligible: &[Eligible],
    mut entries: u64,
    (alpha, beta): (f64, f64),
    seed: u64,
    check: impl Fn() -> Result<()>,
) -> Result<Vec<u32>> {
    let weights = [1.0, alpha, alpha, beta].map(|weight| (weight * UNIT).round() as u32);
    let mut order: Vec<usize> = (0..eligible.len()).collect();
    order.sort_by_cached_key(|&at| (keys(&eligible[at], 0), draw(seed, eligible[at].s, eligible[at].id)));
    let mut classes: Vec<&[usize]> =
        order.chunk_by(|&a, &b| keys(&eligible[a], 0) == keys(&eligible[b], 0)).collect();
    sort_by_merit(&mut classes, eligible, weights);

    let mut lanes = vec![0; eligible.len()];
    let keys_of = |class: usize, lanes: &[u32]| keys(&eligible[classes[class][0]], lanes[classes[class][0]]);
    let mut open = Standings::default();
    (0..classes.len()).for_each(|class| open.insert(class, keys_of(class, &lanes)));
    let mut dearest = Vec::from_iter(0..classes.len());
    dearest.sort_by_key(|&class| eligible[classes[class][0]].size);
    for turn in 0u64.. {
        while let Some(class) = dearest.pop_if(|class| u64::from(eligible[classes[*class][0]].size) > entries)
        {
            open.remove(class, keys_of(class, &lanes));
        }
        let contenders = open.contenders();
        if contenders.is_empty() {
            break;
        }
        check()?;
        let rankings: [Ranking; 4] = std::array::from_fn(|by| Ranking {
            weight: weights[by],
            keys: contenders.iter().map(|&class| keys_of(class, &lanes)[by]).collect(),
        });
        let copies: Vec<u32> = contenders.iter().map(|&class| classes[class].len() as u32).collect();
        let placed = contenders.into_iter().zip(consensus(&rankings, &copies));
        let first: Vec<usize> = placed.filter(|placed| placed.1 == 0).map(|placed| placed.0).collect();
        let class = first[(draw(seed, !(turn >> 32) as u32, turn as u32) % first.len() as u64) as usize];

        open.remove(class, keys_of(class, &lanes));
        let component = eligible[classes[class][0]];
        for &at in classes[class].iter().take((entries / u64::from(component.size)) as usize) {
            lanes[at] += 1;
            entries -= u64::from(component.size);
        }
        if lanes[classes[class][0]] < component.most() {
            open.insert(class, keys_of(class, &lanes));
        }
    }
    Ok(lanes)
}

/// A component's key in each ranking. That by landmarks is first, so that it settles a draw between them.
fn keys(component: &Eligible, lanes: u32) -> [u32; 4] {
    [lanes, !component.size, !component.vertices, !component.s]
}

/// Sorts classes by their weighted places in the rankings, which breaks ties among a ranking's leaders.
fn sort_by_merit(classes: &mut [&[usize]], eligible: &[Eligible], weights: [u32; 4]) {
    let rankings: [Vec<u32>; 4] = std::array::from_fn(|by| {
        let mut ranking: Vec<u32> = eligible.iter().map(|component| keys(component, 0)[by]).collect();
        ranking.sort_unstable();
        ranking
    });
    classes.sort_by_cached_key(|class| {
        let own = keys(&eligible[class[0]], 0);
        let place = |by: usize| rankings[by].partition_point(|&key| key < own[by]) as u64;
        (0..4).map(|by| u64::from(weights[by]) * place(by)).sum::<u64>()
    });
}

/// The classes that can take another landmark, as `(key, class)` in each ranking.
#[derive(Default)]
struct Standings([BTreeSet<(u32, usize)>; 4]);

impl Standings {
    fn insert(&mut self, class: usize, keys: [u32; 4]) {
        for (ranking, key) in self.0.iter_mut().zip(keys) {
            ranking.insert((key, class));
        }
    }

    fn remove(&mut self, class: usize, keys: [u32; 4]) {
        for (ranking, key) in self.0.iter_mut().zip(keys) {
            ranking.remove(&(key, class));
        }
    }

    fn contenders(&self) -> Vec<usize> {
        let each = if self.0[0].len() <= CONTENDERS { CONTENDERS } else { CONTENDERS / 4 };
        let leaders = self.0.iter().flat_map(|ranking| ranking.iter().take(each));
        leaders.map(|&(_, class)| class).collect::<BTreeSet<_>>().into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::eligible::listed;
    use super::*;

    fn divide(eligible: &[Eligible], entries: u64, weights: (f64, f64)) -> Vec<u32> {
        assign(eligible, entries, weights, 0, || Ok(())).unwrap()
    }

    #[test]
    fn a_class_shares_what_does_not_pay_for_all_of_it() {
        let mut lanes = divide(&listed([(1, 5, 6); 4]), 34, (0.5, 0.5));
        lanes.sort();
        assert_eq!(lanes, [1, 1, 2, 2]);
    }

    #[test]
    fn a_component_that_leads_no_ranking_gets_its_turn() {
        // With α and β of 0 only the landmarks count, so 300 classes take turns.
        let eligible = listed((0..300).map(|at| (1 + at % 3, 10, 20 + at)));
        assert_eq!(divide(&eligible, 6000, (0.0, 0.0)), [2; 300]);
    }
}
