//! Breadth-first search from up to 128 sets of hyperedges at once. Each search is a *lane*, and has one bit.
//!
//! Every node and junction holds the lanes that have reached it. A step passes the lanes that have just arrived
//! at nodes to their junctions, and from there to the members. Where few junctions have changed, they *push*
//! their lanes to their members. Where many have, each node *pulls* from its own junctions, in order and only
//! until it has all lanes. Links are crossed in [`sweep_links`](super::sweep_links).
//!
//! A step takes time in proportion to what it reaches, and at most one pass over the junctions. The memory is
//! 24 bytes a node, 20 a junction, and 20 for each node of the widest layer. A sweep runs on one thread.

use super::graph::{Graph, hop_cost};
use super::layers::Layers;
use super::sweep_links::LinkStep;
use super::wave::{Arrivals, Wave};
pub(crate) use super::wave::{LANES, Lanes};
use crate::error::Result;
use crate::prefetch::prefetch;
use crate::progress::Progress;

/// Pushing to a member at random costs about as much as pulling this many times in order.
const PUSH_COST: usize = 4;
/// The lanes of more junctions than this do not stay in the cache, and are fetched ahead of their use.
const CACHED_JUNCTIONS: usize = if cfg!(test) { 8 } else { 1 << 18 };
/// The junctions of so many nodes are fetched together.
const FETCHED_NODES: usize = 128;
/// How many entries ahead of their use a push or a pull fetches.
const AHEAD: usize = 24;

/// Sweeps of one graph, one after another.
pub(crate) struct Sweep<'a> {
    graph: &'a Graph,
    memory: SweepMemory,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        Sweep { graph, memory: SweepMemory::default() }
    }

    /// Shows `visit` each distance from 0, with the hyperedges that some lanes first reach there and those
    /// lanes, for as long as there are any and it returns `true`. The hyperedges are in no particular order.
    ///
    /// A lane starts from every source that has its bit, and those may lie in different components.
    pub(crate) fn run(
        &mut self,
        sources: &[(u32, Lanes)],
        progress: &dyn Progress,
        mut visit: impl FnMut(u32, &[u32], &[Lanes]) -> bool,
    ) -> Result<()> {
        self.memory.run(self.graph, sources, progress, &mut visit)
    }
}

/// Is shown a distance, the hyperedges there and their lanes, and says whether to go on.
type Visitor<'a> = dyn FnMut(u32, &[u32], &[Lanes]) -> bool + 'a;

/// The memory of a sweep, which can serve one graph after another.
#[derive(Default)]
pub(crate) struct SweepMemory {
    nodes: Wave,
    /// The lanes that have reached each junction.
    junctions: Vec<Lanes>,
    /// The junctions that any lane has reached, and those that one has in this step.
    reached: Vec<u32>,
    changed: Layers,
    links: LinkStep,
    /// The hyperedges of the nodes that have just been reached.
    hyperedges: Arrivals,
}

impl SweepMemory {
    /// As [`Sweep::run`].
    pub(crate) fn run(
        &mut self,
        graph: &Graph,
        sources: &[(u32, Lanes)],
        progress: &dyn Progress,
        visit: &mut Visitor,
    ) -> Result<()> {
        let sources = Arrivals::merged(sources.to_vec());
        if sources.ids.is_empty() || !visit(0, &sources.ids, &sources.lanes) {
            return Ok(());
        }
        self.start(graph, &sources);
        let mut twins = twins_of_sources(graph, &sources, &self.nodes.arrivals);
        for distance in 1.. {
            progress.check()?;
            self.step(graph, progress)?;
            let arrivals = self.arrived_hyperedges(graph, std::mem::take(&mut twins));
            if arrivals.ids.is_empty() || !visit(distance, &arrivals.ids, &arrivals.lanes) {
                break;
            }
        }
        Ok(())
    }

    fn start(&mut self, graph: &Graph, sources: &Arrivals) {
        for junction in self.reached.drain(..) {
            self.junctions[junction as usize] = 0;
        }
        if self.junctions.len() < graph.members.len() {
            self.junctions = vec![0; graph.members.len()];
        }
        self.nodes.reset(graph.junctions.len());
        for (hyperedge, lanes) in sources.iter() {
            if let Some(node) = graph.node(hyperedge) {
                self.nodes.offer(node, lanes);
            }
        }
    }

    /// Replaces the arrivals at nodes by those of the next distance.
    fn step(&mut self, graph: &Graph, progress: &dyn Progress) -> Result<()> {
        let moving = self.enter_junctions(graph);
        if let Some(links) = &graph.links {
            self.links.take_frontier(links, &self.nodes.arrivals);
        }
        self.nodes.arrivals.clear();
        if PUSH_COST * hop_cost(&graph.members, self.changed.last())
            <= graph.entries() + graph.junctions.len()
        {
            self.push(graph);
        } else {
            self.pull(graph, moving);
        }
        match &graph.links {
            Some(links) => self.links.cross(links, &mut self.nodes, progress),
            None => Ok(()),
        }
    }

