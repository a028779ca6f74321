//! A *round*: the pivots that share one sweep, and which of them each holder needs a mark for.
//!
//! A holder needs no pivot to which a shortest walk passes a pivot that it already has a mark for, and the distances
//! between the pivots tell which those are: one addition of bit-sliced rows for each mark settles all 64 lanes. So
//! pruning a round takes a few instructions for each mark so far.

use crate::bits::ones;
use crate::engine::lanes::LANES;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::labels::Mark;
use crate::landmarks::cover::sliced::{self, Sliced};
use crate::rows::Rows;

/// After so many holders a worker looks whether the build goes on.
const CHECK_EVERY: usize = 1 << 16;

/// What one sweep has found.
pub(super) struct Round {
    /// The rank of the pivots in `first_lane`. Higher lanes follow with higher ranks.
    pub(super) first_rank: u32,
    pub(super) first_lane: u32,
    pub(super) regions: Vec<RegionLanes>,
    /// For each holder, its distances.
    pub(super) distances: Sliced,
    /// The same for each pivot up to those of this round, region after region.
    pub(super) between: Sliced,
}

/// The lanes of one region in a round.
#[derive(Clone, Copy, Default)]
pub(super) struct RegionLanes {
    /// Those that have a pivot, and those whose pivot is a junction.
    pub(super) in_use: u64,
    pub(super) junctions: u64,
    /// The row of its first pivot in [`Round::between`].
    pub(super) first_row: usize,
}

/// The marks that each holder needs of the rounds so far.
#[derive(Default)]
pub(super) struct Needed {
    /// Its lanes in the first round, whose distances are kept.
    pub(super) first_lanes: Vec<u64>,
    /// Its packed marks in each later one.
    pub(super) later: Vec<Rows>,
}

impl Round {
    /// The mark in one lane of a holder's `row` of distances.
    #[inline(always)]
    fn mark(&self, row: &[u64], region: &RegionLanes, lane: u32) -> Mark {
        let half_steps = 2 * sliced::distance(row, lane) + (region.junctions >> lane & 1) as u32;
        Mark { rank: self.first_rank + lane - self.first_lane, half_steps }
    }

    /// Whether [`Round::put_half_steps`] may be called. Each of its bytes is then below 128.
    pub(super) fn fits_bytes(&self) -> bool {
        self.distances.width() < sliced::BYTE_WIDTH
    }

    /// Appends a holder's half steps to each of the round's first `ranks` that its region has.
    #[inline]
    pub(super) fn put_half_steps(&self, holder: usize, region: usize, ranks: u32, bytes: &mut Vec<u8>) {
        let region = &self.regions[region];
        let count = (region.in_use >> self.first_lane).trailing_ones().min(ranks) as usize;
        let end = bytes.len() + count;
        // Whole words are quicker to append than a run of any length.
        sliced::for_width(
            self.distances.width(),
            #[inline(always)]
            |width| {
                let row = self.distances.row_of_width(holder, width);
                for lane in (self.first_lane..).step_by(8).take(count.div_ceil(8)) {
                    bytes.extend_from_slice(&sliced::half_steps(row, region.junctions, lane));
                }
            },
        );
        bytes.truncate(end);
    }

    /// The lanes of the round's first `ranks`.
    #[inline]
    pub(super) fn lanes_below(&self, ranks: u32) -> u64 {
        1u64.checked_shl(self.first_lane + ranks).unwrap_or(0).wrapping_sub(1)
    }

    /// Appends a holder's packed marks in those of `lanes` that its region uses.
    #[inline]
    pub(super) fn put_marks(&self, holder: usize, region: usize, lanes: u64, marks: &mut Vec<u32>) {
        let region = &self.regions[region];
        sliced::for_width(
            self.distances.width(),
            #[inline(always)]
            |width| {
                let row = self.distances.row_of_width(holder, width);
                for lane in ones(lanes & region.in_use) {
                    marks.push(self.mark(row, region, lane).pack());
                }
            },
        );
    }

    /// Adds the marks that each holder needs of this round to those of the rounds from the `first` on. Returns their
    /// number in each lane.
    pub(super) fn prune(
        &self,
        mesh: &Mesh,
        holder_regions: &[u8],
        first: &Round,
        needed: &mut Needed,
    ) -> Result<[u64; LANES as usize]> {
        let is_first = self.first_rank == 0;
        if is_first {
            needed.first_lanes = vec![0; holder_regions.len()];
        }
        let mut counts = [0; LANES as usize];
        let mut rows = Rows::default();
        let mut marks = Vec::new();
        for (holder, &region) in holder_regions.iter().enumerate() {
            if holder % CHECK_EVERY == 0 {
                mesh.check()?;
            }
            marks.clear();
            if let Some(lanes) = self.regions.get(usize::from(region)).filter(|lanes| lanes.in_use != 0) {
                first.put_marks(holder, region.into(), needed.first_lanes[holder], &mut marks);
                let kept = sliced::for_width(
                    self.between.width(),
                    #[inline(always)]
                    |width| self.prune_holder(holder, lanes, width, &needed.later, &mut marks, &mut counts),
                );
                if is_first {
                    needed.first_lanes[holder] = kept;
                }
            }
            if !is_first {
                rows.push(marks.iter().copied());
            }
        }
        if !is_first {
            rows.shrink_to_fit();
            needed.later.push(rows);
        }
        Ok(counts)
    }

    /// Replaces a holder's `marks` of the first round by those that it needs of this one, and returns their lanes.
    #[inline(always)]
    fn prune_holder(
        &self,
        holder: usize,
        region: &RegionLanes,
        width: usize,
        later: &[Rows],
        marks: &mut Vec<u32>,
        counts: &mut [u64; LANES as usize],
    ) -> u64 {
        let direct = self.distances.row_of_width(holder, width);
        // The lanes whose direct distance is that of a walk through a mark's pivot.
        let served_by = |mark: Mark| {
            let onward = self.between.row_of_width(region.first_row + mark.rank as usize, width);
            // Rounding up adds the step across a junction.
            sliced::adds_up(mark.half_steps.div_ceil(2), onward, direct)
        };
        let mut open = region.in_use;
        for rows in later {
            marks.extend_from_slice(rows.row(holder as u32));
        }
        for word in marks.drain(..) {
            open &= !served_by(Mark::unpack(word));
        }
        let mut kept = 0;
        while open != 0 {
            let lane = open.trailing_zeros();
            let mark = self.mark(direct, region, lane);
            marks.push(mark.pack());
            kept |= 1 << lane;
            counts[lane as usize] += 1;
            open &= (open - 1) & !served_by(mark);
        }
        kept
    }
}
