//! Recommendations: the k nearest hyperedges or vertices, by a search or from the labels.
//!
//! | file | job |
//! |---|---|
//! | `search` | Goes out from a source, one distance after another. |
//! | `adjacent` | Finds the most similar one step away, and reads a hub's list once for many sources. |
//! | `shortlist`, `oriented` | The order of equally near targets, and the incidences from either side. |
//! | `by_estimate` | Ranks where there are only labels. |

mod adjacent;
mod by_estimate;
mod neighbour;
mod oriented;
mod search;
mod shortlist;

pub(crate) use adjacent::Filter;
use adjacent::Remembered;
pub use neighbour::Neighbour;
use oriented::Oriented;
use search::NearestSearch;

use crate::base::error::Result;
use crate::base::ids::{Hyperedge, Vertex};
use crate::oracle::{Distance, Oracle, Pinned, Pool};

/// Reading so many hyperedges of a level's graph takes about as long as one source does without it.
const HYPEREDGES_A_SOURCE: usize = 1000;

impl Oracle {
    /// The `k` hyperedges nearest to `source` among those that `keep` accepts, nearest first.
    ///
    /// Of equally near ones, those with the higher Jaccard similarity come first, and then the earlier of
    /// [`Oracle::hyperedges`]. The source and whatever it cannot reach are left out, so there may be fewer. The answer
    /// is exact. An oracle with only labels instead ranks the whole component by estimate, and then by the bounds.
    ///
    /// For many sources [`report::Nearest`](crate::report::Nearest) is quicker, since they share their work.
    ///
    /// ```
    #[doc = include_str!("../../oracle/example.txt")]
    /// let nearest = oracle.nearest(oracle.hyperedge("pancakes")?, 2, 5, |_| true)?;
    /// assert_eq!(nearest.len(), 2);
    /// assert_eq!(nearest[0].overlap, Some(2));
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
        let source = self.check_hyperedge(source)?;
        let filter = Filter { keep: &|id| keep(Hyperedge(id)), key: &[] };
        let nearest = NearestFinder::of_hyperedges(self, s, k)?.find(source, Some(filter))?;
        Ok(nearest.into_iter().map(|neighbour| neighbour.map_id(Hyperedge)).collect())
    }

    /// As [`Oracle::nearest`], for vertices, which are similar if they share hyperedges. An oracle with only labels has none.
    ///
    /// ```
    #[doc = include_str!("../../oracle/example.txt")]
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
        let source = self.check_vertex(source)?;
        let filter = Filter { keep: &|id| keep(Vertex(id)), key: &[] };
        let nearest = NearestFinder::of_vertices(self, s, k)?.find(source, Some(filter))?;
        Ok(nearest.into_iter().map(|neighbour| neighbour.map_id(Vertex)).collect())
    }
}

/// Finds the k nearest to one source after another, on any number of threads.
pub(crate) struct NearestFinder<'a> {
    oracle: Pinned<'a>,
    ranks_vertices: bool,
    s: u32,
    k: usize,
    /// What each thread keeps for later sources, if there are any.
    remembered: Option<Pool<Remembered>>,
    uses_graph: bool,
}

impl<'a> NearestFinder<'a> {
    pub(crate) fn of_hyperedges(oracle: &'a Oracle, s: u32, k: usize) -> Result<Self> {
        let s = oracle.check_level(s)?;
        Ok(NearestFinder {
            oracle: oracle.pinned(),
            ranks_vertices: false,
            s,
            k,
            remembered: None,
            uses_graph: false,
        })
    }

    pub(crate) fn of_vertices(oracle: &'a Oracle, s: u32, k: usize) -> Result<Self> {
        oracle.require_incidences("queries on vertices")?;
        Ok(NearestFinder { ranks_vertices: true, ..NearestFinder::of_hyperedges(oracle, s, k)? })
    }

    /// Lets so many sources share their work. No answer depends on it.
    pub(crate) fn expect_sources(&mut self, count: usize) -> Result<()> {
        self.remembered = (count > 1).then(Pool::default);
        let are_many = count > 1 + self.oracle.hyperedges.len() as usize / HYPEREDGES_A_SOURCE;
        let neighbours_are_few = !self.oracle.adjacency.at(self.s).one_vertex_joins();
        if are_many && neighbours_are_few && !self.ranks_vertices && !self.oracle.info().options.labels_only {
            // It is read on all cores, which are about to be busy.
            self.oracle.graph(self.s)?;
            self.uses_graph = true;
        }
        Ok(())
    }

    /// The nearest to a checked source.
    pub(crate) fn find(&self, source: u32, filter: Option<Filter>) -> Result<Vec<Neighbour<u32>>> {
        let mut nearest = match self.oracle.info().options.labels_only {
            true => self.estimate(source, filter)?,
            false => self.search(source, filter)?,
        };
        nearest.truncate(self.k);
        Ok(nearest)
    }

    /// May give one too many.
    fn search(&self, source: u32, filter: Option<Filter>) -> Result<Vec<Neighbour<u32>>> {
        let hypergraph = Oriented { oracle: &self.oracle, is_dual: self.ranks_vertices };
        let search = NearestSearch::new(hypergraph, source, self.s, self.k, filter);
        let graph = self.uses_graph.then(|| self.oracle.graph(self.s)).transpose()?;
        let found = match &self.remembered {
            Some(pool) => pool.with(|remembered| search.run(Some(remembered), graph))?,
            None => search.run(None, graph)?,
        };
        let neighbours = found.iter().enumerate().map(|(at, one)| Neighbour {
            id: one.candidate.id,
            distance: Distance::exact(one.distance),
            overlap: Some(one.candidate.overlap),
            jaccard: Some(one.candidate.jaccard()),
            ties_with_next: found.get(at + 1).is_some_and(|next| one.ties_with(next)),
        });
        Ok(neighbours.collect())
    }

    /// May give one too many.
    fn estimate(&self, source: u32, filter: Option<Filter>) -> Result<Vec<Neighbour<u32>>> {
        let keep = |target: Hyperedge| filter.is_none_or(|filter| (filter.keep)(target.0));
        let found =
            self.oracle.nearest_by_estimate(Hyperedge(source), self.s, self.k.saturating_add(1), keep)?;
        let neighbours = found.iter().enumerate().map(|(at, one)| Neighbour {
            ties_with_next: found.get(at + 1).is_some_and(|next| one.distance == next.distance),
            ..one.map_id(|hyperedge| hyperedge.0)
        });
        Ok(neighbours.collect())
    }
}
