//! One level as a bipartite graph of hyperedges and junctions, which is what every search walks.

use crate::rows::Rows;

/// The hyperedges and junctions of a level. A step between hyperedges is two *hops*, through a junction.
///
/// Junctions of two are most of all where hyperedges are wide, and are slow to cross one by one. So those of
/// a hyperedge can be bundled into a *fan*: a junction that leads from that hyperedge, and only from it, to
/// its partners. Two ends of a search can meet in a junction, but never in a fan.
///
/// The order of junctions depends on the number of workers that built them, so no answer may.
pub(crate) struct Graph {
    /// The junctions of each hyperedge.
    pub(crate) junctions: Rows,
    /// The hyperedges of each junction.
    pub(crate) members: Rows,
    /// Junctions from this one on are fans.
    pub(crate) first_fan: u32,
}

impl Graph {
    pub(crate) fn new(members: Rows, hyperedges: usize) -> Graph {
        Graph { junctions: members.transpose(hyperedges), first_fan: members.len() as u32, members }
    }

    pub(crate) fn with_fans(all: Rows, hyperedges: usize) -> Graph {
        let pairs = || all.iter().filter_map(|members| <[u32; 2]>::try_from(members).ok());
        let partners = Rows::group(hyperedges, || pairs().flat_map(|[e, f]| [(e, f), (f, e)]));
        let mut members: Rows =
            all.iter().filter(|members| members.len() > 2).map(|row| row.iter().copied()).collect();
        drop(all);
        let first_fan = members.len() as u32;
        let owners = || (0..hyperedges as u32).filter(|&hyperedge| !partners.row(hyperedge).is_empty());
        let shared =
            || members.iter().zip(0..).flat_map(|(row, id)| row.iter().map(move |&member| (member, id)));
        let junctions = Rows::group(hyperedges, || shared().chain(owners().zip(first_fan..)));
        owners().for_each(|owner| members.push(partners.row(owner).iter().copied()));
        Graph { junctions, members, first_fan }
    }

    pub(crate) fn has_fans(&self) -> bool {
        (self.first_fan as usize) < self.members.len()
    }

    /// The neighbours of a set of hyperedges, and some of the set itself, with repeats.
    pub(crate) fn around(&self, hyperedges: &[u32]) -> impl Iterator<Item = u32> {
        let mut crossed: Vec<_> = hyperedges.iter().flat_map(|&id| self.junctions.row(id)).copied().collect();
        crossed.sort_unstable();
        crossed.dedup();
        crossed.into_iter().flat_map(|junction| self.members.row(junction)).copied()
    }

    /// The links out of whatever lies `hops` hops from a hyperedge: hyperedges if even, else junctions.
    #[inline]
    pub(crate) fn links(&self, hops: usize) -> &Rows {
        if hops.is_multiple_of(2) { &self.junctions } else { &self.members }
    }
}
