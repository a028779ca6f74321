//! The `degree` selection: the hyperedges with the most s-neighbours.

use super::best;
use crate::error::Result;
use crate::pipeline::components::Components;
use crate::pipeline::frontier::Source;
use crate::pipeline::level::Level;
use crate::pipeline::mesh::Mesh;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &[u32],
) -> Result<Vec<Source>> {
    best::select(mesh, level, components, lanes, |member| bound(level, &components.junction_sizes, member))
}

/// A bound on a member's s-degree: a neighbour counts once for each junction that they share.
#[inline]
pub(super) fn bound(level: &Level, junction_sizes: &[u32], member: u32) -> u32 {
    level.memberships.row(member).iter().fold(0u32, |sum, &piece| {
        let opposite = level.opposite(piece);
        sum.saturating_add(junction_sizes[opposite as usize] - u32::from(opposite == piece))
    })
}
