//! The hyperedges of each component that have the highest scores. The lowest id wins a tie.
//!
//! Each worker sends its own best to the component's home, which ranks them and hands out the lanes. Time is
//! linear in the members, and a home holds as many scores as there are lanes for each worker.

use std::cmp::Reverse;

use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Member, Per};
use crate::build::engine::lanes::Source;
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::routes::Way;

/// A hyperedge with its score, in one word that is the greater the better they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Scored(pub(crate) u64);

impl Scored {
    #[inline]
    pub(crate) fn new(score: u32, hyperedge: Hyperedge) -> Scored {
        Scored(u64::from(score) << 32 | u64::from(!hyperedge.0))
    }

    #[inline]
    pub(crate) fn hyperedge(self) -> Hyperedge {
        Hyperedge(!(self.0 as u32))
    }
}

/// One of this worker's members with its score. The greater is the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ScoredMember(u64);

impl ScoredMember {
    #[inline]
    pub(super) fn new(score: u32, member: Member) -> ScoredMember {
        ScoredMember(u64::from(score) << 32 | u64::from(!member.0))
    }

    #[inline]
    pub(super) fn member(self) -> Member {
        Member(!(self.0 as u32))
    }

    /// The same, as other workers can compare it.
    #[inline]
    pub(super) fn across_workers(self, level: &Level) -> Scored {
        Scored::new((self.0 >> 32) as u32, level.hyperedges[self.member()])
    }
}

/// One of the best of a worker, at the home of its component. They sort by component, the best first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Finalist {
    component: Component,
    scored: Reverse<Scored>,
    worker: usize,
}

/// Gives the `lanes[c]` best members of each component `c` a lane each, in the order of their scores.
pub(super) fn select(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &Per<Component, u32>,
    score: impl Fn(Member) -> u32,
) -> Result<Vec<Source>> {
    let members = components.members(|component| lanes[component] > 0);
    let mut outbox = mesh.outbox();
    let mut finalists = Vec::new();
    let mut own = Vec::new();
    for component in components.all() {
        own.extend(
            members.of(component).map(|member| Reverse(Scored::new(score(member), level.hyperedges[member]))),
        );
        let wanted = lanes[component] as usize;
        if wanted < own.len() {
            own.select_nth_unstable(wanted);
        }
        for scored in own.drain(..).take(wanted) {
            let Reverse(Scored(word)) = scored;
            components.routes.send(Way::Up, component, word, &mut outbox);
            if components.is_at_home(component) {
                finalists.push(Finalist { component, scored, worker: mesh.me() });
            }
        }
    }
    for (worker, packet) in mesh.exchange(outbox)?.into_iter().enumerate() {
        for (component, word) in components.routes.receive(Way::Up, worker, packet) {
            finalists.push(Finalist { component, scored: Reverse(Scored(word)), worker });
        }
    }
    award(mesh, level, lanes, finalists)
}

/// Tells the owners of the best finalists of each component their lanes, and returns those of this worker.
fn award(
    mesh: &mut Mesh,
    level: &Level,
    lanes: &Per<Component, u32>,
    mut finalists: Vec<Finalist>,
) -> Result<Vec<Source>> {
    finalists.sort_unstable();
    let mut outbox = mesh.outbox();
    for rivals in finalists.chunk_by(|a, b| a.component == b.component) {
        for (winner, lane) in rivals.iter().zip(0..lanes[rivals[0].component]) {
            let Hyperedge(id) = winner.scored.0.hyperedge();
            outbox[winner.worker].ids.extend([id, lane]);
        }
    }
    let packets = mesh.exchange(outbox)?;
    let source = |&[id, lane]: &[u32; 2]| Source {
        lane,
        member: level.member(Hyperedge(id)).expect("this worker sent the finalist"),
    };
    Ok(packets.iter().flat_map(|packet| packet.ids.as_chunks().0).map(source).collect())
}

/// The most lanes that any component has, on any worker.
pub(super) fn most_lanes(mesh: &mut Mesh, lanes: &Per<Component, u32>) -> Result<u32> {
    let most_here = lanes.values().iter().copied().max().unwrap_or(0);
    Ok(mesh.max(most_here.into())? as u32)
}
