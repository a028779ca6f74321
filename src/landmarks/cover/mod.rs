//! The `cover` selection: the pivots of each large component, the most useful first.
//!
//! Few shortest walks pass through one given hyperedge, and many through one given junction. So the
//! [`candidates`] are of both kinds. [`scouts`] search from random hyperedges, and a [`greedy`] cover of their
//! pairs orders the candidates. What the cover does not need follows by size, since pruning makes a useless pivot
//! nearly free and enough of them make a component exact.
//!
//! Sweeps are the cost, so a level gets a number of them that falls as it grows: see [`Effort`]. Everything that
//! all workers hold is bounded by that number and by the limit on [`regions`].

mod axes;
mod candidates;
mod contents;
mod greedy;
mod holders;
mod junctions;
mod regions;
mod scouts;
pub(crate) mod sliced;
mod swept;

use std::cmp::Reverse;

use candidates::Pool;
pub(crate) use candidates::{Pivot, PivotKind};
pub(crate) use contents::Contents;
pub(crate) use holders::VertexHolders;
pub(crate) use regions::{OUTSIDE, Regions};
pub(crate) use scouts::Positions;
use scouts::Scouts;
pub(crate) use swept::{Set, Swept};

use crate::engine::lanes::LANES;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::labels::Mark;
use crate::options::Options;
use crate::sort_few::SortFew;

/// A level gets as many sweeps as cost about this much, in the unit of `Level::cost`, and at most so many.
const WORK: u64 = 1_000_000;
const MAX_SWEEPS: u64 = 10;
/// A level of more hyperedges than this may get a single sweep, and so no scouts.
const HUGE: u64 = 400_000;
/// So may a level that costs more than this, if its hyperedges have so few entries each. They could keep only the first
/// few pivots, so the ranking matters little, and so many scouts take the lanes of the later ones.
const COSTLY: u64 = 2 * WORK;
const FEW_LANES: u32 = 6;
const FEW_SCOUTS: u32 = 32;
/// Each multiple of this budget buys the sweeps once more.
const BUDGET_STEP: u32 = 32;
const MAX_SCOUT_SWEEPS: usize = 2;
/// The lanes for probes where sweeps are scarce.
const FEW_PROBES: u32 = 24;
/// The cover chooses from at least so many hyperedges or vertices.
const MIN_POOL: usize = 256;
/// A level with distances of more bits than this is long and thin. Lanes serve it well, and marks would overflow.
pub(crate) const MAX_DISTANCE_BITS: usize = 12;

/// How a level spends its sweeps: first on scouts, and then on probes and pivots, lane after lane.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    scout_sweeps: usize,
    /// Where scouts have no sweep of their own, they may have the first lanes of that of the probes.
    pub(crate) scout_lanes: u32,
    pub(crate) probe_lanes: u32,
    /// The most pivots of a region.
    pub(crate) pivots: usize,
}

impl Effort {
    /// For a level whose hyperedges could have so many `lanes` instead, and whose labels may lie `on_vertices`.
    fn new(cost: u64, population: u64, budget: u32, lanes: u32, on_vertices: bool) -> Effort {
        let is_tight = cost > COSTLY && lanes <= FEW_LANES;
        let least = if population > HUGE || is_tight { 1 } else { 2 };
        let affordable = (WORK / cost.max(1)).clamp(least, MAX_SWEEPS);
        let sweeps = affordable as usize * budget.div_ceil(BUDGET_STEP) as usize;
        let scout_sweeps = if sweeps <= 1 { 0 } else { (sweeps / 3).clamp(1, MAX_SCOUT_SWEEPS) };
        let probe_lanes = if sweeps - scout_sweeps >= 4 { LANES } else { FEW_PROBES };
        let scout_lanes = if scout_sweeps == 0 && is_tight && !on_vertices { FEW_SCOUTS } else { 0 };
        let pivots = (sweeps - scout_sweeps) * LANES as usize - (scout_lanes + probe_lanes) as usize;
        Effort { scout_sweeps, scout_lanes, probe_lanes, pivots: pivots.min(Mark::LIMIT as usize - 1) }
    }
}

/// The pivots of one region, by rank.
pub(crate) struct Ranking {
    pub(crate) pivots: Vec<Pivot>,
    /// Whether every holder of a label is among them, so that together they make the region exact.
    pub(crate) is_whole: bool,
}

/// The pivots of one level.
pub(crate) struct Cover {
    pub(crate) effort: Effort,
    /// One for each region.
    pub(crate) rankings: Vec<Ranking>,
    /// If vertices hold the labels, and not hyperedges.
    pub(crate) holders: Option<VertexHolders>,
    /// Once scouts have searched, if hyperedges hold the labels.
    pub(crate) positions: Option<Positions>,
    /// The scouts that are to search beside the probes. They rank nothing.
    pub(crate) waiting_scouts: Option<Scouts>,
}

