//! One worker's share of the hypergraph, as the index stage leaves it.

use crate::engine::partition::Partition;
use crate::names::Names;
use crate::rows::Rows;

/// The hyperedges or the vertices that one worker owns.
pub(crate) struct Side {
    pub(crate) partition: Partition,
    /// `None` where an id is its own name.
    pub(crate) names: Option<Names>,
    /// The vertices of each hyperedge, or the hyperedges of each vertex, in rising order.
    pub(crate) rows: Rows,
}

/// Both sides. Each incidence is held twice: by the owner of its hyperedge, and by that of its vertex.
pub(crate) struct Hypergraph {
    pub(crate) hyperedges: Side,
    pub(crate) vertices: Side,
}
