//! Hyperedges as overlaps see them: only the vertices that they share, numbered by rising degree.

use crate::ids::Hyperedge;
use crate::rows::Rows;

/// The `wide_from` of a hyperedge that is narrow at every level.
pub(crate) const NEVER: u8 = u8::MAX;

/// So many of the highest ranks have their degrees in a table.
const POPULAR: u32 = 1 << 16;

/// One worker's hyperedges. A *row* is a hyperedge counted from this worker's first, and a *rank* is the number
/// of a vertex of degree two or more.
pub(crate) struct Shared {
    /// The id of row 0.
    pub(crate) first: u32,
    /// The ranks of each row, rising.
    pub(crate) rows: Rows,
    /// The first level at which each row is wide.
    pub(crate) wide_from: Vec<u8>,
    pub(crate) degrees: Degrees,
}

impl Shared {
    #[inline]
    pub(crate) fn row_of(&self, hyperedge: Hyperedge) -> u32 {
        hyperedge.0 - self.first
    }

    #[inline]
    pub(crate) fn is_wide(&self, row: u32, s: u32) -> bool {
        u32::from(self.wide_from[row as usize]) <= s
    }

    /// The number of shared vertices of a row.
    #[inline]
    pub(crate) fn size(&self, row: u32) -> u32 {
        self.rows.span(row).len() as u32
    }
}

/// The ranks that have one degree: from `first_rank` to that of the next run.
#[derive(Clone, Copy)]
pub(crate) struct DegreeRun {
    pub(crate) first_rank: u32,
    pub(crate) degree: u32,
}

/// The degree of every rank of the hypergraph, in little memory.
pub(crate) struct Degrees {
    /// The number of ranks.
    pub(crate) ranks: u32,
    runs: Vec<DegreeRun>,
    first_popular: u32,
    popular: Vec<u32>,
}

impl Degrees {
    pub(crate) fn new(ranks: u32, runs: Vec<DegreeRun>) -> Self {
        let first_popular = ranks.saturating_sub(POPULAR);
        let mut degrees = Degrees { ranks, runs, first_popular, popular: Vec::new() };
        degrees.popular = (first_popular..ranks).map(|rank| degrees.search(rank)).collect();
        degrees
    }

    fn search(&self, rank: u32) -> u32 {
        self.runs[self.runs.partition_point(|run| run.first_rank <= rank) - 1].degree
    }

    /// The sum of the degrees of `ranks`: what it costs to count their hyperedge's overlaps through the index.
    #[inline]
    pub(crate) fn sum(&self, ranks: &[u32]) -> u64 {
        let degree = |&rank: &u32| match rank.checked_sub(self.first_popular) {
            Some(place) => self.popular[place as usize],
            None => self.search(rank),
        };
        ranks.iter().map(degree).map(u64::from).sum()
    }
}
