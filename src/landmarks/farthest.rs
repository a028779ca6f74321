//! The `farthest` selection: a random hyperedge, and then again and again the one farthest from those so far.
//!
//! All components take a landmark in the same sweep, so a level needs as many as any component has landmarks.

use std::rc::Rc;

use super::{best, random};
use crate::engine::components::Components;
use crate::engine::frontier::{Source, sweep};
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;

pub(super) fn select(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    lanes: &[u32],
    seed: u64,
) -> Result<Vec<Source>> {
    let (mut sources, lanes) = random::where_exact(mesh, level, components, lanes, seed)?;
    let (mut nearest, mut latest) = (vec![u32::MAX; level.hyperedges.len()], Vec::new());
    for lane in 0..mesh.max(lanes.iter().max().map_or(0, |&most| most.into()))? as u32 {
        let wanted: Vec<u32> = lanes.iter().map(|&lanes| (lane < lanes).into()).collect();
        latest = if lane == 0 {
            random::select(mesh, level, components, &wanted, seed)?
        } else {
            let distances = sweep(mesh, level, components, &latest)?;
            nearest.iter_mut().zip(0..).for_each(|(least, at)| *least = distances.get(at, 0).min(*least));
            best::select(mesh, level, components, &wanted, |member| nearest[member as usize])?
        };
        sources.extend(latest.iter().map(|&source| Source { lane, ..source }));
    }
    Ok(sources)
}
