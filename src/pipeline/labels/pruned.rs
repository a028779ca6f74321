//! Pruned labels: searches from a level's pivots, of which each holder keeps only the distances that it needs.
//!
//! A sweep gives every holder its distance to 64 pivots. It needs none of them to which a shortest walk passes a
//! pivot that it already has a mark for, and the distances between the pivots tell which those are: one addition
//! of bit-sliced rows for each mark settles all 64 lanes. The result is the labelling of Akiba, Iwata and Yoshida
//! (2013), found by whole sweeps in place of pruned searches one after another. It depends only on the order of
//! the pivots, and leaving out all ranks from some point on leaves the labelling of the others.
//!
//! Beside the sweeps, a round takes a few instructions for each mark so far. A holder takes a word for each bit
//! of a distance, and one more, in each round.

use crate::bits::ones;
use crate::engine::ids::{Component, Member, Per};
use crate::engine::lanes::{LANES, Source};
use crate::engine::memory;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::labels::{Cut, Mark};
use crate::landmarks::cover::sliced::{self, Sliced, Swept};
use crate::landmarks::cover::{
    Contents, Cover, MAX_DISTANCE_BITS, PivotKind, Ranking, Regions, VertexHolders,
};
use crate::pipeline::probes::sample::Sample;

/// The most ranks that a cut may leave unpruned. They all lie in the first round.
pub(super) const MAX_UNPRUNED: u32 = 40;
/// From so many lanes on, reading all of a row is quicker than reading them one by one.
const LONG_RUN: u32 = 8;
/// After so many holders a worker looks whether the build goes on.
const CHECK_EVERY: usize = 1 << 16;

/// The marks of one worker's holders at one level. A *holder* is a member, or one of the [`VertexHolders`].
pub(crate) struct Pruned {
    /// The region of each of this worker's components, or `OUTSIDE`.
    pub(crate) regions: Per<Component, u8>,
    /// The lowest hyperedge of each region.
    pub(crate) region_ids: Vec<Hyperedge>,
    pub(crate) vertices: Option<VertexHolders>,
    pub(crate) remoteness: Option<Per<Member, u8>>,
    /// The region of each holder, or `OUTSIDE`.
    holder_regions: Vec<u8>,
    rounds: Vec<Round>,
    /// For each rank that has been searched from, the marks that all workers' holders need for it.
    pub(super) needed: Vec<u64>,
    /// For each of the first [`MAX_UNPRUNED`] ranks, the holders of all workers that could have a mark for it.
    pub(super) possible: Vec<u64>,
}

/// The pivots that share one sweep.
struct Round {
    /// The rank of the pivots in `first_lane`. Higher lanes follow with higher ranks.
    first_rank: u32,
    first_lane: u32,
    /// For each region, the lanes that have a pivot, and those whose pivot is a junction.
    in_use: Vec<u64>,
    junctions: Vec<u64>,
    /// For each holder, its distances, and the lanes that it needs.
    distances: Sliced,
    needed: Vec<u64>,
}

impl Round {
    /// The mark in one lane of a holder's `row` of distances.
    #[inline(always)]
    fn mark(&self, row: &[u64], region: usize, lane: u32) -> Mark {
        let steps = sliced::distance(row, lane);
        let half_steps = 2 * steps + (self.junctions[region] >> lane & 1) as u32;
        Mark { rank: self.first_rank + lane - self.first_lane, half_steps }
    }

    /// Appends the packed marks in some `lanes` of a holder's `row`. A long run of lanes is read all at once.
    #[inline(always)]
    fn marks(&self, row: &[u64], region: usize, mut lanes: u64, marks: &mut Vec<u32>) {
        let run = (lanes >> self.first_lane).trailing_ones();
        if run >= LONG_RUN && row.len() <= sliced::BYTE_WIDTH {
            let half_steps = sliced::half_steps(row, self.junctions[region]);
            let of_run = half_steps[self.first_lane as usize..][..run as usize].iter().enumerate();
            marks.extend(of_run.map(|(at, &half_steps)| {
                Mark { rank: self.first_rank + at as u32, half_steps: half_steps.into() }.pack()
            }));
            lanes &= !self.lanes_below(self.first_rank + run);
        }
        for lane in ones(lanes) {
            marks.push(self.mark(row, region, lane).pack());
        }
    }

