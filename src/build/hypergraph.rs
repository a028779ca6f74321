//! One worker's share of the hypergraph, as the index stage leaves it.

use crate::base::names::Names;
use crate::base::rows::Rows;
use crate::base::time::Time;
use crate::build::engine::partition::Partition;

/// The hyperedges or the vertices that one worker owns.
pub(crate) struct Side {
    pub(crate) partition: Partition,
    /// `None` where an id is its own name.
    pub(crate) names: Option<Names>,
    /// The vertices of each hyperedge, or the hyperedges of each vertex, in rising order.
    pub(crate) rows: Rows,
    /// The time of each row, on the side that was the hyperedges of a timed input.
    pub(crate) times: Option<Vec<Time>>,
}

/// Both sides. Each incidence is held twice: by the owner of its hyperedge, and by that of its vertex.
pub(crate) struct Hypergraph {
    pub(crate) hyperedges: Side,
    pub(crate) vertices: Side,
}
