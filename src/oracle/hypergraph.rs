//! All incidences of a hypergraph in memory.

use crate::rows::Rows;

/// The incidences from both sides. Every row rises.
pub(crate) struct Hypergraph {
    /// The vertices of each hyperedge.
    pub(crate) vertices: Rows,
    /// The hyperedges of each vertex.
    pub(crate) hyperedges: Rows,
}
