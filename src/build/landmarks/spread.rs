//! The `spread` selection: a greedy cover.
//!
//! Each lane goes to the hyperedge whose junctions hold the most hyperedges that no earlier landmark touches.
//! Plain degree would spend the budget on hubs that sit side by side. Scores only fall, so each worker keeps
//! its members in a heap and scores one again only when it comes to the top. Counting down the junctions
//! costs one pass over the level for all lanes together.

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::best::{self, ScoredMember};
use crate::base::error::Result;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Member, Per, Piece};
use crate::build::engine::lanes::Source;
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::routes::Tally;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &Per<Component, u32>,
) -> Result<Vec<Source>> {
    // Where all but one are landmarks, any choice is exact.
    let is_open = |component| (1..components.sizes[component] - 1).contains(&lanes[component]);
    let only = |open: bool| -> Per<Component, u32> {
        lanes.iter().map(|(component, &lanes)| if is_open(component) == open { lanes } else { 0 }).collect()
    };
    let mut sources = best::select(mesh, level, components, &only(false), |_| 0)?;
    let most_lanes = best::most_lanes(mesh, &only(true))?;
    if most_lanes == 0 {
        return Ok(sources);
    }

    let mut touched = Touched::new(level, &components.junction_sizes);
    let members = components.members(is_open);
    let mut heaps: Vec<(Component, BinaryHeap<ScoredMember>)> = (components.all())
        .filter(|&component| is_open(component))
        .map(|component| (component, members.of(component).map(|member| touched.score(member)).collect()))
        .collect();
    let mut leaders = Per::filled(components.len(), 0);
    for lane in 0..most_lanes {
        heaps.retain(|&(component, _)| lane < lanes[component]);
        for (component, heap) in &mut heaps {
            leaders[*component] = touched.best(heap).map_or(0, |own| own.across_workers(level).0);
        }
        components.routes.combine(mesh, &mut leaders, u64::max)?;
        let first = sources.len();
        for (component, heap) in &mut heaps {
            if let Some(won) =
                heap.peek_mut().filter(|own| own.across_workers(level).0 == leaders[*component])
            {
                sources.push(Source { lane, member: PeekMut::pop(won).member() });
            }
        }
        touched.add(mesh, &sources[first..])?;
    }
    Ok(sources)
}

/// Which hyperedges the landmarks so far are, or are adjacent to.
struct Touched<'a> {
    level: &'a Level,
    junction_sizes: &'a Per<Piece, u32>,
    members: Per<Member, bool>,
    /// How many members of each piece's junction are not touched, on all workers.
    untouched: Per<Piece, u32>,
    tally: Tally<Piece>,
}

impl<'a> Touched<'a> {
    fn new(level: &'a Level, junction_sizes: &'a Per<Piece, u32>) -> Self {
        Touched {
            level,
            junction_sizes,
            members: Per::filled(level.hyperedges.len(), false),
            untouched: junction_sizes.clone(),
            tally: Tally::new(level.pieces.len()),
        }
    }

    /// What a member would touch anew. Those that add nothing come last, by degree.
    #[inline]
    fn score(&self, member: Member) -> ScoredMember {
        const ADDS: u32 = 1 << 31;
        let pieces = self.level.memberships().of(member);
        let score = match pieces.map(|piece| u64::from(self.untouched[self.level.opposite(piece)])).sum() {
            0u64 => self.level.degree_bound(self.junction_sizes, member).min(ADDS - 1),
            gain => ADDS | gain.min(u64::from(ADDS - 1)) as u32,
        };
        ScoredMember::new(score, member)
    }

    /// Scores the top of a heap again until it stays on top.
    fn best(&self, heap: &mut BinaryHeap<ScoredMember>) -> Option<ScoredMember> {
        loop {
            let mut top = heap.peek_mut()?;
            let now = self.score(top.member());
            if now == *top {
                return Some(now);
            }
            *top = now;
        }
    }

    /// Adds new landmarks, of which this worker has `own`, and their neighbours.
    fn add(&mut self, mesh: &mut Mesh, own: &[Source]) -> Result<()> {
        let level = self.level;
        let landmarks = || own.iter().map(|source| source.member);
        for piece in landmarks().flat_map(|member| level.memberships().of(member)) {
            self.tally.add(piece, 1);
        }
        level.routes.total(mesh, &mut self.tally)?;
        let mut reached: Vec<Piece> = self.tally.drain().map(|(piece, _)| level.opposite(piece)).collect();
        reached.retain(|&piece| self.untouched[piece] > 0);
        for member in reached.into_iter().flat_map(|piece| level.pieces.of(piece)).chain(landmarks()) {
            if !std::mem::replace(&mut self.members[member], true) {
                for piece in level.memberships().of(member) {
                    self.tally.add(piece, 1);
                }
            }
        }
        level.routes.total(mesh, &mut self.tally)?;
        for (piece, count) in self.tally.drain() {
            self.untouched[piece] -= count;
        }
        Ok(())
    }
}
