//! The distance between two sets of hyperedges, by a breadth-first search from both ends.
//!
//! Each end holds whole layers of nodes: layer `d` is what lies `d` steps from it. It takes a step in two
//! moves. It opens its last layer by adding that layer's junctions, and then advances to their members and
//! along the layer's links. Of the two moves that are possible at any time, the cheaper is made.
//!
//! The invariant is that the ends have no node in common, so the distance is more than the sum of their depths.
//! The first time that one end comes upon what the other has reached, it is exactly one more.
//!
//! With [`LowerBounds`] an end goes on only from what may lie on a walk within the limit. No shortest walk is lost
//! that way, so the same holds.
//!
//! The time is in proportion to what is reached. The memory is two bits for each node and junction, and four
//! bytes for each that is reached.

use super::graph::{Graph, hop_cost};
use super::layers::Layers;
use super::links::Links;
use super::lower_bounds::{LowerBounds, Ranges};
use crate::overlap::Counter;

/// Before a layer of so many entries is opened, one in [`TRIED`] of its nodes is tried. Otherwise exact pairs of
/// congress-bills at s = 2 take 1.5 times as long.
const THICK: usize = 1 << 14;
const TRIED: usize = 8;

/// The memory of a search from both ends, which one thread can use again and again.
#[derive(Default)]
pub(crate) struct Bidirectional {
    source: End,
    target: End,
    tried: Layers,
    counter: Counter,
    work: usize,
}

/// What one end has reached.
#[derive(Default)]
struct End {
    nodes: Layers,
    junctions: Layers,
    /// Whether the junctions of the last layer of nodes have been added.
    is_open: bool,
    /// The cost of the next hop: to the junctions of the last layer, or if it is open, to their members.
    hop_cost: usize,
    /// The cost of the links of the last layer.
    link_cost: usize,
}

/// What one end knows of the way to the other.
#[derive(Clone, Copy)]
struct Pruning<'a> {
    bounds: &'a LowerBounds,
    goal: Ranges,
    limit: u32,
}

impl Bidirectional {
    /// The least distance from one of `sources` to one of `targets`, if it is within `limit`. The two have no
    /// hyperedge in common.
    pub(crate) fn distance(
        &mut self,
        graph: &Graph,
        bounds: Option<&LowerBounds>,
        sources: &[u32],
        targets: &[u32],
        limit: u32,
    ) -> Option<u32> {
        let Bidirectional { source, target, tried, counter, work } = self;
        source.start(graph, sources);
        target.start(graph, targets);
        *work = 0;
        if source.nodes.has_any(target.nodes.last()) {
            // Two hyperedges of one node are twins.
            return (limit > 0).then_some(1);
        }
        let towards =
            |end: &End| bounds.map(|bounds| Pruning { bounds, goal: bounds.ranges(end.nodes.last()), limit });
        let (to_target, to_source) = (towards(target), towards(source));
        source.finish_layer(graph, to_target);
        target.finish_layer(graph, to_source);
        let mut distance = 1;
        while distance <= limit && !source.nodes.last().is_empty() && !target.nodes.last().is_empty() {
            let (near, far, pruning) = if source.next_cost() <= target.next_cost() {
                (&mut *source, &*target, to_target)
            } else {
                (&mut *target, &*source, to_source)
            };
            *work += near.next_cost();
            if !near.is_open && !far.is_open && near.hop_cost >= THICK && near.samples_meet(graph, far, tried)
            {
                return Some(distance);
            }
            if distance == limit && (near.is_open || far.is_open) {
                // Nothing follows the last step, so it only looks. Otherwise enron at s = 3 takes 1.5 times as long.
                let met = near.hop_would_meet(graph, far)
                    || graph.links.as_ref().is_some_and(|links| are_linked(links, near, far, counter));
                return met.then_some(distance);
            } else if near.is_open {
                if near.advance(graph, far, counter) {
                    return Some(distance);
                }
                near.finish_layer(graph, pruning);
                distance += 1;
            } else if near.open(graph, far, pruning) {
                return Some(distance);
            }
        }
        None
    }

    /// About how many entries the last search went through.
    pub(crate) fn work(&self) -> usize {
        self.work
    }

