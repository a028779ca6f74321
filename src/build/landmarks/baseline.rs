//! The `baseline` assignment, the paper's BaseLine: the levels take a landmark each in turn, with no regard
//! to their components, until the budget does not pay for the next.
//!
//! A level's next landmark is its hyperedge of the highest s-degree, under the selections that go by degree.
//! Under the others it falls in the component of a random hyperedge, and the selection places it there.

use std::cmp::Reverse;
use std::rc::Rc;

use super::best::Scored;
use super::degree::Leader;
use super::eligible::{self, Eligible};
use super::{degree, random};
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::options::{Options, Selection};
use crate::build::cluster::Packet;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Member, Per};
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;

/// Spends at most `entries` on landmarks for `eligible`.
pub(super) fn assign(
    mesh: &mut Mesh,
    levels: &[Rc<Level>],
    components: &[Components],
    eligible: &[Eligible],
    entries: u64,
    options: &Options,
) -> Result<Vec<u32>> {
    // How many turns the budget lasts depends on where they fall, so the queues grow until they outlast it.
    let mut length = 256;
    loop {
        let queue = |(level, components): (&Rc<Level>, _)| {
            Contest::new(level, components, eligible).queue(mesh, length, options)
        };
        let queues = levels.iter().zip(components).map(queue).collect::<Result<Vec<_>>>()?;
        let (lanes, spent) = take_turns(&queues, eligible, entries);
        if spent || queues.iter().all(|queue| queue.len() < length) {
            return Ok(lanes);
        }
        length *= 8;
    }
}

/// The landmarks of each eligible component, given where those of each level fall, and whether the budget ran out.
fn take_turns(queues: &[Vec<u32>], eligible: &[Eligible], mut entries: u64) -> (Vec<u32>, bool) {
    let mut lanes = vec![0; eligible.len()];
    for turn in 0..queues.iter().map(Vec::len).max().unwrap_or(0) {
        for at in queues.iter().filter_map(|queue| queue.get(turn)).map(|&at| at as usize) {
            if lanes[at] < eligible[at].most() {
                let Some(left) = entries.checked_sub(eligible[at].size.into()) else { return (lanes, true) };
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
    /// The place of each component among the eligible ones.
    places: Per<Component, Option<usize>>,
}

impl<'a> Contest<'a> {
    fn new(level: &'a Level, components: &'a Components, eligible: &[Eligible]) -> Self {
        let places = components.ids.map(|id| eligible::find(eligible, level.s, id.0));
        Contest { level, components, places }
    }

    /// The components of the best `length` hyperedges, in order.
    fn queue(&self, mesh: &mut Mesh, length: usize, options: &Options) -> Result<Vec<u32>> {
        let level = self.level;
        let scores = if matches!(options.selection, Selection::Degree | Selection::Spread) {
            degree::refine(mesh, level, self.components, |mesh, scores, widening| {
                let best = self.best(mesh, scores, length.saturating_mul(widening as usize))?;
                let own = |(place, (id, _))| Some(Leader { member: level.member(id)?, wins: place < length });
                Ok(best.into_iter().enumerate().filter_map(own).collect())
            })?
        } else {
            level.members().map(random::score(level, options.seed)).collect()
        };
        Ok(self.best(mesh, &scores, length)?.into_iter().map(|(_, component)| component).collect())
    }

    /// The ids and the components of the `count` hyperedges of all workers with the highest scores, in order.
    fn best(
        &self,
        mesh: &mut Mesh,
        scores: &Per<Member, u32>,
        count: usize,
    ) -> Result<Vec<(Hyperedge, u32)>> {
        let entrant = |(member, &score): (Member, &u32)| {
            let component = self.places[self.components.of[member]]?;
            Some((Reverse(Scored::new(score, self.level.hyperedges[member])), component as u32))
        };
        let mut own: Vec<_> = scores.iter().filter_map(entrant).collect();
        if count < own.len() {
            own.select_nth_unstable(count);
        }
        let (words, ids) =
            own.into_iter().take(count).map(|(Reverse(Scored(word)), component)| (word, component)).unzip();
        let mut all = Vec::new();
        for packet in mesh.broadcast(Packet { ids, words, ..Packet::default() })? {
            all.extend(packet.words.into_iter().map(|word| Reverse(Scored(word))).zip(packet.ids));
        }
        all.sort();
        Ok(all
            .into_iter()
            .take(count)
            .map(|(Reverse(scored), component)| (scored.hyperedge(), component))
            .collect())
    }
}
