//! The `farthest` selection: a random hyperedge, and then again and again the one farthest from those so far.
//!
//! All components take a landmark in the same sweep, so a level needs as many as any component has landmarks.

use std::rc::Rc;

use super::{best, random};
use crate::base::error::Result;
use crate::build::engine::components::Components;
use crate::build::engine::frontier::sweep;
use crate::build::engine::ids::{Component, Per};
use crate::build::engine::lanes::Source;
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    lanes: &Per<Component, u32>,
    seed: u64,
) -> Result<Vec<Source>> {
    let (mut sources, lanes) = random::where_exact(mesh, level, components, lanes, seed)?;
    let mut nearest = Per::filled(level.hyperedges.len(), u32::MAX);
    let mut latest = Vec::new();
    for lane in 0..best::most_lanes(mesh, &lanes)? {
        let wanted = lanes.map(|&lanes| u32::from(lane < lanes));
        latest = if lane == 0 {
            random::select(mesh, level, components, &wanted, seed)?
        } else {
            let distances = sweep(mesh, level, components, &latest)?;
            for (member, least) in nearest.iter_mut() {
                *least = distances.get(member, 0).min(*least);
            }
            best::select(mesh, level, components, &wanted, |member| nearest[member])?
        };
        sources.extend(latest.iter().map(|&source| Source { lane, ..source }));
    }
    Ok(sources)
}
