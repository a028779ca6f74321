//! What an open oracle keeps for its searches. Each part is made when a query first needs it.

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, OnceLock};

use super::accelerator::{Accelerator, LazyAccelerator};
use super::high_levels::HighLevels;
use super::lazy::Lazy;
use super::pool::Pool;
use super::search::bidirectional::Bidirectional;
use super::search::graph::Graph;
use super::search::hypergraph::Hypergraph;
use super::search::links::Allowance;
use super::search::matrix::MatrixSearch;
use super::search::nodes::{Nodes, Wide};
use super::search::shortcuts::ShortcutSearch;
use super::search::shortest_walks::ShortestWalks;
use super::search::sweep::SweepMemory;
use super::search::timeline::TimedSearch;
use super::timed_walks::Timelines;
use super::times::Times;
use crate::base::error::Result;
use crate::overlap::Counter;

/// The most bytes of links that an oracle keeps.
const LINK_BYTES: u64 = 640 << 20;

/// The graphs of an oracle, and the memory of its searches. All of it stays until the oracle is dropped.
pub(super) struct Graphs {
    pub(super) hypergraph: Lazy<Hypergraph>,
    /// The hyperedges that are wide at some level, rising.
    pub(super) wide: Lazy<Vec<Wide>>,
    pub(super) nodes: Lazy<Arc<Nodes>>,
    pub(super) allowance: Allowance,
    /// One for each s up to s-max.
    pub(super) levels: Lazy<SearchLevel>,
    pub(super) high: Lazy<HighLevels>,
    /// One for each [`HighLevels::graph_number`]. There may be very many, so each is boxed.
    pub(super) high_graphs: OnceLock<Lazy<Box<SearchLevel>>>,
    pub(super) times: Lazy<Times>,
    /// Those of the longest wait that was last asked for.
    pub(super) timelines: Mutex<Timelines>,
    pub(super) timed_searches: Pool<TimedSearch>,
    /// The work of the searches that have read blocks because their level had no graph.
    pub(super) work_on_blocks: AtomicUsize,
    pub(super) walks: Pool<ShortestWalks>,
    pub(super) sweeps: Pool<SweepMemory>,
    pub(super) counters: Pool<Counter>,
    searches: Pool<Bidirectional>,
    shortcut_searches: Pool<ShortcutSearch>,
    matrix_searches: Pool<MatrixSearch>,
}

/// The graph of one level, and its accelerator.
pub(super) struct SearchLevel {
    pub(super) graph: Graph,
    accelerator: LazyAccelerator,
}

impl SearchLevel {
    pub(super) fn new(graph: Graph) -> SearchLevel {
        SearchLevel { accelerator: LazyAccelerator::new(&graph), graph }
    }
}

impl Graphs {
    /// Room for the graphs of `s_max` levels. Kept links take no more than `cache_limit` either.
    pub(super) fn new(s_max: u32, cache_limit: Option<u64>) -> Graphs {
        Graphs {
            hypergraph: Lazy::new(1),
            wide: Lazy::new(1),
            nodes: Lazy::new(1),
            allowance: Allowance::new(LINK_BYTES.min(cache_limit.unwrap_or(u64::MAX)) as i64),
            levels: Lazy::new(s_max as usize),
            high: Lazy::new(1),
            high_graphs: OnceLock::new(),
            times: Lazy::new(1),
            timelines: Mutex::default(),
            timed_searches: Pool::default(),
            work_on_blocks: AtomicUsize::new(0),
            walks: Pool::default(),
            sweeps: Pool::default(),
            counters: Pool::default(),
            searches: Pool::default(),
            shortcut_searches: Pool::default(),
            matrix_searches: Pool::default(),
        }
    }

    /// The least distance from one of `sources` to one of `targets`, if it is within `limit`. The two have no
    /// hyperedge in common. `guess` is the likeliest distance, on which no answer depends.
    ///
    /// A few searches walk the level's graph as it is. Once there have been enough to repay an accelerator, it is made, and
    /// all later searches use it.
    pub(super) fn distance(
        &self,
        level: &SearchLevel,
        [sources, targets]: [&[u32]; 2],
        limit: u32,
        guess: u32,
    ) -> Result<Option<u32>> {
        let graph = &level.graph;
        Ok(match level.accelerator.get(graph)? {
            Some(Accelerator::Matrix(matrix)) => {
                self.matrix_searches.with(|search| search.distance(graph, matrix, sources, targets, limit))
            }
            Some(Accelerator::Shortcuts(shortcuts)) => self
                .shortcut_searches
                .with(|search| search.distance(graph, shortcuts, sources, targets, limit)),
            Some(Accelerator::LowerBounds(bounds)) => self.searches.with(|search| {
                // The lower the limit, the more the bounds rule out.
                let mut within = |limit| search.distance(graph, Some(bounds), sources, targets, limit);
                if guess < limit { within(guess).or_else(|| within(limit)) } else { within(limit) }
            }),
            None => self.searches.with(|search| {
                let distance = search.distance(graph, None, sources, targets, limit);
                level.accelerator.count(search.work(), distance.unwrap_or(limit.saturating_add(1)));
                distance
            }),
        })
    }
}
