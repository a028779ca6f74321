//! The distance between two sets of hyperedges, by a breadth-first search from both ends.
//!
//! Each end holds whole layers of nodes: layer `d` is what lies `d` steps from it. It takes a step in two
//! moves. It *opens* its last layer by marking that layer's junctions, and then *advances* to their members and
//! along the layer's links. Of the two moves that are possible at any time, the cheaper is made.
//!
//! The invariant is that the ends have no node in common, so the distance is more than the sum of their depths.
//! The first time that one end comes upon a mark of the other, it is exactly one more.
//!
//! With a [`Compass`] an end goes on only from what may lie on a walk within the limit. No shortest walk is lost
//! that way, so the same holds.
//!
//! Thick layers that meet at all mostly do so in many places. So where the ends are expected to meet, a few nodes of each
//! are tried before either is opened whole.
//!
//! The time is in proportion to what is reached. The memory is two bits for each node and junction, and four
//! bytes for each that is reached.

use super::compass::{Compass, Window};
use super::graph::Graph;
use super::layers::Layers;
use super::links::Links;
use super::overlaps::Counts;

/// One in so many nodes of a thick layer is tried first.
const TRIED: usize = 8;
/// A layer is thick if it has this many entries.
const THICK: usize = 1 << 10;
/// The cost of a layer of many ids is judged by about so many of them.
const JUDGED: usize = 16;

/// How far apart the ends of a search may be.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    /// No longer walk is of interest.
    pub(crate) limit: u32,
    /// The distance that is most likely. No answer depends on it.
    pub(crate) guess: u32,
}

/// The memory of a search from both ends, which one thread can use again and again.
#[derive(Default)]
pub(crate) struct Meeting {
    source: End,
    target: End,
    /// The junctions of the nodes that are tried first.
    tried: Layers,
    counts: Counts,
    work: usize,
}

/// What one end has reached.
#[derive(Default)]
struct End {
    nodes: Layers,
    junctions: Layers,
    /// Whether the junctions of the last layer of nodes are marked.
    is_open: bool,
    /// The cost of the next hop: to the junctions of the last layer, or if it is open, to their members.
    hop_cost: usize,
    /// The cost of the links of the last layer.
    link_cost: usize,
}

/// What one end knows of the way to the other.
#[derive(Clone, Copy)]
struct Heading<'a> {
    compass: &'a Compass,
    goal: Window,
    limit: u32,
}

impl Meeting {
    /// The least distance from one of `sources` to one of `targets`, if it is within `limit`. The two have no
    /// hyperedge in common.
    pub(crate) fn distance(
        &mut self,
        graph: &Graph,
        compass: Option<&Compass>,
        sources: &[u32],
        targets: &[u32],
        Scope { limit, guess }: Scope,
    ) -> Option<u32> {
        let Meeting { source, target, tried, counts, work } = self;
        source.start(graph, sources);
        target.start(graph, targets);
        *work = 0;
        if source.nodes.has_any(target.nodes.last()) {
            // Two hyperedges of one node are twins.
            return (limit > 0).then_some(1);
        }
        let towards = |end: &End| {
            compass.map(|compass| Heading { compass, goal: compass.window(end.nodes.last()), limit })
        };
        let (to_target, to_source) = (towards(target), towards(source));
        source.finish_layer(graph, to_target);
        target.finish_layer(graph, to_source);
        let mut distance = 1;
        while distance <= limit && !source.nodes.last().is_empty() && !target.nodes.last().is_empty() {
            let (near, far, heading) = if source.next_cost() <= target.next_cost() {
                (&mut *source, &*target, to_target)
            } else {
                (&mut *target, &*source, to_source)
            };
            *work += near.next_cost();
            let are_closed = !near.is_open && !far.is_open;
            if are_closed && distance >= guess && near.hop_cost >= THICK && near.few_meet(graph, far, tried) {
                return Some(distance);
            }
            if distance == limit && (near.is_open || far.is_open) {
                // Nothing follows the last step, so it only looks and marks nothing.
                let met = near.hop_would_meet(graph, far)
                    || graph.links.as_ref().is_some_and(|links| are_linked(links, near, far, counts));
                return met.then_some(distance);
            } else if near.is_open {
                if near.advance(graph, far, counts) {
                    return Some(distance);
                }
                near.finish_layer(graph, heading);
                distance += 1;
            } else if near.open(graph, far, heading) {
                return Some(distance);
            }
        }
        None
    }

    /// About how many entries the last search went through.
    pub(crate) fn work(&self) -> usize {
        self.work
    }

    /// After a search without a compass has found `distance`, the whole layers that it had reached: those of the
    /// source from 0 up, then those of the target from the last down. Every shortest walk has its step `d` in layer
    /// `d`. Also gives the number of the source's layers.
    pub(super) fn layers(&self, distance: u32) -> (Vec<&[u32]>, usize) {
        let [near, far] = [&self.source, &self.target].map(End::whole_layers);
        debug_assert_eq!(near + far, distance as usize + 1);
        let from_source = (0..near).map(|number| self.source.nodes.layer(number));
        let from_target = (0..far).map(|number| self.target.nodes.layer(number));
        (from_source.chain(from_target.rev()).collect(), near)
    }
}

