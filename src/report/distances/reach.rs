//! What each of many sources reaches, in bounded memory.
//!
//! **Idea.** Sources are taken a window at a time. Each core gives its share of a window to one [`Sweep`], a
//! lane to a source, and adds each layer of that sweep to the lists of the sources whose lanes it holds.
//!
//! **Invariant.** A layer is sorted by id before it is added. So a source's targets rise by distance and then
//! by id, whichever other sources shared its sweep.
//!
//! **Cost.** One sweep for up to 128 sources, and a constant for each target reached. A core keeps four bytes
//! for each of those, and takes fewer sources at once if they might pass [`MOST_ENTRIES`]. Where targets are
//! vertices, it keeps 32 bytes for each vertex too.

use super::Distances;
use super::in_time::TimedReach;
use super::reached::ReachedTargets;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::oracle::sweep::{Lanes, SOURCES_PER_SWEEP, Sweep};
use crate::oracle::{Oracle, TimedLevel};
use crate::report::kind::Kind;

/// The most targets that the sources of one sweep may reach together, unless a single source reaches more.
const MOST_ENTRIES: usize = 1 << 25;

/// What the searches of a request look for. Its level and its ids have been checked.
pub(super) struct DistanceSearch<'a> {
    oracle: &'a Oracle,
    s: u32,
    kind: Kind,
    /// If walks respect time.
    pub(super) timed: Option<TimedLevel<'a>>,
    /// Whether each id is a target, unless all are.
    wanted: Option<Vec<bool>>,
    /// The number of distinct targets.
    targets: usize,
    within: u32,
}

impl<'a> DistanceSearch<'a> {
    pub(super) fn new(oracle: &'a Oracle, request: &Distances, targets: Option<&[u32]>) -> Result<Self> {
        let Distances { s, kind, within, .. } = *request;
        let timed = request.time.wait(oracle)?.map(|wait| oracle.timed_level(s, wait)).transpose()?;
        let all = kind.target().count(oracle) as usize;
        let wanted = targets.map(|targets| {
            let mut wanted = vec![false; all];
            for &target in targets {
                wanted[target as usize] = true;
            }
            wanted
        });
        let targets = wanted.as_ref().map_or(all, |wanted| wanted.iter().filter(|&&wanted| wanted).count());
        Ok(DistanceSearch { oracle, s, kind, timed, wanted, targets, within: within.unwrap_or(u32::MAX) })
    }

    /// Shows `take` what the sources reach, in their order, a window of them at a time.
    pub(super) fn run(
        &self,
        sources: &[u32],
        progress: &dyn Progress,
        take: &mut dyn FnMut(&[ReachedTargets]) -> Result<()>,
    ) -> Result<()> {
        progress.stage("searching", sources.len() as u64);
        let threads = rayon::current_num_threads();
        let affordable = MOST_ENTRIES / self.targets.max(1);
        let lanes = sources.len().div_ceil(threads).min(affordable).clamp(1, SOURCES_PER_SWEEP);
        let mut searchers: Vec<_> = (0..threads).map(|_| Searcher::new(self)).collect();
        for window in sources.chunks(lanes * threads) {
            let shares = searchers.iter_mut().zip(window.chunks(lanes));
            let reached = parallel::try_map(shares, |(searcher, share)| searcher.search(share, progress))?;
            take(&reached.into_iter().flatten().collect::<Vec<_>>())?;
            progress.advance(window.len() as u64);
        }
        Ok(())
    }

    #[inline]
    fn is_wanted(&self, id: u32) -> bool {
        self.wanted.as_ref().is_none_or(|wanted| wanted[id as usize])
    }
}

/// One core's memory, which serves one sweep after another.
struct Searcher<'a> {
    search: &'a DistanceSearch<'a>,
    sweep: Option<Sweep<'a>>,
    vertices: VertexLanes,
}

impl<'a> Searcher<'a> {
    fn new(search: &'a DistanceSearch) -> Self {
        Searcher { search, sweep: None, vertices: VertexLanes::default() }
    }

