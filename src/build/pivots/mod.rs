//! The `cover` selection: the pivots of each large component, the most useful first.
//!
//! Few shortest walks pass through one given hyperedge, and many through one given junction. So the
//! [`candidates`] are of both kinds. [`ranking_probes`] search from random hyperedges, and a [`greedy`] cover of their
//! pairs orders the candidates. What the cover does not need follows by size, since pruning makes a useless pivot
//! nearly free and enough of them make a component exact. The cover halves the error on zebra, against size alone.
//!
//! Sweeps are the cost, so a level gets a number of them that falls as it grows: see [`SweepPlan`]. Everything that
//! all workers hold is bounded by that number and by the limit on [`Regions`].

mod axes;
mod candidates;
mod contents;
mod greedy;
mod holders;
mod junctions;
mod plan;
mod ranking_probes;

use candidates::Pool;
pub(crate) use candidates::{Pivot, PivotKind};
pub(crate) use contents::Contents;
pub(crate) use holders::VertexHolders;
pub(crate) use plan::{PROBE_LANES, SweepPlan};
pub(crate) use ranking_probes::Positions;
pub(crate) use ranking_probes::RankingProbes;

use crate::base::error::Result;
use crate::base::options::Options;
use crate::build::engine::lanes::LANES;
use crate::build::engine::mesh::Mesh;
use crate::build::regions::Regions;
use crate::overlap::Adjacency;

/// The pivots of one region, by rank.
pub(crate) struct Ranking {
    pub(crate) pivots: Vec<Pivot>,
    /// Whether every holder of a label is among them, so that together they make the region exact.
    pub(crate) is_whole: bool,
}

/// The pivots of one level.
pub(crate) struct Pivots {
    pub(crate) plan: SweepPlan,
    /// One for each region.
    pub(crate) rankings: Vec<Ranking>,
    /// If vertices hold the labels, and not hyperedges.
    pub(crate) vertices: Option<VertexHolders>,
    /// Once the ranking probes have searched, if hyperedges hold the labels.
    pub(crate) positions: Option<Positions>,
    /// Probes that rank nothing, and are yet to search for the positions in the first sweep of the labels.
    pub(crate) waiting: Option<RankingProbes>,
}

/// Ranks the pivots of `regions`, whose hyperedges could have so many `lanes` instead. Returns `None` if the
/// probes find the level [too long](Regions::sweep_unless_long).
pub(crate) fn select(
    mesh: &mut Mesh,
    regions: &Regions,
    contents: &Contents,
    lanes: u32,
    options: &Options,
) -> Result<Option<Pivots>> {
    // Otherwise, hyperedges that hold the same vertices need not be adjacent.
    let is_plain = !Adjacency::of(options).is_relative();
    let on_vertices = is_plain && VertexHolders::pay(regions, contents, lanes);
    let plan = SweepPlan::new(regions.level.cost, options.budget, lanes, on_vertices);
    let holders = on_vertices.then(|| VertexHolders::new(mesh, regions, contents)).transpose()?;
    let count = plan.pivots;
    let pools = match &holders {
        Some(holders) => candidates::vertices(mesh, regions, contents, holders, count)?,
        None if !is_plain => candidates::hyperedges(mesh, regions, count)?,
        None => candidates::hyperedges_and_junctions(mesh, regions, contents, count, options.seed ^ 1 << 60)?,
    };

    let draw = |mesh: &mut Mesh, count| RankingProbes::draw(mesh, regions, count, options.seed ^ 2 << 60);
    let waiting = (plan.position_lanes > 0).then(|| draw(mesh, plan.position_lanes)).transpose()?;
    let mut positions = None;
    let mut orders = vec![Vec::new(); pools.len()];
    if plan.ranks_by_probes {
        let probes = draw(mesh, LANES)?;
        let Some(swept) = regions.sweep_unless_long(mesh, &probes.sources(regions), on_vertices)? else {
            return Ok(None);
        };
        if !on_vertices {
            positions = Some(probes.positions(mesh, regions, &swept)?);
        }
        orders = probes.order(mesh, regions, &swept, &pools, count)?;
    }
    let rankings = pools.into_iter().zip(orders).map(|(pool, order)| rank(pool, &order, count)).collect();
    Ok(Some(Pivots { plan, rankings, vertices: holders, positions, waiting }))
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
