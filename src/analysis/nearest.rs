//! Recommendations: the k nearest hyperedges or vertices, by a search or from the labels.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::error::Result;
use crate::ids::{Hyperedge, Pair, Vertex};
use crate::oracle::{Distance, Oracle};
use crate::parallel;

/// One of the items nearest to a source.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbour<Id> {
    /// The hyperedge or vertex.
    pub id: Id,
    /// How far it is from the source. The bounds meet unless the oracle has only labels.
    pub distance: Distance,
}

/// How many candidates one core ranks at a time.
const RANKED_AT_A_TIME: usize = 1 << 12;

impl Oracle {
    /// The `k` hyperedges nearest to `source` among those that `keep` accepts, nearest first.
    ///
    /// The source and whatever it cannot reach are left out, so there may be fewer. The answer is exact, and
    /// the search stops at the distance of the last one. An oracle with only labels instead ranks the whole
    /// component by its estimates. Ties go to the lower bounds, then to the earlier of [`Oracle::hyperedges`].
    ///
    /// ```
    #[doc = include_str!("../oracle/example.txt")]
    /// let nearest = oracle.nearest(oracle.hyperedge("pancakes")?, 2, 5, |_| true)?;
    /// assert_eq!(nearest.len(), 2);
    /// assert_eq!(oracle.hyperedge_name(nearest[1].id)?, "cocoa");
    /// assert_eq!(nearest[1].distance.upper, 2);
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn nearest(
        &self,
        source: Hyperedge,
        s: u32,
        k: usize,
        keep: impl Fn(Hyperedge) -> bool + Sync,
    ) -> Result<Vec<Neighbour<Hyperedge>>> {
        if self.info().options.labels_only {
            return self.nearest_by_estimate(source, s, k, keep);
        }
        let mut nearest = Nearest::new(k, Hyperedge, |id| id != source && keep(id));
        self.layers(&[self.check_hyperedge(source)?], self.check_level(s)?, |distance, layer| {
            nearest.take(distance, layer.iter().copied())
        })?;
        Ok(nearest.found)
    }

    /// As [`Oracle::nearest`], for vertices. An oracle with only labels has none.
    ///
    /// ```
    #[doc = include_str!("../oracle/example.txt")]
    /// let egg = oracle.vertex("egg")?;
    /// let nearest = oracle.nearest_vertices(oracle.vertex("flour")?, 1, 1, |vertex| vertex != egg)?;
    /// assert_eq!(oracle.vertex_name(nearest[0].id)?, "milk");
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn nearest_vertices(
        &self,
        source: Vertex,
        s: u32,
        k: usize,
        keep: impl Fn(Vertex) -> bool + Sync,
    ) -> Result<Vec<Neighbour<Vertex>>> {
        let oracle = self.pinned();
        let own = oracle.hyperedges_of(self.check_vertex(source)?)?;
        let mut nearest = Nearest::new(k, Vertex, |id| id != source && keep(id));
        let mut failure = None;
        oracle.layers(own, self.check_level(s)?, |distance, layer| {
            match layer.iter().map(|&hyperedge| oracle.vertices_of(hyperedge)).collect::<Result<Vec<_>>>() {
                Ok(vertices) => nearest.take(distance + 1, vertices.into_iter().flatten().copied()),
                Err(error) => {
                    failure = Some(error);
                    false
                }
            }
        })?;
        failure.map_or(Ok(nearest.found), Err)
    }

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
        let key = |&Neighbour { id, distance }: &Neighbour<Id>| {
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
                found.extend(self.distance((source, id), s)?.map(|distance| Neighbour { id, distance }));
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

/// Collects the first `k` items, one distance after another.
struct Nearest<Id, Keep> {
    k: usize,
    id: fn(u32) -> Id,
    keep: Keep,
    found: Vec<Neighbour<Id>>,
    /// The ids in `found`, since a vertex turns up once for each of its hyperedges.
    taken: BTreeSet<u32>,
}

impl<Id, Keep: Fn(Id) -> bool> Nearest<Id, Keep> {
    fn new(k: usize, id: fn(u32) -> Id, keep: Keep) -> Self {
        Nearest { k, id, keep, found: Vec::new(), taken: BTreeSet::new() }
    }

    /// Takes the lowest ids that there is room for. Says whether there is room for more.
    fn take(&mut self, distance: u32, candidates: impl Iterator<Item = u32>) -> bool {
        let (room, mut lowest) = (self.k - self.found.len(), BTreeSet::new());
        for id in candidates {
            let low_enough = lowest.len() < room || lowest.last().is_some_and(|&last| id < last);
            if low_enough && !self.taken.contains(&id) && (self.keep)((self.id)(id)) {
                lowest.insert(id);
                if lowest.len() > room {
                    lowest.pop_last();
                }
            }
        }
        let distance = Distance::exact(distance);
        self.found.extend(lowest.iter().map(|&id| Neighbour { id: (self.id)(id), distance }));
        self.taken.extend(lowest);
        self.found.len() < self.k
    }
}