    fn search(&mut self, sources: &[u32], progress: &dyn Progress) -> Result<Vec<ReachedTargets>> {
        let Searcher { search, sweep, vertices } = self;
        if let Some(level) = &search.timed {
            let DistanceSearch { oracle, kind, within, targets, .. } = **search;
            let timed =
                TimedReach { oracle, level, kind, within, targets, is_wanted: &|id| search.is_wanted(id) };
            return sources
                .iter()
                .map(|&source| progress.check().and_then(|()| timed.from(source)))
                .collect();
        }
        let DistanceSearch { oracle, s, kind, .. } = **search;
        let pinned = oracle.pinned();
        let mut lists = TargetLists::new(search, sources);
        let mut starts = Vec::new();
        for (lane, &source) in sources.iter().enumerate() {
            match kind {
                Kind::Edge => starts.push((source, 1 << lane)),
                _ => starts
                    .extend(pinned.hyperedges_of(source)?.iter().map(|&hyperedge| (hyperedge, 1 << lane))),
            }
        }
        if kind == Kind::Vertex {
            vertices.start(oracle.vertices().len(), sources);
            if !lists.add_layer(0, vertices.take_layer()) {
                return Ok(lists.reached);
            }
        }

        let mut outcome = Ok(());
        let mut visit = |distance: u32, layer: Vec<(u32, Lanes)>| {
            if kind != Kind::Vertex {
                return lists.add_layer(distance, layer);
            }
            outcome = vertices.enter(&pinned, layer.into_iter());
            outcome.is_ok() && lists.add_layer(distance + 1, vertices.take_layer())
        };
        if sources.len() == 1 {
            // A lone search reads only as much of the level as it needs.
            let starts: Vec<u32> = starts.iter().map(|&(hyperedge, _)| hyperedge).collect();
            oracle.layers(&starts, s, |distance, layer| {
                !progress.cancelled()
                    && visit(distance, layer.iter().map(|&hyperedge| (hyperedge, 1)).collect())
            })?;
            progress.check()?;
        } else {
            let graph = oracle.graph(s)?;
            let sweep = sweep.get_or_insert_with(|| Sweep::new(graph));
            sweep.run(&starts, progress, |distance, layer| visit(distance, layer.iter().collect()))?;
        }
        outcome.map(|()| lists.reached)
    }
}

/// The targets that each source of a sweep has reached so far.
struct TargetLists<'a> {
    search: &'a DistanceSearch<'a>,
    /// One for each lane.
    reached: Vec<ReachedTargets>,
    /// The pairs of a source and a target that have not been reached.
    missing: usize,
}

impl<'a> TargetLists<'a> {
    fn new(search: &'a DistanceSearch, sources: &[u32]) -> Self {
        TargetLists {
            search,
            reached: sources.iter().copied().map(ReachedTargets::new).collect(),
            missing: sources.len() * search.targets,
        }
    }

    /// Takes the ids at a distance, each with the lanes that first reach it. Says whether to go on.
    fn add_layer(&mut self, distance: u32, mut layer: Vec<(u32, Lanes)>) -> bool {
        layer.retain(|&(id, _)| self.search.is_wanted(id));
        layer.sort_unstable_by_key(|&(id, _)| id);
        for (target, mut lanes) in layer {
            self.missing -= lanes.count_ones() as usize;
            while lanes != 0 {
                self.reached[lanes.trailing_zeros() as usize].push(target, distance);
                lanes &= lanes - 1;
            }
        }
        self.missing > 0 && distance < self.search.within
    }
}

/// Turns layers of hyperedges into layers of the vertices that they are the first to hold.
#[derive(Default)]
struct VertexLanes {
    /// For each vertex, the lanes that have reached it.
    seen: Vec<Lanes>,
    /// For each vertex, those of them that did so in the current layer.
    fresh: Vec<Lanes>,
    layer: Vec<u32>,
    /// The vertices that any lane has seen, so that the next search can start clean.
    touched: Vec<u32>,
}

impl VertexLanes {
    /// Begins with a layer of the sources themselves.
    fn start(&mut self, vertices: usize, sources: &[u32]) {
        if self.seen.is_empty() {
            self.seen = vec![0; vertices];
            self.fresh = vec![0; vertices];
        }
        for vertex in self.touched.drain(..) {
            self.seen[vertex as usize] = 0;
        }
        for (lane, &source) in sources.iter().enumerate() {
            self.reach(source, 1 << lane);
        }
    }

    fn enter(&mut self, oracle: &Oracle, hyperedges: impl Iterator<Item = (u32, Lanes)>) -> Result<()> {
        for (hyperedge, lanes) in hyperedges {
            for &vertex in oracle.vertices_of(hyperedge)? {
                self.reach(vertex, lanes);
            }
        }
        Ok(())
    }

    #[inline]
    fn reach(&mut self, vertex: u32, lanes: Lanes) {
        let seen = &mut self.seen[vertex as usize];
        let new = lanes & !*seen;
        if new == 0 {
            return;
        }
        if *seen == 0 {
            self.touched.push(vertex);
        }
        let fresh = &mut self.fresh[vertex as usize];
        if *fresh == 0 {
            self.layer.push(vertex);
        }
        *seen |= new;
        *fresh |= new;
    }

    fn take_layer(&mut self) -> Vec<(u32, Lanes)> {
        self.layer
            .drain(..)
            .map(|vertex| (vertex, std::mem::take(&mut self.fresh[vertex as usize])))
            .collect()
    }
}
