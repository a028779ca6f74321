//! Hyperedges as overlaps see them: only the vertices that they share, numbered by rising degree.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::pipeline::id_set::IdSet;
use crate::pipeline::index::Side;
use crate::pipeline::mesh::Mesh;
use crate::rows::Rows;

/// The `wide_from` of a hyperedge that is narrow at every level.
pub(super) const NEVER: u8 = u8::MAX;

/// One worker's hyperedges.
pub(super) struct Shared {
    /// The ranks of each hyperedge's vertices of degree two or more, rising.
    pub(super) rows: Rows,
    /// The first level at which each is wide.
    pub(super) wide_from: Vec<u8>,
    /// The number of ranks.
    pub(super) ranks: usize,
    /// The first rank of each degree, and that degree.
    degrees: Vec<(u32, u32)>,
    s_max: u32,
}

impl Shared {
    pub(super) fn new(mesh: &mut Mesh, hyperedges: Rows, vertices: &Side, s_max: u32) -> Result<Shared> {
        let mut histogram = BTreeMap::<u32, u32>::new();
        for row in vertices.rows.iter().filter(|row| row.len() > 1) {
            *histogram.entry(row.len() as u32).or_default() += 1;
        }
        let mut runs = Vec::new();
        for (worker, histogram) in mesh.gather(&histogram)?.into_iter().enumerate() {
            runs.extend(histogram.into_iter().map(|(degree, count)| (degree, worker, count)));
        }
        runs.sort_unstable();
        let (mut degrees, mut ranks) = (Vec::new(), 0);
        for (degree, worker, count) in runs {
            if worker == mesh.me() {
                histogram.insert(degree, ranks);
            }
            degrees.push((ranks, degree));
            ranks += count;
        }
        let mut rank_and_degree = |degree: u32| {
            let next = histogram.get_mut(&degree)?;
            *next += 1;
            Some(u64::from(*next - 1) << 32 | u64::from(degree))
        };
        let own: Vec<u64> =
            vertices.rows.iter().map(|row| rank_and_degree(row.len() as u32).unwrap_or(0)).collect();

        let (partition, first) = (&vertices.partition, vertices.partition.own().start);
        let used = IdSet::new(partition.count() as usize, hyperedges.ids().iter().copied());
        let known = partition.ask(mesh, &used.to_vec(), |vertex| own[(vertex - first) as usize])?;
        let mut rows = Rows::with_capacity(hyperedges.len(), hyperedges.ids().len());
        let (mut wide, mut kept) = (Vec::with_capacity(hyperedges.len()), Vec::new());
        for row in hyperedges.iter() {
            kept.clear();
            if row.len() > 1 && s_max > 1 {
                kept.extend(
                    row.iter().map(|&vertex| known[used.rank(vertex) as usize]).filter(|&word| word != 0),
                );
                kept.sort_unstable();
            }
            wide.push(wide_from(kept.len(), kept.iter().map(|word| word & 0xffff_ffff).sum(), s_max));
            rows.push(kept.iter().map(|word| (word >> 32) as u32));
        }
        Ok(Shared { rows, wide_from: wide, ranks: ranks as usize, degrees, s_max })
    }

    /// The first level at which a hyperedge of any worker is wide.
    pub(super) fn wide_from_of(&self, ranks: &[u32]) -> u8 {
        let degree = |&rank: &u32| self.degrees[self.degrees.partition_point(|run| run.0 <= rank) - 1].1;
        wide_from(ranks.len(), ranks.iter().map(|rank| u64::from(degree(rank))).sum(), self.s_max)
    }
}

/// The first level at which listing the subsets of `size` vertices costs more than counting overlaps through
/// the index, which visits `degrees` entries.
#[inline]
fn wide_from(size: usize, degrees: u64, s_max: u32) -> u8 {
    /// So few subsets are never worth a broadcast.
    const FEW: u64 = 64;
    /// What a subset costs, in entries of the index.
    const SUBSET_COST: u64 = 32;
    let mut subsets = size as u64;
    for s in 2..=(size as u64).min(s_max.into()) {
        subsets = subsets.saturating_mul(size as u64 - s + 1) / s;
        if subsets > FEW && subsets.saturating_mul(SUBSET_COST) > degrees {
            return s as u8;
        }
    }
    NEVER
}
