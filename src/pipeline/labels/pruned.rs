//! Pruned labels: searches from a level's pivots, of which each holder keeps only the distances that it needs.
//!
//! A sweep gives every holder its distance to 64 pivots, and its [`Round`] finds those that no earlier mark serves.
//! The result is the labelling of Akiba, Iwata and Yoshida (2013), found by whole sweeps in place of pruned searches
//! one after another. It depends only on the order of the pivots, and leaving out all ranks from some point on
//! leaves the labelling of the others.
//!
//! A level of few pivots is pruned only if the budget calls for it. A holder takes a word for each bit of a distance
//! in the first round, whose ranks a cut may leave unpruned, and four bytes for each mark that it needs of the others.

use std::ops::Range;

use super::round::{Needed, RegionLanes, Round};
use crate::engine::ids::{Component, Per};
use crate::engine::lanes::{LANES, Source};
use crate::engine::memory;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::labels::{Cut, Mark};
use crate::landmarks::cover::sliced::Sliced;
use crate::landmarks::cover::{
    Cover, MAX_DISTANCE_BITS, OUTSIDE, Pivot, PivotKind, Positions, Ranking, Regions, Swept, VertexHolders,
};
use crate::pipeline::probes::sample::Sample;
use crate::store::{ByteRows, mark_bytes};

/// The most ranks that a cut may leave unpruned. They all lie in the first round.
pub(super) const MAX_UNPRUNED: u32 = 40;

/// The marks of one worker's holders at one level. A *holder* is a member, or one of the [`VertexHolders`].
pub(crate) struct Pruned {
    /// The region of each of this worker's components, or `OUTSIDE`.
    pub(crate) regions: Per<Component, u8>,
    /// The lowest hyperedge of each region.
    pub(crate) region_ids: Vec<Hyperedge>,
    pub(crate) vertices: Option<VertexHolders>,
    pub(crate) positions: Option<Positions>,
    /// The region of each holder, or `OUTSIDE`.
    holder_regions: Vec<u8>,
    first_round: Round,
    needed_marks: Needed,
    /// The ranks that have been searched from.
    pub(super) ranks: u32,
    /// For each rank that has been pruned, the marks that all workers' holders need for it.
    pub(super) needed: Vec<u64>,
    /// For each of the first [`MAX_UNPRUNED`] ranks, the holders of all workers that could have a mark for it.
    pub(super) possible: Vec<u64>,
}

/// Searches from the probes of `sample` and then from the pivots, until those end or their marks exceed `entries`.
/// Returns the labels and the distances of the sample, or `None` if the probes find the level too long.
pub(super) fn label(
    mesh: &mut Mesh,
    regions: &Regions,
    cover: &mut Cover,
    sample: &Sample,
    entries: u64,
) -> Result<Option<(Pruned, Sliced)>> {
    let rounds = Rounds { regions, rankings: &cover.rankings, vertices: cover.holders.as_ref() };
    let taken_lanes = cover.effort.scout_lanes + cover.effort.probe_lanes;
    let mut sources = sample.sources();
    sources.extend(cover.waiting_scouts.iter().flat_map(|scouts| scouts.sources(regions)));
    let mut swept = rounds.sweep(mesh, sources, 0, taken_lanes)?;
    if swept.width > MAX_DISTANCE_BITS {
        return Ok(None);
    }
    let of_sample = sample.distances(mesh, &swept)?;
    if let Some(mut scouts) = cover.waiting_scouts.take() {
        scouts.note(mesh, regions, &swept, &[])?;
        cover.positions = Some(scouts.positions(mesh, regions, &swept)?);
    }
    if taken_lanes == LANES {
        drop(swept);
        swept = rounds.sweep(mesh, Vec::new(), 0, 0)?;
    }
    let first_round = rounds.round(mesh, swept, 0, taken_lanes % LANES)?;

    let all_ranks = cover.rankings.iter().map(|ranking| ranking.pivots.len()).max().unwrap_or(0) as u32;
    let holder_regions = match rounds.vertices {
        Some(vertices) => vertices.regions.clone(),
        None => regions.level.members().map(|member| regions.of(member)).collect(),
    };
    let mut pruned = Pruned {
        regions: regions.numbers.clone(),
        region_ids: regions.list.iter().map(|region| region.id).collect(),
        positions: cover.positions.take(),
        possible: count_possible(mesh, &holder_regions, &cover.rankings)?,
        ranks: all_ranks.min(LANES - first_round.first_lane),
        needed_marks: Needed::default(),
        needed: Vec::new(),
        vertices: None,
        holder_regions,
        first_round,
    };
    if cover.effort.pivots > MAX_UNPRUNED as usize {
        pruned.prune_first_round(mesh)?;
    }
    while pruned.ranks < all_ranks && pruned.needed.iter().sum::<u64>() <= entries {
        let swept = rounds.sweep(mesh, Vec::new(), pruned.ranks, 0)?;
        let round = rounds.round(mesh, swept, pruned.ranks, 0)?;
        pruned.ranks = all_ranks.min(pruned.ranks + LANES);
        pruned.prune(mesh, Some(&round))?;
    }
    pruned.vertices = cover.holders.take();
    Ok(Some((pruned, of_sample)))
}

