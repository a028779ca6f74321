//! The overlaps stage: what links the hyperedges of every level, without a line graph. It divides the work of
//! [`crate::overlap`] among workers.
//!
//! At s = 1 the junctions are the rows of the vertex index. Above that, a hyperedge is *narrow* for as long as
//! listing its s-subsets is the cheaper way to its neighbours, and *wide* from then on ([`decide`]). Junctions
//! link the narrow ones ([`narrow`]). The links of wide ones become stars ([`wide`]), unless they are too many:
//! then the level is dense, and keeps only enough of them to connect its components ([`spanning`]).
//!
//! Under a relative adjacency a hyperedge is wide at all levels or at none, and sizes divide each junction ([`relative`]).
//!
//! Which junctions are found depends on the hypergraph alone, never on the number of workers.

mod decide;
mod later;
mod narrow;
mod relative;
mod renumber;
mod sample;
mod sender;
mod spanning;
mod star;
#[cfg(test)]
mod tests;
mod walk;
mod wide;

use std::ops::RangeInclusive;
use std::rc::Rc;

use decide::WideLinks;
use relative::Divider;

use super::hypergraph::{Hypergraph, Side};
use super::run::Run;
use super::write::junctions::JunctionWriter;
use super::write::sides;
use crate::base::error::Result;
use crate::build::engine::level::{Level, LevelBuilder};
use crate::build::engine::memory;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;
use crate::build::engine::shared::Shared;
use crate::build::pivots::VertexHolders;
use crate::overlap::Adjacency;

/// What a dense sweep costs for each incidence, in entries of pieces.
const DENSE_COST: u64 = 4;

/// Finds this worker's share of each level from the lowest that is asked for up to the last that has a link.
pub(super) fn stage(run: &mut Run, hypergraph: Hypergraph) -> Result<Vec<Rc<Level>>> {
    run.stage("overlaps", 3)?;
    let (lowest_s, s_max) = (run.info.layout.lowest_s, run.options.s_max);
    if lowest_s > s_max {
        sides::contents(&mut run.writer, run.mesh, &hypergraph.hyperedges, None)?;
        return Ok(Vec::new());
    }
    let mut shared = renumber::shared(run.mesh, &hypergraph, Adjacency::of(run.options))?;
    let links = decide::decide(run.mesh, &mut shared, lowest_s..=s_max, run.options.needs_all_links())?;

    let Hypergraph { hyperedges, vertices } = hypergraph;
    let mut junctions = JunctionWriter::default();
    if !run.options.labels_only {
        let wide_from = (!links.are_stored).then_some(&shared.wide_from[..]);
        run.info.layout.stores_all_links = links.are_stored;
        sides::contents(&mut run.writer, run.mesh, &hyperedges, wide_from)?;
        junctions = JunctionWriter::new(&run.writer, run.mesh, lowest_s)?;
    }
    let Side { partition, rows, .. } = hyperedges;
    drop(rows);
    run.stages.advance(1);

    let mut levels = start_levels(run.mesh, lowest_s..=s_max);
    let divider = add_junctions(run.mesh, vertices, &shared, &partition, &mut levels, &mut junctions)?;
    run.stages.advance(1);
    let levels = complete(run.mesh, levels, divider, shared, &partition, &links, &mut junctions)?;
    run.writer.shards.extend(junctions.finish()?);
    Ok(levels)
}

/// A builder for each level from 1 up. Those below the `wanted` ones stay empty.
fn start_levels(mesh: &Mesh, wanted: RangeInclusive<u32>) -> Vec<LevelBuilder> {
    (1..=*wanted.end()).map(|s| LevelBuilder::new(mesh.peers(), wanted.contains(&s))).collect()
}

/// Adds the junctions of the vertices and of the narrow hyperedges. Under a relative adjacency, their stars are left
/// in a divider.
fn add_junctions(
    mesh: &mut Mesh,
    vertices: Side,
    shared: &Shared,
    partition: &Partition,
    levels: &mut [LevelBuilder],
    writer: &mut JunctionWriter,
) -> Result<Option<Divider>> {
    if shared.adjacency.is_relative() {
        let mut divider = Divider::new(shared.adjacency, levels.len() as u32);
        if levels[0].is_wanted {
            divider.vertices(mesh, &vertices.rows, shared, partition, levels, writer)?;
        }
        drop(vertices);
        narrow::junctions(mesh, shared, partition, levels, writer, Some(&mut divider))?;
        return Ok(Some(divider));
    }
    if levels[0].is_wanted {
        levels[0].reserve(shared.rows.ids().len());
        sender::deliver(mesh, partition, levels, &mut |mesh, sender| {
            let all = vertices.partition.own().zip(vertices.rows.iter());
            for (vertex, hyperedges) in all.filter(|(_, row)| row.len() > 1) {
                sender.vertex(vertex, hyperedges);
                sender.flow(mesh)?;
            }
            Ok(())
        })?;
    }
    drop(vertices);
    if !VertexHolders::are_few(shared.degrees.vertex_count.into(), partition.count().into()) {
        levels[0].vertices = Vec::new();
    }
    if levels.len() > 1 {
        narrow::junctions(mesh, shared, partition, levels, writer, None)?;
    }
    Ok(None)
}

/// Adds what links the wide hyperedges, and finishes the levels.
fn complete(
    mesh: &mut Mesh,
    mut levels: Vec<LevelBuilder>,
    divider: Option<Divider>,
    shared: Shared,
    partition: &Partition,
    links: &WideLinks,
    writer: &mut JunctionWriter,
) -> Result<Vec<Rc<Level>>> {
    let classes = wide::classes(mesh, &shared, partition, &mut levels, writer)?;
    if let Some(divider) = divider {
        divider.finish(mesh, partition, &mut levels)?;
    }
    let stored = links.are_stored.then_some(writer);
    wide::stars(mesh, &shared, partition, &classes, &mut levels, links.dense.end, stored)?;
    drop(classes);
    let incidences = mesh.sum(shared.rows.ids().len() as u64)?;
    let shared = (!links.dense.is_empty()).then(|| Rc::new(shared));

    let mut finished = Vec::new();
    for (mut level, s) in levels.into_iter().zip(1..).filter(|(level, _)| level.is_wanted) {
        let mut cost = mesh.sum(level.entries() as u64)?;
        let dense = shared.clone().filter(|_| links.dense.contains(&s));
        if let Some(shared) = &dense {
            cost += DENSE_COST * incidences;
            spanning::connect(mesh, shared, partition, s, &mut level)?;
        }
        if !mesh.any(level.entries() > 0)? {
            break;
        }
        memory::require(mesh, 4 * level.entries() as u64, sender::cause)?;
        finished.push(Rc::new(level.finish(s, partition.own(), dense, cost)));
    }
    Ok(finished)
}
