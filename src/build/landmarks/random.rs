//! The `random` selection: any hyperedge of a component is as likely as any other.

use super::{best, draw};
use crate::base::error::Result;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Member, Per};
use crate::build::engine::lanes::Source;
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &Per<Component, u32>,
    seed: u64,
) -> Result<Vec<Source>> {
    best::select(mesh, level, components, lanes, score(level, seed))
}

/// A random score for each member.
pub(super) fn score(level: &Level, seed: u64) -> impl Fn(Member) -> u32 {
    move |member| draw(seed, level.s, level.hyperedges[member].0) as u32
}

/// Selects in the components that get all their hyperedges but one, where any choice makes every answer
/// exact. Returns those landmarks, and the lanes that are left to fill.
pub(super) fn where_exact(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &Per<Component, u32>,
    seed: u64,
) -> Result<(Vec<Source>, Per<Component, u32>)> {
    let is_exact = |component: Component| lanes[component] + 1 == components.sizes[component];
    let only = |exact: bool| -> Per<Component, u32> {
        lanes.iter().map(|(component, &lanes)| if is_exact(component) == exact { lanes } else { 0 }).collect()
    };
    Ok((select(mesh, level, components, &only(true), seed)?, only(false)))
}