/// What the rounds of one level search.
struct Rounds<'a> {
    regions: &'a Regions<'a>,
    rankings: &'a [Ranking],
    /// The holders, unless those are the members.
    vertices: Option<&'a VertexHolders>,
}

impl Rounds<'_> {
    /// Sweeps from `sources`, and in the lanes from `first_lane` on from the pivots from `first_rank` on.
    fn sweep(
        &self,
        mesh: &mut Mesh,
        mut sources: Vec<Source>,
        first_rank: u32,
        first_lane: u32,
    ) -> Result<Swept> {
        for ranking in self.rankings {
            for (pivot, lane) in ranking.pivots.iter().skip(first_rank as usize).zip(first_lane..LANES) {
                sources.extend(pivot.members.iter().map(|&member| Source { lane, member }));
            }
        }
        self.regions.sweep(mesh, &sources, self.vertices.is_some())
    }

    /// What such a sweep says of the holders.
    fn round(&self, mesh: &mut Mesh, swept: Swept, first_rank: u32, first_lane: u32) -> Result<Round> {
        let vertices = self.vertices;
        let holders = vertices.map_or(self.regions.level.hyperedges.len(), |vertices| vertices.regions.len());
        memory::require((8 * (swept.width + 2) * holders) as u64, "its labels; lower `budget`")?;
        let end = (first_rank + LANES - first_lane) as usize;
        let mut regions = vec![RegionLanes::default(); self.rankings.len()];
        let mut pivots = Vec::new();
        for (region, ranking) in regions.iter_mut().zip(self.rankings) {
            region.first_row = pivots.len();
            if ranking.pivots.len() > first_rank as usize {
                pivots.extend(ranking.pivots.iter().take(end).map(Pivot::set));
            }
        }
        let between = swept.to_sets(mesh, &pivots)?;
        // Two vertices are one step further apart than the nearest hyperedges that hold them.
        let (mut distances, between) = match vertices {
            Some(vertices) => (vertices.least(mesh, &swept)?.plus_one(), between.plus_one()),
            None => (swept.rows(), between),
        };

        for (region, ranking) in regions.iter_mut().zip(self.rankings) {
            for (pivot, lane) in ranking.pivots.iter().skip(first_rank as usize).zip(first_lane..LANES) {
                region.in_use |= 1 << lane;
                region.junctions |= u64::from(pivot.kind == PivotKind::Junction) << lane;
                if let (PivotKind::Vertex(vertex), Some(vertices)) = (pivot.kind, vertices)
                    && let Some(itself) = vertices.find(vertex)
                {
                    distances.row_mut(itself).iter_mut().for_each(|word| *word &= !(1 << lane));
                }
            }
        }
        Ok(Round { first_rank, first_lane, regions, distances, between })
    }
}

