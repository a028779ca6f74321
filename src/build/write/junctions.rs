//! Writes the table `junctions`, as they are found.

use std::iter::StepBy;
use std::ops::{RangeFrom, RangeInclusive};

use super::Writer;
use crate::base::error::Result;
use crate::base::rows::Rows;
use crate::build::engine::mesh::Mesh;
use crate::store::{BlockKey, Column, MAX_BLOCK_BITS, Shard, ShardWriter, Table};

/// A block of junctions ends once it lists this many hyperedges.
const BLOCK_ENTRIES: usize = 1 << 18;

/// Collects junctions into a block for each first level, and writes the blocks as they fill.
#[derive(Default)]
pub(crate) struct JunctionWriter(Option<OpenShard>);

struct OpenShard {
    shard: ShardWriter,
    /// By first level.
    blocks: Vec<Block>,
    /// Block numbers that no other worker uses.
    numbers: StepBy<RangeFrom<u32>>,
    /// A junction that serves only lower levels is dropped.
    lowest_s: u32,
}

#[derive(Default)]
struct Block {
    last_levels: Vec<u32>,
    hyperedges: Rows,
    /// They end with the last star.
    neighbours: Rows,
}

impl JunctionWriter {
    /// Starts the table. The default writer drops its junctions instead.
    pub(crate) fn new(writer: &Writer, mesh: &Mesh, lowest_s: u32) -> Result<Self> {
        let shard = writer.create(Table::Junctions)?;
        let numbers = (mesh.me() as u32..).step_by(mesh.peers());
        Ok(JunctionWriter(Some(OpenShard { shard, blocks: Vec::new(), numbers, lowest_s })))
    }

    /// Adds a junction of these levels, or a star if there are `leaves`.
    #[inline]
    pub(crate) fn push(
        &mut self,
        levels: RangeInclusive<u32>,
        members: &[u32],
        leaves: &[u32],
    ) -> Result<()> {
        let (first_s, last_s) = levels.into_inner();
        let Some(open) = self.0.as_mut().filter(|open| last_s >= open.lowest_s) else { return Ok(()) };
        if open.blocks.len() <= first_s as usize {
            open.blocks.resize_with(first_s as usize + 1, Block::default);
        }
        let block = &mut open.blocks[first_s as usize];
        if !leaves.is_empty() {
            block.fill_neighbours();
            block.neighbours.push(leaves.iter().copied());
        }
        block.last_levels.push(last_s);
        block.hyperedges.push(members.iter().copied());
        let entries = block.hyperedges.ids().len() + block.neighbours.ids().len();
        if entries >= BLOCK_ENTRIES || block.last_levels.len() == 1 << MAX_BLOCK_BITS {
            open.flush(first_s)?;
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<Option<Shard>> {
        let Some(mut open) = self.0 else { return Ok(None) };
        for first_s in 0..open.blocks.len() as u32 {
            open.flush(first_s)?;
        }
        open.shard.finish().map(Some)
    }
}

impl Block {
    /// Gives each junction so far its empty list of neighbours.
    fn fill_neighbours(&mut self) {
        (self.neighbours.len()..self.hyperedges.len()).for_each(|_| self.neighbours.end_row());
    }
}

impl OpenShard {
    fn flush(&mut self, first_s: u32) -> Result<()> {
        let mut block = std::mem::take(&mut self.blocks[first_s as usize]);
        let rows = block.last_levels.len();
        if rows == 0 {
            return Ok(());
        }
        let neighbours = if block.neighbours.len() == 0 {
            Column::EmptyLists(rows)
        } else {
            block.fill_neighbours();
            Column::Lists(&block.neighbours, 0..rows as u32)
        };
        let columns = [
            Column::Same { value: first_s, rows },
            Column::Integers(block.last_levels),
            Column::Lists(&block.hyperedges, 0..rows as u32),
            neighbours,
        ];
        let number = self.numbers.next().expect("the numbers have no end");
        self.shard.block(BlockKey(first_s, number), &columns)
    }
}
