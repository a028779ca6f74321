//! Orders candidates by a greedy cover of the pairs of probes.
//!
//! A candidate *covers* a pair if it lies on a shortest walk between them. The probes' own searches tell that for
//! every candidate, so none has to be searched from. Each turn takes the candidate that covers the most pairs
//! that are still open. Gains only fall, so a heap holds them and only its top is counted again.
//!
//! A candidate takes a word for each probe, and counting its gain a few instructions for each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The pairs of probes that one candidate covers: for each probe, a word with a bit for each other one.
pub(super) type Covered = Vec<u64>;

/// The first `count` candidates of the cover, or as many as gain anything. Earlier candidates win ties.
///
/// If the probes `are_sample`, a candidate gets no credit for the probe that it helps most. Lying next to one
/// probe covers all of that probe's pairs, and does nothing for the hyperedges that were not drawn.
pub(super) fn order(candidates: &[Covered], are_sample: bool, count: usize) -> Vec<usize> {
    let mut open = vec![u64::MAX; candidates.first().map_or(0, Vec::len)];
    let gain = |covered: &Covered, open: &[u64]| {
        let mut pairs = 0;
        let mut of_one_probe = 0;
        for both in covered.iter().zip(open).map(|(covered, open)| covered & open).filter(|&both| both != 0) {
            let in_row = both.count_ones();
            pairs += in_row;
            of_one_probe = of_one_probe.max(in_row);
        }
        // Each pair is in two rows.
        if are_sample { pairs.saturating_sub(2 * of_one_probe) } else { pairs }
    };

    let first_gains = candidates.iter().enumerate().map(|(at, covered)| (gain(covered, &open), Reverse(at)));
    let mut heap: BinaryHeap<(u32, Reverse<usize>)> = first_gains.collect();
    let mut order = Vec::new();
    while let Some((before, Reverse(at))) = heap.pop().filter(|top| top.0 > 0 && order.len() < count) {
        let now = gain(&candidates[at], &open);
        if now < before {
            heap.push((now, Reverse(at)));
            continue;
        }
        for (open, covered) in open.iter_mut().zip(&candidates[at]) {
            *open &= !covered;
        }
        order.push(at);
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    fn covering(pairs: &[(usize, usize)]) -> Covered {
        let mut rows = vec![0; 6];
        for &(a, b) in pairs {
            rows[a] |= 1 << b;
            rows[b] |= 1 << a;
        }
        rows
    }

    #[test]
    fn a_candidate_beside_a_chosen_one_gives_way_to_one_that_covers_other_pairs() {
        let core = [(0, 1), (0, 2), (1, 2)];
        let candidates = [covering(&core[..2]), covering(&[(4, 5)]), covering(&core)];
        assert_eq!(order(&candidates, false, 9), [2, 1]);
        assert_eq!(order(&candidates, false, 1), [2]);
    }

    #[test]
    fn helping_a_single_probe_of_a_sample_counts_for_nothing() {
        let candidates = [covering(&[(0, 1), (0, 2), (0, 3), (0, 4)]), covering(&[(1, 2), (3, 4)])];
        assert_eq!(order(&candidates, false, 9), [0, 1]);
        assert_eq!(order(&candidates, true, 9), [1]);
    }
}
