//! The components of one level, gathered from its labels or from the forest of the high levels, and what it costs to search each.

use crate::base::error::{Error, Result};
use crate::base::ids::Hyperedge;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::rows::Rows;
use crate::oracle::Oracle;
use crate::oracle::hypergraph::Hypergraph;
use crate::oracle::sweep::SOURCES_PER_SWEEP;

const ALONE: u32 = u32::MAX;

/// A few pairs may show less than this, but a search seldom has fewer layers.
const TYPICAL_DEPTH: u32 = 4;
/// The members whose distances show the depth of a component.
const DEPTH_SAMPLES: usize = 4;
/// A hyperedge with so few subsets is taken to have a link for each.
const FEW_SUBSETS: u64 = 16;
/// Of more links, a sweep follows about one in so many: few subsets are shared, and hubs cut a step short.
const SPARED: u64 = 8;

/// The components of two or more hyperedges, numbered in the order of their first members.
pub(crate) struct Components<'a> {
    pub(super) oracle: &'a Oracle,
    pub(crate) s: u32,
    /// The hyperedges of each, in rising order.
    pub(crate) members: Rows,
    /// The component of each hyperedge.
    numbers: Vec<u32>,
    /// Whether each is known to be a clique.
    cliques: Vec<bool>,
}

impl<'a> Components<'a> {
    /// Reads all labels of a checked level, if it is stored.
    pub(crate) fn read(oracle: &'a Oracle, s: u32, progress: &dyn Progress) -> Result<Self> {
        if oracle.is_high(s) {
            oracle.prepare_level(s, progress)?;
        } else {
            progress.stage(&format!("reading labels at s = {s}"), 0);
            oracle.load_labels(s)?;
        }
        progress.check()?;
        let mut numbers = parallel::filled(ALONE, oracle.hyperedges.len() as usize);
        let mut cliques = Vec::new();
        for hyperedge in 0..oracle.hyperedges.len() {
            let Some(membership) = oracle.membership(s, hyperedge)? else { continue };
            if membership.first == hyperedge {
                numbers[hyperedge as usize] = cliques.len() as u32;
                cliques.push(membership.is_clique);
            }
            numbers[hyperedge as usize] = numbers[membership.first as usize];
            if numbers[hyperedge as usize] == ALONE {
                return Err(disagreement(oracle));
            }
        }
        let pairs = || numbers.iter().copied().zip(0..).filter(|&(number, _)| number != ALONE);
        let members = Rows::group(cliques.len(), pairs);
        if members.iter().any(|members| members.len() < 2) {
            return Err(disagreement(oracle));
        }
        Ok(Components { oracle, s, members, numbers, cliques })
    }

    /// The number of hyperedges that have at least s vertices but no s-neighbour.
    pub(crate) fn alone(&self) -> Result<u64> {
        Ok(self.oracle.hyperedges_at(self.s)?.saturating_sub(self.members.ids().len() as u64))
    }

    /// The number of a hyperedge's component, if it has an s-neighbour.
    #[inline]
    pub(crate) fn number(&self, hyperedge: u32) -> Option<u32> {
        Some(self.numbers[hyperedge as usize]).filter(|&number| number != ALONE)
    }

    /// The number of hyperedges in a component.
    #[inline]
    pub(super) fn size(&self, number: u32) -> u32 {
        self.members.row(number).len() as u32
    }

    /// Whether every distance in a component is known to be 1.
    pub(super) fn is_clique(&self, number: u32) -> bool {
        self.cliques[number as usize]
    }

    /// About how many layers a search of a component has, by the distances among a few of its members.
    pub(super) fn depth(&self, number: u32) -> Result<u32> {
        let members = self.members.row(number);
        let sampled = |index: usize| Hyperedge(members[index * (members.len() - 1) / (DEPTH_SAMPLES - 1)]);
        let mut depth = TYPICAL_DEPTH;
        for first in 1..DEPTH_SAMPLES {
            for second in 0..first {
                let distance = self.oracle.exact((sampled(first), sampled(second)), self.s)?;
                depth = depth.max(distance.ok_or_else(|| self.oracle.mismatch())?);
            }
        }
        Ok(depth)
    }

    /// About how many links one sweep of a component follows. It depends on nothing but the hypergraph, so
    /// whatever is decided by it is the same for every oracle of that, on any number of threads.
    ///
    /// A hyperedge has no more links than subsets of s vertices, nor than it can have neighbours. It follows
    /// them once for each distance at which a lane arrives.
    pub(super) fn sweep_work(&self, number: u32) -> Result<u64> {
        let hypergraph = self.oracle.hypergraph()?;
        let others = u64::from(self.size(number) - 1);
        let links_of = |&member: &u32| {
            let subsets = subsets(hypergraph.vertices.row(member).len() as u32, self.s);
            if subsets <= FEW_SUBSETS {
                return subsets;
            }
            let most = subsets.min(others).min(overlaps(hypergraph, member) / u64::from(self.s));
            FEW_SUBSETS.max(most / SPARED)
        };
        let of_chunk = |members: &[u32]| members.iter().map(links_of).sum::<u64>();
        let links: u64 = parallel::map(self.members.row(number).chunks(1 << 16), of_chunk).into_iter().sum();
        Ok(links.saturating_mul(self.depth(number)?.min(SOURCES_PER_SWEEP as u32).into()))
    }
}

fn disagreement(oracle: &Oracle) -> Error {
    Error::damaged(oracle.store.folder(), "the labels of a component disagree")
}

/// About how many ways there are to choose `s` of `size` vertices. It saturates.
fn subsets(size: u32, s: u32) -> u64 {
    let chosen = s.min(size.saturating_sub(s));
    (0..chosen).fold(1.0, |count, i| count * f64::from(size - i) / f64::from(i + 1)) as u64
}

/// The sum of a hyperedge's overlaps with all others.
pub(super) fn overlaps(hypergraph: &Hypergraph, hyperedge: u32) -> u64 {
    let vertices = hypergraph.vertices.row(hyperedge).iter();
    vertices.map(|&vertex| hypergraph.hyperedges.span(vertex).len().saturating_sub(1) as u64).sum()
}

/// The number of ordered pairs in a component.
pub(super) fn ordered_pairs(members: &[u32]) -> u64 {
    members.len() as u64 * (members.len() as u64 - 1)
}
