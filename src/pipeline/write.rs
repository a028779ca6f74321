//! One worker's Parquet shards. Each table is written as soon as its rows are final, which frees them.

use arrow_array::ArrayRef;

use super::index::{Hypergraph, Side};
use super::labels::Labels;
use crate::engine::components::Components;
use crate::engine::mesh::Mesh;
use crate::engine::partition::Partition;
use crate::error::Result;
use crate::rows::Rows;
use crate::store::{BlockKey, Destination, MAX_BLOCK_BITS, Shard, ShardWriter, Table};

/// A block of junctions ends once it lists this many hyperedges.
const BLOCK_ENTRIES: usize = 1 << 18;

/// What the labels table holds of one level.
pub(super) struct Labelled {
    /// The ids of the level's members.
    pub(super) hyperedges: Vec<u32>,
    pub(super) components: Components,
    /// For each component, a bound on its distances.
    pub(super) max_distances: Vec<u32>,
    pub(super) labels: Labels,
}

/// The shards that one worker has finished.
pub(super) struct Writer<'a> {
    pub(super) destination: &'a Destination,
    pub(super) worker: usize,
    pub(super) build_id: u64,
    pub(super) shards: Vec<Shard>,
}

impl Writer<'_> {
    fn create(&self, table: Table) -> Result<ShardWriter> {
        self.destination.create(table, self.worker, self.build_id)
    }

    /// Writes a table that has a row for each id of a side. `columns` is given the rows of a block.
    fn side(
        &mut self,
        mesh: &Mesh,
        table: Table,
        side: &Side,
        columns: impl Fn(std::ops::Range<u32>) -> Vec<ArrayRef>,
    ) -> Result<()> {
        let (mut shard, first) = (self.create(table)?, side.partition.own().start);
        for (number, ids) in side.partition.blocks() {
            mesh.check()?;
            let rest = columns(ids.start - first..ids.end - first);
            shard.block(BlockKey(0, number), [vec![ShardWriter::integers(ids)], rest].concat())?;
        }
        self.shards.push(shard.finish()?);
        Ok(())
    }

    /// Writes the tables `hyperedges`, `vertices` and `incidences`.
    pub(super) fn hypergraph(
        &mut self,
        mesh: &Mesh,
        hypergraph: &Hypergraph,
        labels_only: bool,
    ) -> Result<()> {
        let Hypergraph { hyperedges, vertices } = hypergraph;
        let sides = [(Table::Hyperedges, hyperedges), (Table::Vertices, vertices)];
        for (table, side) in sides.into_iter().take(if labels_only { 1 } else { 2 }) {
            self.side(mesh, table, side, |rows| {
                let names = side.names.as_ref().map(|names| rows.clone().map(|row| names.get(row)));
                let counts = rows.clone().map(|row| side.rows.span(row).len() as u32);
                vec![ShardWriter::names(names, rows.len()), ShardWriter::integers(counts)]
            })?;
        }
        if !labels_only {
            let lists =
                |rows: std::ops::Range<u32>| ShardWriter::lists(rows.map(|row| vertices.rows.row(row)));
            self.side(mesh, Table::Incidences, vertices, |rows| vec![lists(rows)])?;
        }
        Ok(())
    }

    /// Starts the table `junctions`, or a writer that drops them.
    pub(super) fn junctions(&self, mesh: &Mesh, labels_only: bool) -> Result<JunctionWriter> {
        let shard = (!labels_only).then(|| self.create(Table::Junctions)).transpose()?;
        Ok(JunctionWriter {
            shard,
            blocks: Vec::new(),
            numbers: (self.worker as u32..).step_by(mesh.peers()),
        })
    }

    /// Writes the table `labels` from the levels from 1 up. `step` is called after each.
    pub(super) fn labels(
        &mut self,
        mesh: &Mesh,
        partition: &Partition,
        levels: Vec<Labelled>,
        step: impl Fn(usize),
    ) -> Result<()> {
        let (mut shard, own) = (self.create(Table::Labels)?, partition.own());
        let mut last_levels = vec![0u8; own.len()];
        for id in levels.iter().flat_map(|level| &level.hyperedges) {
            last_levels[(id - own.start) as usize] += 1;
        }
        for (Labelled { hyperedges, components, max_distances, labels }, s) in levels.into_iter().zip(1..) {
            let (mut first, bits) = (0, partition.block_bits);
            for ids in hyperedges.chunk_by(|a, b| a >> bits == b >> bits) {
                mesh.check()?;
                let members = first..first + ids.len() as u32;
                first = members.end;
                let (mut bytes, mut lengths, mut widths) = (Vec::new(), Vec::new(), Vec::new());
                for member in members.clone() {
                    let start = bytes.len();
                    widths.push(labels.encode(member, &mut bytes));
                    lengths.push(bytes.len() - start);
                }
                let of = members.map(|member| components.of[member as usize] as usize);
                let columns = vec![
                    ShardWriter::integers(ids.iter().map(|_| s)),
                    ShardWriter::integers(ids.iter().copied()),
                    ShardWriter::integers(of.clone().map(|component| components.ids[component])),
                    ShardWriter::integers(of.map(|component| max_distances[component])),
                    ShardWriter::integers(ids.iter().map(|id| last_levels[(id - own.start) as usize].into())),
                    ShardWriter::integers(widths),
                    ShardWriter::binary(lengths, bytes),
                ];
                shard.block(BlockKey(s, ids[0] >> bits), columns)?;
            }
            step(s as usize - 1);
        }
        self.shards.push(shard.finish()?);
        Ok(())
    }
}