    /// The lanes of the ranks below `rank`.
    #[inline]
    fn lanes_below(&self, rank: u32) -> u64 {
        let end = rank.saturating_sub(self.first_rank) + self.first_lane;
        if end >= LANES { u64::MAX } else { (1 << end) - 1 }
    }
}

/// The lanes whose `direct` distance is that of a walk through the pivot of `mark`, which has the distances `onward`.
#[inline(always)]
fn served_by(mark: Mark, onward: &[u64], direct: &[u64]) -> u64 {
    // Rounding up adds the step across a junction.
    sliced::adds_up(mark.half_steps.div_ceil(2), onward, direct)
}

/// Searches from the probes of `sample` and then from the pivots, until those end or their marks exceed `entries`.
/// Returns the labels and the distances of the sample, or `None` if the probes find the level too long.
pub(super) fn label(
    mesh: &mut Mesh,
    regions: &Regions,
    contents: &Contents,
    cover: &mut Cover,
    sample: &Sample,
    entries: u64,
) -> Result<Option<(Pruned, Sliced)>> {
    let mut pruned = Pruned::new(regions, cover);
    let ranks = cover.rankings.iter().map(|ranking| ranking.pivots.len()).max().unwrap_or(0) as u32;
    let mut first_lane = cover.effort.probe_lanes;
    let mut sources = sample.sources();
    let mut of_sample = None;
    while (pruned.needed.len() as u32) < ranks && pruned.needed.iter().sum::<u64>() <= entries {
        let first_rank = pruned.needed.len();
        for ranking in &cover.rankings {
            for (pivot, lane) in ranking.pivots.iter().skip(first_rank).zip(first_lane..LANES) {
                sources.extend(pivot.members.iter().map(|&member| Source { lane, member }));
            }
        }
        let swept = Swept::from(mesh, regions.level, regions.components, &std::mem::take(&mut sources))?;
        if of_sample.is_none() {
            if swept.width > MAX_DISTANCE_BITS {
                return Ok(None);
            }
            of_sample = Some(sample.distances(mesh, &swept)?);
        }
        if first_lane < LANES {
            pruned.add_round(mesh, regions, contents, &cover.rankings, swept, first_lane)?;
            pruned.needed.truncate(ranks as usize);
        }
        first_lane = 0;
    }
    pruned.count_possible(mesh, &cover.rankings)?;
    Ok(of_sample.map(|distances| (pruned, distances)))
}

impl Pruned {
    fn new(regions: &Regions, cover: &mut Cover) -> Pruned {
        let holder_regions = match &cover.holders {
            Some(vertices) => vertices.regions.clone(),
            None => regions.level.members().map(|member| regions.of(member)).collect(),
        };
        Pruned {
            regions: regions.numbers.clone(),
            region_ids: regions.list.iter().map(|region| region.id).collect(),
            vertices: cover.holders.take(),
            remoteness: cover.remoteness.take(),
            holder_regions,
            rounds: Vec::new(),
            needed: Vec::new(),
            possible: Vec::new(),
        }
    }

    /// Appends the packed marks that a holder has under a cut.
    #[inline]
    pub(crate) fn marks(&self, holder: usize, cut: Cut, marks: &mut Vec<u32>) {
        let region = self.holder_regions[holder].into();
        for round in self.rounds.iter().take_while(|round| round.first_rank < cut.pivots) {
            let unpruned = round.in_use[region] & round.lanes_below(cut.unpruned);
            let lanes = (round.needed[holder] | unpruned) & round.lanes_below(cut.pivots);
            sliced::for_width(
                round.distances.width(),
                #[inline(always)]
                |width| {
                    let row = round.distances.row_of_width(holder, width);
                    round.marks(row, region, lanes, marks);
                },
            );
        }
    }

