//! The `spread` selection: a greedy cover.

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
    super::degree::select(mesh, level, components, lanes)
}
