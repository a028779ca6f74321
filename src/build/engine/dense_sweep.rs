//! A sweep of a dense level: breadth-first search over links that are never stored.
//!
//! A step first crosses the level's pieces, as on any level. The links that they lack all have a wide end. To
//! find those, the frontier is broadcast, its largest hyperedges first, and fills one [`Panel`] after
//! another. Each worker tests its own members against the panel for as long as they miss one of its lanes.
//!
//! In dense data the first panel of large hyperedges reaches nearly all that the step will reach. Those members
//! drop out, and a lane that no member misses ends. So a step takes about one pass over the incidences, and
//! then one over the few members that lie farther off for each 256 hyperedges of the frontier. Memory is a few
//! words for each member.

use std::cmp::Reverse;

use super::ids::Member;
use super::lanes::{Arrival, LANES};
use super::level::Level;
use super::mesh::Mesh;
use super::routes::Way;
use super::shared::{Batch, Shared};
use super::step::SweepState;
use crate::base::bits::ones;
use crate::base::error::Result;
use crate::overlap::panel::{Panel, SLOTS, Slots};

/// Runs a sweep to its end.
pub(super) fn run(mesh: &mut Mesh, level: &Level, shared: &Shared, state: SweepState) -> Result<SweepState> {
    let mut sweep = DenseSweep { level, shared, state, panel: Panel::new(shared.degrees.vertex_count) };
    let mut targets: Vec<Member> = level.members().collect();
    let mut wide_targets = targets.clone();
    wide_targets.retain(|&member| sweep.is_wide(member));
    sweep.state.step(0);
    for distance in 1.. {
        let frontier = sweep.take_frontier();
        if !mesh.any(!frontier.is_empty())? {
            break;
        }
        sweep.join_pieces(mesh)?;
        sweep.state.step(distance);
        let (wide, narrow): (Vec<_>, Vec<_>) =
            frontier.into_iter().partition(|from| sweep.is_wide(from.member));
        sweep.cross(mesh, &wide, &mut targets)?;
        sweep.cross(mesh, &narrow, &mut wide_targets)?;
        sweep.state.record_pushed(distance);
    }
    Ok(sweep.state)
}

struct DenseSweep<'a> {
    level: &'a Level,
    shared: &'a Shared,
    state: SweepState,
    panel: Panel,
}

impl DenseSweep<'_> {
    #[inline]
    fn row(&self, member: Member) -> u32 {
        self.shared.row_of(self.level.hyperedges[member])
    }

    fn is_wide(&self, member: Member) -> bool {
        self.shared.is_wide(self.row(member), self.level.s)
    }

    /// The members that the last step reached, each once, the largest first.
    fn take_frontier(&mut self) -> Vec<Arrival> {
        let mut frontier = self.state.take_arrivals();
        Arrival::merge(&mut frontier);
        frontier.sort_by_cached_key(|from| Reverse(self.shared.size(self.row(from.member))));
        frontier
    }

    /// Lets the pieces of each junction hear of each other.
    fn join_pieces(&mut self, mesh: &mut Mesh) -> Result<()> {
        let routes = &self.level.routes;
        for way in [Way::Up, Way::Down] {
            let mut outbox = mesh.outbox();
            routes.send_all(way, self.state.listed(), |piece| self.state.news(piece), &mut outbox);
            for (worker, packet) in mesh.exchange(outbox)?.into_iter().enumerate() {
                for (piece, lanes) in routes.receive(way, worker, packet) {
                    self.state.hear(piece, lanes);
                }
            }
        }
        Ok(())
    }

    /// Pushes the lanes of all workers' `frontier` to those of `targets` that are adjacent to it.
    fn cross(&mut self, mesh: &mut Mesh, frontier: &[Arrival], targets: &mut Vec<Member>) -> Result<()> {
        let (level, shared) = (self.level, self.shared);
        let mut unsent = frontier.iter();
        let mut batch_size = SLOTS.div_ceil(mesh.peers());
        loop {
            targets.retain(|&target| self.state.missing(target) != 0);
            let missed_here = targets.iter().fold(0, |lanes, &target| lanes | self.state.missing(target));
            let missed = mesh.reduce(vec![missed_here], |a, b| a | b)?[0];
            let useful = unsent.by_ref().filter(|from| from.lanes & missed != 0);
            let mut rows = useful.map(|from| (shared.row_of(level.hyperedges[from.member]), from.lanes));
            let Some(batch) = Batch::broadcast(mesh, shared, &mut rows, batch_size)? else { return Ok(()) };
            for (hyperedges, arrived) in batch.hyperedges().chunks(SLOTS).zip(batch.notes.chunks(SLOTS)) {
                mesh.check()?;
                self.test(hyperedges, arrived, targets);
            }
            batch_size = batch_size.saturating_mul(2);
        }
    }

    /// Pushes the lanes that have just `arrived` at each of the `hyperedges` of one panel to the adjacent `targets`.
    fn test(&mut self, hyperedges: &[&[u32]], arrived: &[u64], targets: &mut Vec<Member>) {
        let lanes = arrived.iter().fold(0, |all, lanes| all | lanes);
        targets.retain(|&target| self.state.missing(target) != 0);
        if targets.iter().all(|&target| self.state.missing(target) & lanes == 0) {
            return;
        }
        self.panel.fill(hyperedges);
        let mut slots_of_lane = [Slots::NONE; LANES as usize];
        for (slot, &lanes) in arrived.iter().enumerate() {
            for lane in ones(lanes) {
                slots_of_lane[lane as usize].insert(slot);
            }
        }
        let adjacency = self.shared.adjacency.counted_at(self.level.s);
        for &target in targets.iter() {
            let wanted = self.state.missing(target) & lanes;
            if wanted == 0 {
                continue;
            }
            let vertices = self.shared.rows.row(self.row(target));
            let adjacent = self.panel.adjacent(vertices, adjacency);
            if adjacent.is_empty() {
                continue;
            }
            let brings = |lane: u32| u64::from(!(adjacent & slots_of_lane[lane as usize]).is_empty()) << lane;
            self.state.push_to(target, ones(wanted).fold(0, |lanes, lane| lanes | brings(lane)));
        }
    }
}
