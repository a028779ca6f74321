//! The average precision of the k nearest by estimate.
//!
//! Distances tie a lot, so the true k nearest are seldom one set. An item counts as right if it is no farther
//! than the true k-th nearest.

use std::collections::BTreeSet;

use super::sample::Drawn;
use super::scores::{Mean, Scores, scopes};
use crate::analysis::Neighbour;
use crate::base::error::Result;
use crate::base::ids::{Hyperedge, Pair, Vertex};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::Oracle;

/// Whether the second id may be recommended for the first.
type Alike<'a> = &'a (dyn Fn(u32, u32) -> bool + Sync);

/// A source, and the true distances of its nearest, rising. It has at least one.
pub(super) struct TrueNearest {
    s: u32,
    source: Drawn,
    distances: Vec<u32>,
}

/// Searches from each source, as far as the greatest k asks.
pub(super) fn truths(
    reference: &Oracle,
    sources: Vec<(u32, Drawn)>,
    ks: &BTreeSet<usize>,
    alike: Alike,
) -> Result<Vec<TrueNearest>> {
    fn distances<Id>(nearest: Vec<Neighbour<Id>>) -> Vec<u32> {
        nearest.iter().map(|neighbour| neighbour.distance.upper).collect()
    }
    let k = ks.last().copied().unwrap_or(0);
    let truth = |(s, source)| {
        let distances = match source {
            Drawn::Edge(e) => distances(reference.nearest(e, s, k, |f| alike(e.0, f.0))?),
            Drawn::Vertex(u) => distances(reference.nearest_vertices(u, s, k, |v| alike(u.0, v.0))?),
        };
        Ok((!distances.is_empty()).then_some(TrueNearest { s, source, distances }))
    };
    parallel::collect(sources.len(), 1, |at| truth(sources[at]))
}

/// Ranks by an oracle's estimates, and adds how the rankings compare. The truths rise by s.
pub(super) fn score(
    oracle: &Oracle,
    reference: &Oracle,
    truths: &[TrueNearest],
    ks: &BTreeSet<usize>,
    alike: Alike,
    scores: &mut [Scores],
    progress: &dyn Progress,
) -> Result<()> {
    let mut rankings = Vec::new();
    for truth @ &TrueNearest { s, source, ref distances } in truths {
        progress.check()?;
        let k = distances.len();
        let pairs: Vec<Pair> = match source {
            Drawn::Edge(e) => {
                let ranked = oracle.nearest_by_estimate(e, s, k, |f: Hyperedge| alike(e.0, f.0))?;
                ranked.iter().map(|f| (e, f.id).into()).collect()
            }
            Drawn::Vertex(u) => {
                let candidate = |v: u32| alike(u.0, v).then_some(Vertex(v));
                let ranked = oracle.rank(u, s, k, 0..oracle.vertices().len() as u32, &candidate)?;
                ranked.iter().map(|v| (u, v.id).into()).collect()
            }
        };
        let found = pairs.into_iter().map(|pair| Ok(reference.exact(pair, s)?.unwrap_or(u32::MAX)));
        rankings.push((truth, found.collect::<Result<Vec<u32>>>()?));
    }
    for (scores, rankings) in scopes(scores, &rankings, |(truth, _)| truth.s) {
        for (mean, &k) in scores.precision.iter_mut().zip(ks) {
            mean.add(Mean::of(rankings.iter().map(|(truth, found)| precision(found, &truth.distances, k))));
        }
    }
    Ok(())
}

/// The average precision at `k`, given the true distances of what was `found` and of the `best`.
fn precision(found: &[u32], best: &[u32], k: usize) -> f64 {
    let k = k.min(best.len());
    let right = found.iter().take(k).zip(1u32..).filter(|&(&distance, _)| distance <= best[k - 1]);
    right.zip(1u32..).fold(0.0, |sum, ((_, rank), hits)| sum + f64::from(hits) / f64::from(rank)) / k as f64
}

#[cfg(test)]
mod tests {
    use super::precision;

    #[test]
    fn a_tie_with_the_kth_is_right_and_an_early_miss_costs_more() {
        let best = [1, 2, 2, 2];
        assert_eq!(precision(&[2, 2, 2, 9], &best, 3), 1.0);
        assert_eq!(precision(&[1, 2, 3, 2], &best, 3), 2.0 / 3.0);
        assert_eq!(precision(&[3, 1, 2, 2], &best, 3), (1.0 / 2.0 + 2.0 / 3.0) / 3.0);
        assert_eq!(precision(&[2, 1], &[1, 2], 7), 1.0);
    }
}
