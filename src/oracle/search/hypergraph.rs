//! All incidences of a hypergraph in memory.

use std::sync::Arc;

use crate::base::rows::Rows;
use crate::overlap::Adjacency;

/// The incidences from both sides. Every row rises.
#[derive(Clone)]
pub(crate) struct Hypergraph {
    /// The vertices of each hyperedge.
    pub(crate) vertices: Arc<Rows>,
    /// The hyperedges of each vertex.
    pub(crate) hyperedges: Arc<Rows>,
    /// That of s = 1.
    pub(crate) adjacency: Adjacency,
}

impl Hypergraph {
    #[inline]
    pub(crate) fn size(&self, hyperedge: u32) -> usize {
        self.vertices.span(hyperedge).len()
    }

    /// The vertices that bear on a hyperedge's distances: those that another has too, or all if adjacency is relative.
    pub(crate) fn shared_vertices(&self, hyperedge: u32) -> impl Iterator<Item = u32> {
        let least_degree = self.adjacency.least_degree();
        let vertices = self.vertices.row(hyperedge).iter().copied();
        vertices.filter(move |&vertex| self.hyperedges.span(vertex).len() >= least_degree)
    }
}