impl Pruned {
    /// Whether [`Pruned::needed`] is known. If not, only cuts that prune nothing may be asked for.
    pub(super) fn is_pruned(&self) -> bool {
        !self.needed.is_empty()
    }

    /// Finds the marks that the first round needs, unless that is done.
    pub(super) fn prune_first_round(&mut self, mesh: &mut Mesh) -> Result<()> {
        if self.is_pruned() { Ok(()) } else { self.prune(mesh, None) }
    }

    /// Adds the needed marks of the next round, which is a `later` one or the first.
    fn prune(&mut self, mesh: &mut Mesh, later: Option<&Round>) -> Result<()> {
        let round = later.unwrap_or(&self.first_round);
        let counts = round.prune(mesh, &self.holder_regions, &self.first_round, &mut self.needed_marks)?;
        let counts = mesh.reduce(counts.to_vec(), |a, b| a + b)?;
        self.needed.extend(&counts[round.first_lane as usize..]);
        self.needed.truncate(self.ranks as usize);
        Ok(())
    }

    /// Appends the packed marks that a holder has under a cut.
    pub(crate) fn marks(&self, holder: usize, cut: Cut, marks: &mut Vec<u32>) {
        let unpruned = self.first_round.lanes_below(cut.unpruned);
        self.first_round.put_marks(holder, self.holder_regions[holder].into(), unpruned, marks);
        self.put_pruned(holder, cut, marks);
    }

    /// Appends those of them whose ranks are pruned.
    #[inline]
    fn put_pruned(&self, holder: usize, cut: Cut, marks: &mut Vec<u32>) {
        if cut.unpruned == cut.pivots {
            return;
        }
        let first = &self.first_round;
        let lanes = self.needed_marks.first_lanes[holder]
            & first.lanes_below(cut.pivots)
            & !first.lanes_below(cut.unpruned);
        first.put_marks(holder, self.holder_regions[holder].into(), lanes, marks);
        for rows in &self.needed_marks.later {
            marks.extend_from_slice(rows.row(holder as u32));
        }
        while marks.pop_if(|&mut word| Mark::unpack(word).rank >= cut.pivots).is_some() {}
    }

    /// The column `marks` of a run of holders under a cut.
    pub(super) fn column(&self, holders: Range<usize>, cut: Cut) -> ByteRows {
        let mut column = ByteRows::default();
        let mut marks = Vec::new();
        let fits_bytes = self.first_round.fits_bytes();
        for holder in holders {
            let region = self.holder_regions[holder];
            if region != OUTSIDE {
                marks.clear();
                if fits_bytes {
                    // Short distances to the first ranks are their own code.
                    self.first_round.put_half_steps(holder, region.into(), cut.unpruned, &mut column.bytes);
                    self.put_pruned(holder, cut, &mut marks);
                    mark_bytes::encode(&marks, cut.unpruned, &mut column.bytes);
                } else {
                    self.marks(holder, cut, &mut marks);
                    mark_bytes::encode(&marks, 0, &mut column.bytes);
                }
            }
            column.end_row();
        }
        column
    }
}

/// For each of the first [`MAX_UNPRUNED`] ranks, the holders of all workers whose regions have it.
fn count_possible(mesh: &mut Mesh, holder_regions: &[u8], rankings: &[Ranking]) -> Result<Vec<u64>> {
    let mut holders = [0; 1 << u8::BITS];
    for &region in holder_regions {
        holders[usize::from(region)] += 1;
    }
    let at_rank = |rank: usize| -> u64 {
        let with_rank = rankings.iter().zip(holders).filter(|(ranking, _)| rank < ranking.pivots.len());
        with_rank.map(|(_, holders)| holders).sum()
    };
    mesh.reduce((0..MAX_UNPRUNED as usize).map(at_rank).collect(), |a, b| a + b)
}
