//! One sweep from up to 64 pivots of each region, and which of them each holder needs a mark for.
//!
//! A holder needs no pivot to which a shortest walk passes a pivot that it already has a mark for. The distances
//! between the pivots tell which those are: one addition of bit-sliced rows for each mark settles all 64 lanes. So
//! pruning takes a few instructions for each mark so far.

use std::ops::Range;

use crate::base::bits::ones;
use crate::base::error::Result;
use crate::base::message::{message, option};
use crate::base::rows::Rows;
use crate::build::engine::lanes::{LANES, Source};
use crate::build::engine::memory;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::sliced::{self, Sliced};
use crate::build::engine::swept::Swept;
use crate::build::pivots::{Pivot, PivotKind, Pivots, Ranking};
use crate::build::regions::Regions;
use crate::labels::Mark;

/// After so many holders a worker looks whether the build goes on.
const CHECK_EVERY: usize = 1 << 16;

/// Which pivots a sweep searches from: the `first_rank` in the `first_lane`, and the next ranks in the next lanes.
#[derive(Clone, Copy)]
pub(super) struct PivotLanes {
    pub(super) first_rank: u32,
    pub(super) first_lane: u32,
}

impl PivotLanes {
    pub(super) fn ranks(self) -> Range<u32> {
        self.first_rank..self.first_rank + LANES - self.first_lane
    }

    /// The pivots of one region, each with its lane.
    fn of(self, ranking: &Ranking) -> impl Iterator<Item = (&Pivot, u32)> {
        ranking.pivots.iter().skip(self.first_rank as usize).zip(self.first_lane..LANES)
    }

    /// Where this worker's searches start.
    pub(super) fn sources(self, pivots: &Pivots) -> Vec<Source> {
        let mut sources = Vec::new();
        for (pivot, lane) in pivots.rankings.iter().flat_map(|ranking| self.of(ranking)) {
            sources.extend(pivot.members.iter().map(|&member| Source { lane, member }));
        }
        sources
    }
}

/// What such a sweep has found.
pub(super) struct PivotSweep {
    lanes: PivotLanes,
    regions: Vec<RegionLanes>,
    /// A row of distances for each holder.
    of_holders: Sliced,
    /// The same for each pivot up to those of this sweep, region after region.
    of_pivots: Sliced,
}

/// The lanes of one region.
#[derive(Clone, Copy, Default)]
struct RegionLanes {
    /// Those that have a pivot, and those whose pivot is a junction.
    in_use: u64,
    junctions: u64,
    /// The row of its first pivot in [`PivotSweep::of_pivots`].
    first_row: usize,
}

impl PivotSweep {
    /// Reads a sweep that had the [`PivotLanes::sources`].
    pub(super) fn read(
        mesh: &mut Mesh,
        regions: &Regions,
        pivots: &Pivots,
        lanes: PivotLanes,
        swept: Swept,
    ) -> Result<PivotSweep> {
        let vertices = pivots.vertices.as_ref();
        let holders = vertices.map_or(regions.level.hyperedges.len(), |vertices| vertices.regions.len());
        memory::require(mesh, (8 * (swept.width + 2) * holders) as u64, || {
            message!("its labels; lower {}", option("budget"))
        })?;

        let mut sets = Vec::new();
        let mut regions = Vec::new();
        for ranking in &pivots.rankings {
            let mut region = RegionLanes { first_row: sets.len(), ..RegionLanes::default() };
            for (pivot, lane) in lanes.of(ranking) {
                region.in_use |= 1 << lane;
                region.junctions |= u64::from(pivot.kind == PivotKind::Junction) << lane;
            }
            if region.in_use != 0 {
                sets.extend(ranking.pivots.iter().take(lanes.ranks().end as usize).map(Pivot::set));
            }
            regions.push(region);
        }
        let of_pivots = swept.to_sets(mesh, &sets)?;
        let Some(vertices) = vertices else {
            return Ok(PivotSweep { lanes, regions, of_holders: swept.rows(), of_pivots });
        };

        // Two vertices are one step further apart than the nearest hyperedges that hold them, unless they are the same.
        let mut of_holders = vertices.least(mesh, &swept)?.plus_one();
        for (pivot, lane) in pivots.rankings.iter().flat_map(|ranking| lanes.of(ranking)) {
            if let PivotKind::Vertex(vertex) = pivot.kind
                && let Some(itself) = vertices.find(vertex)
            {
                of_holders.row_mut(itself).iter_mut().for_each(|word| *word &= !(1 << lane));
            }
        }
        Ok(PivotSweep { lanes, regions, of_holders, of_pivots: of_pivots.plus_one() })
    }

