//! Merges the hyperedges that no other can tell apart.
//!
//! A vertex that only one hyperedge holds joins nothing, and is dropped. Hyperedges that are then equal are
//! twins: they are adjacent to each other and have the same neighbours, so one node stands for them all.
//! It takes a sort of the incidences, and about 16 bytes for each.

use rayon::prelude::*;

use crate::base::rows::Rows;
use crate::overlap::Adjacency;
use crate::overlap::twins::Twins;

/// A set of hyperedges with its twins merged.
///
/// Nodes are sorted by their vertices, the most popular first. So those that are side by side are alike.
pub(super) struct TwinClasses {
    /// The node of each hyperedge, in the order given.
    pub(super) of_hyperedge: Vec<u32>,
    /// How many hyperedges each node stands for.
    pub(super) twins: Vec<u32>,
    /// The vertices of each node, rising. They are numbered anew, from the rarest on.
    pub(super) vertices: Rows,
    /// The size of each node's first hyperedge.
    pub(super) sizes: Vec<usize>,
    /// The number of vertices that are left.
    pub(super) vertex_count: usize,
}

impl TwinClasses {
    /// Takes the vertices of each hyperedge.
    pub(super) fn merge(hyperedges: &[&[u32]], adjacency: Adjacency) -> TwinClasses {
        let of_vertices = hyperedges_of_shared_vertices(hyperedges);
        let vertex_count = of_vertices.len();
        let shared = of_vertices.transpose(hyperedges.len());
        drop(of_vertices);

        let mut order = Vec::from_iter(0..hyperedges.len() as u32);
        order.par_sort_unstable_by(|&a, &b| shared.row(b).iter().rev().cmp(shared.row(a).iter().rev()));
        let mut classes = Twins::default();
        let mut of_hyperedge = vec![0; hyperedges.len()];
        let mut sizes = Vec::new();
        for position in order {
            let size = hyperedges[position as usize].len();
            of_hyperedge[position as usize] = classes.class_under(adjacency, shared.row(position), size);
            sizes.resize(classes.vertices.len(), size);
        }
        let mut twins = vec![0; classes.vertices.len()];
        for &node in &of_hyperedge {
            twins[node as usize] += 1;
        }
        TwinClasses { of_hyperedge, twins, vertices: classes.vertices, sizes, vertex_count }
    }

    pub(super) fn len(&self) -> usize {
        self.twins.len()
    }
}

/// For each vertex that two or more hyperedges hold, from the rarest on, the positions of those hyperedges.
fn hyperedges_of_shared_vertices(hyperedges: &[&[u32]]) -> Rows {
    // An incidence is a vertex in the high half of a word and a position in the low half, which sorts fast.
    let mut incidences = Vec::new();
    for (vertices, position) in hyperedges.iter().zip(0..) {
        incidences.extend(vertices.iter().map(|&vertex| u64::from(vertex) << 32 | position));
    }
    incidences.par_sort_unstable();
    let mut runs: Vec<_> =
        incidences.chunk_by(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1).collect();
    runs.sort_by_key(|run| run.len());
    runs.iter().map(|run| run.iter().map(|&incidence| incidence as u32)).collect()
}
