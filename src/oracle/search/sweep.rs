//! Breadth-first search from up to 128 sets of hyperedges at once. Each search is a *lane*, and has one bit.
//!
//! Every node and junction holds the lanes that have reached it. A step passes the lanes that have just arrived
//! at nodes to their junctions, and from there to the members. Where few have changed, they *push* their lanes on.
//! Where many have, each junction or node *pulls* from the other side, in order and only until it has all lanes.
//! Links are crossed in [`sweep_links`](super::sweep_links).
//!
//! A step takes time in proportion to what it reaches, and at most two passes over the junctions. Pulling runs on all
//! cores. The memory is 24 bytes a node, 20 a junction, and 20 for each node of the widest layer.

use rayon::prelude::*;

use super::arrivals::{Arrivals, NodeLanes, TASK};
pub(crate) use super::arrivals::{Lanes, Layer, SOURCES_PER_SWEEP};
use super::graph::{Graph, hop_cost};
use super::layers::Layers;
use super::sweep_links::LinkStep;
use crate::base::error::Result;
use crate::base::progress::Progress;

/// Pushing to a member at random costs about as much as pulling this many times in order.
///
/// Without pulling, the closeness of threads-math-sx at s = 1 takes over 1.8 times as long.
const PUSH_COST: usize = 4;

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
    /// lanes, for as long as there are any and it returns `true`.
    ///
    /// A lane starts from every source that has its bit, and those may lie in different components.
    pub(crate) fn run(
        &mut self,
        sources: &[(u32, Lanes)],
        progress: &dyn Progress,
        mut visit: impl FnMut(u32, &Layer) -> bool,
    ) -> Result<()> {
        self.memory.run(self.graph, sources, progress, &mut visit)
    }
}

/// Is shown a distance, the hyperedges there and their lanes, and says whether to go on.
type Visitor<'a> = dyn FnMut(u32, &Layer) -> bool + 'a;

