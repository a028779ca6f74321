//! The exact search for the k nearest, one distance after another.
//!
//! All that is nearer than the last target is listed, so it is fewer than k. The next distance is therefore found by
//! asking [`adjacent`](super::adjacent) about each of those few, and the many that may lie at the last distance are
//! never gone through. That does not hold for a filter, which hides what a walk may pass through, nor for vertices at
//! s > 1 or under a relative adjacency, whose walks go through hyperedges. Beyond distance 1 these take a breadth-first search.

use hashbrown::HashSet;

use super::adjacent::{AdjacentRanker, Filter, Remembered};
use super::oriented::Oriented;
use super::shortlist::{Candidate, Shortlist};
use crate::base::error::Result;
use crate::oracle::graph::Graph;
use crate::overlap::Adjacency;

/// A target and its exact distance.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) candidate: Candidate,
    pub(super) distance: u32,
}

impl Found {
    /// Whether they are equally near and equally similar.
    pub(super) fn ties_with(&self, other: &Found) -> bool {
        self.distance == other.distance && self.candidate.by_similarity(other.candidate).is_eq()
    }
}

/// The search from one source.
pub(super) struct NearestSearch<'a> {
    hypergraph: Oriented<'a>,
    source: u32,
    s: u32,
    k: usize,
    filter: Option<Filter<'a>>,
    found: Vec<Found>,
    /// The source, and the ids in `found`.
    listed: HashSet<u32>,
}

impl<'a> NearestSearch<'a> {
    pub(super) fn new(
        hypergraph: Oriented<'a>,
        source: u32,
        s: u32,
        k: usize,
        filter: Option<Filter<'a>>,
    ) -> Self {
        NearestSearch { hypergraph, source, s, k, filter, found: Vec::new(), listed: HashSet::from([source]) }
    }

    /// The k nearest in order, and then the next if it is no farther than the last of them.
    pub(super) fn run(
        mut self,
        remembered: Option<&mut Remembered>,
        graph: Option<&Graph>,
    ) -> Result<Vec<Found>> {
        let (hypergraph, filter) = (self.hypergraph, self.filter);
        // Two vertices of one hyperedge are 1 apart at every s.
        let (s, adjacency) = match hypergraph.is_dual {
            true => (1, Adjacency::plain(1)),
            false => (self.s, hypergraph.oracle.adjacency.at(self.s)),
        };
        // Beside the k, an answer has room for the source and for the one that shows a tie.
        let mut ranker = AdjacentRanker {
            hypergraph,
            s,
            adjacency,
            len: self.k.saturating_add(2),
            filter,
            remembered,
            graph,
        };
        let own = hypergraph.vertices_of(self.source)?;
        let mut shortlist = self.shortlist();
        self.offer_unlisted(&ranker.around_source(self.source, own)?, &mut shortlist);
        let mut layer = self.list(shortlist, 1);

        let lists_whole_layers = filter.is_none() && (!hypergraph.is_dual || self.one_vertex_joins());
        let compared = if self.may_overlap_beyond_1() { own } else { &[] };
        let mut distance = 1;
        while self.found.len() < self.k {
            // Each one of the layer gives up to k, and a breadth-first search reads each incidence once.
            let is_cheap =
                (layer.len() as u64).saturating_mul(self.k as u64) <= hypergraph.oracle.info().incidences;
            if !lists_whole_layers || !is_cheap {
                self.search_beyond(distance, compared)?;
                break;
            }
            if layer.is_empty() {
                break;
            }
            let mut shortlist = self.shortlist();
            for hyperedge in layer {
                self.offer_unlisted(&ranker.around(hyperedge, compared)?, &mut shortlist);
            }
            distance += 1;
            layer = self.list(shortlist, distance);
        }
        Ok(self.found)
    }

    /// Whether a target that is not adjacent can have anything in common with the source.
    fn may_overlap_beyond_1(&self) -> bool {
        !self.hypergraph.is_dual && !self.one_vertex_joins()
    }

    fn one_vertex_joins(&self) -> bool {
        self.hypergraph.oracle.adjacency.at(self.s).one_vertex_joins()
    }

    /// Goes on breadth first, where all up to the distance `done` are listed.
    fn search_beyond(&mut self, done: u32, compared: &[u32]) -> Result<()> {
        let (oracle, is_dual, source) = (self.hypergraph.oracle, self.hypergraph.is_dual, [self.source]);
        let starts = if is_dual { oracle.hyperedges_of(self.source)? } else { &source };
        let mut outcome = Ok(());
        oracle.layers(starts, self.s, |steps, hyperedges| {
            let distance = steps + u32::from(is_dual);
            if distance > done {
                outcome = self.list_among(hyperedges, distance, compared);
            }
            outcome.is_ok() && self.found.len() < self.k
        })?;
        outcome
    }

    /// Lists the first of some `hyperedges` of the oracle, or of their vertices.
    fn list_among(&mut self, hyperedges: &[u32], distance: u32, compared: &[u32]) -> Result<()> {
        let hypergraph = self.hypergraph;
        let mut shortlist = self.shortlist();
        for hyperedge in hyperedges {
            let targets = match hypergraph.is_dual {
                true => hypergraph.oracle.vertices_of(*hyperedge)?,
                false => std::slice::from_ref(hyperedge),
            };
            for &id in targets {
                if self.filter.is_none_or(|filter| (filter.keep)(id)) && !self.listed.contains(&id) {
                    let overlap = hypergraph.overlap(compared, id)?;
                    shortlist.offer(hypergraph.candidate(id, overlap, compared.len() as u32)?);
                }
            }
        }
        self.list(shortlist, distance);
        Ok(())
    }

    /// Has room for what is still missing, and one more.
    fn shortlist(&self) -> Shortlist {
        Shortlist::new((self.k - self.found.len()).saturating_add(1))
    }

    fn offer_unlisted(&self, candidates: &[Candidate], shortlist: &mut Shortlist) {
        for &candidate in candidates {
            if !self.listed.contains(&candidate.id) {
                shortlist.offer(candidate);
            }
        }
    }

    /// Lists a shortlist at a distance, and gives its ids.
    fn list(&mut self, shortlist: Shortlist, distance: u32) -> Vec<u32> {
        let candidates = shortlist.finish();
        self.found.extend(candidates.iter().map(|&candidate| Found { candidate, distance }));
        let ids = Vec::from_iter(candidates.iter().map(|candidate| candidate.id));
        self.listed.extend(&ids);
        ids
    }
}
