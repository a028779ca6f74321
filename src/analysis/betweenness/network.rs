//! The links among a set of nodes, in a form that counts each link once.
//!
//! A link between two narrow nodes is in their [`Cliques`]. A wide node has too many subsets for that, so its
//! links are *listed*, by counting overlaps through the vertex index. A link is of one sort or the other, never both.
//! Listed links are kept only if they are few, so the memory is in proportion to the incidences.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::classes::TwinClasses;
use super::cliques::{Cliques, MOST_VERTICES, Nodes};
use crate::base::rows::Rows;
use crate::overlap::{Adjacency, Counter, width};

/// Cliques that are found only by trying, and links that are kept, have at most so many entries for each incidence.
const ENTRIES_AN_INCIDENCE: u64 = 8;

/// The memory for listing neighbours, which one thread can use again and again.
#[derive(Default)]
pub(super) struct Lister {
    counter: Counter,
    neighbours: Vec<u32>,
}

/// The s-adjacency of some [`TwinClasses`].
pub(super) struct Network {
    adjacency: Adjacency,
    /// How many hyperedges each node stands for.
    pub(super) twins: Vec<f64>,
    pub(super) cliques: Cliques,
    /// The cliques of each node.
    pub(super) cliques_of: Rows,
    /// Those that each node takes from, if cliques lead one way.
    taken_from: Rows,
    vertices: Rows,
    sizes: Vec<usize>,
    is_wide: Vec<bool>,
    /// A wide node counts its overlaps with all nodes, and a narrow one those with the wide nodes.
    all_nodes: Rows,
    wide_nodes: Rows,
    /// The listed neighbours of each node, if they are kept.
    kept: Option<Rows>,
    /// The entries that listing each node's neighbours reads.
    pub(super) listing_costs: Vec<u64>,
    /// The sum of those.
    pub(super) listing_cost: u64,
}

impl Network {
    pub(super) fn new(nodes: &TwinClasses, adjacency: Adjacency) -> Network {
        let all_nodes = nodes.vertices.transpose(nodes.vertex_count);
        let (is_wide, cliques) =
            divide(Nodes { vertices: &nodes.vertices, sizes: &nodes.sizes, adjacency }, &all_nodes);

        let wide_nodes = all_nodes.filter(|node| is_wide[node as usize]);
        let cost = |(vertices, &is_wide)| entries(if is_wide { &all_nodes } else { &wide_nodes }, vertices);
        let listing_costs: Vec<u64> = nodes.vertices.iter().zip(&is_wide).map(cost).collect();
        let mut network = Network {
            adjacency,
            twins: nodes.twins.iter().map(|&twins| twins.into()).collect(),
            cliques_of: cliques.members.transpose(nodes.len()),
            taken_from: cliques.takers.transpose(if adjacency.is_relative() { nodes.len() } else { 0 }),
            cliques,
            sizes: nodes.sizes.clone(),
            vertices: nodes.vertices.clone(),
            is_wide,
            all_nodes,
            wide_nodes,
            listing_cost: listing_costs.iter().sum(),
            listing_costs,
            kept: None,
        };
        if network.listing_cost > 0 {
            network.keep_listed_if_few();
        }
        network
    }

    fn keep_listed_if_few(&mut self) {
        let most = ENTRIES_AN_INCIDENCE * self.vertices.ids().len() as u64;
        let entries = AtomicU64::new(0);
        let list = |lister: &mut Lister, node: u32| {
            let listed = self.listed(node, lister);
            (entries.fetch_add(listed.len() as u64, Relaxed) + listed.len() as u64 <= most)
                .then(|| listed.to_vec())
        };
        let lists: Option<Vec<_>> =
            (0..self.len() as u32).into_par_iter().map_init(Lister::default, list).collect();
        if let Some(lists) = lists {
            self.listing_costs = lists.iter().map(|list| list.len() as u64).collect();
            self.listing_cost = entries.into_inner();
            self.kept = Some(lists.into_iter().collect());
        }
    }

    /// The number of nodes.
    pub(super) fn len(&self) -> usize {
        self.twins.len()
    }