/// Collects junctions into a block for each first level, and writes the blocks as they fill.
pub(crate) struct JunctionWriter {
    shard: Option<ShardWriter>,
    blocks: Vec<JunctionBlock>,
    /// Block numbers that no other worker uses.
    numbers: std::iter::StepBy<std::ops::RangeFrom<u32>>,
}

#[derive(Default)]
struct JunctionBlock {
    last_levels: Vec<u32>,
    hyperedges: Rows,
    neighbours: Rows,
}

impl JunctionWriter {
    /// Adds a junction, and any hyperedges that are adjacent to all of it, for these levels.
    #[inline]
    pub(crate) fn push(
        &mut self,
        first_s: u32,
        last_s: u32,
        members: &[u32],
        neighbours: &[u32],
    ) -> Result<()> {
        if self.shard.is_none() {
            return Ok(());
        }
        if self.blocks.len() <= first_s as usize {
            self.blocks.resize_with(first_s as usize + 1, JunctionBlock::default);
        }
        let block = &mut self.blocks[first_s as usize];
        block.last_levels.push(last_s);
        block.hyperedges.push(members.iter().copied());
        block.neighbours.push(neighbours.iter().copied());
        let entries = block.hyperedges.ids().len() + block.neighbours.ids().len();
        if entries >= BLOCK_ENTRIES || block.last_levels.len() == 1 << MAX_BLOCK_BITS {
            self.flush(first_s)?;
        }
        Ok(())
    }

    fn flush(&mut self, first_s: u32) -> Result<()> {
        let block = std::mem::take(&mut self.blocks[first_s as usize]);
        let Some(shard) = self.shard.as_mut().filter(|_| !block.last_levels.is_empty()) else {
            return Ok(());
        };
        let columns = vec![
            ShardWriter::integers(block.last_levels.iter().map(|_| first_s)),
            ShardWriter::integers(block.last_levels),
            ShardWriter::lists(block.hyperedges.iter()),
            ShardWriter::lists(block.neighbours.iter()),
        ];
        shard.block(BlockKey(first_s, self.numbers.next().expect("the numbers have no end")), columns)
    }

    pub(super) fn finish(mut self) -> Result<Option<Shard>> {
        (0..self.blocks.len() as u32).try_for_each(|first_s| self.flush(first_s))?;
        self.shard.map(ShardWriter::finish).transpose()
    }
}
