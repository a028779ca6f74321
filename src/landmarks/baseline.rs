//! The `baseline` assignment, the paper's BaseLine: the levels take a landmark each in turn, with no regard
//! to their components, until the budget does not pay for the next.
//!
//! A level's next landmark is its hyperedge of the highest s-degree, under the selections that go by degree.
//! Under the others it falls in the component of a random hyperedge, and the selection places it there.

use std::rc::Rc;

use super::best::{bid, bidder};
use super::needs::{self, Need};
use super::{degree, random};
use crate::cluster::Packet;
use crate::engine::components::Components;
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::options::{Options, Selection};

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
                (entries, lanes[at]) = (left, lanes[at] + 1);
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
    places: Vec<Option<usize>>,
}

impl<'a> Contest<'a> {
    fn new(level: &'a Level, components: &'a Components, needs: &[Need]) -> Self {
        let places = components.ids.iter().map(|&id| needs::find(needs, level.s, id)).collect();
        Contest { level, components, places }
    }

    /// The needs of the best `length` hyperedges, in order.
    fn queue(&self, mesh: &mut Mesh, length: usize, options: &Options) -> Result<Vec<u32>> {
        let level = self.level;
        let scores = if matches!(options.selection, Selection::Degree | Selection::Spread) {
            degree::refine(mesh, level, self.components, |mesh, scores, widening| {
                let best = self.best(mesh, scores, length.saturating_mul(widening as usize))?;
                let own = |(rank, (id, _))| Some((level.member(id)?, rank < length));
                Ok(best.into_iter().enumerate().filter_map(own).collect())
            })?
        } else {
            (0..level.hyperedges.len() as u32).map(random::score(level, options.seed)).collect()
        };
        Ok(self.best(mesh, &scores, length)?.into_iter().map(|(_, need)| need).collect())
    }

    /// The ids and the needs of the `count` hyperedges of all workers with the highest scores, in order.
    fn best(&self, mesh: &mut Mesh, scores: &[u32], count: usize) -> Result<Vec<(u32, u32)>> {
        let entrant = |member: usize| {
            let need = self.places[self.components.of[member] as usize]?;
            Some((!bid(scores[member], self.level.hyperedges[member]), need as u32))
        };
        let mut bids: Vec<(u64, u32)> = (0..scores.len()).filter_map(entrant).collect();
        if count < bids.len() {
            bids.select_nth_unstable(count);
        }
        let (words, ids) = bids.into_iter().take(count).unzip();
        let packets = mesh.broadcast(Packet { ids, words, ..Packet::default() })?;
        let mut bids: Vec<_> = packets.into_iter().flat_map(|p| p.words.into_iter().zip(p.ids)).collect();
        bids.sort_unstable();
        Ok(bids.into_iter().take(count).map(|(bid, need)| (bidder(!bid), need)).collect())
    }
}