    /// Adds the sweep whose lanes from `first_lane` on searched from the next ranks.
    fn add_round(
        &mut self,
        mesh: &mut Mesh,
        regions: &Regions,
        contents: &Contents,
        rankings: &[Ranking],
        swept: Swept,
        first_lane: u32,
    ) -> Result<()> {
        let holders = self.holder_regions.len();
        memory::require((8 * (swept.width + 2) * holders) as u64, "its labels; lower `budget`")?;
        let first_rank = self.needed.len();
        let end = first_rank + (LANES - first_lane) as usize;
        let mut first_rows = Vec::new();
        let mut pivots: Vec<&[Member]> = Vec::new();
        for ranking in rankings {
            first_rows.push(pivots.len());
            if ranking.pivots.len() > first_rank {
                pivots.extend(ranking.pivots.iter().take(end).map(|pivot| &pivot.members[..]));
            }
        }
        let between = swept.to_sets(mesh, &pivots)?;
        // Two vertices are one step further apart than the nearest hyperedges that hold them.
        let (distances, between) = match &self.vertices {
            Some(vertices) => {
                (vertices.least(mesh, regions, contents, &swept)?.plus_one(), between.plus_one())
            }
            None => (swept.rows(holders), between),
        };
        drop(swept);

        let mut round = Round {
            first_rank: first_rank as u32,
            first_lane,
            in_use: vec![0; rankings.len()],
            junctions: vec![0; rankings.len()],
            distances,
            needed: Vec::new(),
        };
        for (region, ranking) in rankings.iter().enumerate() {
            for (pivot, lane) in ranking.pivots.iter().skip(first_rank).zip(first_lane..LANES) {
                round.in_use[region] |= 1 << lane;
                round.junctions[region] |= u64::from(pivot.kind == PivotKind::Junction) << lane;
                if let (PivotKind::Vertex(vertex), Some(vertices)) = (pivot.kind, &self.vertices)
                    && let Some(itself) = vertices.find(vertex)
                {
                    round.distances.row_mut(itself).iter_mut().for_each(|word| *word &= !(1 << lane));
                }
            }
        }

        let mut counts = [0; LANES as usize];
        let mut needed = vec![0; holders];
        for (needed, first) in needed.chunks_mut(CHECK_EVERY).zip((0..).step_by(CHECK_EVERY)) {
            mesh.check()?;
            sliced::for_width(
                between.width(),
                #[inline(always)]
                |width| {
                    for (needed, holder) in needed.iter_mut().zip(first..) {
                        let Some(&first_row) = first_rows.get(usize::from(self.holder_regions[holder]))
                        else {
                            continue;
                        };
                        let row_of = |rank: u32| between.row_of_width(first_row + rank as usize, width);
                        let direct = round.distances.row_of_width(holder, width);
                        *needed = self.prune(&round, holder, direct, row_of, &mut counts);
                    }
                },
            );
        }
        self.needed.extend(&mesh.reduce(counts.to_vec(), |a, b| a + b)?[first_lane as usize..]);
        self.rounds.push(Round { needed, ..round });
        Ok(())
    }

    /// The lanes of a new round that a holder needs, each of which is added to `counts`. `direct` has its
    /// distances, and `row_of` gives those from a pivot of its region, by rank.
    #[inline(always)]
    fn prune<'a>(
        &self,
        round: &Round,
        holder: usize,
        direct: &[u64],
        row_of: impl Fn(u32) -> &'a [u64],
        counts: &mut [u64; LANES as usize],
    ) -> u64 {
        let region = self.holder_regions[holder].into();
        let mut open = round.in_use[region];
        for earlier in &self.rounds {
            if open == 0 {
                return 0;
            }
            let row = earlier.distances.row(holder);
            for lane in ones(earlier.needed[holder]) {
                let mark = earlier.mark(row, region, lane);
                open &= !served_by(mark, row_of(mark.rank), direct);
            }
        }
        let mut needed = 0;
        while open != 0 {
            let lane = open.trailing_zeros();
            let mark = round.mark(direct, region, lane);
            needed |= 1 << lane;
            counts[lane as usize] += 1;
            open &= (open - 1) & !served_by(mark, row_of(mark.rank), direct);
        }
        needed
    }

    fn count_possible(&mut self, mesh: &mut Mesh, rankings: &[Ranking]) -> Result<()> {
        let mut holders = [0; 1 << u8::BITS];
        for &region in &self.holder_regions {
            holders[usize::from(region)] += 1;
        }
        let at_rank = |rank: usize| -> u64 {
            rankings
                .iter()
                .zip(holders)
                .filter(|(ranking, _)| rank < ranking.pivots.len())
                .map(|both| both.1)
                .sum()
        };
        self.possible = mesh.reduce((0..MAX_UNPRUNED as usize).map(at_rank).collect(), |a, b| a + b)?;
        Ok(())
    }
}
