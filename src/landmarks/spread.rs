//! The `spread` selection: a greedy cover.
//!
//! Each lane goes to the hyperedge whose junctions hold the most hyperedges that no earlier landmark touches.
//! Plain degree would spend the budget on hubs that sit side by side. Scores only fall, so each worker keeps
//! its members in a heap and scores one again only when it comes to the top. Counting down the junctions
//! costs one pass over the level for all lanes together.

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::best::{self, bid, bidder};
use super::degree;
use crate::engine::components::Components;
use crate::engine::frontier::Source;
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::engine::routes::Tally;
use crate::error::Result;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &[u32],
) -> Result<Vec<Source>> {
    // Where all but one are landmarks, any choice is exact.
    let is_open = |at: usize| (1..components.sizes[at] - 1).contains(&lanes[at]);
    let exact: Vec<u32> = (0..lanes.len()).map(|at| if is_open(at) { 0 } else { lanes[at] }).collect();
    let mut sources = best::select(mesh, level, components, &exact, |_| 0)?;

    let mut cover = Cover::new(level, &components.junction_sizes);
    let mut heaps: Vec<(usize, BinaryHeap<u64>)> = (components.members(is_open).iter().enumerate())
        .filter(|(_, members)| !members.is_empty())
        .map(|(at, members)| (at, members.iter().map(|&member| bid(cover.score(member), member)).collect()))
        .collect();
    let rounds = mesh.max(heaps.iter().map(|(at, _)| lanes[*at]).max().unwrap_or(0).into())? as u32;
    let mut bids = vec![0; components.len()];
    for lane in 0..rounds {
        heaps.retain(|(at, _)| lane < lanes[*at]);
        let across_workers = |own: u64| bid((own >> 32) as u32, level.hyperedges[bidder(own) as usize]);
        for (at, heap) in &mut heaps {
            bids[*at] = cover.best(heap).map_or(0, across_workers);
        }
        components.routes.combine(mesh, &mut bids, u64::max)?;
        let first = sources.len();
        for (at, heap) in &mut heaps {
            if let Some(won) = heap.peek_mut().filter(|own| across_workers(**own) == bids[*at]) {
                sources.push(Source { lane, member: bidder(PeekMut::pop(won)) });
            }
        }
        cover.touch(mesh, &sources[first..])?;
    }
    Ok(sources)
}

/// Which hyperedges the landmarks so far are, or are adjacent to.
struct Cover<'a> {
    level: &'a Level,
    junction_sizes: &'a [u32],
    touched: Vec<bool>,
    /// For each piece, how many members of its junction are not touched, on all workers.
    untouched: Vec<u32>,
    tally: Tally,
}

impl<'a> Cover<'a> {
    fn new(level: &'a Level, junction_sizes: &'a [u32]) -> Self {
        let (touched, tally) = (vec![false; level.hyperedges.len()], Tally::new(level.pieces.len()));
        Cover { level, junction_sizes, touched, untouched: junction_sizes.to_vec(), tally }
    }

    /// What a member would add to the cover. Those that add nothing come last, by degree.
    #[inline]
    fn score(&self, member: u32) -> u32 {
        const ADDS: u32 = 1 << 31;
        let pieces = self.level.memberships.row(member).iter();
        match pieces.map(|&piece| u64::from(self.untouched[self.level.opposite(piece) as usize])).sum() {
            0u64 => degree::bound(self.level, self.junction_sizes, member).min(ADDS - 1),
            gain => ADDS | gain.min(u64::from(ADDS - 1)) as u32,
        }
    }

    /// Scores the top of a heap again until it stays on top.
    fn best(&self, heap: &mut BinaryHeap<u64>) -> Option<u64> {
        loop {
            let mut top = heap.peek_mut()?;
            let now = bid(self.score(bidder(*top)), bidder(*top));
            if now == *top {
                return Some(now);
            }
            *top = now;
        }
    }

    /// Adds new landmarks, of which this worker has `own`, and their neighbours.
    fn touch(&mut self, mesh: &mut Mesh, own: &[Source]) -> Result<()> {
        let level = self.level;
        let landmarks = || own.iter().map(|source| source.member);
        landmarks()
            .flat_map(|member| level.memberships.row(member))
            .for_each(|&piece| self.tally.add(piece, 1));
        level.routes.total(mesh, &mut self.tally)?;
        let reached: Vec<u32> = self.tally.drain().map(|(piece, _)| level.opposite(piece)).collect();
        let reached = reached.into_iter().filter(|&piece| self.untouched[piece as usize] > 0);
        for member in reached.flat_map(|piece| level.pieces.row(piece)).copied().chain(landmarks()) {
            if !std::mem::replace(&mut self.touched[member as usize], true) {
                level.memberships.row(member).iter().for_each(|&piece| self.tally.add(piece, 1));
            }
        }
        level.routes.total(mesh, &mut self.tally)?;
        self.tally.drain().for_each(|(piece, count)| self.untouched[piece as usize] -= count);
        Ok(())
    }
}