/// Ranks the pivots of `regions`, whose hyperedges could have so many `lanes` instead. Returns `None` if the
/// scouts find distances of more than [`MAX_DISTANCE_BITS`].
pub(crate) fn select(
    mesh: &mut Mesh,
    regions: &Regions,
    contents: &Contents,
    lanes: u32,
    options: &Options,
) -> Result<Option<Cover>> {
    let on_vertices = VertexHolders::pay(regions, contents, lanes);
    let effort = Effort::new(regions.level.cost, regions.population(), options.budget, lanes, on_vertices);
    let holders = on_vertices.then(|| VertexHolders::new(mesh, regions, contents)).transpose()?;
    let count = if effort.scout_sweeps == 0 { effort.pivots } else { effort.pivots.max(MIN_POOL) };
    let pools = match &holders {
        Some(holders) => candidates::vertices(mesh, regions, contents, holders, count)?,
        None => candidates::hyperedges_and_junctions(mesh, regions, contents, count, options.seed ^ 1 << 60)?,
    };

    let draw = |mesh: &mut Mesh, count| Scouts::draw(mesh, regions, count, options.seed ^ 2 << 60);
    let waiting_scouts =
        (effort.scout_lanes > 0).then(|| draw(mesh, effort.scout_lanes as usize)).transpose()?;
    let mut positions = None;
    let mut scouts = None;
    if effort.scout_sweeps > 0 {
        let scouts = scouts.insert(draw(mesh, effort.scout_sweeps * LANES as usize)?);
        let candidates: Vec<&[Pivot]> = pools.iter().map(Pool::scouted).collect();
        for sweep in 0..scouts.sweeps() {
            let swept = regions.sweep(mesh, &scouts.sources(regions), on_vertices)?;
            scouts.note(mesh, regions, &swept, &candidates)?;
            if swept.width > MAX_DISTANCE_BITS {
                return Ok(None);
            }
            if sweep == 0 && !on_vertices {
                positions = Some(scouts.positions(mesh, regions, &swept)?);
            }
        }
    }

    // The workers take the regions in turn, the largest first.
    let mut by_size = Vec::from_iter(0..pools.len());
    by_size.sort_few_by_key(|&region| Reverse(regions.list[region].size));
    let mut own = Vec::new();
    for &region in by_size.iter().skip(mesh.me()).step_by(mesh.peers()) {
        mesh.check()?;
        let size = regions.list[region].size as usize;
        let order = |scouts: &Scouts| cover(&pools[region], scouts, region, size, effort.pivots);
        own.push((region, scouts.as_ref().map_or_else(Vec::new, order)));
    }
    let mut orders = vec![Vec::new(); pools.len()];
    for (region, order) in mesh.gather(&own)?.into_iter().flatten() {
        orders[region] = order;
    }
    let rankings =
        pools.into_iter().zip(orders).map(|(pool, order)| rank(pool, &order, effort.pivots)).collect();
    Ok(Some(Cover { effort, rankings, holders, positions, waiting_scouts }))
}

/// Up to `count` candidates of a region of `size` hyperedges, in the order of the greedy cover.
fn cover(pool: &Pool, scouts: &Scouts, region: usize, size: usize, count: usize) -> Vec<usize> {
    let candidates = pool.scouted().iter().enumerate();
    let covered: Vec<_> = candidates.map(|(at, pivot)| scouts.covered(region, at, pivot.kind)).collect();
    greedy::order(&covered, scouts.row_words(region), scouts.count(region) < size, count)
}

/// Keeps `count` of a pool: first those that the cover has `chosen`, and then the others in their order.
fn rank(pool: Pool, chosen: &[usize], count: usize) -> Ranking {
    let mut rest: Vec<Option<Pivot>> = pool.pivots.into_iter().map(Some).collect();
    let mut pivots: Vec<Pivot> = chosen.iter().filter_map(|&at| rest[at].take()).collect();

    // Junctions that the cover passed over give way where the holders alone could make the region exact.
    let is_holder = |pivot: &Pivot| pivot.kind != PivotKind::Junction;
    let holders_left = rest.iter().flatten().filter(|pivot| is_holder(pivot)).count();
    let is_whole = pool.is_whole && pivots.len() + holders_left <= count;
    pivots.extend(rest.into_iter().flatten().filter(|pivot| !is_whole || is_holder(pivot)));
    pivots.truncate(count);
    Ranking { pivots, is_whole }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_costly_level_with_few_entries_puts_scouts_probes_and_pivots_in_one_sweep() {
        let spent = |cost, budget, lanes| {
            let Effort { scout_sweeps, scout_lanes, probe_lanes, pivots } =
                Effort::new(cost, 1000, budget, lanes, false);
            (scout_sweeps, scout_lanes, probe_lanes, pivots)
        };
        assert_eq!(spent(COSTLY + 1, 30, FEW_LANES), (0, 32, 24, 8));
        assert_eq!(spent(COSTLY + 1, 30, FEW_LANES + 1), (1, 0, 24, 40));
        assert_eq!(spent(COSTLY + 1, 60, FEW_LANES), (1, 0, 24, 40));
        assert_eq!(spent(COSTLY, 30, FEW_LANES), (1, 0, 24, 40));
    }
}
