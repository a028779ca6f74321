//! Writes the tables that have a row for each hyperedge or for each vertex.

use std::ops::Range;

use arrow_array::ArrayRef;

use super::Writer;
use crate::engine::mesh::Mesh;
use crate::engine::shared::NEVER;
use crate::error::Result;
use crate::pipeline::hypergraph::Side;
use crate::store::{BlockKey, ShardWriter, Table};

/// Writes the table `hyperedges` or `vertices`.
pub(crate) fn catalogue(writer: &mut Writer, mesh: &Mesh, table: Table, side: &Side) -> Result<()> {
    write(writer, mesh, table, side, &|rows| {
        let names = side.names.as_ref().map(|names| rows.clone().map(|row| names.get(row)));
        let counts = rows.clone().map(|row| side.rows.span(row).len() as u32);
        vec![ShardWriter::names(names, rows.len()), ShardWriter::integers(counts)]
    })
}

pub(crate) fn incidences(writer: &mut Writer, mesh: &Mesh, vertices: &Side) -> Result<()> {
    write(writer, mesh, Table::Incidences, vertices, &|rows| vec![lists(vertices, rows)])
}

/// `wide_from` is given if the reader must count the links of wide hyperedges.
pub(crate) fn contents(
    writer: &mut Writer,
    mesh: &Mesh,
    hyperedges: &Side,
    wide_from: Option<&[u8]>,
) -> Result<()> {
    let stored = |row: u32| match wide_from.map_or(NEVER, |levels| levels[row as usize]) {
        NEVER => 0,
        level => level.into(),
    };
    write(writer, mesh, Table::Contents, hyperedges, &|rows| {
        vec![ShardWriter::integers(rows.clone().map(stored)), lists(hyperedges, rows)]
    })
}

fn lists(side: &Side, rows: Range<u32>) -> ArrayRef {
    ShardWriter::lists(rows.map(|row| side.rows.row(row)))
}

/// Writes a table whose first column is the id. `columns` gives the others for the rows of a block.
fn write(
    writer: &mut Writer,
    mesh: &Mesh,
    table: Table,
    side: &Side,
    columns: &dyn Fn(Range<u32>) -> Vec<ArrayRef>,
) -> Result<()> {
    let mut shard = writer.create(table)?;
    let first = side.partition.own().start;
    for (number, ids) in side.partition.blocks() {
        mesh.check()?;
        let others = columns(ids.start - first..ids.end - first);
        shard.block(BlockKey(0, number), [vec![ShardWriter::integers(ids)], others].concat())?;
    }
    writer.shards.push(shard.finish()?);
    Ok(())
}
