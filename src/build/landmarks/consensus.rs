//! Rank aggregation with ties, by BioConsert (Cohen-Boulakia, Denise and Hamel, 2011).
//!
//! A consensus pays a ranking's weight for each pair that it orders, or ties, otherwise than that ranking.
//! From each ranking in turn, the search moves one element at a time to the bucket, old or new, where it costs
//! the least, until no move helps. A pass over `n` elements takes O(n²) time.

/// An order with ties, and how much it counts.
pub(super) struct Ranking {
    pub(super) weight: u32,
    /// A key for each element. The lowest comes first.
    pub(super) keys: Vec<u32>,
}

/// What an element pays for standing before, with and after another.
type Costs = [u64; 3];

/// The bucket of each element in the best consensus found, from 0. Of equally good ones, it is that from the
/// earliest ranking. Element `i` stands for `copies[i]` that are tied in every ranking.
pub(super) fn consensus(rankings: &[Ranking], copies: &[u32]) -> Vec<usize> {
    let pair = |i: usize, j: usize| {
        let mut costs = [rankings.iter().map(|ranking| ranking.weight).sum::<u32>(); 3];
        rankings.iter().for_each(|ranking| costs[side(ranking.keys[i], ranking.keys[j])] -= ranking.weight);
        costs.map(|cost| if i == j { 0 } else { u64::from(cost) * u64::from(copies[j]) })
    };
    let all = || 0..copies.len();
    let costs: Vec<Vec<Costs>> = all().map(|i| all().map(|j| pair(i, j)).collect()).collect();
    let score = |buckets: &Vec<usize>| -> u128 {
        let paid = |i: usize| all().map(|j| costs[i][j][side(buckets[i], buckets[j])]).sum::<u64>();
        all().map(|i| u128::from(copies[i]) * u128::from(paid(i))).sum()
    };
    rankings.iter().map(|ranking| improve(&costs, &ranking.keys)).min_by_key(score).unwrap_or_default()
}

/// Which of [`Costs`] applies to an element at `a` against one at `b`.
#[inline]
fn side<T: Ord>(a: T, b: T) -> usize {
    (a.cmp(&b) as isize + 1) as usize
}

/// The local optimum that the search reaches from a ranking.
fn improve(costs: &[Vec<Costs>], keys: &[u32]) -> Vec<usize> {
    let mut distinct = keys.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let mut buckets: Vec<usize> = keys.iter().map(|key| distinct.partition_point(|k| k < key)).collect();
    let (mut count, mut sums, mut unmoved) = (distinct.len(), Vec::new(), 0);
    for element in (0..keys.len()).cycle() {
        if unmoved == keys.len() {
            break;
        }
        unmoved += 1;
        sums.clear();
        sums.resize(count, [0; 3]);
        for (costs, &bucket) in costs[element].iter().zip(&buckets) {
            (0..3).for_each(|side| sums[bucket][side] += costs[side]);
        }
        let old = buckets[element];
        let Some(place) = better_place(&sums, old) else { continue };
        if place % 2 == 0 {
            buckets.iter_mut().for_each(|bucket| *bucket += usize::from(*bucket >= place / 2));
            count += 1;
        }
        let old = std::mem::replace(&mut buckets[element], place / 2);
        if !buckets.contains(&old) {
            buckets.iter_mut().for_each(|bucket| *bucket -= usize::from(*bucket > old));
            count -= 1;
        }
        unmoved = 1;
    }
    buckets
}

/// The cheapest place for an element of the bucket `now`, given its costs against each bucket, unless it is
/// as well off there. Place `2 b + 1` is in bucket `b`, and place `2 b` is a new bucket ahead of it.
fn better_place(sums: &[Costs], now: usize) -> Option<usize> {
    let mut apart: u64 = sums.iter().map(|costs| costs[0]).sum();
    let (mut best, mut current) = ((apart, 0), 0);
    for (bucket, &[before, with, after]) in sums.iter().enumerate() {
        let within = apart - before + with;
        apart = apart - before + after;
        best = best.min((within, 2 * bucket + 1)).min((apart, 2 * bucket + 2));
        if bucket == now {
            current = within;
        }
    }
    (best.0 < current).then_some(best.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(rankings: &[(u32, &[u32])]) -> Vec<usize> {
        let ranking = |&(weight, keys): &(u32, &[u32])| Ranking { weight, keys: keys.to_vec() };
        consensus(&Vec::from_iter(rankings.iter().map(ranking)), &vec![1; rankings[0].1.len()])
    }

    #[test]
    fn the_consensus_may_be_none_of_the_rankings() {
        // Each ranking swaps another pair of neighbours, and is outvoted on it.
        assert_eq!(of(&[(1, &[1, 0, 2, 3]), (1, &[0, 2, 1, 3]), (1, &[0, 1, 3, 2])]), [0, 1, 2, 3]);
    }

    #[test]
    fn a_tie_is_an_opinion_and_weights_decide() {
        assert_eq!(of(&[(2, &[0, 1, 2]), (3, &[5, 5, 9])]), [0, 0, 1]);
        assert_eq!(of(&[(4, &[0, 1, 2]), (3, &[5, 5, 9])]), [0, 1, 2]);
        assert_eq!(of(&[(1, &[0, 1, 2]), (1, &[0, 2, 1]), (1, &[1, 1, 0]), (2, &[1, 1, 1])]), [0, 0, 0]);
    }
}
