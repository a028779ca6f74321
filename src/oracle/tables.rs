//! The stored tables as the queries see them. Ids and levels here have already been checked.

use rayon::prelude::*;

use super::{Label, LabelBlock, Oracle};
use crate::error::{Error, Result};
use crate::rows::Rows;
use crate::store::{BlockKey, Table};

impl Oracle {
    /// Reads the whole oracle and holds it against its checksums and its manifest.
    pub fn verify(&self) -> Result<()> {
        self.store.verify_checksums()?;
        let info = self.info();
        let mut incidences = 0;
        for hyperedge in 0..self.hyperedges.len() {
            incidences += u64::from(self.size(hyperedge)?);
        }
        let mut consistent = incidences == info.incidences;
        for vertex in 0..self.vertices.len() {
            consistent &=
                self.hyperedges_of(vertex)?.len() == self.vertices.count(&self.store, vertex)? as usize;
        }
        for key in self.store.keys(Table::Junctions) {
            self.store.block(Table::Junctions, key, |columns| {
                ["hyperedges", "neighbours"]
                    .iter()
                    .try_for_each(|list| columns.lists(list, info.hyperedges).map(drop))
            })?;
        }
        let entries = self.store.keys(Table::Labels).into_par_iter().map(|BlockKey(s, number)| {
            let (block, slots) = (self.read_labels(s, number)?, 1 << info.layout.hyperedge_block_bits);
            Ok((0..slots).filter_map(|slot| block.get(slot)).map(|label| label.lanes() as u64).sum::<u64>())
        });
        if entries.sum::<Result<u64>>()? != info.label_entries || !consistent {
            return Err(Error::damaged(self.store.folder(), "its shards do not match its manifest's counts"));
        }
        Ok(())
    }

    /// The number of vertices in a hyperedge.
    #[inline]
    pub(crate) fn size(&self, hyperedge: u32) -> Result<u32> {
        self.hyperedges.count(&self.store, hyperedge)
    }

    /// The label of a hyperedge, if it has an s-neighbour.
    #[inline(always)]
    pub(crate) fn label(&self, s: u32, hyperedge: u32) -> Result<Option<Label<'_>>> {
        let (index, slot) = self.locate_label(s, hyperedge);
        let number = hyperedge >> self.info().layout.hyperedge_block_bits;
        Ok(self.labels.get(index, || self.read_labels(s, number))?.get(slot))
    }

    /// Calls `hint` with a label's block and slot, if that has been read. The arguments need not be in range.
    #[inline(always)]
    pub(super) fn prefetch(&self, s: u32, hyperedge: u32, hint: impl Fn(&LabelBlock, usize)) {
        let (index, slot) = self.locate_label(s.max(1), hyperedge);
        if let Some(block) = self.labels.peek(index) {
            hint(block, slot);
        }
    }

    /// A label's block in `self.labels`, and its slot there.
    #[inline]
    pub(crate) fn locate_label(&self, s: u32, hyperedge: u32) -> (usize, usize) {
        let (bits, id) = (self.info().layout.hyperedge_block_bits, hyperedge as usize);
        ((s as usize - 1) * self.hyperedges.blocks() + (id >> bits), id & ((1 << bits) - 1))
    }

    /// Reads all labels of a level, on all cores, ahead of a pass over them.
    pub(crate) fn load_labels(&self, s: u32) -> Result<()> {
        let bits = self.info().layout.hyperedge_block_bits;
        (0..self.hyperedges.blocks() as u32)
            .into_par_iter()
            .try_for_each(|block| self.label(s, block << bits).map(drop))
    }

    fn read_labels(&self, s: u32, number: u32) -> Result<LabelBlock> {
        let bits = self.info().layout.hyperedge_block_bits;
        let block = self.store.block(Table::Labels, BlockKey(s, number), |columns| {
            let pairs = columns.integers("component").iter().zip(columns.integers("hyperedge"));
            if !pairs.fold(true, |valid, (component, id)| {
                valid & (component <= id) & (*id < self.hyperedges.len())
            }) {
                return Err("a label's hyperedge or component is out of range");
            }
            LabelBlock::decode(columns, s, number << bits, 1 << bits)
        })?;
        Ok(block.unwrap_or_default())
    }

    /// The hyperedges that hold a vertex, in rising order.
    #[inline]
    pub(crate) fn hyperedges_of(&self, vertex: u32) -> Result<&[u32]> {
        let bits = self.info().layout.vertex_block_bits;
        let number = vertex >> bits;
        let first = number << bits;
        let block = self.incidences.get(number as usize, || {
            let ids = first..self.vertices.len().min(first + (1 << bits));
            let block = self.store.block(Table::Incidences, BlockKey(0, number), |columns| {
                if !columns.integers("vertex").iter().copied().eq(ids) {
                    return Err("a block holds the wrong vertices");
                }
                Ok(columns
                    .lists("hyperedges", self.info().hyperedges)?
                    .map(|list| list.iter().copied())
                    .collect())
            })?;
            block.ok_or_else(|| Error::damaged(self.store.folder(), "a block of incidences is missing"))
        })?;
        Ok(block.row(vertex - first))
    }

    /// Reads the hyperedges of all vertices, on all cores, ahead of a pass over them.
    pub(crate) fn load_incidences(&self) -> Result<()> {
        let bits = self.info().layout.vertex_block_bits;
        let blocks = (0..self.vertices.blocks() as u32).into_par_iter();
        blocks.try_for_each(|block| self.hyperedges_of(block << bits).map(drop))
    }

    /// Reads the junctions of a level, each a rising list of hyperedges. Two hyperedges are s-adjacent
    /// exactly when a junction holds both. At s = 1, row `v` is vertex `v`. Above that their order
    /// depends on the number of workers, so no answer may.
    pub(crate) fn read_junctions(&self, s: u32) -> Result<Rows> {
        self.require_incidences("exact answers")?;
        let mut junctions = Rows::default();
        if s == 1 {
            for vertex in 0..self.vertices.len() {
                junctions.push(self.hyperedges_of(vertex)?.iter().copied());
            }
        }
        for key in self.store.keys(Table::Junctions).into_iter().filter(|key| key.0 <= s) {
            self.store.block(Table::Junctions, key, |columns| {
                let lists = |column| columns.lists(column, self.info().hyperedges);
                let rows = lists("hyperedges")?.zip(lists("neighbours")?).zip(columns.integers("last_s"));
                for ((members, neighbours), _) in rows.filter(|(_, last)| **last >= s) {
                    if neighbours.is_empty() {
                        junctions.push(members.iter().copied());
                    }
                    for neighbour in neighbours {
                        let (before, after) = members.split_at(members.partition_point(|id| id < neighbour));
                        junctions.push(before.iter().chain([neighbour]).chain(after).copied());
                    }
                }
                Ok(())
            })?;
        }
        Ok(junctions)
    }
}
