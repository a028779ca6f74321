//! The overlaps stage: what links the hyperedges of every level, without a line graph.
//!
//! At s = 1 the junctions are the rows of the vertex index. Above that, a hyperedge is *narrow* for as long as
//! listing its s-subsets is the cheaper way to its neighbours, and *wide* from then on ([`width`]). Junctions
//! link the narrow ones ([`narrow`]). The links of wide ones become stars ([`wide`]), unless they are too many:
//! then the level is dense, and keeps only enough of them to connect its components ([`spanning`]).
//!
//! Which junctions are found depends on the hypergraph alone, never on the number of workers.

mod counter;
mod narrow;
mod post;
mod ranks;
mod sample;
mod spanning;
mod star;
#[cfg(test)]
mod tests;
mod walk;
mod wide;
mod width;

use std::ops::Range;
use std::rc::Rc;

use width::WideLinks;

use super::hypergraph::{Hypergraph, Side};
use super::run::Run;
use super::write::junctions::JunctionWriter;
use super::write::sides;
use crate::engine::level::{Draft, Level};
use crate::engine::memory;
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::engine::shared::Shared;
use crate::error::Result;
use crate::landmarks::cover::VertexHolders;

/// What a dense sweep costs for each incidence, in entries of pieces.
const DENSE_COST: u64 = 4;
/// Vertices become junctions in this order. Most entries are of the popular ones, which then share their cache lines.
const DEGREE_CLASSES: [Range<usize>; 2] = [16..usize::MAX, 2..16];
/// The most entries that a draft makes room for on the word of a sample.
const MOST_RESERVED: u64 = 1 << 24;

/// Finds this worker's share of each level from 1 up to the last that has a link.
pub(super) fn stage(run: &mut Run, hypergraph: Hypergraph) -> Result<Vec<Rc<Level>>> {
    run.stage("overlaps", 3)?;
    let s_max = run.options.s_max;
    let mut shared = ranks::shared(run.mesh, &hypergraph)?;
    let links = width::decide(run.mesh, &mut shared, s_max, run.options.needs_all_links())?;

    let Hypergraph { hyperedges, vertices } = hypergraph;
    let mut junctions = JunctionWriter::default();
    if !run.options.labels_only {
        let wide_from = (!links.are_stored).then_some(&shared.wide_from[..]);
        run.info.layout.stores_all_links = links.are_stored;
        sides::contents(&mut run.writer, run.mesh, &hyperedges, wide_from)?;
        junctions = JunctionWriter::new(&run.writer, run.mesh)?;
    }
    let Side { partition, rows, .. } = hyperedges;
    drop(rows);
    run.stages.advance(1);

    let mut drafts = junction_drafts(run.mesh, vertices, &shared, &partition, s_max, &mut junctions)?;
    run.stages.advance(1);
    let levels = complete(run.mesh, &mut drafts, shared, &partition, &links, &mut junctions)?;
    run.writer.shards.extend(junctions.finish()?);
    Ok(levels)
}

/// A draft of each level up to `s_max`, with the junctions of the vertices and of the narrow hyperedges.
fn junction_drafts(
    mesh: &mut Mesh,
    vertices: Side,
    shared: &Shared,
    partition: &Partition,
    s_max: u32,
    writer: &mut JunctionWriter,
) -> Result<Vec<Draft>> {
    let mut drafts: Vec<Draft> = (0..s_max).map(|_| Draft::new(mesh.peers())).collect();
    drafts[0].reserve(shared.rows.ids().len());
    post::deliver(mesh, partition, &mut drafts, &mut |mesh, post| {
        for degrees in DEGREE_CLASSES {
            let all = vertices.partition.own().zip(vertices.rows.iter());
            for (vertex, hyperedges) in all.filter(|(_, row)| degrees.contains(&row.len())) {
                post.vertex(vertex, hyperedges);
                post.flow(mesh)?;
            }
        }
        Ok(())
    })?;
    drop(vertices);
    if !VertexHolders::are_few(shared.degrees.ranks.into(), partition.count().into()) {
        drafts[0].vertices = Vec::new();
    }
    if s_max > 1 {
        narrow::junctions(mesh, shared, partition, &mut drafts, writer)?;
    }
    Ok(drafts)
}

/// Adds what links the wide hyperedges, and turns the drafts into levels.
fn complete(
    mesh: &mut Mesh,
    drafts: &mut Vec<Draft>,
    shared: Shared,
    partition: &Partition,
    links: &WideLinks,
    writer: &mut JunctionWriter,
) -> Result<Vec<Rc<Level>>> {
    let classes = wide::classes(mesh, &shared, partition, links.rule, drafts, writer)?;
    if links.dense_from.is_none() {
        // A list that grows by doubling leaves as much memory behind as it has, while unused room takes none.
        for (draft, &count) in drafts.iter_mut().zip(&links.counts) {
            draft.reserve((2 * count / mesh.peers() as u64).min(MOST_RESERVED) as usize);
        }
        wide::stars(
            mesh,
            &shared,
            partition,
            &classes,
            links.rule,
            drafts,
            links.are_stored.then_some(writer),
        )?;
    }
    drop(classes);
    let incidences = mesh.sum(shared.rows.ids().len() as u64)?;
    let shared = links.dense_from.is_some().then(|| Rc::new(shared));

    let mut levels = Vec::new();
    for (mut draft, s) in drafts.drain(..).zip(1..) {
        let mut cost = mesh.sum(draft.entries() as u64)?;
        let dense = shared.clone().filter(|_| links.dense_from.is_some_and(|first| first <= s));
        if let Some(shared) = &dense {
            cost += DENSE_COST * incidences;
            spanning::connect(mesh, shared, partition, s, &mut draft)?;
        }
        if !mesh.any(draft.entries() > 0)? {
            break;
        }
        memory::require(4 * draft.entries() as u64, post::CAUSE)?;
        levels.push(Rc::new(draft.finish(s, partition.own(), dense, cost)));
    }
    Ok(levels)
}
