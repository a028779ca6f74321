//! What the paper's assignments divide the budget among: the components of more than d-min hyperedges.
//!
//! Every worker holds the whole list and works out the same division from it.

use std::rc::Rc;

use crate::cluster::Packet;
use crate::engine::components::Components;
use crate::engine::ids::{Component, Per};
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::limits::MAX_LANES;
use crate::rows::Rows;

/// A component that may get landmarks. A list of them is in the order of `s` and then `id`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Need {
    pub(super) s: u32,
    pub(super) id: u32,
    /// Its hyperedges, and so the entries that each of its landmarks costs.
    pub(super) size: u32,
    /// The distinct vertices of those hyperedges, once [`count_vertices`] has run.
    pub(super) vertices: u32,
}

impl Need {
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
pub(super) fn gather(mesh: &mut Mesh, components: &[Components], small_size: u32) -> Result<Vec<Need>> {
    let mut ids = Vec::new();
    for (level, s) in components.iter().zip(1..) {
        let large = level.at_home().filter(|&at| level.sizes[at] > small_size);
        ids.extend(large.flat_map(|at| [s, level.ids[at].0, level.sizes[at]]));
    }
    let packets = mesh.broadcast(Packet { ids, ..Packet::default() })?;
    let records = packets.iter().flat_map(|packet| packet.ids.as_chunks().0);
    let mut needs: Vec<Need> = records.map(|&[s, id, size]| Need { s, id, size, vertices: 0 }).collect();
    needs.sort_unstable();
    Ok(needs)
}

/// Where in `needs` a component of level `s` is.
pub(super) fn find(needs: &[Need], s: u32, id: u32) -> Option<usize> {
    needs.binary_search_by_key(&(s, id), |need| (need.s, need.id)).ok()
}

/// Counts the vertices of each need. All mentions of a vertex meet on one worker, which counts it once.
pub(super) fn count_vertices(
    mesh: &mut Mesh,
    levels: &[Rc<Level>],
    components: &[Components],
    incidences: Incidences,
    needs: &mut [Need],
) -> Result<()> {
    let mut counts = vec![0; needs.len()];
    for (level, components) in levels.iter().zip(components) {
        let places = components.ids.map(|id| find(needs, level.s, id.0));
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
    for (need, count) in needs.iter_mut().zip(counts) {
        need.vertices = count as u32;
    }
    Ok(())
}

/// Turns the landmarks of each need into those of each of this worker's components, level by level.
pub(super) fn localise(needs: &[Need], lanes: &[u32], components: &[Components]) -> Vec<Per<Component, u32>> {
    let of = |s: u32, id: u32| find(needs, s, id).map_or(0, |at| lanes[at]);
    components.iter().zip(1..).map(|(level, s)| level.ids.map(|id| of(s, id.0))).collect()
}

/// Needs from `(s, size, vertices)`.
#[cfg(test)]
pub(super) fn listed(needs: impl IntoIterator<Item = (u32, u32, u32)>) -> Vec<Need> {
    needs.into_iter().zip(0..).map(|((s, size, vertices), id)| Need { s, id, size, vertices }).collect()
}