impl End {
    fn start(&mut self, graph: &Graph, hyperedges: &[u32]) {
        self.nodes.reset(graph.junctions.len());
        self.junctions.reset(graph.members.len());
        self.nodes.begin_layer();
        for node in hyperedges.iter().filter_map(|&hyperedge| graph.node(hyperedge)) {
            self.nodes.add(&[node]);
        }
        self.is_open = false;
    }

    /// The steps that a walk has left once it has come to the last layer of nodes.
    fn steps_left(&self, limit: u32) -> u32 {
        limit.saturating_sub(self.nodes.count() as u32 - 1)
    }

    fn finish_layer(&mut self, graph: &Graph, heading: Option<Heading>) {
        if let Some(Heading { compass, goal, limit }) = heading {
            self.nodes.narrow_last(compass.nodes_within(goal, self.steps_left(limit)));
        }
        self.is_open = false;
        let nodes = self.nodes.last();
        self.hop_cost = rough_sum(nodes, |node| graph.junctions.span(node).len());
        self.link_cost = graph.links.as_ref().map_or(0, |links| rough_sum(nodes, |node| links.cost(node)));
    }

    /// Each layer that was opened has a layer of junctions, and an advance that was cut short leaves it open.
    fn whole_layers(&self) -> usize {
        if self.is_open { self.junctions.count() } else { self.nodes.count() }
    }

    fn next_cost(&self) -> usize {
        if self.is_open { self.hop_cost + self.link_cost } else { self.hop_cost }
    }

    /// Marks the junctions of the last layer. Stops and says so if the other end has marked one of them.
    fn open(&mut self, graph: &Graph, other: &End, heading: Option<Heading>) -> bool {
        self.junctions.begin_layer();
        if self.junctions.add_rows(
            &graph.junctions,
            self.nodes.last(),
            self.hop_cost,
            other.is_open.then_some(&other.junctions),
        ) {
            return true;
        }
        if let Some(Heading { compass, goal, limit }) = heading {
            let steps = self.steps_left(limit).saturating_sub(1);
            self.junctions.narrow_last(compass.junctions_within(goal, steps));
        }
        self.is_open = true;
        self.hop_cost = rough_sum(self.junctions.last(), |junction| graph.members.span(junction).len());
        false
    }

    /// Adds a layer of nodes. Stops and says so if the other end has reached one of them.
    fn advance(&mut self, graph: &Graph, other: &End, counts: &mut Counts) -> bool {
        let last_layer = self.nodes.last_places();
        self.nodes.begin_layer();
        // If the other end is open too, a common junction would have been noticed.
        if self.nodes.add_rows(
            &graph.members,
            self.junctions.last(),
            self.hop_cost,
            (!other.is_open).then_some(&other.nodes),
        ) {
            return true;
        }
        let links = graph.links.as_ref().filter(|_| self.link_cost > 0);
        links.is_some_and(|links| self.nodes.add_linked(links, last_layer, Some(&other.nodes), counts))
    }

    /// Whether a junction joins a few nodes of the last layer to a few of the other end's, which costs no less.
    fn few_meet(&self, graph: &Graph, other: &End, junctions: &mut Layers) -> bool {
        junctions.reset(graph.members.len());
        for &node in self.nodes.last().iter().step_by(TRIED) {
            junctions.add(graph.junctions.row(node));
        }
        // Looking is about three times as quick as marking.
        let stride = (TRIED * other.hop_cost).div_ceil(3 * self.hop_cost);
        other.nodes.last().iter().step_by(stride).any(|&node| junctions.has_any(graph.junctions.row(node)))
    }

    /// Whether a junction joins the last layers of this end and the other, of which at least one is open.
    fn hop_would_meet(&self, graph: &Graph, other: &End) -> bool {
        match (self.is_open, other.is_open) {
            (true, true) => false,
            (true, false) => {
                self.junctions.last().iter().any(|&id| other.nodes.has_any(graph.members.row(id)))
            }
            (false, _) => {
                self.nodes.last().iter().any(|&id| other.junctions.has_any(graph.junctions.row(id)))
            }
        }
    }
}

/// About the sum of the `cost` of `ids`. It is 0 only if they all cost nothing.
#[inline]
fn rough_sum(ids: &[u32], cost: impl Fn(u32) -> usize) -> usize {
    let stride = (ids.len() / JUDGED).max(1);
    let sum: usize = ids.iter().step_by(stride).map(|&id| cost(id)).sum();
    (stride * sum).max(stride - 1)
}

/// Whether a link joins the last layers of two ends. Thin layers are compared node by node, which counts nothing.
fn are_linked(links: &Links, one: &End, other: &End, counts: &mut Counts) -> bool {
    let (near, far) = if one.link_cost <= other.link_cost { (one, other) } else { (other, one) };
    let (nodes, far_nodes) = (near.nodes.last(), far.nodes.last());
    if (nodes.len() * far_nodes.len()).saturating_mul(links.comparing_cost()) < near.link_cost {
        return nodes.iter().any(|&node| far_nodes.iter().any(|&far_node| links.compare(node, far_node)));
    }
    nodes.iter().any(|&node| links.of(node, counts).is_some_and(|linked| far.nodes.has_any_of_set(&linked)))
}