    /// The nodes that each clique leads to, and the cliques that lead to each node.
    #[inline]
    pub(super) fn takers(&self) -> (&Rows, &Rows) {
        match self.adjacency.is_relative() {
            true => (&self.cliques.takers, &self.taken_from),
            false => (&self.cliques.members, &self.cliques_of),
        }
    }

    /// About how many entries one search reads on its way out.
    pub(super) fn work(&self) -> u64 {
        (self.len() + 2 * self.cliques.members.ids().len()) as u64 + self.listing_cost / 2
    }

    /// About how many hyperedges are adjacent to one of this node. It counts itself, so there is at least one.
    pub(super) fn neighbours(&self, node: u32, lister: &mut Lister) -> f64 {
        let size = |clique: u32| self.takers().0.row(clique).len() as f64;
        let weighted = |&clique: &u32| self.cliques.weights[clique as usize] * size(clique);
        let in_cliques: f64 = self.cliques_of.row(node).iter().map(weighted).sum();
        in_cliques + self.listed(node, lister).len() as f64 + self.twins[node as usize]
    }

    /// Each neighbour of a node, once, unless both are narrow. A wide node may be its own neighbour.
    #[inline]
    pub(super) fn listed<'a>(&'a self, node: u32, lister: &'a mut Lister) -> &'a [u32] {
        match &self.kept {
            Some(kept) => kept.row(node),
            None => self.count(node, lister),
        }
    }

    fn count<'a>(&self, node: u32, Lister { counter, neighbours }: &'a mut Lister) -> &'a [u32] {
        if self.listing_costs[node as usize] == 0 {
            return &[];
        }
        let index = if self.is_wide[node as usize] { &self.all_nodes } else { &self.wide_nodes };
        let lists = self.vertices.row(node).iter().map(|&vertex| index.row(vertex));
        let least = self.adjacency.least_overlap(self.sizes[node as usize]);
        let found = counter.overlaps(lists, 0..self.len() as u32, least).iter();
        let is_adjacent = |&&(other, overlap): &&(u32, u32)| {
            !self.adjacency.is_relative()
                || self.adjacency.holds(overlap, [node, other].map(|at| self.sizes[at as usize]))
        };
        neighbours.clear();
        neighbours.extend(found.filter(is_adjacent).map(|&(other, _)| other));
        neighbours
    }
}

/// Says which nodes are wide, and finds the cliques of the others.
///
/// The rule of width takes every subset to be shared. In sparse data few are, so all nodes that can have cliques
/// are tried first, for as long as those cost less than the rule would.
fn divide(nodes: Nodes, all_nodes: &Rows) -> (Vec<bool>, Cliques) {
    let vertices = nodes.vertices;
    let find = |is_wide: Vec<bool>, most_members: u64| {
        let narrow = (0..vertices.len() as u32).filter(|&node| !is_wide[node as usize]);
        Cliques::find(nodes, narrow, most_members).map(|cliques| (is_wide, cliques))
    };
    // Cliques come from the subsets of every size.
    let subsets = |vertices: &[u32]| width::all_subsets(vertices.len());
    let is_wide = |vertices: &[u32]| width::is_wide(subsets(vertices), entries(all_nodes, vertices));
    let cost =
        |vertices: &[u32]| if is_wide(vertices) { entries(all_nodes, vertices) } else { subsets(vertices) };
    let is_too_large = |vertices: &[u32]| vertices.len() > MOST_VERTICES;
    let by_rule: Vec<_> = vertices.iter().map(is_wide).collect();
    let by_size: Vec<_> = vertices.iter().map(is_too_large).collect();
    if by_size != by_rule {
        let cost_by_rule: u64 = vertices.iter().filter(|vertices| !is_too_large(vertices)).map(cost).sum();
        if let Some(found) =
            find(by_size, cost_by_rule.min(ENTRIES_AN_INCIDENCE * vertices.ids().len() as u64))
        {
            return found;
        }
    }
    find(by_rule, u64::MAX).expect("there is no limit")
}

fn entries(table: &Rows, rows: &[u32]) -> u64 {
    rows.iter().map(|&row| table.row(row).len() as u64).sum()
}
