//! Connects the components of a dense level with a few of its links.
//!
//! One [`Panel`] of the largest hyperedges is tested against all others. What that connects to the first of them
//! is the core, which in dense data is nearly everything. A link within the core cannot join two components, so
//! only the hyperedges outside it need to be tested against the rest.
//!
//! Invariant: each link that a worker finds is either stored or joins hyperedges that its stored links connect
//! already. So a worker keeps a link for each of its hyperedges and each slot at most. Time is a pass over the
//! incidences for the first panel, and another for each 256 hyperedges outside the core.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::star::{self, Star};
use crate::base::error::Result;
use crate::build::engine::level::LevelBuilder;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;
use crate::build::engine::shared::{Batch, Shared};
use crate::build::engine::union_find::UnionFind;
use crate::overlap::Adjacency;
use crate::overlap::panel::{Panel, SLOTS, Slots};

/// Adds stars to level `s` that connect whatever its wide hyperedges link.
pub(super) fn connect(
    mesh: &mut Mesh,
    shared: &Shared,
    partition: &Partition,
    s: u32,
    level: &mut LevelBuilder,
) -> Result<()> {
    let all: Vec<u32> = (0..shared.rows.len() as u32).filter(|&row| shared.size(row) >= s).collect();
    let (mut wide, narrow): (Vec<u32>, Vec<u32>) = all.iter().partition(|&&row| shared.is_wide(row, s));
    wide.sort_by_key(|&row| Reverse(shared.size(row)));
    let panel = Panel::new(shared.degrees.vertex_count);
    let sets = UnionFind::new(shared.rows.len());
    let mut forest = Forest {
        shared,
        partition,
        adjacency: shared.adjacency.counted_at(s),
        level,
        panel,
        sets,
        core: None,
    };

    let largest = &wide[..wide.len().min(SLOTS.div_ceil(mesh.peers()))];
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
    adjacency: Adjacency,
    level: &'a mut LevelBuilder,
    panel: Panel,
    /// The rows that those links connect.
    sets: UnionFind,
    /// Once the first panel has been tested: a row that is linked to its first slot, if any is.
    core: Option<Option<u32>>,
}

impl Forest<'_> {
    /// Connects all workers' `rows` to those of this worker's `targets` that are adjacent to them.
    fn link(&mut self, mesh: &mut Mesh, rows: &[u32], targets: &[u32]) -> Result<()> {
        let first = self.shared.first;
        let mut unsent = rows.iter().map(|&row| (row, u64::from(first + row)));
        while let Some(batch) = Batch::broadcast(mesh, self.shared, &mut unsent, 16 * SLOTS)? {
            let ids: Vec<u32> = batch.notes.iter().map(|&id| id as u32).collect();
            let mut leaves = Vec::new();
            for (hyperedges, ids) in batch.hyperedges().chunks(SLOTS).zip(ids.chunks(SLOTS)) {
                mesh.check()?;
                leaves.extend(self.test(hyperedges, ids, targets));
            }
            self.core.get_or_insert(leaves[0].first().copied());
            let star = |(leaves, centre): (Vec<u32>, _)| {
                let counts = if leaves.is_empty() { Vec::new() } else { vec![leaves.len()] };
                Star { first_level: 0, centre, leaves, counts }
            };
            let stars = leaves.into_iter().zip(ids.chunks(1)).map(star).collect();
            star::add_all(mesh, self.partition, stars, std::slice::from_mut(self.level))?;
        }
        Ok(())
    }

    /// Tests `targets` against one panel of `hyperedges` with these `ids`, and returns the leaves to keep for each slot.
    fn test(&mut self, hyperedges: &[&[u32]], ids: &[u32], targets: &[u32]) -> Vec<Vec<u32>> {
        self.panel.fill(hyperedges);
        let slot_of_id: HashMap<u32, usize> = ids.iter().copied().zip(0..).collect();
        let mut leaves = vec![Vec::new(); ids.len()];
        // For the root of each set, the slots that it is connected to.
        let mut slots_of_set = HashMap::<u32, Slots>::new();
        for &row in targets {
            let mut adjacent = self.panel.adjacent(self.shared.rows.row(row), self.adjacency);
            if let Some(&own) = slot_of_id.get(&(self.shared.first + row)) {
                adjacent.remove(own);
            }
            if adjacent.is_empty() {
                continue;
            }
            let mut connected = slots_of_set.remove(&self.sets.find(row)).unwrap_or_default();
            while let Some(slot) = (adjacent & !connected).iter().next() {
                if let Some(&other) = leaves[slot].first() {
                    connected = connected | slots_of_set.remove(&self.sets.find(other)).unwrap_or_default();
                    self.sets.join(&[row, other]);
                }
                leaves[slot].push(row);
                connected.insert(slot);
            }
            slots_of_set.insert(self.sets.find(row), connected);
        }
        leaves
    }
}
