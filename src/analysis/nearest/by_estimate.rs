//! The k nearest by the labels alone. It takes an estimate for each candidate, on all cores.

use std::ops::Range;

use super::neighbour::Neighbour;
use crate::base::error::Result;
use crate::base::ids::{Hyperedge, Pair};
use crate::base::parallel;
use crate::oracle::Oracle;

/// How many candidates one core ranks at a time.
const RANKED_AT_A_TIME: usize = 1 << 12;

impl Oracle {
    /// What [`Oracle::nearest`] would say if the oracle had only labels.
    pub(crate) fn nearest_by_estimate(
        &self,
        source: Hyperedge,
        s: u32,
        k: usize,
        keep: impl Fn(Hyperedge) -> bool + Sync,
    ) -> Result<Vec<Neighbour<Hyperedge>>> {
        // No member of a component comes before the one that it is known by.
        let first = self.component(source, s)?.map_or(self.hyperedges.len(), |first| first.0);
        let candidate = |id: u32| Some(Hyperedge(id)).filter(|&hyperedge| keep(hyperedge));
        self.rank(source, s, k, first..self.hyperedges.len(), &candidate)
    }

    /// Of the `ids` that are a `candidate`, the `k` with the least estimates.
    pub(crate) fn rank<Id>(
        &self,
        source: Id,
        s: u32,
        k: usize,
        ids: Range<u32>,
        candidate: &(dyn Fn(u32) -> Option<Id> + Sync),
    ) -> Result<Vec<Neighbour<Id>>>
    where
        Id: Copy + Ord + Send + Sync,
        (Id, Id): Into<Pair>,
    {
        // Floats that are not negative are in the order of their bits.
        let key = |&Neighbour { id, distance, .. }: &Neighbour<Id>| {
            (distance.estimate.to_bits(), distance.upper, distance.lower, id)
        };
        let best = |mut found: Vec<Neighbour<Id>>| {
            found.sort_by_key(key);
            found.truncate(k);
            found
        };
        let best_of_run = |ids: Range<usize>| {
            let mut found = Vec::new();
            for id in ids.filter_map(|id| candidate(id as u32)).filter(|&id| id != source) {
                found.extend(
                    self.distance_from_labels((source, id), s)?
                        .map(|distance| Neighbour::estimated(id, distance)),
                );
                if found.len() > k.saturating_mul(2).max(64) {
                    found = best(found);
                }
            }
            Result::Ok(found)
        };
        let runs = parallel::runs(ids.start as usize..ids.end as usize, RANKED_AT_A_TIME);
        Ok(best(parallel::try_map(runs, best_of_run)?.concat()))
    }
}
