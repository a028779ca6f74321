//! The `degree` selection: the hyperedges with the most s-neighbours.
//!
//! Counting them for every hyperedge would cost as much as the line graph. So all start with a [`bound`], and
//! only the leaders are counted, twice as many in each round, until those in front have all been counted.

use super::best;
use super::share::share;
use crate::engine::components::Components;
use crate::engine::frontier::Source;
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;

/// No round begins once a level's counts have visited this many neighbours. The best so far then win.
const MAX_VISITS: u64 = 1 << 30;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &[u32],
) -> Result<Vec<Source>> {
    let scores = refine(mesh, level, components, |mesh, scores, widening| {
        let widened: Vec<u32> = lanes.iter().map(|lanes| lanes.saturating_mul(widening)).collect();
        let best = best::select(mesh, level, components, &widened, |member| scores[member as usize])?;
        let wins = |source: &Source| source.lane < lanes[components.of[source.member as usize] as usize];
        Ok(best.iter().map(|source| (source.member, wins(source))).collect())
    })?;
    best::select(mesh, level, components, lanes, |member| scores[member as usize])
}

/// A score for each member that picks the same winners as the s-degree.
///
/// Given scores and a factor, `leaders` lists this worker's members among that many times as many as there
/// are winners, and whether each is a winner.
pub(super) fn refine(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    mut leaders: impl FnMut(&mut Mesh, &[u32], u32) -> Result<Vec<(u32, bool)>>,
) -> Result<Vec<u32>> {
    let members = || 0..level.hyperedges.len() as u32;
    let mut scores: Vec<u32> = members().map(|m| bound(level, &components.junction_sizes, m)).collect();
    let mut exact: Vec<bool> = members().map(|member| level.memberships.row(member).len() == 1).collect();
    let (mut widening, mut visits) = (1u32, 0);
    while visits < MAX_VISITS {
        let mut doubtful = leaders(mesh, &scores, widening)?;
        doubtful.retain(|&(member, _)| !exact[member as usize]);
        if mesh.max(doubtful.iter().any(|&(_, wins)| wins).into())? == 0 {
            return Ok(scores);
        }
        let doubtful: Vec<u32> = doubtful.into_iter().map(|(member, _)| member).collect();
        visits += mesh.sum(doubtful.iter().map(|&member| u64::from(scores[member as usize])).sum())?;
        for (&member, degree) in doubtful.iter().zip(count(mesh, level, &doubtful)?) {
            (scores[member as usize], exact[member as usize]) = (degree, true);
        }
        widening = widening.saturating_mul(2);
    }
    Ok(scores.into_iter().zip(exact).map(|(score, exact)| if exact { score } else { 0 }).collect())
}

/// The s-degrees of some of this worker's members. Each worker counts the neighbours that it owns.
fn count(mesh: &mut Mesh, level: &Level, members: &[u32]) -> Result<Vec<u32>> {
    let mut questions = Vec::new();
    for (&member, at) in members.iter().zip(0..) {
        let asker = (mesh.me() as u64) << 32 | at;
        questions.extend(level.memberships.row(member).iter().map(|&piece| (piece, asker)));
    }
    let mut questions = share(mesh, &level.routes, questions)?;
    questions.sort_unstable_by_key(|&(_, asker)| asker);

    let (mut outbox, mut seen) = (mesh.outbox(), vec![0u32; level.hyperedges.len()]);
    for (pieces, stamp) in questions.chunk_by(|a, b| a.1 == b.1).zip(1..) {
        let (worker, at, mut neighbours) = ((pieces[0].1 >> 32) as usize, pieces[0].1 as u32, 0);
        if worker == mesh.me() {
            seen[members[at as usize] as usize] = stamp;
        }
        for &member in pieces.iter().flat_map(|&(piece, _)| level.pieces.row(level.opposite(piece))) {
            neighbours += u32::from(std::mem::replace(&mut seen[member as usize], stamp) != stamp);
        }
        outbox[worker].ids.extend([at, neighbours]);
    }
    let mut degrees = vec![0; members.len()];
    for packet in mesh.exchange(outbox)? {
        packet.ids.as_chunks().0.iter().for_each(|&[at, neighbours]| degrees[at as usize] += neighbours);
    }
    Ok(degrees)
}

/// A bound on a member's s-degree: a neighbour counts once for each junction that they share.
#[inline]
pub(super) fn bound(level: &Level, junction_sizes: &[u32], member: u32) -> u32 {
    level.memberships.row(member).iter().fold(0u32, |sum, &piece| {
        let opposite = level.opposite(piece);
        sum.saturating_add(junction_sizes[opposite as usize] - u32::from(opposite == piece))
    })
}
