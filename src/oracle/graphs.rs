//! What an open oracle keeps for its searches. Each part is made when a query first needs it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::lazy::Lazy;
use super::pool::Pool;
use super::search::corridor::Corridor;
use super::search::graph::Graph;
use super::search::hypergraph::Hypergraph;
use super::search::links::Allowance;
use super::search::meeting::Meeting;
use super::search::overlaps::{OverlapIndex, Wide};
use super::search::shortcuts::{Journey, Shortcuts};
use super::search::sweep::SweepMemory;
use crate::error::Result;

/// The most bytes of links that an oracle keeps.
const LINK_BYTES: u64 = 640 << 20;
/// A level gets shortcuts once its searches have done the work of this many passes over its junctions.
const PASSES_BEFORE_SHORTCUTS: usize = 2;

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
}

/// The graphs of one level.
pub(super) struct Level {
    pub(super) graph: Graph,
    /// Holds `None` if shortcuts would not help.
    shortcuts: Lazy<Option<Shortcuts>>,
    /// The work of the searches that have run before there were shortcuts.
    work: AtomicUsize,
}

impl Level {
    pub(super) fn new(graph: Graph) -> Level {
        Level { graph, shortcuts: Lazy::new(1), work: AtomicUsize::new(0) }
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
        }
    }

    /// The least distance from one of `sources` to one of `targets`, if it is within `limit`. The two have no
    /// hyperedge in common.
    ///
    /// A few searches walk the level's graph as it is. Once there have been enough to repay shortcuts, those are
    /// made, and all later searches take them.
    pub(super) fn distance(
        &self,
        level: &Level,
        sources: &[u32],
        targets: &[u32],
        limit: u32,
    ) -> Result<Option<u32>> {
        let graph = &level.graph;
        let are_due = level.work.load(Relaxed) > PASSES_BEFORE_SHORTCUTS * graph.entries();
        if are_due
            && let Some(shortcuts) = level.shortcuts.get_on_all_cores(0, || Ok(Shortcuts::new(graph)))?
        {
            return Ok(self
                .journeys
                .with(|journey| journey.distance(graph, shortcuts, sources, targets, limit)));
        }
        Ok(self.meetings.with(|meeting| {
            let distance = meeting.distance(graph, sources, targets, limit);
            if !are_due {
                level.work.fetch_add(meeting.work(), Relaxed);
            }
            distance
        }))
    }
}
