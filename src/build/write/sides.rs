//! Writes the tables that have a row for each hyperedge or for each vertex.

use std::ops::Range;

use super::Writer;
use crate::base::error::Result;
use crate::base::time::{Time, TimeType};
use crate::build::engine::mesh::Mesh;
use crate::build::engine::shared::NEVER;
use crate::build::hypergraph::Side;
use crate::store::{BlockKey, Column, Table};

/// Writes the table `hyperedges` or `vertices`.
pub(crate) fn catalogue(writer: &mut Writer, mesh: &Mesh, table: Table, side: &Side) -> Result<()> {
    write(writer, mesh, table, side, &|rows| {
        let names = match &side.names {
            Some(names) => Column::Names(rows.clone().map(|row| names.get(row)).collect()),
            None => Column::NoNames(rows.len()),
        };
        vec![names, Column::integers(rows.map(|row| side.rows.span(row).len() as u32))]
    })
}

pub(crate) fn incidences(writer: &mut Writer, mesh: &Mesh, vertices: &Side) -> Result<()> {
    write(writer, mesh, Table::Incidences, vertices, &|rows| vec![Column::Lists(&vertices.rows, rows)])
}

/// Writes the `times` of the rows of a side.
pub(crate) fn times(
    writer: &mut Writer,
    mesh: &Mesh,
    side: &Side,
    times: &[Time],
    time_type: TimeType,
) -> Result<()> {
    write(writer, mesh, Table::Times, side, &|rows| {
        vec![time_column(&times[rows.start as usize..rows.end as usize], time_type)]
    })
}

/// Times are stored as text, which holds every one exactly.
pub(super) fn time_column(times: &[Time], time_type: TimeType) -> Column<'static> {
    let spelt = Vec::from_iter(times.iter().map(|&time| time_type.spell(time)));
    Column::Names(spelt.iter().map(String::as_str).collect())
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
        vec![Column::integers(rows.clone().map(stored)), Column::Lists(&hyperedges.rows, rows)]
    })
}

/// Writes a table whose first column is the id. `others` gives the other columns for the rows of a block.
fn write<'a>(
    writer: &mut Writer,
    mesh: &Mesh,
    table: Table,
    side: &Side,
    others: &dyn Fn(Range<u32>) -> Vec<Column<'a>>,
) -> Result<()> {
    let mut shard = writer.create(table)?;
    let first = side.partition.own().start;
    for (number, ids) in side.partition.blocks() {
        mesh.check()?;
        let mut columns = vec![Column::integers(ids.clone())];
        columns.extend(others(ids.start - first..ids.end - first));
        shard.block(BlockKey(0, number), &columns)?;
    }
    writer.shards.push(shard.finish()?);
    Ok(())
}
