//! The `degree` selection: the hyperedges with the most s-neighbours.
//!
//! Counting them for every hyperedge would cost as much as the line graph. So all start with a bound, and
//! only the leaders are counted, twice as many each time, until those in front have all been counted.

use super::best;
use crate::base::error::Result;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Member, Per};
use crate::build::engine::lanes::Source;
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;

/// No more are counted once a level's counts have visited this many neighbours. The best so far then win.
const MAX_VISITS: u64 = 1 << 30;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &Per<Component, u32>,
) -> Result<Vec<Source>> {
    let scores = refine(mesh, level, components, |mesh, scores, widening| {
        let widened = lanes.map(|lanes| lanes.saturating_mul(widening));
        let best = best::select(mesh, level, components, &widened, |member| scores[member])?;
        let leader = |Source { lane, member }| Leader { member, wins: lane < lanes[components.of[member]] };
        Ok(best.into_iter().map(leader).collect())
    })?;
    best::select(mesh, level, components, lanes, |member| scores[member])
}

/// A member that is among the best by the scores so far.
pub(super) struct Leader {
    pub(super) member: Member,
    /// Whether it would become a landmark.
    pub(super) wins: bool,
}

/// A score for each member that picks the same winners as the s-degree.
///
/// Given scores and a factor, `leaders` lists this worker's members among that many times as many as there
/// are winners.
pub(super) fn refine(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    mut leaders: impl FnMut(&mut Mesh, &Per<Member, u32>, u32) -> Result<Vec<Leader>>,
) -> Result<Per<Member, u32>> {
    let bound = |member| level.degree_bound(&components.junction_sizes, member);
    let mut scores: Per<Member, u32> = level.members().map(bound).collect();
    let mut exact: Per<Member, bool> =
        level.members().map(|member| level.memberships().of(member).len() == 1).collect();
    let mut widening = 1u32;
    let mut visits = 0;
    while visits < MAX_VISITS {
        let mut doubtful = leaders(mesh, &scores, widening)?;
        doubtful.retain(|leader| !exact[leader.member]);
        if !mesh.any(doubtful.iter().any(|leader| leader.wins))? {
            return Ok(scores);
        }
        let members: Vec<Member> = doubtful.iter().map(|leader| leader.member).collect();
        visits += mesh.sum(members.iter().map(|&member| u64::from(scores[member])).sum())?;
        for (&member, degree) in members.iter().zip(count(mesh, level, &members)?) {
            scores[member] = degree;
            exact[member] = true;
        }
        widening = widening.saturating_mul(2);
    }
    Ok(scores.iter().map(|(member, &score)| if exact[member] { score } else { 0 }).collect())
}

/// The s-degrees of some of this worker's members. Each worker counts the neighbours that it owns.
fn count(mesh: &mut Mesh, level: &Level, members: &[Member]) -> Result<Vec<u32>> {
    // A question goes to every piece of the member's junctions. It names the worker, and the place in `members`.
    let mut questions = Vec::new();
    for (&member, place) in members.iter().zip(0..) {
        let asker = (mesh.me() as u64) << 32 | place;
        questions.extend(level.memberships().of(member).map(|piece| (piece, asker)));
    }
    let mut questions = level.routes.share(mesh, questions)?;
    questions.sort_unstable_by_key(|&(_, asker)| asker);

    let mut outbox = mesh.outbox();
    let mut last_seen = Per::filled(level.hyperedges.len(), 0u32);
    for (pieces, stamp) in questions.chunk_by(|a, b| a.1 == b.1).zip(1..) {
        let (_, asker) = pieces[0];
        let worker = (asker >> 32) as usize;
        let place = asker as u32;
        if worker == mesh.me() {
            last_seen[members[place as usize]] = stamp;
        }
        let mut neighbours = 0;
        for member in pieces.iter().flat_map(|&(piece, _)| level.pieces.of(level.opposite(piece))) {
            neighbours += u32::from(std::mem::replace(&mut last_seen[member], stamp) != stamp);
        }
        outbox[worker].ids.extend([place, neighbours]);
    }
    let mut degrees = vec![0; members.len()];
    for packet in mesh.exchange(outbox)? {
        for &[place, neighbours] in packet.ids.as_chunks().0 {
            degrees[place as usize] += neighbours;
        }
    }
    Ok(degrees)
}
