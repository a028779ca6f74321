//! Pruned labels: searches from a level's pivots, of which each holder keeps only the distances that it needs.
//!
//! The result is the labelling of Akiba, Iwata and Yoshida (2013), found by whole [sweeps](super::pivot_sweep) in place
//! of pruned searches one after another. It depends only on the order of the pivots, and leaving out all ranks from some
//! point on leaves the labelling of the others. So one labelling serves every [`Cut`].
//!
//! A holder takes four bytes for each mark that it needs. It also keeps its distances of the first sweep, at a word for
//! each bit, since a cut may leave those ranks unpruned. Where that is all ranks, it is pruned only if the budget calls
//! for it: pruning takes the searches of threads-x12 1.3 times as long.

use super::pivot_sweep::{PivotLanes, PivotSweep};
use super::probes::Probes;
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::rows::Rows;
use crate::build::engine::ids::{Component, Per};
use crate::build::engine::mesh::Mesh;
use crate::build::pivots::{Contents, Pivots, Positions, VertexHolders};
use crate::build::regions::Regions;
use crate::labels::{Cut, Mark};
use crate::store::mark_bytes;

/// The most ranks that a cut may leave unpruned. They all lie in the first sweep.
const MAX_UNPRUNED: u32 = 40;

/// The marks of one worker's holders at one level. The holders are the members, or else the `vertices`.
pub(super) struct PrunedLabels {
    pub(super) regions: Vec<RegionPivots>,
    /// The region of each of this worker's components, and of each holder; or `OUTSIDE`.
    pub(super) component_regions: Per<Component, u8>,
    pub(super) holder_regions: Vec<u8>,
    pub(super) vertices: Option<VertexHolders>,
    pub(super) positions: Option<Positions>,
    pub(super) totals: Totals,
    first_sweep: PivotSweep,
    /// The packed marks that each holder needs, once they are pruned.
    needed: Option<Rows>,
}

/// The pivots of one region.
pub(super) struct RegionPivots {
    /// The lowest hyperedge of the region.
    pub(super) id: Hyperedge,
    pub(super) count: u32,
    /// Whether every holder is among them.
    is_whole: bool,
}

impl RegionPivots {
    /// Whether a cut leaves a pivot on every walk, so that upper bounds are distances.
    pub(super) fn is_exact(&self, cut: Cut) -> bool {
        self.is_whole && self.count <= cut.pivots
    }
}

/// Counts over all workers, from which the entries of any cut follow.
pub(super) struct Totals {
    /// The hyperedges of the regions.
    pub(super) hyperedges: u64,
    /// The ids in their lists of vertices, if those are the holders.
    listed: u64,
    /// For each rank that has been searched from, the holders whose region has it, and once they are pruned
    /// those that need it.
    possible: Vec<u64>,
    needed: Vec<u64>,
}

impl Totals {
    /// The ranks that have been searched from.
    pub(super) fn ranks(&self) -> u32 {
        self.possible.len() as u32
    }

    /// The most ranks that a cut may leave unpruned.
    pub(super) fn most_unpruned(&self) -> u32 {
        self.ranks().min(MAX_UNPRUNED)
    }

    /// The entries of a cut, but for its rules.
    pub(super) fn entries(&self, cut: Cut) -> u64 {
        let unpruned: u64 = self.possible[..cut.unpruned as usize].iter().sum();
        let pruned: u64 = self.needed.iter().take(cut.pivots as usize).skip(cut.unpruned as usize).sum();
        self.listed + unpruned + pruned + self.hyperedges * u64::from(cut.position_entries())
    }
}

