//! All incidences of a hypergraph in memory, and overlaps worked out from plain lists.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::rows::Rows;

/// The incidences from both sides. Every row rises.
#[derive(Clone)]
pub(crate) struct Hypergraph {
    /// The vertices of each hyperedge.
    pub(crate) vertices: Arc<Rows>,
    /// The hyperedges of each vertex.
    pub(crate) hyperedges: Arc<Rows>,
}

impl Hypergraph {
    /// The hyperedges of each vertex of a hyperedge.
    pub(super) fn around(&self, hyperedge: u32) -> impl Iterator<Item = &[u32]> {
        self.vertices.row(hyperedge).iter().map(|&vertex| self.hyperedges.row(vertex))
    }

    /// The vertices of a hyperedge that some other hyperedge has too.
    pub(super) fn shared_vertices(&self, hyperedge: u32) -> impl Iterator<Item = u32> {
        self.vertices.row(hyperedge).iter().copied().filter(|&vertex| self.hyperedges.span(vertex).len() > 1)
    }

    /// Whether two hyperedges have at least `s` vertices in common.
    pub(super) fn overlap(&self, one: u32, other: u32, s: u32) -> bool {
        let mut left = self.vertices.row(one);
        let mut right = self.vertices.row(other);
        let mut common = 0;
        while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right)
            && common < s
        {
            match a.cmp(b) {
                Ordering::Less => left = left_rest,
                Ordering::Greater => right = right_rest,
                Ordering::Equal => {
                    common += 1;
                    (left, right) = (left_rest, right_rest);
                }
            }
        }
        common >= s
    }
}

/// The ids that are in at least `s` of some rising lists, in rising order.
///
/// Such an id is in a list other than the `s - 1` longest, so those are only looked up in.
pub(crate) fn in_at_least(s: u32, mut lists: Vec<&[u32]>) -> Vec<u32> {
    lists.sort_unstable_by_key(|list| list.len());
    let (short, long) = lists.split_at(lists.len().saturating_sub(s as usize - 1));
    let mut candidates = short.concat();
    candidates.sort_unstable();
    let in_enough = |repeats: &&[u32]| {
        let lacking = (s as usize).saturating_sub(repeats.len());
        long.iter().filter(|list| list.binary_search(&repeats[0]).is_ok()).take(lacking).count() == lacking
    };
    candidates.chunk_by(|a, b| a == b).filter(in_enough).map(|repeats| repeats[0]).collect()
}