    /// After a search without lower bounds has found `distance`, the whole layers that it had reached: those of the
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

    fn finish_layer(&mut self, graph: &Graph, pruning: Option<Pruning>) {
        if let Some(Pruning { bounds, goal, limit }) = pruning {
            self.nodes.narrow_last(bounds.nodes_within(goal, self.steps_left(limit)));
        }
        self.is_open = false;
        self.hop_cost = hop_cost(&graph.junctions, self.nodes.last());
        self.link_cost = graph.link_cost(self.nodes.last());
    }

    /// Each layer that was opened has a layer of junctions, and an advance that was cut short leaves it open.
    fn whole_layers(&self) -> usize {
        if self.is_open { self.junctions.count() } else { self.nodes.count() }
    }

    fn next_cost(&self) -> usize {
        if self.is_open { self.hop_cost + self.link_cost } else { self.hop_cost }
    }

    /// Adds the junctions of the last layer. Stops and says so if the other end has reached one of them.
    fn open(&mut self, graph: &Graph, other: &End, pruning: Option<Pruning>) -> bool {
        self.junctions.begin_layer();
        if self.junctions.add_rows_until(
            &graph.junctions,
            self.nodes.last(),
            self.hop_cost,
            (other.is_open && !graph.has_stars()).then_some(&other.junctions),
        ) || other.is_open && graph.has_stars() && graph.joins(self.junctions.last(), &other.junctions)
        {
            return true;
        }
        if let Some(Pruning { bounds, goal, limit }) = pruning {
            let steps = self.steps_left(limit).saturating_sub(1);
            self.junctions.narrow_last(bounds.junctions_within(goal, steps));
        }
        self.is_open = true;
        self.hop_cost = hop_cost(&graph.members, self.junctions.last());
        false
    }

    /// Adds a layer of nodes. Stops and says so if the other end has reached one of them.
    fn advance(&mut self, graph: &Graph, other: &End, counter: &mut Counter) -> bool {
        let last_layer = self.nodes.last_places();
        self.nodes.begin_layer();
        // If the other end is open too, a common junction would have been noticed.
        if self.nodes.add_rows_until(
            &graph.members,
            self.junctions.last(),
            self.hop_cost,
            (!other.is_open).then_some(&other.nodes),
        ) {
            return true;
        }
        if self.link_cost == 0 {
            return false;
        }
        for place in last_layer {
            let Some(linked) = graph.linked(self.nodes.at(place), counter) else { continue };
            if other.nodes.has_any_of_set(&linked) {
                return true;
            }
            self.nodes.add_set(&linked);
        }
        false
    }

    /// Whether a junction joins a few nodes of the last layer to a few of the other end's, which costs no less.
    fn samples_meet(&self, graph: &Graph, other: &End, junctions: &mut Layers) -> bool {
        junctions.reset(graph.members.len());
        for &node in self.nodes.last().iter().step_by(TRIED) {
            junctions.add(graph.junctions.row(node));
        }
        // Looking is about three times as quick as adding.
        let stride = (TRIED * other.hop_cost).div_ceil(3 * self.hop_cost);
        other
            .nodes
            .last()
            .iter()
            .step_by(stride)
            .any(|&node| graph.joins(graph.junctions.row(node), junctions))
    }

    /// Whether a junction joins the last layers of this end and the other, of which at least one is open.
    fn hop_would_meet(&self, graph: &Graph, other: &End) -> bool {
        match (self.is_open, other.is_open) {
            (true, true) => false,
            (true, false) => {
                self.junctions.last().iter().any(|&id| other.nodes.has_any(graph.members.row(id)))
            }
            (false, _) => {
                self.nodes.last().iter().any(|&id| graph.joins(graph.junctions.row(id), &other.junctions))
            }
        }
    }
}

/// Whether a link joins the last layers of two ends.
fn are_linked(links: &Links, one: &End, other: &End, counter: &mut Counter) -> bool {
    let (near, far) = if one.link_cost <= other.link_cost { (one, other) } else { (other, one) };
    let nodes = near.nodes.last();
    nodes.iter().any(|&node| links.of(node, counter).is_some_and(|linked| far.nodes.has_any_of_set(&linked)))
}
