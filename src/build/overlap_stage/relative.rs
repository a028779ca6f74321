//! Junctions and stars under a relative adjacency, where the holders of some vertices are [divided by size](by_size).
//!
//! A vertex serves s = 1 for all of its hyperedges, wide or not. A larger set of k vertices serves every level up to k.
//! At the levels that a smaller set has served already, it leaves out the holders that were adjacent to all others there.
//!
//! A level takes its stars after all of its junctions, so they wait here until then.

use std::ops::RangeInclusive;

use super::sender::{self, JunctionSender};
use crate::base::error::Result;
use crate::base::id_set::IdSet;
use crate::base::rows::Rows;
use crate::build::engine::level::LevelBuilder;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;
use crate::build::engine::shared::Shared;
use crate::build::write::junctions::JunctionWriter;
use crate::overlap::Adjacency;
use crate::overlap::by_size::{self, Holder};

/// Divides sets of holders, and keeps the stars that this worker has found.
pub(super) struct Divider {
    adjacency: Adjacency,
    s_max: u32,
    /// The levels of each star.
    served: Vec<RangeInclusive<u32>>,
    centres: Rows,
    leaves: Rows,
}

impl Divider {
    pub(super) fn new(adjacency: Adjacency, s_max: u32) -> Divider {
        Divider { adjacency, s_max, served: Vec::new(), centres: Rows::default(), leaves: Rows::default() }
    }

    /// Adds to s = 1 the links that one vertex makes. `vertices` has the hyperedges of each of this worker's.
    pub(super) fn vertices(
        &mut self,
        mesh: &mut Mesh,
        vertices: &Rows,
        shared: &Shared,
        partition: &Partition,
        levels: &mut [LevelBuilder],
        writer: &mut JunctionWriter,
    ) -> Result<()> {
        let used = IdSet::new(partition.count() as usize, vertices.ids().iter().copied());
        let sizes = partition.ask(mesh, &used.to_vec(), |id| shared.size(id - shared.first))?;
        sender::deliver(mesh, partition, levels, &mut |mesh, sender| {
            for hyperedges in vertices.iter().filter(|row| row.len() > 1) {
                let mut holders =
                    Vec::from_iter(hyperedges.iter().map(|&id| (sizes[used.rank(id) as usize], id)));
                self.divide(1..=1, 1, &mut holders, sender, writer)?;
                sender.flow(mesh)?;
            }
            Ok(())
        })
    }

    /// Adds the links among the `holders` of a set of vertices. Its size is the last of `overlaps`, and a smaller set has
    /// served the overlaps before those.
    pub(super) fn set(
        &mut self,
        overlaps: RangeInclusive<u32>,
        mut holders: Vec<Holder>,
        sender: &mut JunctionSender,
        writer: &mut JunctionWriter,
    ) -> Result<()> {
        let (before, overlap) = (overlaps.start() - 1, *overlaps.end());
        let (adjacency, s_max) = (self.adjacency, self.s_max);
        let largest = holders.iter().map(|&(size, _)| size as usize).max().unwrap_or(0);
        let gains = |&(size, _): &Holder| !adjacency.holds(before, [size as usize, largest]);
        if holders.iter().all(gains) {
            return self.divide(1..=overlap.min(s_max), overlap, &mut holders, sender, writer);
        }
        if before < s_max {
            self.divide(before + 1..=overlap.min(s_max), overlap, &mut holders, sender, writer)?;
        }
        holders.retain(gains);
        self.divide(1..=before.min(s_max), overlap, &mut holders, sender, writer)
    }

    fn divide(
        &mut self,
        served: RangeInclusive<u32>,
        overlap: u32,
        holders: &mut [Holder],
        sender: &mut JunctionSender,
        writer: &mut JunctionWriter,
    ) -> Result<()> {
        by_size::divide(holders, overlap, self.adjacency, |members, leaves| {
            if leaves.is_empty() {
                sender.junction(served.clone(), members);
            } else {
                self.served.push(served.clone());
                self.centres.push(members.iter().copied());
                self.leaves.push(leaves.iter().copied());
            }
            writer.push(served.clone(), members, leaves)
        })
    }

    /// Adds the stars to their levels.
    pub(super) fn finish(
        self,
        mesh: &mut Mesh,
        partition: &Partition,
        levels: &mut [LevelBuilder],
    ) -> Result<()> {
        sender::deliver(mesh, partition, levels, &mut |mesh, sender| {
            for ((served, centre), leaves) in
                self.served.iter().zip(self.centres.iter()).zip(self.leaves.iter())
            {
                sender.star(served.clone(), centre, leaves);
                sender.flow(mesh)?;
            }
            Ok(())
        })
    }
}
