//! The links among a set of nodes, in a form that counts each link once and stores none.
//!
//! A link between two narrow nodes is in their [`Cliques`]. A wide node has too many subsets for that, so its
//! links are *listed* whenever they are needed, by counting overlaps through the vertex index. A link is of
//! one sort or the other, never both. The memory is in proportion to the incidences, whatever the links.

use super::cliques::Cliques;
use super::twins::Nodes;
use crate::rows::Rows;

/// A node with at most so many vertices has few enough subsets to be narrow in any case.
const ALWAYS_NARROW: usize = 5;
/// A node with more vertices than this is wide.
const WIDEST_NARROW: usize = 10;
/// The narrow nodes may have so many subsets for each incidence, or [`FREE_SUBSETS`] if that is more.
const SUBSETS_AN_INCIDENCE: u64 = 8;
const FREE_SUBSETS: u64 = 1 << 25;

/// The s-adjacency of some [`Nodes`].
pub(super) struct Network {
    s: u32,
    /// How many hyperedges each node stands for.
    pub(super) twins: Vec<f64>,
    pub(super) cliques: Cliques,
    /// The cliques of each node.
    pub(super) cliques_of: Rows,
    /// Row `2v` is every node that holds vertex `v`, and row `2v + 1` the wide ones.
    index: Rows,
    /// The rows of the index that each node counts overlaps in: all holders if it is wide, else the wide ones.
    index_rows_of: Rows,
    /// The entries of the index that listing each node's neighbours reads.
    pub(super) listing_costs: Vec<u64>,
    /// The sum of those.
    pub(super) listing_cost: u64,
}

impl Network {
    pub(super) fn new(nodes: &Nodes, s: u32) -> Network {
        let holders = nodes.vertices.transpose(nodes.vertex_count);
        let wide = choose_wide(nodes, &holders);
        let narrow = (0..nodes.len() as u32).filter(|&node| !wide[node as usize]);
        let cliques = Cliques::find(&nodes.vertices, narrow, s);

        let mut index = Rows::default();
        for all in holders.iter() {
            index.push(all.iter().copied());
            index.push(all.iter().copied().filter(|&node| wide[node as usize]));
        }
        let mut index_rows_of = Rows::default();
        for (vertices, &wide) in nodes.vertices.iter().zip(&wide) {
            let rows = vertices.iter().map(|vertex| 2 * vertex + u32::from(!wide));
            index_rows_of.push(rows.filter(|&row| !index.row(row).is_empty()));
        }
        let listing_costs: Vec<_> = index_rows_of.iter().map(|rows| entries(&index, rows)).collect();
        Network {
            s,
            twins: nodes.twins.iter().map(|&twins| twins.into()).collect(),
            cliques_of: cliques.members.transpose(nodes.len()),
            cliques,
            index,
            index_rows_of,
            listing_cost: listing_costs.iter().sum(),
            listing_costs,
        }
    }

    /// The number of nodes.
    pub(super) fn len(&self) -> usize {
        self.twins.len()
    }

    /// About how many entries one search reads on its way out.
    pub(super) fn work(&self) -> u64 {
        (self.len() + 2 * self.cliques.members.ids().len()) as u64 + self.listing_cost / 2
    }
}

/// A node is wide if listing its neighbours costs less than its subsets might, or if those might not fit.
fn choose_wide(nodes: &Nodes, holders: &Rows) -> Vec<bool> {
    let prefers_subsets = |vertices: &[u32]| {
        vertices.len() <= ALWAYS_NARROW
            || vertices.len() <= WIDEST_NARROW && 1 << vertices.len() <= entries(holders, vertices)
    };
    let mut subsets_by_size = [0; WIDEST_NARROW + 1];
    for vertices in nodes.vertices.iter().filter(|vertices| prefers_subsets(vertices)) {
        subsets_by_size[vertices.len()] += 1 << vertices.len();
    }
    let room = FREE_SUBSETS.max(SUBSETS_AN_INCIDENCE * nodes.vertices.ids().len() as u64);
    let fits = |size: &usize| subsets_by_size[..=*size].iter().sum::<u64>() <= room;
    let widest = (ALWAYS_NARROW..=WIDEST_NARROW).rfind(fits).unwrap_or(ALWAYS_NARROW);
    nodes.vertices.iter().map(|vertices| vertices.len() > widest || !prefers_subsets(vertices)).collect()
}

fn entries(table: &Rows, rows: &[u32]) -> u64 {
    rows.iter().map(|&row| table.row(row).len() as u64).sum()
}

/// Lists the links that no clique holds. Each thread has its own.
pub(super) struct Lister<'a> {
    network: &'a Network,
    /// The overlap with each node, counted up from `base`. Whatever is lower was left by an earlier call.
    overlaps: Vec<u64>,
    base: u64,
    found: Vec<u32>,
}

impl<'a> Lister<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let len = if network.listing_cost == 0 { 0 } else { network.len() };
        Lister { network, overlaps: vec![0; len], base: 0, found: vec![0; len + 1] }
    }

    /// Each neighbour of a node, once, unless both are narrow. A wide node is its own neighbour.
    pub(super) fn neighbours(&mut self, node: u32) -> &[u32] {
        let rows = self.network.index_rows_of.row(node);
        let (base, enough) = (self.base, self.base + u64::from(self.network.s));
        let (overlaps, found) = (&mut self.overlaps[..], &mut self.found[..]);
        let mut len = 0;
        for &row in rows {
            for &other in self.network.index.row(row) {
                let overlap = overlaps[other as usize].max(base) + 1;
                overlaps[other as usize] = overlap;
                found[len] = other;
                len += usize::from(overlap == enough);
            }
        }
        self.base += rows.len() as u64;
        &self.found[..len]
    }
}
