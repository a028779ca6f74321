//! What an open oracle keeps for its searches. Each part is made when a query first needs it.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use super::aid::{Aid, LazyAid};
use super::lazy::Lazy;
use super::pool::Pool;
use super::search::corridor::Corridor;
use super::search::graph::Graph;
use super::search::hypergraph::Hypergraph;
use super::search::links::Allowance;
use super::search::matrix::MatrixSearch;
use super::search::meeting::{Meeting, Scope};
use super::search::overlaps::{OverlapIndex, Wide};
use super::search::shortcuts::Journey;
use super::search::sweep::SweepMemory;
use crate::error::Result;

/// The most bytes of links that an oracle keeps.
const LINK_BYTES: u64 = 640 << 20;

/// The graphs of an oracle, and the memory of its searches. All of it stays until the oracle is dropped.
pub(super) struct Graphs {
    pub(super) hypergraph: Lazy<Hypergraph>,
    /// The hyperedges that are wide at some level, rising.
    pub(super) wide: Lazy<Vec<Wide>>,
    pub(super) index: Lazy<Arc<OverlapIndex>>,
    pub(super) allowance: Allowance,
    /// One for each s.
    pub(super) levels: Lazy<Level>,
    /// The work of the searches that have read blocks because their level had no graph.
    pub(super) work_on_blocks: AtomicUsize,
    pub(super) corridors: Pool<Corridor>,
    pub(super) sweeps: Pool<SweepMemory>,
    meetings: Pool<Meeting>,
    journeys: Pool<Journey>,
    matrix_searches: Pool<MatrixSearch>,
}

/// The graph of one level, and its aid.
pub(super) struct Level {
    pub(super) graph: Graph,
    aid: LazyAid,
}

impl Level {
    pub(super) fn new(graph: Graph) -> Level {
        Level { aid: LazyAid::new(&graph), graph }
    }
}

impl Graphs {
    /// Room for the graphs of `s_max` levels. Kept links take no more than `cache_limit` either.
    pub(super) fn new(s_max: u32, cache_limit: Option<u64>) -> Graphs {
        Graphs {
            hypergraph: Lazy::new(1),
            wide: Lazy::new(1),
            index: Lazy::new(1),
            allowance: Allowance::new(LINK_BYTES.min(cache_limit.unwrap_or(u64::MAX)) as usize),
            levels: Lazy::new(s_max as usize),
            work_on_blocks: AtomicUsize::new(0),
            corridors: Pool::default(),
            sweeps: Pool::default(),
            meetings: Pool::default(),
            journeys: Pool::default(),
            matrix_searches: Pool::default(),
        }
    }

    /// The least distance from one of `sources` to one of `targets`, if it is within the `scope`. The two have no
    /// hyperedge in common.
    ///
    /// A few searches walk the level's graph as it is. Once there have been enough to repay an aid, it is made, and
    /// all later searches use it.
    pub(super) fn distance(
        &self,
        level: &Level,
        [sources, targets]: [&[u32]; 2],
        scope: Scope,
    ) -> Result<Option<u32>> {
        let graph = &level.graph;
        let Scope { limit, guess } = scope;
        Ok(match level.aid.get(graph)? {
            Some(Aid::Matrix(matrix)) => {
                self.matrix_searches.with(|search| search.distance(graph, matrix, sources, targets, limit))
            }
            Some(Aid::Shortcuts(shortcuts)) => {
                self.journeys.with(|journey| journey.distance(graph, shortcuts, sources, targets, limit))
            }
            Some(Aid::Compass(compass)) => self.meetings.with(|meeting| {
                // The lower the limit, the more a compass rules out.
                let mut within =
                    |limit| meeting.distance(graph, Some(compass), sources, targets, Scope { limit, guess });
                if guess < limit { within(guess).or_else(|| within(limit)) } else { within(limit) }
            }),
            None => self.meetings.with(|meeting| {
                let distance = meeting.distance(graph, None, sources, targets, scope);
                level.aid.count(meeting.work(), distance.unwrap_or(limit.saturating_add(1)));
                distance
            }),
        })
    }
}
