//! Adds stars to the levels. Every worker has the same stars, each with its own leaves, so no link is ever sent.

use crate::base::error::Result;
use crate::build::cluster::Packet;
use crate::build::engine::level::{LevelBuilder, Role};
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;

/// One worker's part of a star that spans one or more consecutive levels.
pub(super) struct Star<'a> {
    /// The place of its first level among those that it is added to.
    pub(super) first_level: usize,
    /// The ids of the centre, on all workers.
    pub(super) centre: &'a [u32],
    /// This worker's leaves, as rows. Those of each level are a prefix.
    pub(super) leaves: Vec<u32>,
    /// The number of leaves at each level that has any.
    pub(super) counts: Vec<usize>,
}

/// Adds the same list of stars on every worker, at the levels where any has leaves. Returns, for each level, how
/// many are at home here.
pub(super) fn add_all(
    mesh: &mut Mesh,
    partition: &Partition,
    stars: Vec<Star>,
    levels: &mut [LevelBuilder],
) -> Result<Vec<u64>> {
    let bytes = stars.iter().map(|star| star.counts.len() as u8).collect();
    let packets = mesh.broadcast(Packet { bytes, ..Packet::default() })?;
    let me = mesh.me() as u32;
    let own = partition.own();
    let mut at_home = vec![0; levels.len()];
    let mut mirrors = Vec::new();
    let mut centre = Vec::new();
    for (place, star) in stars.into_iter().enumerate() {
        let levels_of = |worker: u32| usize::from(packets[worker as usize].bytes[place]);
        let workers = 0..packets.len() as u32;
        let holds_centre = |worker| partition.split(star.centre).any(|(owner, _)| owner as u32 == worker);
        let home = partition.owner(star.centre[0]) as u32;
        centre.clear();
        centre.extend(star.centre.iter().filter(|id| own.contains(id)).map(|id| id - own.start));
        for level in 0..workers.clone().map(levels_of).max().unwrap_or(0) {
            let takes_part = |worker| levels_of(worker) > level || holds_centre(worker);
            if !takes_part(me) {
                break;
            }
            let role = if me == home {
                at_home[star.first_level + level] += 1;
                mirrors.clear();
                mirrors.extend(workers.clone().filter(|&worker| worker != me && takes_part(worker)));
                Role::Home(&mirrors)
            } else {
                Role::Mirror(home)
            };
            let leaves = &star.leaves[..star.counts.get(level).copied().unwrap_or(0)];
            levels[star.first_level + level].add_star(role, &centre, leaves);
        }
    }
    Ok(at_home)
}
