//! Hyperedges as overlaps see them: only the vertices that they share, numbered by rising degree.

use std::collections::BTreeMap;

use crate::engine::id_set::IdSet;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::pipeline::index::Side;
use crate::rows::Rows;

/// The `wide_from` of a hyperedge that is narrow at every level.
pub(super) const NEVER: u8 = u8::MAX;

/// Stands for the rank of a vertex that only one hyperedge has.
const PRIVATE: u32 = u32::MAX;
/// So few subsets are never worth a broadcast.
const FEW: u64 = 64;
/// What a subset costs, in entries of the index. On dense data, 8 and 128 are both slower.
const SUBSET_COST: u64 = 32;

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
    pub(super) fn new(mesh: &mut Mesh, mut rows: Rows, vertices: &Side, s_max: u32) -> Result<Shared> {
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
        let mut next_rank =
            |degree: u32| histogram.get_mut(&degree).map(|next| std::mem::replace(next, *next + 1));
        let own: Vec<u32> =
            vertices.rows.iter().map(|row| next_rank(row.len() as u32).unwrap_or(PRIVATE)).collect();

        let (partition, first) = (&vertices.partition, vertices.partition.own().start);
        let used = IdSet::new(partition.count() as usize, rows.ids().iter().copied());
        let known = partition.ask(mesh, &used.to_vec(), |vertex| own[(vertex - first) as usize])?;
        rows.ids_mut().iter_mut().for_each(|vertex| *vertex = known[used.rank(*vertex) as usize]);
        rows.normalise_below(PRIVATE);
        let mut shared = Shared { rows, wide_from: Vec::new(), ranks: ranks as usize, degrees, s_max };
        shared.wide_from = shared.rows.iter().map(|ranks| shared.wide_from_of(ranks)).collect();
        Ok(shared)
    }

    /// The first level at which listing the subsets of a hyperedge, of any worker, costs more than counting its
    /// overlaps through the index.
    #[inline]
    pub(super) fn wide_from_of(&self, ranks: &[u32]) -> u8 {
        let degree = |&rank: &u32| self.degrees[self.degrees.partition_point(|run| run.0 <= rank) - 1].1;
        let (size, mut counting) = (ranks.len() as u64, None);
        let mut subsets = size;
        for s in (2..=size.min(self.s_max.into())).take_while(|_| size > FEW.ilog2().into()) {
            subsets = subsets.saturating_mul(size - s + 1) / s;
            let counting = *counting.get_or_insert_with(|| ranks.iter().map(degree).map(u64::from).sum());
            if subsets > FEW && subsets.saturating_mul(SUBSET_COST) > counting {
                return s as u8;
            }
        }
        NEVER
    }
}
