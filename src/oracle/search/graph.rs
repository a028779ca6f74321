//! One level as a graph of nodes, junctions and links, which is what every search walks.
//!
//! Going from a node to its junctions, or from a junction to its members, is a *hop*. So a step to an adjacent
//! node is two hops, or one link. The order of junctions depends on the number of workers that built them, so
//! no answer may.
//!
//! A relative adjacency also has *stars*. One is two junctions, and the members of each hop to the [other](Graph::opposite).

use std::borrow::Cow;
use std::sync::Arc;

use super::hypergraph::Hypergraph;
use super::layers::Layers;
use super::links::Links;
use super::node_set::NodeSet;
use crate::base::rows::Rows;
use crate::overlap::Counter;

/// The adjacency of one level.
pub(crate) struct Graph {
    /// The junctions that each node hops to.
    pub(crate) junctions: Arc<Rows>,
    /// The nodes of each junction.
    pub(crate) members: Arc<Rows>,
    /// Without links, node `n` is simply hyperedge `n`.
    pub(super) links: Option<Links>,
    /// From here on, an even junction and the next are a star.
    first_star: u32,
}

/// No junction has this number.
const NO_STAR: u32 = u32::MAX;

impl Graph {
    /// Level 1, where the junctions are the vertices. It takes no memory of its own.
    pub(crate) fn of_vertices(hypergraph: &Hypergraph) -> Graph {
        Graph {
            junctions: Arc::clone(&hypergraph.vertices),
            members: Arc::clone(&hypergraph.hyperedges),
            links: None,
            first_star: NO_STAR,
        }
    }

    /// A level where `members`, the hyperedges of each junction, join every adjacent pair.
    pub(crate) fn of_junctions(members: Rows, hyperedges: usize) -> Graph {
        Graph {
            junctions: Arc::new(members.transpose(hyperedges)),
            members: Arc::new(members),
            links: None,
            first_star: NO_STAR,
        }
    }

    /// A level where `stored`, the hyperedges of each junction, join what `links` do not.
    pub(crate) fn with_links(stored: Rows, links: Links) -> Graph {
        let mut members = Rows::default();
        let mut narrow = Vec::new();
        for hyperedges in stored.iter() {
            let nodes = hyperedges.iter().filter_map(|&hyperedge| links.nodes().of(hyperedge, links.s));
            narrow.clear();
            narrow.extend(nodes.filter(|&node| !links.has_all_of(node)));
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

    /// Adds stars, given the hyperedges of the centre and of the leaves of one after another.
    pub(crate) fn with_stars(self, sides: &Rows) -> Graph {
        if sides.len() == 0 {
            return self;
        }
        let mut members = Rows::clone(&self.members);
        if members.len() % 2 == 1 {
            members.end_row();
        }
        let first_star = members.len() as u32;
        for hyperedges in sides.iter() {
            members.push(hyperedges.iter().filter_map(|&hyperedge| self.node(hyperedge)));
        }
        members.normalise();
        let mut graph = Graph { first_star, ..self };
        let hops = || {
            let of_junction =
                |junction| members.row(graph.opposite(junction)).iter().map(move |&node| (node, junction));
            (0..members.len() as u32).flat_map(of_junction)
        };
        let junctions = Rows::group(graph.junctions.len(), hops);
        (graph.junctions, graph.members) = (Arc::new(junctions), Arc::new(members));
        graph
    }

    #[inline]
    pub(crate) fn has_stars(&self) -> bool {
        self.first_star != NO_STAR
    }

    /// The junction whose members hop to this one: itself, except in a star.
    #[inline]
    pub(super) fn opposite(&self, junction: u32) -> u32 {
        junction ^ u32::from(junction >= self.first_star)
    }

    /// Whether nodes that hop to some `junctions` are adjacent to any that hop to the `others`.
    #[inline]
    pub(super) fn joins(&self, junctions: &[u32], others: &Layers) -> bool {
        if !self.has_stars() {
            return others.has_any(junctions);
        }
        junctions.iter().any(|&junction| others.has(self.opposite(junction)))
    }

    /// The number of hyperedges, with or without a node.
    pub(super) fn hyperedge_count(&self) -> usize {
        self.links.as_ref().map_or(self.junctions.len(), |links| links.nodes().hyperedge_count())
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

    /// The neighbours of a hyperedge, with repeats and perhaps itself, unless it takes over `most` steps to list them.
    pub(crate) fn few_neighbours(
        &self,
        hyperedge: u32,
        most: usize,
        counter: &mut Counter,
    ) -> Option<Vec<u32>> {
        let Some(node) = self.node(hyperedge) else { return Some(Vec::new()) };
        let junctions = self.junctions.row(node);
        if hop_cost(&self.members, junctions) + self.link_cost(&[node]) > most {
            return None;
        }
        let mut nodes = vec![node];
        nodes.extend(junctions.iter().flat_map(|&junction| self.members.row(junction)));
        nodes.extend(self.linked(node, counter).iter().flat_map(|linked| linked.iter()));
        let neighbours =
            Vec::from_iter(nodes.iter().flat_map(|node| self.hyperedges(node)).copied().take(most + 1));
        (neighbours.len() <= most).then_some(neighbours)
    }

    /// About how many steps it takes to go through the links of some nodes.
    pub(super) fn link_cost(&self, nodes: &[u32]) -> usize {
        self.links.as_ref().map_or(0, |links| links.total_cost(nodes))
    }

    /// The nodes that are linked to `node`, or `None` if it is known that there are none.
    #[inline]
    pub(super) fn linked(&self, node: u32, counter: &mut Counter) -> Option<Cow<'_, NodeSet>> {
        self.links.as_ref()?.of(node, counter)
    }
}

/// The number of entries in some of `rows`: the cost of a hop from `ids`.
#[inline]
pub(super) fn hop_cost(rows: &Rows, ids: &[u32]) -> usize {
    ids.iter().map(|&id| rows.span(id).len()).sum()
}
