//! The *high* levels: those above s-max, of which an oracle stores nothing but the incidences.
//!
//! **Idea.** One [`Forest`] gives the components of them all. Their graphs have no junctions: every hyperedge that has a
//! neighbour is wide, and its links are counted when a search needs them.
//!
//! **Cost.** The forest is found once, as `large_overlaps` says, and takes 12 bytes for each hyperedge. The levels from
//! one power of two to the next share an index, of only the hyperedges that have a neighbour at the first of them. So a
//! search at a high s does not count overlaps with the many that have dropped out. With one index for all, closeness
//! on ratings-10k at s = 300 to 400 takes three times as long.

use std::sync::Arc;

use super::forest::Forest;
use super::large_overlaps::forest_from;
use super::lazy::Lazy;
use super::search::graph::Graph;
use super::search::hypergraph::Hypergraph;
use super::search::links::{Allowance, Links};
use super::search::nodes::{Nodes, Wide};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::rows::Rows;

/// The components of all high levels, and what their graphs share.
pub(crate) struct HighLevels {
    /// The lowest of them.
    first: u32,
    hypergraph: Hypergraph,
    /// It is flat, and has no tie that is weaker than `first`.
    pub(crate) forest: Forest,
    /// The greatest overlap of each hyperedge, or 0 if that is below `first`.
    greatest_overlaps: Vec<u32>,
    /// The lowest high level at which no hyperedge has a neighbour.
    first_empty: u32,
    /// The sizes from `first` up, rising.
    sizes: Vec<u32>,
    /// One for each power of two.
    nodes: Lazy<Arc<Nodes>>,
}

impl HighLevels {
    pub(super) fn new(hypergraph: &Hypergraph, s_max: u32, progress: &dyn Progress) -> Result<HighLevels> {
        let first = s_max + 1;
        let forest = forest_from(first, hypergraph, progress)?;
        let mut greatest_overlaps = vec![0; hypergraph.vertices.len()];
        let mut first_empty = first;
        for (child, tie) in forest.ties() {
            for end in [child, tie.parent].map(|end| end as usize) {
                greatest_overlaps[end] = tie.strength.max(greatest_overlaps[end]);
            }
            first_empty = first_empty.max(tie.strength + 1);
        }
        let sizes = hypergraph.vertices.iter().map(|vertices| vertices.len() as u32);
        let mut sizes = Vec::from_iter(sizes.filter(|&size| size >= first));
        sizes.sort_unstable();
        let (hypergraph, nodes) = (hypergraph.clone(), Lazy::new(u32::BITS as usize));
        Ok(HighLevels { first, hypergraph, forest, greatest_overlaps, first_empty, sizes, nodes })
    }

    /// How many different graphs they have.
    pub(super) fn graph_count(&self) -> usize {
        self.graph_number(self.first_empty) + 1
    }

    /// Which of those a level has. All levels without a link have the same.
    #[inline]
    pub(super) fn graph_number(&self, s: u32) -> usize {
        (s.min(self.first_empty) - self.first) as usize
    }

    /// The number of hyperedges with at least s vertices.
    pub(super) fn hyperedges_at(&self, s: u32) -> usize {
        self.sizes.len() - self.sizes.partition_point(|&size| size < s)
    }

    /// The lowest id in the component of a hyperedge, if it has an s-neighbour.
    #[inline]
    pub(super) fn component(&self, hyperedge: u32, s: u32) -> Option<u32> {
        (self.greatest_overlaps[hyperedge as usize] >= s).then(|| self.forest.root(hyperedge, s))
    }

    pub(super) fn graph(&self, s: u32, allowance: Allowance) -> Result<Graph> {
        if s >= self.first_empty {
            return Ok(Graph::of_junctions(Rows::default(), self.hypergraph.vertices.len()));
        }
        let power = s.ilog2();
        let nodes =
            self.nodes.get(power as usize, || Ok(Arc::new(self.nodes_from(self.first.max(1 << power)))))?;
        let links = Links::new(Arc::clone(nodes), s, allowance, &|id| Ok(self.forest.root(id, s)))?;
        Ok(Graph::with_links(Rows::default(), links))
    }

    /// The nodes of the levels from `s` up, in a hypergraph where all that has no s-neighbour is empty.
    fn nodes_from(&self, s: u32) -> Nodes {
        let mut vertices = Rows::default();
        let mut wide = Vec::new();
        for (&overlap, hyperedge) in self.greatest_overlaps.iter().zip(0..) {
            if overlap >= s {
                vertices.push(self.hypergraph.vertices.row(hyperedge).iter().copied());
                wide.push(Wide { hyperedge, from: s });
            } else {
                vertices.end_row();
            }
        }
        let hyperedges = vertices.transpose(self.hypergraph.hyperedges.len());
        let (vertices, hyperedges) = (Arc::new(vertices), Arc::new(hyperedges));
        Nodes::new(&Hypergraph { vertices, hyperedges, ..self.hypergraph }, &wide)
    }
}
