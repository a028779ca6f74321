//! The neighbours of one hyperedge after another, each listed once.

use super::graph::Graph;
use super::layers::Layers;
use super::overlaps::Counts;

/// Lists neighbours at one level, and keeps its memory from one call to the next.
pub(crate) struct Neighbours<'a> {
    graph: &'a Graph,
    nodes: Layers,
    counts: Counts,
    found: Vec<u32>,
}

impl<'a> Neighbours<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        Neighbours { graph, nodes: Layers::default(), counts: Counts::default(), found: Vec::new() }
    }

    /// The hyperedges that are adjacent to `hyperedge`, in no particular order and without itself.
    pub(crate) fn of(&mut self, hyperedge: u32) -> &[u32] {
        let Neighbours { graph, nodes, counts, found } = self;
        let Some(node) = graph.node(hyperedge) else { return &[] };
        nodes.reset(graph.junctions.len());
        nodes.add(&[node]);
        for &junction in graph.junctions.row(node) {
            nodes.add(graph.members.row(junction));
        }
        if let Some(linked) = graph.linked(node, counts) {
            nodes.add_set(&linked);
        }
        found.clear();
        found.extend(
            nodes.last().iter().flat_map(|node| graph.hyperedges(node)).filter(|&&other| other != hyperedge),
        );
        found
    }
}
