//! Connects the components of a dense level with a few of its links.
//!
//! One [`Panel`] of the largest hyperedges is tested against all others. What that connects to the first of them
//! is the *core*, which in dense data is nearly everything. A link within the core cannot join two components, so
//! only the hyperedges outside it need to be tested against the rest.
//!
//! Invariant: each link that a worker finds is either stored or joins hyperedges that its stored links connect
//! already. So a worker keeps a link for each of its hyperedges and each seat at most. Time is a pass over the
//! incidences for the first panel, and another for each 256 hyperedges outside the core.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::star::{self, Star};
use crate::engine::level::Draft;
use crate::engine::mesh::Mesh;
use crate::engine::panel::{Panel, Round, SEATS, Seats, Sitter};
use crate::engine::partition::Partition;
use crate::engine::shared::Shared;
use crate::engine::union_find::UnionFind;
use crate::error::Result;
use crate::sort_few::SortFew;

/// Adds stars to the draft of level `s` that connect whatever its wide hyperedges link.
pub(super) fn connect(
    mesh: &mut Mesh,
    shared: &Shared,
    partition: &Partition,
    s: u32,
    draft: &mut Draft,
) -> Result<()> {
    let all: Vec<u32> = (0..shared.rows.len() as u32).filter(|&row| shared.size(row) >= s).collect();
    let (mut wide, narrow): (Vec<u32>, Vec<u32>) = all.iter().partition(|&&row| shared.is_wide(row, s));
    wide.sort_few_by_key(|&row| Reverse(shared.size(row)));
    let panel = Panel::new(shared.degrees.ranks);
    let sets = UnionFind::new(shared.rows.len());
    let mut forest = Forest { shared, partition, s, draft, panel, sets, core: None };

    let largest = &wide[..wide.len().min(SEATS.div_ceil(mesh.peers()))];
    forest.link(mesh, largest, &all)?;
    let core = forest.core.flatten().map(|row| forest.sets.find(row));
    let mut is_outside = |row: &u32| Some(forest.sets.find(*row)) != core;
    let (wide_outside, wide_inside): (Vec<u32>, Vec<u32>) = wide.into_iter().partition(&mut is_outside);
    let narrow_outside: Vec<u32> = narrow.into_iter().filter(is_outside).collect();
    forest.link(mesh, &wide_outside, &all)?;
    forest.link(mesh, &narrow_outside, &wide_inside)
}

/// The links that one worker has kept.
struct Forest<'a> {
    shared: &'a Shared,
    partition: &'a Partition,
    s: u32,
    draft: &'a mut Draft,
    panel: Panel,
    /// The rows that those links connect.
    sets: UnionFind,
    /// Once the first panel has been tested: a row that is linked to its first seat, if any is.
    core: Option<Option<u32>>,
}

impl Forest<'_> {
    /// Connects all workers' `rows` to those of this worker's `targets` that are adjacent to them.
    fn link(&mut self, mesh: &mut Mesh, rows: &[u32], targets: &[u32]) -> Result<()> {
        let first = self.shared.first;
        let mut unsent = rows.iter().map(|&row| (row, u64::from(first + row)));
        loop {
            let round = Round::broadcast(mesh, self.shared, &mut unsent, 16 * SEATS)?;
            let sitters = round.sitters();
            if sitters.is_empty() {
                return Ok(());
            }
            let ids: Vec<u32> = sitters.iter().map(|sitter| sitter.note as u32).collect();
            let mut leaves = Vec::new();
            for sitters in sitters.chunks(SEATS) {
                mesh.check()?;
                leaves.extend(self.test(sitters, targets));
            }
            self.core.get_or_insert(leaves[0].first().copied());
            let star = |(leaves, centre): (Vec<u32>, _)| {
                let counts = if leaves.is_empty() { Vec::new() } else { vec![leaves.len()] };
                Star { first_draft: 0, centre, leaves, counts }
            };
            let stars = leaves.into_iter().zip(ids.chunks(1)).map(star).collect();
            star::add_all(mesh, self.partition, stars, std::slice::from_mut(self.draft))?;
        }
    }

    /// Tests `targets` against one panel, whose notes are ids, and returns the leaves to keep for each seat.
    fn test(&mut self, sitters: &[Sitter], targets: &[u32]) -> Vec<Vec<u32>> {
        self.panel.seat(sitters);
        let seat_of_id: HashMap<u32, usize> =
            sitters.iter().map(|sitter| sitter.note as u32).zip(0..).collect();
        let mut leaves = vec![Vec::new(); sitters.len()];
        // For the root of each set, the seats that it is connected to.
        let mut seats_of_set = HashMap::<u32, Seats>::new();
        for &row in targets {
            let mut adjacent = self.panel.adjacent(self.shared.rows.row(row), self.s);
            if let Some(&own) = seat_of_id.get(&(self.shared.first + row)) {
                adjacent.remove(own);
            }
            if adjacent.is_empty() {
                continue;
            }
            let mut connected = seats_of_set.remove(&self.sets.find(row)).unwrap_or_default();
            while let Some(seat) = (adjacent & !connected).iter().next() {
                if let Some(&other) = leaves[seat].first() {
                    connected = connected | seats_of_set.remove(&self.sets.find(other)).unwrap_or_default();
                    self.sets.join(&[row, other]);
                }
                leaves[seat].push(row);
                connected.insert(seat);
            }
            seats_of_set.insert(self.sets.find(row), connected);
        }
        leaves
    }
}
