//! The rule of width.
//!
//! A *narrow* hyperedge finds its neighbours through its subsets of vertices, which it shares with them. That takes no
//! time for each neighbour, but there are many subsets of a large hyperedge. A *wide* one counts its overlaps instead.

/// So few subsets are always listed.
const FEW_SUBSETS: u64 = 64;
/// More are never listed, which keeps them in proportion to the incidences. With 256, congress-bills takes a quarter more
/// memory to build, and with 1,024 ratings-100k takes 1.35 times as long.
const MANY_SUBSETS: u64 = 512;
/// What a subset costs, in entries of the index. On dense data, 8 and 128 are both slower.
const SUBSET_COST: u64 = 32;

/// Whether a hyperedge is wide, given how many `subsets` it would list, and the sum of the degrees of its vertices.
#[inline]
pub(crate) fn is_wide(subsets: u64, degrees: u64) -> bool {
    subsets > MANY_SUBSETS || subsets > FEW_SUBSETS && subsets * SUBSET_COST > degrees
}

/// The number of all subsets of so many vertices. It saturates.
#[inline]
pub(crate) fn all_subsets(size: usize) -> u64 {
    1u64.checked_shl(size as u32).unwrap_or(u64::MAX)
}

/// The first level from 2 to `s_max` at which the s-subsets of a hyperedge of this `size` make it wide.
#[cfg(any(test, feature = "build"))]
#[inline]
pub(crate) fn wide_from(size: usize, s_max: u32, degrees: impl Fn() -> u64) -> Option<u32> {
    if all_subsets(size) <= FEW_SUBSETS {
        return None;
    }
    let size = size as u64;
    let mut subsets = size;
    (2..=s_max).take_while(|&s| u64::from(s) <= size).find(|&s| {
        subsets = subsets.saturating_mul(size - u64::from(s) + 1) / u64::from(s);
        subsets > FEW_SUBSETS && is_wide(subsets, degrees())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn popular_vertices_keep_a_hyperedge_narrow_for_longer() {
        // Twenty vertices have 190 pairs and 1,140 triples.
        assert_eq!(wide_from(20, 10, || 40), Some(2));
        assert_eq!(wide_from(20, 10, || 100_000), Some(3));
        assert_eq!(wide_from(20, 1, || 40), None);
        assert_eq!(wide_from(7, 10, || 14), None);
    }
}
