//! The incidences as they are, or with the roles swapped, so that one search serves hyperedges and vertices.

use super::shortlist::Candidate;
use crate::base::error::Result;
use crate::oracle::Oracle;

/// A pinned oracle's hypergraph, or its dual. Whoever reads it says "hyperedge" for what is ranked.
#[derive(Clone, Copy)]
pub(super) struct Oriented<'a> {
    pub(super) oracle: &'a Oracle,
    pub(super) is_dual: bool,
}

impl<'a> Oriented<'a> {
    /// How many hyperedges there are.
    pub(super) fn hyperedges(self) -> u32 {
        if self.is_dual { self.oracle.vertices.len() } else { self.oracle.hyperedges.len() }
    }

    #[inline]
    pub(super) fn vertices_of(self, hyperedge: u32) -> Result<&'a [u32]> {
        if self.is_dual { self.oracle.hyperedges_of(hyperedge) } else { self.oracle.vertices_of(hyperedge) }
    }

    #[inline]
    pub(super) fn hyperedges_of(self, vertex: u32) -> Result<&'a [u32]> {
        if self.is_dual { self.oracle.vertices_of(vertex) } else { self.oracle.hyperedges_of(vertex) }
    }

    /// How many of some rising `vertices` a hyperedge has.
    pub(super) fn overlap(self, vertices: &[u32], hyperedge: u32) -> Result<u32> {
        if vertices.is_empty() { Ok(0) } else { Ok(overlap_of(vertices, self.vertices_of(hyperedge)?)) }
    }

    /// A hyperedge that has this `overlap` with a source of `source_size` vertices.
    #[inline]
    pub(super) fn candidate(self, id: u32, overlap: u32, source_size: u32) -> Result<Candidate> {
        if overlap == 0 {
            return Ok(Candidate::new(id, 0, [0, 0]));
        }
        let oracle = self.oracle;
        let size = if self.is_dual { oracle.vertices.count(&oracle.store, id)? } else { oracle.size(id)? };
        Ok(Candidate::new(id, overlap, [source_size, size]))
    }
}

/// How many ids two rising lists have in common. It is quickest if `fixed` is the same from call to call.
#[inline]
pub(super) fn overlap_of(fixed: &[u32], other: &[u32]) -> u32 {
    common_ids(fixed, other).count() as u32
}

/// As [`overlap_of`], but it stops at `enough`.
#[inline]
pub(super) fn overlap_up_to(enough: u32, fixed: &[u32], other: &[u32]) -> u32 {
    common_ids(fixed, other).take(enough as usize).count() as u32
}

#[inline]
fn common_ids<'a>(fixed: &'a [u32], other: &'a [u32]) -> impl Iterator<Item = &'a u32> {
    let (read, searched) = if other.len() > 4 * fixed.len() { (fixed, other) } else { (other, fixed) };
    read.iter().filter(move |id| searched.binary_search(id).is_ok())
}
