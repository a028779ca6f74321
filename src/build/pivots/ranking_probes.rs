//! The probes that rank the candidates and give each member its position. They are drawn apart from the probes that fit
//! and test the rules, since the pivots suit them better than other hyperedges.

use super::axes;
use super::candidates::{Pivot, PivotKind, Pool};
use super::greedy::{self, Covered};
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::build::engine::ids::{Member, Per};
use crate::build::engine::lanes::{LANES, Source};
use crate::build::engine::mesh::Mesh;
use crate::build::engine::sliced;
use crate::build::engine::swept::{Set, Swept};
use crate::build::regions::Regions;
use crate::labels::Point;

/// Where the members lie in their regions, as the probes see it.
pub(crate) struct Positions {
    pub(crate) remoteness: Per<Member, u8>,
    pub(crate) coordinates: Per<Member, Point>,
}

/// The probes of every region. Probe `i` searches in lane `i`.
pub(crate) struct RankingProbes(Vec<Vec<Hyperedge>>);

impl RankingProbes {
    /// Draws so many probes for each region, or all its hyperedges.
    pub(super) fn draw(mesh: &mut Mesh, regions: &Regions, count: u32, seed: u64) -> Result<RankingProbes> {
        regions.shuffled(mesh, count as usize, seed).map(RankingProbes)
    }

    /// Where this worker's probes start. The other methods take the sweep from there.
    pub(crate) fn sources(&self, regions: &Regions) -> Vec<Source> {
        let all = self.0.iter().flat_map(|probes| probes.iter().zip(0..));
        all.filter_map(|(&probe, lane)| Some(Source { lane, member: regions.level.member(probe)? })).collect()
    }

    /// For each region, up to `count` candidates of its pool in the order of the greedy cover.
    pub(super) fn order(
        &self,
        mesh: &mut Mesh,
        regions: &Regions,
        swept: &Swept,
        pools: &[Pool],
        count: usize,
    ) -> Result<Vec<Vec<usize>>> {
        let between = self.between(mesh, regions, swept)?;
        let sets = Vec::from_iter(pools.iter().flat_map(Pool::probed).map(Pivot::set));
        let to_candidates = swept.to_sets(mesh, &sets)?;
        mesh.share(pools.len(), |region| {
            let first_row: usize = pools[..region].iter().map(|pool| pool.probed().len()).sum();
            let candidates = pools[region].probed().iter().zip(first_row..);
            let covered =
                candidates.map(|(pivot, row)| covered(&between[region], to_candidates.row(row), pivot.kind));
            let are_sample = between[region].len() < regions.list[region].size as usize;
            greedy::order(&Vec::from_iter(covered), are_sample, count)
        })
    }

    /// Where each member lies.
    pub(crate) fn positions(&self, mesh: &mut Mesh, regions: &Regions, swept: &Swept) -> Result<Positions> {
        let between = self.between(mesh, regions, swept)?;
        let table = |region: usize| -> axes::Table {
            let lanes = 0..between[region].len() as u32;
            let unsliced =
                |row: &Vec<u64>| lanes.clone().map(|lane| sliced::distance(row, lane) as f32).collect();
            between[region].iter().map(unsliced).collect()
        };
        Ok(Positions {
            remoteness: self.remoteness(mesh, regions, swept)?,
            coordinates: axes::coordinates(mesh, regions, &table, swept)?,
        })
    }

    /// For each region, the sliced row of distances of each of its probes.
    fn between(&self, mesh: &mut Mesh, regions: &Regions, swept: &Swept) -> Result<Vec<Vec<Vec<u64>>>> {
        let own = Vec::from_iter(self.0.iter().flatten().map(|&probe| regions.level.member(probe)));
        let all =
            swept.to_sets(mesh, &Vec::from_iter(own.iter().map(|probe| Set::from(probe.as_slice()))))?;
        let mut rows = (0..own.len()).map(|row| all.row(row).to_vec());
        Ok(self.0.iter().map(|probes| rows.by_ref().take(probes.len()).collect()).collect())
    }

    /// Each member's mean distance from the probes, scaled to fill a byte.
    fn remoteness(&self, mesh: &mut Mesh, regions: &Regions, swept: &Swept) -> Result<Per<Member, u8>> {
        let mut means = Per::filled(regions.level.hyperedges.len(), 0);
        let mut row = vec![0; swept.width];
        for (member, region) in regions.members() {
            swept.read(member, &mut row);
            let probes = self.0[region].len() as u32;
            let in_use = u64::MAX >> (LANES - probes);
            let sum = row.iter().rev().fold(0, |high, word| 2 * high + (word & in_use).count_ones());
            means[member] = sum * LANES / probes;
        }
        let greatest = mesh.max(means.values().iter().copied().max().unwrap_or(0).into())?.max(1);
        Ok(means.map(|&mean| (u64::from(mean) * u64::from(u8::MAX) / greatest) as u8))
    }
}

/// The pairs of probes that have a shortest walk through a candidate, given the rows of the `probes` and its own.
fn covered(probes: &[Vec<u64>], candidate: &[u64], kind: PivotKind) -> Covered {
    let in_use = u64::MAX >> (LANES as usize - probes.len());
    // Crossing a junction takes a step.
    let crossing = u32::from(kind != PivotKind::Hyperedge);
    let of_probe = |(direct, lane): (&Vec<u64>, u32)| {
        let others = in_use & !(1 << lane);
        sliced::adds_up(sliced::distance(candidate, lane) + crossing, candidate, direct) & others
    };
    probes.iter().zip(0..).map(of_probe).collect()
}
