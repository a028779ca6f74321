//! The `random` selection: any hyperedge of a component is as likely as any other.

use super::{best, draw};
use crate::engine::components::Components;
use crate::engine::frontier::Source;
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &[u32],
    seed: u64,
) -> Result<Vec<Source>> {
    best::select(mesh, level, components, lanes, score(level, seed))
}

/// A random score for each member.
pub(super) fn score(level: &Level, seed: u64) -> impl Fn(u32) -> u32 {
    move |member| draw(seed, level.s, level.hyperedges[member as usize]) as u32
}

/// Selects in the components that get all their hyperedges but one, where any choice makes every answer
/// exact. Returns those landmarks, and the lanes that are left to fill.
pub(super) fn where_exact(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &[u32],
    seed: u64,
) -> Result<(Vec<Source>, Vec<u32>)> {
    let split = |(&lanes, &size): (&u32, &u32)| if lanes + 1 == size { (lanes, 0) } else { (0, lanes) };
    let (exact, rest): (Vec<u32>, Vec<u32>) = lanes.iter().zip(&components.sizes).map(split).unzip();
    Ok((select(mesh, level, components, &exact, seed)?, rest))
}