impl PrunedLabels {
    /// Searches from the `probes`, and then from the `pivots` until those end or their marks exceed `entries`.
    /// Returns `None` if the probes find the level [too long](Regions::sweep_unless_long).
    pub(super) fn search(
        mesh: &mut Mesh,
        regions: &Regions,
        contents: &Contents,
        mut pivots: Pivots,
        probes: &mut Probes,
        entries: u64,
    ) -> Result<Option<PrunedLabels>> {
        let on_vertices = pivots.vertices.is_some();
        let mut lanes = PivotLanes { first_rank: 0, first_lane: pivots.plan.probe_lanes().end };
        let mut sources = [probes.sources(), lanes.sources(&pivots)].concat();
        sources.extend(pivots.waiting.iter().flat_map(|waiting| waiting.sources(regions)));
        let Some(swept) = regions.sweep_unless_long(mesh, &sources, on_vertices)? else { return Ok(None) };
        probes.record(mesh, &swept)?;
        if let Some(waiting) = &pivots.waiting {
            pivots.positions = Some(waiting.positions(mesh, regions, &swept)?);
        }

        let holder_regions = match &pivots.vertices {
            Some(vertices) => vertices.regions.clone(),
            None => regions.level.members().map(|member| regions.of(member)).collect(),
        };
        let first_sweep = PivotSweep::read(mesh, regions, &pivots, lanes, swept)?;
        let all_ranks = pivots.rankings.iter().map(|ranking| ranking.pivots.len()).max().unwrap_or(0) as u32;
        let mut needed =
            (all_ranks > MAX_UNPRUNED).then(|| first_sweep.prune(mesh, &holder_regions, None)).transpose()?;
        while let Some(earlier) = &needed
            && lanes.ranks().end < all_ranks
            && mesh.sum(earlier.ids().len() as u64)? <= entries
        {
            lanes = PivotLanes { first_rank: lanes.ranks().end, first_lane: 0 };
            let swept = regions.sweep(mesh, &lanes.sources(&pivots), on_vertices)?;
            let sweep = PivotSweep::read(mesh, regions, &pivots, lanes, swept)?;
            needed = Some(sweep.prune(mesh, &holder_regions, Some(earlier))?);
        }

        let of_regions = regions.list.iter().zip(&pivots.rankings).map(|(region, ranking)| RegionPivots {
            id: region.id,
            count: ranking.pivots.len() as u32,
            is_whole: ranking.is_whole,
        });
        let of_regions = Vec::from_iter(of_regions);
        let ranks = all_ranks.min(lanes.ranks().end);
        let totals = Totals {
            hyperedges: regions.population(),
            listed: mesh.sum(pivots.vertices.as_ref().map_or(0, |vertices| vertices.incidences(contents)))?,
            possible: count_possible(mesh, &holder_regions, &of_regions, ranks)?,
            needed: needed.as_ref().map_or(Ok(Vec::new()), |needed| count_needed(mesh, needed, ranks))?,
        };
        Ok(Some(PrunedLabels {
            regions: of_regions,
            component_regions: regions.numbers.clone(),
            holder_regions,
            vertices: pivots.vertices,
            positions: pivots.positions,
            totals,
            first_sweep,
            needed,
        }))
    }

    /// If not, only cuts that prune nothing may be asked for.
    pub(super) fn is_pruned(&self) -> bool {
        self.needed.is_some()
    }

    /// Prunes labels that are not pruned yet.
    pub(super) fn prune(&mut self, mesh: &mut Mesh) -> Result<()> {
        let needed = self.first_sweep.prune(mesh, &self.holder_regions, None)?;
        self.totals.needed = count_needed(mesh, &needed, self.totals.ranks())?;
        self.needed = Some(needed);
        Ok(())
    }

    /// Appends the packed marks that a holder in a region has under a cut.
    #[inline]
    pub(super) fn put_marks(&self, holder: usize, cut: Cut, marks: &mut Vec<u32>) {
        self.first_sweep.put_marks(holder, self.holder_regions[holder], cut.unpruned, marks);
        marks.extend_from_slice(self.pruned_marks(holder, cut));
    }

    /// Appends the same as the column `marks` has them.
    ///
    /// Short distances to the first ranks are their own code, and are copied eight at a time. Encoded one by one, the
    /// labels of threads-math-sx take 1.8 times as long to write.
    #[inline]
    pub(super) fn encode(&self, holder: usize, cut: Cut, bytes: &mut Vec<u8>) {
        let copied = self.first_sweep.put_bytes(holder, self.holder_regions[holder], cut.unpruned, bytes);
        if copied > 0 {
            return mark_bytes::encode(self.pruned_marks(holder, cut), copied, bytes);
        }
        let mut marks = Vec::new();
        self.put_marks(holder, cut, &mut marks);
        mark_bytes::encode(&marks, 0, bytes);
    }

    #[inline]
    fn pruned_marks(&self, holder: usize, cut: Cut) -> &[u32] {
        let needed = self.needed.as_ref().map_or(&[][..], |needed| needed.row(holder as u32));
        Mark::with_ranks(needed, cut.unpruned..cut.pivots)
    }
}

/// For each rank, the holders of all workers whose regions have it.
fn count_possible(
    mesh: &mut Mesh,
    holder_regions: &[u8],
    regions: &[RegionPivots],
    ranks: u32,
) -> Result<Vec<u64>> {
    let mut holders = [0; 1 << u8::BITS];
    for &region in holder_regions {
        holders[usize::from(region)] += 1;
    }
    let at_rank = |rank: u32| -> u64 {
        regions
            .iter()
            .zip(holders)
            .filter(|(region, _)| rank < region.count)
            .map(|(_, holders)| holders)
            .sum()
    };
    mesh.reduce((0..ranks).map(at_rank).collect(), |a, b| a + b)
}

/// For each rank, the holders of all workers that need it.
fn count_needed(mesh: &mut Mesh, needed: &Rows, ranks: u32) -> Result<Vec<u64>> {
    let mut counts = vec![0; ranks as usize];
    for &word in needed.ids() {
        counts[Mark::unpack(word).rank as usize] += 1;
    }
    mesh.reduce(counts, |a, b| a + b)
}
