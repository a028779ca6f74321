//! The `bestcover` selection: again and again, the hyperedge that lies on shortest paths between the most
//! sampled pairs that no landmark so far lies between.
//!
//! Scores only fall. So a worker keeps its members in a heap by their last known scores, and scores again
//! only those that come to the top.

use std::collections::BinaryHeap;
use std::rc::Rc;

use super::best::{self, Scored, ScoredMember};
use super::paths::Paths;
use super::random;
use crate::base::error::Result;
use crate::base::options::Options;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Per};
use crate::build::engine::lanes::Source;
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    lanes: &Per<Component, u32>,
    options: &Options,
) -> Result<Vec<Source>> {
    let (mut sources, lanes) = random::where_exact(mesh, level, components, lanes, options.seed)?;
    let mut paths = Paths::sample(mesh, level, components, &lanes, options)?;
    let members = components.members(|component| lanes[component] > 0);
    let unscored =
        |component| members.of(component).map(|member| ScoredMember::new(u32::MAX, member)).collect();
    let mut heaps: Per<Component, BinaryHeap<ScoredMember>> = components.all().map(unscored).collect();
    let mut open = Vec::from_iter(components.all());
    for lane in 0..best::most_lanes(mesh, &lanes)? {
        open.retain(|&component| lane < lanes[component]);
        let mut leaders = Vec::new();
        for &component in &open {
            if let Some(leader) = leader(mesh, &mut heaps[component], &paths)? {
                leaders.push((component, leader.across_workers(level).0));
            }
        }
        let mut won = Vec::new();
        for rivals in components.routes.share(mesh, leaders)?.chunk_by(|a, b| a.0 == b.0) {
            let (component, best) = rivals[rivals.len() - 1];
            if let Some(member) = level.member(Scored(best).hyperedge()) {
                heaps[component].pop();
                won.push(member);
            }
        }
        paths.cover(mesh, &won)?;
        sources.extend(won.into_iter().map(|member| Source { lane, member }));
    }
    Ok(sources)
}

/// Brings the best member to the top of a heap, and returns it.
fn leader(mesh: &Mesh, heap: &mut BinaryHeap<ScoredMember>, paths: &Paths) -> Result<Option<ScoredMember>> {
    while let Some(mut top) = heap.peek_mut() {
        let now = ScoredMember::new(paths.score(top.member()), top.member());
        if now == *top {
            return Ok(Some(now));
        }
        *top = now;
        mesh.check()?;
    }
    Ok(None)
}
