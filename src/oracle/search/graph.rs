//! One level as a graph of nodes, junctions and links, which is what every search walks.
//!
//! Going from a node to its junctions, or from a junction to its members, is a *hop*. So a step to an adjacent
//! node is two hops, or one link. The order of junctions depends on the number of workers that built them, so
//! no answer may.

use std::borrow::Cow;
use std::sync::Arc;

use super::hypergraph::{Hypergraph, in_at_least};
use super::links::Links;
use super::node_set::NodeSet;
use super::overlaps::Counts;
use crate::parallel;
use crate::rows::Rows;

/// The adjacency of one level.
pub(crate) struct Graph {
    /// The junctions of each node.
    pub(crate) junctions: Arc<Rows>,
    /// The nodes of each junction.
    pub(crate) members: Arc<Rows>,
    /// Without links, node `n` is simply hyperedge `n`.
    pub(super) links: Option<Links>,
}

impl Graph {
    /// Level 1, where the junctions are the vertices. It takes no memory of its own.
    pub(crate) fn of_vertices(hypergraph: &Hypergraph) -> Graph {
        Graph {
            junctions: Arc::clone(&hypergraph.vertices),
            members: Arc::clone(&hypergraph.hyperedges),
            links: None,
        }
    }

    /// A level where `members`, the hyperedges of each junction, join every adjacent pair.
    pub(crate) fn of_junctions(members: Rows, hyperedges: usize) -> Graph {
        Graph { junctions: Arc::new(members.transpose(hyperedges)), members: Arc::new(members), links: None }
    }

    /// Whether the `wide` hyperedges are few enough for [`Graph::with_pairs`]. They are if counting all their
    /// links is no more work than a few passes over the incidences, which bounds the number of links too.
    pub(crate) fn suits_pairs(hypergraph: &Hypergraph, wide: &[u32]) -> bool {
        let entries: usize = wide.iter().flat_map(|&wide| hypergraph.around(wide)).map(<[u32]>::len).sum();
        entries <= 2 * hypergraph.vertices.ids().len()
    }

    /// A level where each link of the rising `wide` hyperedges is counted now, and becomes a junction of two.
    pub(crate) fn with_pairs(mut members: Rows, hypergraph: &Hypergraph, wide: &[u32], s: u32) -> Graph {
        let neighbours = |&hyperedge: &u32| in_at_least(s, hypergraph.around(hyperedge).collect());
        let neighbours: Vec<Vec<u32>> = parallel::map(wide, neighbours);
        for (&hyperedge, neighbours) in wide.iter().zip(neighbours) {
            for other in neighbours {
                // A link between two wide hyperedges is found from both.
                if other > hyperedge || wide.binary_search(&other).is_err() {
                    members.push([hyperedge, other]);
                }
            }
        }
        Graph::of_junctions(members, hypergraph.vertices.len())
    }

    /// A level where `stored`, the hyperedges of each junction, join what `links` do not.
    pub(crate) fn with_links(stored: Rows, links: Links) -> Graph {
        let mut members = Rows::default();
        let mut narrow = Vec::new();
        for hyperedges in stored.iter() {
            let nodes = hyperedges.iter().filter_map(|&hyperedge| links.nodes().of(hyperedge, links.s));
            narrow.clear();
            narrow.extend(nodes.filter(|&node| !links.is_wide(node)));
            narrow.sort_unstable();
            narrow.dedup();
            if narrow.len() > 1 {
                members.push(narrow.iter().copied());
            }
        }
        drop(stored);
        let nodes = links.nodes().len();
        Graph { links: Some(links), ..Graph::of_junctions(members, nodes) }
    }

    /// The number of entries in all junctions.
    pub(crate) fn entries(&self) -> usize {
        self.members.ids().len()
    }

    /// About how many steps it takes to go through all junctions and links.
    pub(crate) fn pass_cost(&self) -> usize {
        self.entries() + self.links.as_ref().map_or(0, Links::cost_of_all)
    }

    /// The node of a hyperedge. A hyperedge that has none has no neighbour.
    #[inline]
    pub(super) fn node(&self, hyperedge: u32) -> Option<u32> {
        match &self.links {
            Some(links) => links.nodes().of(hyperedge, links.s),
            None => Some(hyperedge),
        }
    }

    /// The hyperedges of a node, rising. They are adjacent to each other.
    #[inline]
    pub(super) fn hyperedges<'a>(&'a self, node: &'a u32) -> &'a [u32] {
        match &self.links {
            Some(links) => links.nodes().hyperedges(*node),
            None => std::slice::from_ref(node),
        }
    }

    /// About how many steps it takes to go through the links of some nodes.
    pub(super) fn link_cost(&self, nodes: &[u32]) -> usize {
        self.links.as_ref().map_or(0, |links| links.total_cost(nodes))
    }

    /// The nodes that are linked to `node`, or `None` if it is known that there are none.
    #[inline]
    pub(super) fn linked(&self, node: u32, counts: &mut Counts) -> Option<Cow<'_, NodeSet>> {
        self.links.as_ref()?.of(node, counts)
    }
}

/// The number of entries in some of `rows`: the cost of a hop from `ids`.
#[inline]
pub(super) fn hop_cost(rows: &Rows, ids: &[u32]) -> usize {
    ids.iter().map(|&id| rows.span(id).len()).sum()
}
