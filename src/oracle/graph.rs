//! One level as a bipartite graph of hyperedges and junctions, which is what every search walks.

use super::Oracle;
use crate::error::Result;
use crate::rows::Rows;

/// The hyperedges and junctions of a level. A step between hyperedges is two *hops*, through a junction.
///
/// The order of junctions depends on the number of workers that built them, so no answer may.
pub(super) struct Graph {
    /// The junctions of each hyperedge.
    pub(super) junctions: Rows,
    /// The hyperedges of each junction.
    pub(super) members: Rows,
}

impl Graph {
    pub(super) fn new(members: Rows, hyperedges: usize) -> Graph {
        Graph { junctions: members.transpose(hyperedges), members }
    }

    /// The links out of whatever lies `hops` hops from a hyperedge: hyperedges if even, else junctions.
    #[inline]
    pub(super) fn links(&self, hops: usize) -> &Rows {
        if hops.is_multiple_of(2) { &self.junctions } else { &self.members }
    }
}

impl Oracle {
    /// The graph of a level, which is read whole on first use and kept. At s = 1, junction `v` is vertex `v`.
    #[inline]
    pub(super) fn graph(&self, s: u32) -> Result<&Graph> {
        let prepare = || if s == 1 { self.load_incidences() } else { Ok(()) };
        let read = || Ok(Graph::new(self.read_junctions(s)?, self.hyperedges.len() as usize));
        self.graphs.get_after(s as usize - 1, prepare, read)
    }
}
