//! The vertices that stand for all others when the estimator learns about pairs with a vertex.

use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::base::options::{Estimator, Options};
use crate::build::engine::mesh::Mesh;
use crate::build::hypergraph::Hypergraph;
use crate::build::landmarks::draw;

/// About how many vertices are sampled.
const VERTICES: u64 = 400;
/// Fewer are where they would have more incidences than this, but never too few to learn from.
const INCIDENCES: u64 = 40_000;
const FEW_VERTICES: u64 = 40;

/// One of this worker's hyperedges, and a sampled vertex that it holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Incidence {
    pub(super) hyperedge: Hyperedge,
    pub(super) vertex: u32,
}

/// Samples vertices in proportion to the square roots of their degrees, and tells the owners of their hyperedges.
/// The incidences come by rising hyperedge.
pub(super) fn sample(mesh: &mut Mesh, hypergraph: &Hypergraph, options: &Options) -> Result<Vec<Incidence>> {
    if options.estimator != Estimator::Calibrated || options.labels_only {
        return Ok(Vec::new());
    }
    let rows = &hypergraph.vertices.rows;
    let weight = |hyperedges: &[u32]| hyperedges.len().isqrt() as u64;
    let total = mesh.sum(rows.iter().map(weight).sum())?;
    let degrees = mesh.sum(rows.iter().map(|row| weight(row) * row.len() as u64).sum())?;
    let wanted = (INCIDENCES * total / degrees.max(1)).clamp(FEW_VERTICES, VERTICES);
    let mut outbox = mesh.outbox();
    for (hyperedges, vertex) in rows.iter().zip(hypergraph.vertices.partition.own()) {
        if !hyperedges.is_empty() && draw(options.seed, 0, vertex) % total < wanted * weight(hyperedges) {
            for (owner, part) in hypergraph.hyperedges.partition.split(hyperedges) {
                outbox[owner].ids.extend(part.iter().flat_map(|&hyperedge| [hyperedge, vertex]));
            }
        }
    }
    let packets = mesh.exchange(outbox)?;
    let records = packets.iter().flat_map(|packet| packet.ids.as_chunks().0);
    let incidence = |&[hyperedge, vertex]: &[u32; 2]| Incidence { hyperedge: Hyperedge(hyperedge), vertex };
    let mut incidences: Vec<Incidence> = records.map(incidence).collect();
    incidences.sort_unstable();
    Ok(incidences)
}
