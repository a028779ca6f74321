//! The neighbours of one hyperedge after another, each listed once.

use super::graph::Graph;

/// Lists neighbours at one level, and keeps its memory from one call to the next.
pub(crate) struct Neighbours<'a> {
    graph: &'a Graph,
    found: Vec<u32>,
}

impl<'a> Neighbours<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        Neighbours { graph, found: Vec::new() }
    }

    /// The hyperedges that are adjacent to `hyperedge`, in no particular order and without itself.
    pub(crate) fn of(&mut self, hyperedge: u32) -> &[u32] {
        self.found.clear();
        self.found.extend(self.graph.around(&[hyperedge]).filter(|&other| other != hyperedge));
        self.found.sort_unstable();
        self.found.dedup();
        &self.found
    }
}
