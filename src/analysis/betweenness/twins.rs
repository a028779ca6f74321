//! Merges the hyperedges that no other can tell apart.
//!
//! A vertex that only one hyperedge holds joins nothing, and is dropped. Hyperedges that are then equal are
//! twins: they are adjacent to each other and have the same neighbours, so one *node* stands for them all.
//! It takes a sort of the incidences, and about 16 bytes for each.

use hashbrown::HashMap;
use rayon::prelude::*;

use crate::rows::Rows;
use crate::sort_few::SortFew;

/// A set of hyperedges with its twins merged. Nodes are numbered in the order of their first hyperedges.
pub(super) struct Nodes {
    /// The node of each hyperedge, in the order given.
    pub(super) of_hyperedge: Vec<u32>,
    /// How many hyperedges each node stands for.
    pub(super) twins: Vec<u32>,
    /// The vertices of each node, rising. They are numbered anew, from the rarest on.
    pub(super) vertices: Rows,
    /// The number of vertices that are left.
    pub(super) vertex_count: usize,
}

impl Nodes {
    /// Takes the vertices of each hyperedge.
    pub(super) fn merge(hyperedges: &[&[u32]]) -> Nodes {
        let holders = holders_of_shared_vertices(hyperedges);
        let vertex_count = holders.len();
        let shared = holders.transpose(hyperedges.len());
        drop(holders);

        let mut nodes =
            Nodes { of_hyperedge: Vec::new(), twins: Vec::new(), vertices: Rows::default(), vertex_count };
        let mut known = HashMap::with_capacity(hyperedges.len());
        for vertices in shared.iter() {
            let node = *known.entry(vertices).or_insert(nodes.len() as u32);
            if node as usize == nodes.len() {
                nodes.twins.push(0);
                nodes.vertices.push(vertices.iter().copied());
            }
            nodes.twins[node as usize] += 1;
            nodes.of_hyperedge.push(node);
        }
        nodes
    }

    pub(super) fn len(&self) -> usize {
        self.twins.len()
    }

    /// Gives each hyperedge the value of its node.
    pub(super) fn spread(&self, values: &[f64]) -> Vec<f64> {
        self.of_hyperedge.iter().map(|&node| values[node as usize]).collect()
    }
}

/// For each vertex that two or more hyperedges hold, from the rarest on, the positions of those hyperedges.
fn holders_of_shared_vertices(hyperedges: &[&[u32]]) -> Rows {
    // An incidence is a vertex in the high half of a word and a position in the low half, which sorts fast.
    let mut incidences = Vec::new();
    for (vertices, position) in hyperedges.iter().zip(0..) {
        incidences.extend(vertices.iter().map(|&vertex| u64::from(vertex) << 32 | position));
    }
    incidences.par_sort_unstable();
    let mut runs: Vec<_> =
        incidences.chunk_by(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1).collect();
    runs.sort_few_by_key(|run| run.len());
    runs.iter().map(|run| run.iter().map(|&incidence| incidence as u32)).collect()
}