/// The memory of a sweep, which can serve one graph after another.
#[derive(Default)]
pub(crate) struct SweepMemory {
    nodes: NodeLanes,
    /// The lanes that have reached each junction.
    junctions: Vec<Lanes>,
    /// The junctions that any lane has reached, unless they have pulled, and those that one has been pushed to in this step.
    reached: Vec<u32>,
    have_pulled: bool,
    changed: Layers,
    links: LinkStep,
    /// The hyperedges of the nodes that have just been reached.
    hyperedges: Layer,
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
        self.hyperedges.reset(graph.hyperedge_count());
        sources.iter().for_each(|(source, lanes)| self.hyperedges.push(source, lanes));
        if sources.ids.is_empty() || !visit(0, &self.hyperedges) {
            return Ok(());
        }
        self.start(graph, &sources);
        let mut twins = twins_of_sources(graph, &sources, &self.nodes.arrivals);
        for distance in 1.. {
            progress.check()?;
            self.step(graph, progress)?;
            let layer = self.arrived_hyperedges(graph, std::mem::take(&mut twins));
            if layer.len() == 0 || !visit(distance, layer) {
                break;
            }
        }
        Ok(())
    }

    fn start(&mut self, graph: &Graph, sources: &Arrivals) {
        for junction in self.reached.drain(..) {
            self.junctions[junction as usize] = 0;
        }
        if std::mem::take(&mut self.have_pulled) {
            self.junctions.par_chunks_mut(TASK).for_each(|lanes| lanes.fill(0));
        }
        if self.junctions.len() < graph.members.len() {
            self.junctions = vec![0; graph.members.len()];
        }
        self.nodes.reset(graph.junctions.len());
        for (hyperedge, lanes) in sources.iter() {
            if let Some(node) = graph.node(hyperedge) {
                self.nodes.reach(node, lanes);
            }
        }
    }

    /// Replaces the arrivals at nodes by those of the next distance.
    fn step(&mut self, graph: &Graph, progress: &dyn Progress) -> Result<()> {
        let nodes = graph.junctions.len();
        // One thread pushes, and all that have a task pull.
        let push_cost = PUSH_COST.max(rayon::current_num_threads().min(nodes / TASK));
        let moving = self
            .nodes
            .arrivals
            .parts()
            .map(|part| union(part.lanes.iter().copied()))
            .reduce(|| 0, |a, b| a | b);
        let is_thick = push_cost * self.nodes.arrivals.len() > nodes;
        if is_thick {
            self.pull_to_junctions(graph, moving);
        } else {
            self.push_to_junctions(graph);
        }
        if let Some(links) = &graph.links {
            self.links.take_frontier(links, &self.nodes.arrivals);
        }
        self.nodes.arrivals.clear();
        if is_thick || push_cost * hop_cost(&graph.members, self.changed.last()) > graph.entries() + nodes {
            let junctions = &self.junctions[..];
            let lanes_of = |junction| junctions[graph.opposite(junction) as usize];
            self.nodes.pull(moving, |node, missing| gather(graph.junctions.row(node), lanes_of, missing));
        } else {
            self.push_to_nodes(graph);
        }
        match &graph.links {
            Some(links) => self.links.cross(links, &mut self.nodes, progress),
            None => Ok(()),
        }
    }

    /// Passes the arrivals at nodes on to their junctions.
    fn push_to_junctions(&mut self, graph: &Graph) {
        self.changed.reset(graph.members.len());
        for (node, lanes) in self.nodes.arrivals.iter() {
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
    }

    /// Lets each junction take the `moving` lanes of the nodes that hop to it.
    fn pull_to_junctions(&mut self, graph: &Graph, moving: Lanes) {
        self.have_pulled = true;
        let of_nodes = self.nodes.seen();
        self.junctions[..graph.members.len()].par_chunks_mut(TASK).enumerate().for_each(
            |(task, junctions)| {
                for (lanes, junction) in junctions.iter_mut().zip((task * TASK) as u32..) {
                    if moving & !*lanes != 0 {
                        let hopping = graph.members.row(graph.opposite(junction));
                        *lanes |= gather(hopping, |node| of_nodes[node as usize], moving & !*lanes);
                    }
                }
            },
        );
    }

    /// A junction passes on all its lanes, since its members ignore those that they have.
    fn push_to_nodes(&mut self, graph: &Graph) {
        for &junction in self.changed.last() {
            let lanes = self.junctions[junction as usize];
            for &node in graph.members.row(junction) {
                self.nodes.reach(node, lanes);
            }
        }
    }

    /// The arrivals at nodes as arrivals at hyperedges, together with `more` of those.
    fn arrived_hyperedges(&mut self, graph: &Graph, mut more: Vec<(u32, Lanes)>) -> &Layer {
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
            self.hyperedges.clear();
            Arrivals::merged(more)
                .iter()
                .for_each(|(hyperedge, lanes)| self.hyperedges.push(hyperedge, lanes));
        }
        &self.hyperedges
    }
}

/// The lanes of some `ids` together. It may stop once it has all that are `wanted`.
#[inline]
fn gather(ids: &[u32], lanes_of: impl Fn(u32) -> Lanes, wanted: Lanes) -> Lanes {
    let mut found = 0;
    for few in ids.chunks(8) {
        found |= union(few.iter().map(|&id| lanes_of(id)));
        if wanted & !found == 0 {
            break;
        }
    }
    found
}

#[inline]
fn union(all: impl Iterator<Item = Lanes>) -> Lanes {
    all.fold(0, |union, lanes| union | lanes)
}

/// A lane that starts from a node reaches that node's other hyperedges at distance 1. These are those arrivals.
fn twins_of_sources(graph: &Graph, sources: &Arrivals, nodes: &Layer) -> Vec<(u32, Lanes)> {
    let mut twins = Vec::new();
    for (node, lanes) in nodes.iter().filter(|(node, _)| graph.hyperedges(node).len() > 1) {
        for &twin in graph.hyperedges(&node) {
            let starting = sources.ids.binary_search(&twin).map_or(0, |place| sources.lanes[place]);
            twins.push((twin, lanes & !starting));
        }
    }
    twins
}
