//! The numbering of nodes in graphs that have links.
//!
//! Wide hyperedges that share the same vertices with others are *twins*. They have the same neighbours, so
//! they are one node, and 30,000 copies cost a search no more than one. Any other hyperedge is a node by itself.
//!
//! Nodes come in three runs: those that are ever wide, by the level from which they are; the narrow ones that
//! may have a link to one of those; and the rest. So at every level the wide nodes are a prefix, as are the
//! nodes with links, and one numbering serves all levels.

use super::hypergraph::Hypergraph;
use crate::rows::Rows;
use crate::sort_few::SortFew;

/// A hyperedge that is wide at some level.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    pub(crate) hyperedge: u32,
    /// The first such level.
    pub(crate) from: u32,
}

/// Which hyperedges make up which node.
pub(super) struct Nodes {
    /// The node of each hyperedge.
    numbers: Vec<u32>,
    /// The hyperedges of each node, rising.
    hyperedges: Rows,
    /// One for each node of the first run.
    classes: Vec<Class>,
    /// The number of nodes in the first two runs.
    linkable: u32,
}

/// What a wide hyperedge has in common with its twins.
#[derive(Clone, Copy)]
struct Class {
    wide_from: u32,
    shared_vertices: u32,
}

impl Nodes {
    /// `wide` is in rising order of hyperedges, and `in_wide` tells the vertices that they share with others.
    pub(super) fn new(hypergraph: &Hypergraph, wide: &[Wide], in_wide: &[bool]) -> Nodes {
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
        Nodes { numbers, hyperedges, classes, linkable }
    }

    pub(super) fn len(&self) -> usize {
        self.hyperedges.len()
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
}

/// The classes of twins, each with its rising members, by the level from which they are wide.
fn twins(hypergraph: &Hypergraph, wide: &[Wide]) -> Vec<(Class, Vec<u32>)> {
    let shared: Rows = wide.iter().map(|wide| hypergraph.shared_vertices(wide.hyperedge)).collect();
    let mut sorted: Vec<(&[u32], Wide)> = shared.iter().zip(wide.iter().copied()).collect();
    sorted.sort_few_by_key(|&(vertices, _)| vertices);
    let mut classes = Vec::new();
    for twins in sorted.chunk_by(|a, b| a.0 == b.0) {
        let wide_from = twins.iter().fold(u32::MAX, |least, (_, wide)| least.min(wide.from));
        let members: Vec<u32> = twins.iter().map(|(_, wide)| wide.hyperedge).collect();
        classes.push((Class { wide_from, shared_vertices: twins[0].0.len() as u32 }, members));
    }
    classes.sort_few_by_key(|(class, members)| (class.wide_from, members[0]));
    classes
}
