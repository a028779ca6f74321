//! The `bestcover` selection: again and again, the hyperedge that lies on shortest paths between the most
//! sampled pairs that no landmark so far lies between.
//!
//! Scores only fall. So a worker keeps its members in a heap by their last known scores, and scores again
//! only those that come to the top.

use std::collections::BinaryHeap;
use std::rc::Rc;

use super::best::{bid, bidder};
use super::paths::Paths;
use super::random;
use super::share::share;
use crate::engine::components::Components;
use crate::engine::frontier::Source;
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::options::Options;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    lanes: &[u32],
    options: &Options,
) -> Result<Vec<Source>> {
    let (mut sources, lanes) = random::where_exact(mesh, level, components, lanes, options.seed)?;
    let mut paths = Paths::sample(mesh, level, components, &lanes, options)?;
    // Members rise with their ids, so here they stand in for them.
    let unscored = |members: &[u32]| members.iter().map(|&member| bid(u32::MAX, member)).collect();
    let mut heaps: Vec<BinaryHeap<u64>> =
        components.members(|at| lanes[at] > 0).iter().map(unscored).collect();
    let mut open = Vec::from_iter(0..components.len() as u32);
    for lane in 0..mesh.max(lanes.iter().max().map_or(0, |&most| most.into()))? as u32 {
        open.retain(|&component| lane < lanes[component as usize]);
        let mut bids = Vec::new();
        for &component in &open {
            if let Some((score, member)) = leader(mesh, &mut heaps[component as usize], &paths)? {
                bids.push((component, bid(score, level.hyperedges[member as usize])));
            }
        }
        let mut won = Vec::new();
        for bids in share(mesh, &components.routes, bids)?.chunk_by(|a, b| a.0 == b.0) {
            let (component, best) = bids[bids.len() - 1];
            if let Some(member) = level.member(bidder(best)) {
                heaps[component as usize].pop();
                won.push(member);
            }
        }
        paths.cover(mesh, &won)?;
        sources.extend(won.into_iter().map(|member| Source { lane, member }));
    }
    Ok(sources)
}

/// Brings the best member to the top of a heap, and returns its score and it.
fn leader(mesh: &Mesh, heap: &mut BinaryHeap<u64>, paths: &Paths) -> Result<Option<(u32, u32)>> {
    while let Some(mut top) = heap.peek_mut() {
        let member = bidder(*top);
        let score = paths.score(member);
        if bid(score, member) == *top {
            return Ok(Some((score, member)));
        }
        *top = bid(score, member);
        mesh.check()?;
    }
    Ok(None)
}
