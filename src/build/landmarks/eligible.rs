//! What the paper's assignments divide the budget among: the components of more than d-min hyperedges.
//!
//! Every worker holds the whole list and works out the same division from it.

use std::rc::Rc;

use crate::base::error::Result;
use crate::base::limits::MAX_LANES;
use crate::base::rows::Rows;
use crate::build::cluster::Packet;
use crate::build::engine::components::Components;
use crate::build::engine::ids::{Component, Per};
use crate::build::engine::level::Level;
use crate::build::engine::mesh::Mesh;

/// A component that may get landmarks. A list of them is in the order of `s` and then `id`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Eligible {
    pub(super) s: u32,
    pub(super) id: u32,
    /// Its hyperedges, and so the entries that each of its landmarks costs.
    pub(super) size: u32,
    /// The distinct vertices of those hyperedges, once [`count_vertices`] has run.
    pub(super) vertices: u32,
}

impl Eligible {
    /// The landmarks that make it exact. It gets no more.
    pub(super) fn most(&self) -> u32 {
        MAX_LANES.min(self.size - 1)
    }
}

/// The vertices of each hyperedge that one worker owns, from the id `first` on.
#[derive(Clone)]
pub(crate) struct Incidences {
    pub(crate) first: u32,
    pub(crate) rows: Rows,
}

/// Lists the components of all workers that have more than `small_size` hyperedges.
pub(super) fn gather(mesh: &mut Mesh, components: &[Components], small_size: u32) -> Result<Vec<Eligible>> {
    let mut ids = Vec::new();
    for (level, s) in components.iter().zip(1..) {
        let large = level.at_home().filter(|&at| level.sizes[at] > small_size);
        ids.extend(large.flat_map(|at| [s, level.ids[at].0, level.sizes[at]]));
    }
    let packets = mesh.broadcast(Packet { ids, ..Packet::default() })?;
    let records = packets.iter().flat_map(|packet| packet.ids.as_chunks().0);
    let mut eligible: Vec<Eligible> =
        records.map(|&[s, id, size]| Eligible { s, id, size, vertices: 0 }).collect();
    eligible.sort_unstable();
    Ok(eligible)
}

/// Where in `eligible` a component of level `s` is.
pub(super) fn find(eligible: &[Eligible], s: u32, id: u32) -> Option<usize> {
    eligible.binary_search_by_key(&(s, id), |component| (component.s, component.id)).ok()
}

/// Counts the vertices of each eligible component. All mentions of a vertex meet on one worker, which counts it once.
pub(super) fn count_vertices(
    mesh: &mut Mesh,
    levels: &[Rc<Level>],
    components: &[Components],
    incidences: Incidences,
    eligible: &mut [Eligible],
) -> Result<()> {
    let mut counts = vec![0; eligible.len()];
    for (level, components) in levels.iter().zip(components) {
        let places = components.ids.map(|id| find(eligible, level.s, id.0));
        let members = components.members(|component| places[component].is_some());
        let mut outbox = mesh.outbox();
        let mut vertices = Vec::<u32>::new();
        for (component, place) in places.iter() {
            let Some(place) = *place else { continue };
            for member in members.of(component) {
                vertices.extend(incidences.rows.row(level.hyperedges[member].0 - incidences.first));
            }
            vertices.sort_unstable();
            vertices.dedup();
            for vertex in vertices.drain(..) {
                outbox[vertex as usize % mesh.peers()].words.push((place as u64) << 32 | u64::from(vertex));
            }
        }
        let mut mentions: Vec<u64> = mesh.exchange(outbox)?.into_iter().flat_map(|p| p.words).collect();
        mentions.sort();
        mentions.dedup();
        for mention in mentions {
            counts[(mention >> 32) as usize] += 1;
        }
    }
    let counts = mesh.reduce(counts, |a, b| a + b)?;
    for (component, count) in eligible.iter_mut().zip(counts) {
        component.vertices = count as u32;
    }
    Ok(())
}

/// Turns the landmarks of each eligible component into those of each of this worker's components, level by level.
pub(super) fn localise(
    eligible: &[Eligible],
    lanes: &[u32],
    components: &[Components],
) -> Vec<Per<Component, u32>> {
    let of = |s: u32, id: u32| find(eligible, s, id).map_or(0, |at| lanes[at]);
    components.iter().zip(1..).map(|(level, s)| level.ids.map(|id| of(s, id.0))).collect()
}

/// Eligible components from `(s, size, vertices)`.
#[cfg(test)]
pub(super) fn listed(eligible: impl IntoIterator<Item = (u32, u32, u32)>) -> Vec<Eligible> {
    eligible
        .into_iter()
        .zip(0..)
        .map(|((s, size, vertices), id)| Eligible { s, id, size, vertices })
        .collect()
}
