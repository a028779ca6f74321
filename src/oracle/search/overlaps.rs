//! Finds the nodes that share at least s vertices with one node, by counting through an index.
//!
//! Each vertex of the node adds one to the count of every node that holds it. That takes the sum of their
//! degrees, except that a *popular* vertex also has a byte for every node, which adds to 16 counts at a time.
//! The index takes 4 bytes an incidence, and at most 16 more for popular vertices. It serves every level.

use hashbrown::HashMap;

use super::hypergraph::Hypergraph;
use super::node_set::NodeSet;
use super::nodes::Nodes;
pub(crate) use super::nodes::Wide;
use crate::bits::at_least;
use crate::rows::Rows;

/// How many counts in a row can be added to or scanned in the time that one at random takes.
const STRIDE: usize = 16;

/// The index of the vertices that wide hyperedges share with others.
pub(crate) struct OverlapIndex {
    pub(super) hypergraph: Hypergraph,
    pub(super) nodes: Nodes,
    /// The nodes that hold each of those vertices and may have links, rising.
    holders: Rows,
    /// For each popular vertex, 1 for each of those nodes and 0 for the others.
    popular: HashMap<u32, Box<[u8]>>,
}

/// A count for each node, which is 0 between uses. Every thread that counts has its own.
#[derive(Default)]
pub(super) struct Counts(Vec<u8>);

impl OverlapIndex {
    /// `wide` is in rising order of hyperedges.
    pub(crate) fn new(hypergraph: &Hypergraph, wide: &[Wide]) -> OverlapIndex {
        let mut in_wide = vec![false; hypergraph.hyperedges.len()];
        for vertex in wide.iter().flat_map(|wide| hypergraph.shared_vertices(wide.hyperedge)) {
            in_wide[vertex as usize] = true;
        }
        let nodes = Nodes::new(hypergraph, wide, &in_wide);
        let holders = Rows::group(in_wide.len(), || {
            let incidences =
                |node| hypergraph.vertices.row(nodes.first(node)).iter().map(move |&vertex| (vertex, node));
            (0..nodes.linkable()).flat_map(incidences).filter(|&(vertex, _)| in_wide[vertex as usize])
        });
        let mut popular = HashMap::new();
        for (holders, vertex) in holders.iter().zip(0..) {
            if is_popular(holders.len(), nodes.linkable()) {
                let mut column = vec![0; nodes.linkable() as usize];
                for &node in holders {
                    column[node as usize] = 1;
                }
                popular.insert(vertex, column.into());
            }
        }
        OverlapIndex { hypergraph: hypergraph.clone(), nodes, holders, popular }
    }

    /// The vertices of a node.
    pub(super) fn vertices(&self, node: u32) -> &[u32] {
        self.hypergraph.vertices.row(self.nodes.first(node))
    }

    /// What each vertex adds to the time of [`OverlapIndex::count`] among the nodes below `limit`. It is 0
    /// only if none of them holds the vertex.
    pub(super) fn vertex_costs(&self, limit: u32) -> Vec<u32> {
        let most = limit.div_ceil(STRIDE as u32);
        (0..self.holders.len() as u32)
            .map(|vertex| most.min(self.holders(vertex, limit).len() as u32))
            .collect()
    }

    /// The other nodes below `limit` that share at least `s` vertices with `node`. One of each such pair must
    /// be wide at some level.
    pub(super) fn count(&self, node: u32, s: u32, limit: u32, Counts(counts): &mut Counts) -> NodeSet {
        let s = u8::try_from(s).expect("no level is above 255");
        let padded = (limit as usize).next_multiple_of(64);
        counts.resize(counts.len().max(padded), 0);
        let counts = &mut counts[..padded];

        let mut entries = 0;
        for &vertex in self.vertices(node) {
            let holders = self.holders(vertex, limit);
            entries += holders.len();
            if is_popular(holders.len(), limit)
                && let Some(column) = self.popular.get(&vertex)
            {
                for (count, &holds) in counts.iter_mut().zip(&column[..limit as usize]) {
                    *count = count.saturating_add(holds);
                }
            } else {
                for &holder in holders {
                    counts[holder as usize] = counts[holder as usize].saturating_add(1);
                }
            }
        }
        if let Some(own) = counts.get_mut(node as usize) {
            *own = 0;
        }

        if entries * STRIDE >= counts.len() {
            let take_word = |run: &mut [u8; 64]| at_least(&std::mem::replace(run, [0; 64]), s);
            return NodeSet::from_bitmap(counts.as_chunks_mut().0.iter_mut().map(take_word).collect());
        }
        let holders = self.vertices(node).iter().flat_map(|&vertex| self.holders(vertex, limit)).copied();
        NodeSet::from_nodes(
            holders.filter(|&holder| std::mem::take(&mut counts[holder as usize]) >= s).collect(),
        )
    }

    /// The nodes below `limit` that hold a vertex.
    #[inline]
    fn holders(&self, vertex: u32, limit: u32) -> &[u32] {
        let all = self.holders.row(vertex);
        if limit == self.nodes.linkable() { all } else { &all[..all.partition_point(|&node| node < limit)] }
    }
}

/// Whether it is quicker to add to the counts of all `nodes` than to those of `holders` of them.
fn is_popular(holders: usize, nodes: u32) -> bool {
    holders >= STRIDE.max(nodes as usize / STRIDE)
}
