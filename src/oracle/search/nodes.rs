//! The nodes of graphs that have links, and the index through which their overlaps are counted.
//!
//! Wide hyperedges that share the same vertices with others are twins. They have the same neighbours, so
//! they are one node, and 30,000 copies cost a search no more than one. Any other hyperedge is a node by itself.
//!
//! Nodes come in three runs: those that are ever wide, by the level from which they are; the narrow ones that
//! may have a link to one of those; and the rest. So at every level the wide nodes are a prefix, as are the
//! nodes with links, and one numbering serves all levels.

use super::hypergraph::Hypergraph;
use crate::base::rows::Rows;
use crate::overlap::twins::Twins;
use crate::overlap::{Counter, within};

/// A hyperedge that is wide at some level.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    pub(crate) hyperedge: u32,
    /// The first such level.
    pub(crate) from: u32,
}

/// Which hyperedges make up which node.
pub(crate) struct Nodes {
    hypergraph: Hypergraph,
    /// The node of each hyperedge.
    numbers: Vec<u32>,
    /// The hyperedges of each node, rising.
    hyperedges: Rows,
    /// One for each node of the first run.
    classes: Vec<Class>,
    /// The number of nodes in the first two runs.
    linkable: u32,
    /// Those of them that have each vertex that a wide hyperedge shares.
    index: Rows,
}

/// What a wide hyperedge has in common with its twins.
#[derive(Clone, Copy)]
struct Class {
    wide_from: u32,
    shared_vertices: u32,
}

impl Nodes {
    /// `wide` is in rising order of hyperedges.
    pub(crate) fn new(hypergraph: &Hypergraph, wide: &[Wide]) -> Nodes {
        let mut in_wide = vec![false; hypergraph.hyperedges.len()];
        for vertex in wide.iter().flat_map(|wide| hypergraph.shared_vertices(wide.hyperedge)) {
            in_wide[vertex as usize] = true;
        }
        let mut hyperedges = Rows::default();
        let mut classes = Vec::new();
        for (class, twins) in twins(hypergraph, wide) {
            classes.push(class);
            hyperedges.push(twins);
        }
        let mut is_narrow = vec![true; hypergraph.vertices.len()];
        for wide in wide {
            is_narrow[wide.hyperedge as usize] = false;
        }
        let narrow = (0..is_narrow.len() as u32).filter(|&hyperedge| is_narrow[hyperedge as usize]);
        let may_be_linked = |&hyperedge: &u32| {
            hypergraph.vertices.row(hyperedge).iter().filter(|&&vertex| in_wide[vertex as usize]).count() > 1
        };
        let (second_run, third_run): (Vec<u32>, Vec<u32>) = narrow.partition(may_be_linked);
        let linkable = (classes.len() + second_run.len()) as u32;
        for hyperedge in second_run.into_iter().chain(third_run) {
            hyperedges.push([hyperedge]);
        }

        let mut numbers = vec![0; is_narrow.len()];
        for (members, node) in hyperedges.iter().zip(0..) {
            for &hyperedge in members {
                numbers[hyperedge as usize] = node;
            }
        }
        let index = Rows::group(in_wide.len(), || {
            let incidences = |node| {
                hypergraph.vertices.row(hyperedges.row(node)[0]).iter().map(move |&vertex| (vertex, node))
            };
            (0..linkable).flat_map(incidences).filter(|&(vertex, _)| in_wide[vertex as usize])
        });
        Nodes { hypergraph: hypergraph.clone(), numbers, hyperedges, classes, linkable, index }
    }

    pub(super) fn len(&self) -> usize {
        self.hyperedges.len()
    }

    pub(super) fn hyperedge_count(&self) -> usize {
        self.numbers.len()
    }

    /// Only the nodes below this can have links.
    #[inline]
    pub(super) fn linkable(&self) -> u32 {
        self.linkable
    }

    /// The nodes below this are wide at level `s`.
    pub(super) fn wide_at(&self, s: u32) -> u32 {
        self.classes.partition_point(|class| class.wide_from <= s) as u32
    }

    /// The node of a hyperedge at level `s`. Twins that are too small to be adjacent there have none, so
    /// the hyperedges of a node are always adjacent to each other.
    #[inline]
    pub(super) fn of(&self, hyperedge: u32, s: u32) -> Option<u32> {
        let node = self.numbers[hyperedge as usize];
        self.classes.get(node as usize).is_none_or(|class| class.shared_vertices >= s).then_some(node)
    }

    /// The hyperedges of a node, rising.
    #[inline]
    pub(super) fn hyperedges(&self, node: u32) -> &[u32] {
        self.hyperedges.row(node)
    }

    /// The hyperedge that stands for a node.
    #[inline]
    pub(super) fn first(&self, node: u32) -> u32 {
        self.hyperedges(node)[0]
    }

    pub(super) fn vertices(&self, node: u32) -> &[u32] {
        self.hypergraph.vertices.row(self.first(node))
    }

    /// The least overlap of a node's links at level `s`.
    pub(super) fn least_overlap(&self, node: u32, s: u32) -> u32 {
        self.hypergraph.adjacency.counted_at(s).least_overlap(self.vertices(node).len())
    }

    /// What each vertex adds to the time of [`Nodes::neighbours`]. It is 0 only if no node below `limit` has it.
    pub(super) fn vertex_costs(&self, limit: u32) -> Vec<u32> {
        self.index.iter().map(|nodes| within(nodes, &(0..limit)).len() as u32).collect()
    }

    /// The nodes below `limit` that are adjacent to `node`, perhaps with itself. It or they must be wide at some level.
    pub(super) fn neighbours<'a>(
        &self,
        node: u32,
        s: u32,
        limit: u32,
        counter: &'a mut Counter,
    ) -> &'a mut [(u32, u32)] {
        let lists = self.vertices(node).iter().map(|&vertex| self.index.row(vertex));
        let size_of = |other| self.hypergraph.size(self.first(other));
        counter.neighbours(lists, 0..limit, self.hypergraph.adjacency.counted_at(s), size_of)
    }
}

/// The classes of twins, each with its rising members, by the level from which they are wide.
fn twins(hypergraph: &Hypergraph, wide: &[Wide]) -> Vec<(Class, Vec<u32>)> {
    let mut twins = Twins::default();
    let mut classes: Vec<(Class, Vec<u32>)> = Vec::new();
    for &Wide { hyperedge, from } in wide {
        let shared = Vec::from_iter(hypergraph.shared_vertices(hyperedge));
        match classes.get_mut(twins.class_of(&shared) as usize) {
            Some((class, members)) => {
                class.wide_from = class.wide_from.min(from);
                members.push(hyperedge);
            }
            None => classes
                .push((Class { wide_from: from, shared_vertices: shared.len() as u32 }, vec![hyperedge])),
        }
    }
    classes.sort_by_key(|(class, members)| (class.wide_from, members[0]));
    classes
}
