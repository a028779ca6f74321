//! The *scouts*: probes whose searches order the candidates. They are drawn apart from the probes that fit and
//! judge the estimator, since the pivots suit the scouts better than other hyperedges.

use super::axes;
use super::candidates::{Pivot, PivotKind};
use super::greedy::Covered;
use super::regions::Regions;
use super::sliced::{self, Sliced};
use super::swept::{Set, Swept};
use crate::engine::ids::{Member, Per};
use crate::engine::lanes::{LANES, Source};
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::labels::Point;

/// Where the members lie in their regions, as the scouts see it.
pub(crate) struct Positions {
    pub(crate) remoteness: Per<Member, u8>,
    pub(crate) coordinates: Per<Member, Point>,
}

/// The scouts of every region, and what their sweeps have found.
pub(crate) struct Scouts {
    /// Scout `i` of a region searches in lane `i % 64` of sweep `i / 64`.
    hyperedges: Vec<Vec<Hyperedge>>,
    /// For each sweep, a row for every scout of every region, and then for every candidate.
    rows: Vec<Sliced>,
    /// Where the rows of each region's scouts start, and then where those of each region's candidates do.
    first_scouts: Vec<usize>,
    first_candidates: Vec<usize>,
}

impl Scouts {
    /// Draws so many scouts for each region, or all its hyperedges.
    pub(super) fn draw(mesh: &mut Mesh, regions: &Regions, count: usize, seed: u64) -> Result<Scouts> {
        let hyperedges = regions.shuffled(mesh, count, seed)?;
        Ok(Scouts { hyperedges, rows: Vec::new(), first_scouts: Vec::new(), first_candidates: Vec::new() })
    }

    pub(super) fn count(&self, region: usize) -> usize {
        self.hyperedges[region].len()
    }

    pub(super) fn sweeps(&self) -> usize {
        self.hyperedges.iter().map(Vec::len).max().unwrap_or(0).div_ceil(LANES as usize)
    }

    /// Where this worker's scouts of the next sweep start.
    pub(crate) fn sources(&self, regions: &Regions) -> Vec<Source> {
        let mut sources = Vec::new();
        for scouts in &self.hyperedges {
            for (&scout, lane) in scouts.iter().skip(self.rows.len() * LANES as usize).zip(0..LANES) {
                sources.extend(regions.level.member(scout).map(|member| Source { lane, member }));
            }
        }
        sources
    }

    /// Notes what the sweep from those says of the scouts, and of each region's `candidates`.
    pub(crate) fn note(
        &mut self,
        mesh: &mut Mesh,
        regions: &Regions,
        swept: &Swept,
        candidates: &[&[Pivot]],
    ) -> Result<()> {
        let mut own_scouts = Vec::new();
        self.first_scouts.clear();
        for scouts in &self.hyperedges {
            self.first_scouts.push(own_scouts.len());
            own_scouts.extend(scouts.iter().map(|&scout| regions.level.member(scout)));
        }
        let mut sets: Vec<Set> = own_scouts.iter().map(|scout| scout.as_slice().into()).collect();
        self.first_candidates.clear();
        for candidates in candidates {
            self.first_candidates.push(sets.len());
            sets.extend(candidates.iter().map(Pivot::set));
        }
        self.rows.push(swept.to_sets(mesh, &sets)?);
        Ok(())
    }

    /// The words in a row of what a candidate of this region covers.
    pub(super) fn row_words(&self, region: usize) -> usize {
        self.count(region).div_ceil(LANES as usize)
    }

    /// The pairs of a region's scouts that have a shortest walk through its candidate number `at`.
    pub(super) fn covered(&self, region: usize, at: usize, kind: PivotKind) -> Covered {
        let candidate = self.first_candidates[region] + at;
        let count = self.count(region);
        let row_words = self.row_words(region);
        // The steps from each scout to the far side of the candidate. Crossing a junction takes one.
        let crossing = u32::from(kind != PivotKind::Hyperedge);
        let mut firsts = Vec::with_capacity(row_words * LANES as usize);
        for rows in &self.rows[..row_words] {
            let row = rows.row(candidate);
            firsts.extend((0..LANES).map(|lane| sliced::distance(row, lane) + crossing));
        }

        let mut covered = vec![0; count * row_words];
        for (sweep, rows) in self.rows[..row_words].iter().enumerate() {
            let first_scout = sweep * LANES as usize;
            let in_use = u64::MAX >> (LANES as usize).saturating_sub(count - first_scout);
            sliced::for_width(
                rows.width(),
                #[inline(always)]
                |width| {
                    let onward = rows.row_of_width(candidate, width);
                    for (scout, (row, &first)) in covered.chunks_exact_mut(row_words).zip(&firsts).enumerate()
                    {
                        let direct = rows.row_of_width(self.first_scouts[region] + scout, width);
                        row[sweep] = sliced::adds_up(first, onward, direct) & in_use;
                    }
                },
            );
            // A scout makes no pair with itself.
            for (row, lane) in covered.chunks_exact_mut(row_words).skip(first_scout).zip(0..LANES) {
                row[sweep] &= !(1 << lane);
            }
        }
        covered
    }

    /// Where the `first` sweep puts each member.
    pub(crate) fn positions(&self, mesh: &mut Mesh, regions: &Regions, first: &Swept) -> Result<Positions> {
        Ok(Positions {
            remoteness: self.remoteness(mesh, regions, first)?,
            coordinates: axes::coordinates(mesh, regions, &|region| self.table(region), first)?,
        })
    }

    /// The distances between those of a region's scouts that had the first sweep.
    fn table(&self, region: usize) -> axes::Table {
        let count = (self.count(region) as u32).min(LANES);
        let row_of = |scout: u32| {
            let row = self.rows[0].row(self.first_scouts[region] + scout as usize);
            (0..count).map(|lane| sliced::distance(row, lane) as f32).collect()
        };
        (0..count).map(row_of).collect()
    }

    /// Each member's *remoteness*: its mean distance from the scouts of the first sweep, scaled to fill a byte.
    fn remoteness(&self, mesh: &mut Mesh, regions: &Regions, first: &Swept) -> Result<Per<Member, u8>> {
        let mut means = Per::filled(regions.level.hyperedges.len(), 0);
        let mut row = vec![0; first.width];
        for (member, region) in regions.members() {
            first.read(member, &mut row);
            let scouts = (self.count(region) as u32).min(LANES);
            let in_use = u64::MAX >> (LANES - scouts);
            let sum = row.iter().rev().fold(0, |high, word| 2 * high + (word & in_use).count_ones());
            means[member] = sum * LANES / scouts;
        }
        let greatest = mesh.max(means.values().iter().copied().max().unwrap_or(0).into())?.max(1);
        Ok(means.map(|&mean| (u64::from(mean) * u64::from(u8::MAX) / greatest) as u8))
    }
}
