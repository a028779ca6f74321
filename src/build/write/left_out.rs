//! Writes the table `left_out`.

use super::Writer;
use super::sides::time_column;
use crate::base::error::Result;
use crate::base::time::TimeType;
use crate::build::engine::mesh::Mesh;
use crate::oracle::LeftOut;
use crate::store::{BlockKey, Column, MAX_BLOCK_BITS, Table};

/// A block ends once it lists this many vertices.
const BLOCK_ENTRIES: usize = 1 << 18;

/// Writes nothing unless some worker has left a hyperedge out.
pub(crate) fn write(
    writer: &mut Writer,
    mesh: &mut Mesh,
    left_out: &LeftOut,
    time_type: Option<TimeType>,
) -> Result<()> {
    let LeftOut { names, rows, times } = left_out;
    if !mesh.any(rows.len() > 0)? {
        return Ok(());
    }
    let mut shard = writer.create(Table::LeftOut)?;
    // No other worker uses these numbers.
    let mut number = mesh.me();
    let (mut start, mut entries) = (0, 0);
    for (row, end) in rows.iter().zip(1..) {
        entries += row.len();
        if entries >= BLOCK_ENTRIES || end - start == 1 << MAX_BLOCK_BITS || end as usize == rows.len() {
            let names = Column::Names((start..end).map(|row| names.get(row)).collect());
            let times = match times.get(start as usize..end as usize).zip(time_type) {
                Some((times, time_type)) => time_column(times, time_type),
                None => Column::NoNames((start..end).len()),
            };
            shard.block(BlockKey(0, number as u32), &[names, Column::Lists(rows, start..end), times])?;
            number += mesh.peers();
            (start, entries) = (end, 0);
        }
    }
    writer.shards.push(shard.finish()?);
    Ok(())
}