    /// Passes the arrivals at nodes on to their junctions. Gives all lanes that have arrived anywhere.
    fn enter_junctions(&mut self, graph: &Graph) -> Lanes {
        self.changed.reset(graph.members.len());
        let mut moving = 0;
        let arrivals = &self.nodes.arrivals;
        let is_large = is_large(graph);
        for (at, (node, lanes)) in arrivals.iter().enumerate() {
            if is_large && at.is_multiple_of(FETCHED_NODES) {
                let upcoming = &arrivals.ids[at..arrivals.ids.len().min(at + FETCHED_NODES)];
                fetch_junctions(graph, upcoming, &self.junctions);
            }
            moving |= lanes;
            for &junction in graph.junctions.row(node) {
                let seen = &mut self.junctions[junction as usize];
                if lanes & !*seen != 0 {
                    if *seen == 0 {
                        self.reached.push(junction);
                    }
                    *seen |= lanes;
                    self.changed.add(&[junction]);
                }
            }
        }
        moving
    }

    /// A junction offers all its lanes, since its members ignore those that it has offered before.
    fn push(&mut self, graph: &Graph) {
        let changed = self.changed.last();
        let fetched = if is_large(graph) { changed } else { &[] };
        let mut upcoming = fetched.iter().flat_map(|&junction| graph.members.row(junction)).skip(AHEAD);
        for &junction in changed {
            let lanes = self.junctions[junction as usize];
            for &node in graph.members.row(junction) {
                if let Some(&later) = upcoming.next() {
                    self.nodes.fetch(later);
                }
                self.nodes.offer(node, lanes);
            }
        }
    }

    fn pull(&mut self, graph: &Graph, moving: Lanes) {
        let fetched = if is_large(graph) { graph.junctions.ids() } else { &[] };
        for (junctions, node) in graph.junctions.iter().zip(0..) {
            if junctions.is_empty() {
                continue;
            }
            let missing = self.nodes.missing(node, moving);
            if missing == 0 {
                continue;
            }
            if let Some(upcoming) = fetched.get(graph.junctions.span(node).start + AHEAD..) {
                for &later in upcoming.iter().take(junctions.len().min(AHEAD)) {
                    prefetch(&self.junctions[later as usize]);
                }
            }
            let mut found = 0;
            for few in junctions.chunks(8) {
                if missing & !found == 0 {
                    break;
                }
                found = few.iter().fold(found, |found, &junction| found | self.junctions[junction as usize]);
            }
            self.nodes.offer(node, found);
        }
    }

    /// The arrivals at nodes as arrivals at hyperedges, together with `more` of those.
    fn arrived_hyperedges(&mut self, graph: &Graph, mut more: Vec<(u32, Lanes)>) -> &Arrivals {
        if graph.links.is_none() {
            return &self.nodes.arrivals;
        }
        self.hyperedges.clear();
        for (node, lanes) in self.nodes.arrivals.iter() {
            for &hyperedge in graph.hyperedges(&node) {
                self.hyperedges.push(hyperedge, lanes);
            }
        }
        if !more.is_empty() {
            more.extend(self.hyperedges.iter());
            self.hyperedges = Arrivals::merged(more);
        }
        &self.hyperedges
    }
}

/// Whether a sweep waits for memory unless it fetches ahead.
fn is_large(graph: &Graph) -> bool {
    graph.members.len() > CACHED_JUNCTIONS
}

/// Brings the `lanes` of the junctions of `nodes` into the cache. Each look-up has a loop of its own, so that
/// its cache misses overlap.
fn fetch_junctions(graph: &Graph, nodes: &[u32], lanes: &[Lanes]) {
    for &node in nodes {
        if let Some(first) = graph.junctions.row(node).first() {
            prefetch(first);
        }
    }
    for &node in nodes {
        for &junction in graph.junctions.row(node) {
            prefetch(&lanes[junction as usize]);
        }
    }
}

/// A lane that starts from a node reaches that node's other hyperedges at distance 1. These are those arrivals.
fn twins_of_sources(graph: &Graph, sources: &Arrivals, nodes: &Arrivals) -> Vec<(u32, Lanes)> {
    let mut twins = Vec::new();
    for (node, lanes) in nodes.iter().filter(|(node, _)| graph.hyperedges(node).len() > 1) {
        for &twin in graph.hyperedges(&node) {
            let starting = sources.ids.binary_search(&twin).map_or(0, |place| sources.lanes[place]);
            twins.push((twin, lanes & !starting));
        }
    }
    twins
}
