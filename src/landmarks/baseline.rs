//! The `baseline` assignment, the paper's BaseLine: the levels take a landmark each in turn, with no regard
//! to their components, until the budget does not pay for the next.
//!
//! A level's next landmark is its hyperedge of the highest s-degree, under the selections that go by degree.
//! Under the others it falls in the component of a random hyperedge, and the selection places it there.

use std::cmp::Reverse;
use std::rc::Rc;

use super::best::Scored;
use super::degree::Leader;
use super::needs::{self, Need};
use super::{degree, random};
use crate::cluster::Packet;
use crate::engine::components::Components;
use crate::engine::ids::{Component, Member, Per};
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::ids::Hyperedge;
use crate::options::{Options, Selection};
use crate::sort_few::SortFew;

/// Spends at most `entries` on landmarks for `needs`.
pub(super) fn assign(
    mesh: &mut Mesh,
    levels: &[Rc<Level>],
    components: &[Components],
    needs: &[Need],
    entries: u64,
    options: &Options,
) -> Result<Vec<u32>> {
    // How many turns the budget lasts depends on where they fall, so the queues grow until they outlast it.
    let mut length = 256;
    loop {
        let queue = |(level, components): (&Rc<Level>, _)| {
            Contest::new(level, components, needs).queue(mesh, length, options)
        };
        let queues = levels.iter().zip(components).map(queue).collect::<Result<Vec<_>>>()?;
        let (lanes, spent) = take_turns(&queues, needs, entries);
        if spent || queues.iter().all(|queue| queue.len() < length) {
            return Ok(lanes);
        }
        length *= 8;
    }
}

/// The landmarks of each need, given where those of each level fall, and whether the budget ran out.
fn take_turns(queues: &[Vec<u32>], needs: &[Need], mut entries: u64) -> (Vec<u32>, bool) {
    let mut lanes = vec![0; needs.len()];
    for turn in 0..queues.iter().map(Vec::len).max().unwrap_or(0) {
        for at in queues.iter().filter_map(|queue| queue.get(turn)).map(|&at| at as usize) {
            if lanes[at] < needs[at].most() {
                let Some(left) = entries.checked_sub(needs[at].size.into()) else { return (lanes, true) };
                entries = left;
                lanes[at] += 1;
            }
        }
    }
    (lanes, false)
}

/// The hyperedges of a level that may become landmarks, whatever their components.
struct Contest<'a> {
    level: &'a Level,
    components: &'a Components,
    /// The need of each component.
    places: Per<Component, Option<usize>>,
}

impl<'a> Contest<'a> {
    fn new(level: &'a Level, components: &'a Components, needs: &[Need]) -> Self {
        let places = components.ids.map(|id| needs::find(needs, level.s, id.0));
        Contest { level, components, places }
    }

    /// The needs of the best `length` hyperedges, in order.
    fn queue(&self, mesh: &mut Mesh, length: usize, options: &Options) -> Result<Vec<u32>> {
        let level = self.level;
        let scores = if matches!(options.selection, Selection::Degree | Selection::Spread) {
            degree::refine(mesh, level, self.components, |mesh, scores, widening| {
                let best = self.best(mesh, scores, length.saturating_mul(widening as usize))?;
                let own = |(rank, (id, _))| Some(Leader { member: level.member(id)?, wins: rank < length });
                Ok(best.into_iter().enumerate().filter_map(own).collect())
            })?
        } else {
            level.members().map(random::score(level, options.seed)).collect()
        };
        Ok(self.best(mesh, &scores, length)?.into_iter().map(|(_, need)| need).collect())
    }

    /// The ids and the needs of the `count` hyperedges of all workers with the highest scores, in order.
    fn best(
        &self,
        mesh: &mut Mesh,
        scores: &Per<Member, u32>,
        count: usize,
    ) -> Result<Vec<(Hyperedge, u32)>> {
        let entrant = |(member, &score): (Member, &u32)| {
            let need = self.places[self.components.of[member]]?;
            Some((Reverse(Scored::new(score, self.level.hyperedges[member])), need as u32))
        };
        let mut own: Vec<_> = scores.iter().filter_map(entrant).collect();
        if count < own.len() {
            own.select_nth_unstable(count);
        }
        let (words, ids) =
            own.into_iter().take(count).map(|(Reverse(Scored(word)), need)| (word, need)).unzip();
        let mut all = Vec::new();
        for packet in mesh.broadcast(Packet { ids, words, ..Packet::default() })? {
            all.extend(packet.words.into_iter().map(|word| Reverse(Scored(word))).zip(packet.ids));
        }
        all.sort_few();
        Ok(all.into_iter().take(count).map(|(Reverse(scored), need)| (scored.hyperedge(), need)).collect())
    }
}