    /// Appends a holder's packed marks for the first `count` pivots of this sweep, needed or not.
    #[inline]
    pub(super) fn put_marks(&self, holder: usize, region: u8, count: u32, marks: &mut Vec<u32>) {
        let region = &self.regions[usize::from(region)];
        let row = self.of_holders.row(holder);
        marks
            .extend(ones(region.in_use).take(count as usize).map(|lane| self.mark(row, region, lane).pack()));
    }

    /// Appends the half steps of the same marks, a byte each, and returns their number; or 0 if they may not be below 128.
    #[inline]
    pub(super) fn put_bytes(&self, holder: usize, region: u8, count: u32, bytes: &mut Vec<u8>) -> u32 {
        let RegionLanes { in_use, junctions, .. } = self.regions[usize::from(region)];
        let row = self.of_holders.row(holder);
        let count =
            if row.len() < 7 { count.min((in_use >> self.lanes.first_lane).trailing_ones()) } else { 0 };
        let end = bytes.len() + count as usize;
        for lane in (self.lanes.first_lane..).step_by(8).take(count.div_ceil(8) as usize) {
            let half_steps =
                2 * sliced::bytes(row.iter().copied(), lane) + sliced::bytes([junctions].into_iter(), lane);
            bytes.extend_from_slice(&half_steps.to_le_bytes());
        }
        bytes.truncate(end);
        count
    }

    /// The packed marks that each holder needs: its `earlier` ones, and those of this sweep that no lower rank serves.
    pub(super) fn prune(&self, mesh: &Mesh, holder_regions: &[u8], earlier: Option<&Rows>) -> Result<Rows> {
        let mut needed = Rows::default();
        let mut marks = Vec::new();
        for (holder, &region) in holder_regions.iter().enumerate() {
            if holder % CHECK_EVERY == 0 {
                mesh.check()?;
            }
            marks.clear();
            marks.extend(earlier.map_or(&[][..], |rows| rows.row(holder as u32)));
            if let Some(region) = self.regions.get(usize::from(region)).filter(|region| region.in_use != 0) {
                self.add_needed(self.of_holders.row(holder), region, &mut marks);
            }
            needed.push(marks.iter().copied());
        }
        needed.shrink_to_fit();
        Ok(needed)
    }

    /// Adds to the `marks` of the holder that has these `direct` distances.
    #[inline]
    fn add_needed(&self, direct: &[u64], region: &RegionLanes, marks: &mut Vec<u32>) {
        // The lanes whose direct distance is that of a walk through a mark's pivot.
        let served_by = |mark: Mark| {
            let onward = self.of_pivots.row(region.first_row + mark.rank as usize);
            // Rounding up adds the step across a junction.
            sliced::adds_up(mark.half_steps.div_ceil(2), onward, direct)
        };
        let mut open = region.in_use;
        for &word in marks.iter() {
            open &= !served_by(Mark::unpack(word));
        }
        while open != 0 {
            let mark = self.mark(direct, region, open.trailing_zeros());
            marks.push(mark.pack());
            open &= (open - 1) & !served_by(mark);
        }
    }

    /// The mark in one lane of a holder's `row`.
    #[inline]
    fn mark(&self, row: &[u64], region: &RegionLanes, lane: u32) -> Mark {
        let half_steps = 2 * sliced::distance(row, lane) + (region.junctions >> lane & 1) as u32;
        Mark { rank: self.lanes.first_rank + lane - self.lanes.first_lane, half_steps }
    }
}
