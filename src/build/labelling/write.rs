//! Writes the tables `labels` and `vertex_labels`.

use std::ops::Range;

use super::labeller::Labelled;
use super::pruned::PrunedLabels;
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::build::engine::components::Components;
use crate::build::engine::ids::Component;
use crate::build::engine::mesh::Mesh;
use crate::build::engine::partition::Partition;
use crate::build::pivots::Contents;
use crate::build::regions::OUTSIDE;
use crate::build::write::Writer;
use crate::labels::{Cut, Point};
use crate::store::{BlockKey, ByteRows, Column, Table};

/// What the tables are made from. The lists have an item for each level.
pub(super) struct Source {
    pub(super) components: Vec<Components>,
    pub(super) labelled: Vec<Labelled>,
    pub(super) contents: Option<Contents>,
}

/// Writes this worker's shards. `step` is called after each level.
pub(super) fn tables(
    writer: &mut Writer,
    mesh: &Mesh,
    partition: &Partition,
    source: Source,
    step: &dyn Fn(),
) -> Result<()> {
    let own = partition.own();
    let mut last_levels = vec![0u8; own.len()];
    for level in &source.labelled {
        for Hyperedge(id) in level.hyperedges.values() {
            last_levels[(id - own.start) as usize] = level.s as u8;
        }
    }
    if let (Some(first), Some(contents)) = (source.labelled.first(), &source.contents) {
        vertex_labels(writer, mesh, first, &contents.vertices)?;
    }

    let mut shard = writer.create(Table::Labels)?;
    let bits = partition.block_bits;
    for (components, labelled) in source.components.into_iter().zip(source.labelled) {
        let s = labelled.s;
        let mut first = 0;
        for ids in labelled.hyperedges.values().chunk_by(|a, b| a.0 >> bits == b.0 >> bits) {
            mesh.check()?;
            let members = first..first + ids.len();
            first = members.end;
            let of = &components.of.values()[members.clone()];
            let mut columns = vec![
                Column::Same { value: s, rows: ids.len() },
                Column::integers(ids.iter().map(|id| id.0)),
                Column::integers(of.iter().map(|&component| components.ids[component].0)),
                Column::integers(of.iter().map(|&component| labelled.max_distances[component])),
                Column::integers(ids.iter().map(|id| last_levels[(id.0 - own.start) as usize].into())),
            ];
            columns.extend(labelled.lanes.columns(members.clone()));
            columns.extend(pivot_columns(&labelled, &components, source.contents.as_ref(), members, ids));
            shard.block(BlockKey(s, ids[0].0 >> bits), &columns)?;
        }
        step();
    }
    writer.shards.push(shard.finish()?);
    Ok(())
}

/// The columns `marks`, `via`, `remoteness` and `coordinates` of a run of members, which have these `ids`.
fn pivot_columns(
    labelled: &Labelled,
    components: &Components,
    contents: Option<&Contents>,
    members: Range<usize>,
    ids: &[Hyperedge],
) -> [Column<'static>; 4] {
    let mut marks = Column::EmptyBinary(ids.len());
    let mut via = Column::EmptyBinary(ids.len());
    let mut remoteness = Column::Same { value: 0, rows: ids.len() };
    let mut coordinates = Column::EmptyBinary(ids.len());
    if let (Some((labels, pivots)), Some(contents)) = (&labelled.pruned, contents) {
        let is_inside = |&component: &Component| labels.component_regions[component] != OUTSIDE;
        let are_inside = Vec::from_iter(components.of.values()[members.clone()].iter().map(is_inside));
        if pivots.on_vertices {
            via = Column::Binary(via_column(contents, ids, &are_inside));
        } else {
            marks = Column::Binary(marks_column(labels, members.clone(), pivots.cut));
            if let Some(all) = labels.positions.as_ref().filter(|_| pivots.cut.remoteness) {
                let points = &all.coordinates.values()[members.clone()];
                remoteness =
                    Column::integers(all.remoteness.values()[members].iter().map(|&byte| byte.into()));
                coordinates = Column::Binary(coordinates_column(points, pivots.cut.axes, &are_inside));
            }
        }
    }
    [marks, via, remoteness, coordinates]
}

/// The marks of a run of holders under a cut.
fn marks_column(labels: &PrunedLabels, holders: Range<usize>, cut: Cut) -> ByteRows {
    let mut column = ByteRows::default();
    for holder in holders {
        if labels.holder_regions[holder] != OUTSIDE {
            labels.encode(holder, cut, &mut column.bytes);
        }
        column.end_row();
    }
    column
}

/// The first `axes` of those `points` that lie in a region.
fn coordinates_column(points: &[Point], axes: u32, are_inside: &[bool]) -> ByteRows {
    let mut column = ByteRows::default();
    for (point, &is_inside) in points.iter().zip(are_inside) {
        if is_inside {
            column.bytes.extend_from_slice(bytemuck::cast_slice(&point[..axes as usize]));
        }
        column.end_row();
    }
    column
}

/// The shared vertices of those of `ids` that lie in a region.
fn via_column(contents: &Contents, mut ids: &[Hyperedge], are_inside: &[bool]) -> ByteRows {
    let mut via = ByteRows::default();
    for alike in are_inside.chunk_by(|a, b| a == b) {
        let run;
        (run, ids) = ids.split_at(alike.len());
        let is_inside = alike[0];
        if is_inside {
            // The hyperedges in between have no neighbour, and so no shared vertex.
            let vertices = contents.of_run(run[0], run[run.len() - 1]);
            via.bytes.extend(vertices.iter().flat_map(|vertex| vertex.to_le_bytes()));
        }
        for &id in run {
            via.end_row_of(if is_inside { size_of_val(contents.of(id)) } else { 0 });
        }
    }
    via
}

/// Writes the table `vertex_labels`, if vertices hold the labels of the `first` level.
fn vertex_labels(writer: &mut Writer, mesh: &Mesh, first: &Labelled, partition: &Partition) -> Result<()> {
    let Some((labels, pivots)) = &first.pruned else { return Ok(()) };
    let Some(holders) = &labels.vertices else { return Ok(()) };
    let mut shard = writer.create(Table::VertexLabels)?;
    let bits = partition.block_bits;
    let mut first_holder = 0;
    for vertices in holders.vertices.chunk_by(|a, b| a >> bits == b >> bits) {
        mesh.check()?;
        let block = first_holder..first_holder + vertices.len();
        first_holder = block.end;
        let marks = marks_column(labels, block.clone(), pivots.cut);
        let components =
            holders.regions[block].iter().map(|&region| labels.regions[usize::from(region)].id.0);
        let columns =
            [Column::Integers(vertices.to_vec()), Column::integers(components), Column::Binary(marks)];
        shard.block(BlockKey(1, vertices[0] >> bits), &columns)?;
    }
    writer.shards.push(shard.finish()?);
    Ok(())
}
