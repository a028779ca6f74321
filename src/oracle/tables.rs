//! The stored labels as the queries see them. Ids and levels here have already been checked.

use super::Oracle;
use super::label::Label;
use super::label_block::{LabelBlock, Place};
use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::labels::{Marks, PivotLevel};
use crate::store::{BlockKey, Columns, Table};

impl Oracle {
    /// Decodes every block of labels, and says whether they hold as many entries as the manifest counts.
    pub(super) fn verify_labels(&self) -> Result<bool> {
        let info = self.info();
        let of_hyperedges = parallel::try_map(self.store.keys(Table::Labels), |BlockKey(s, number)| {
            let block = self.read_labels(s, number)?;
            let position_entries =
                info.pivots_at(s).map_or(0, |pivots| pivots.cut.position_entries() as usize);
            let mut entries = 0;
            for label in (0..1 << info.layout.hyperedge_block_bits).filter_map(|slot| block.get(slot)) {
                label.via().iter().try_for_each(|&vertex| self.vertex_marks(vertex).map(drop))?;
                entries += label.lanes() + label.marks().len() + label.via().len();
                entries += if label.has_pivots() { position_entries } else { 0 };
            }
            Result::Ok(entries as u64)
        })?;
        let of_vertices = parallel::try_map(self.store.keys(Table::VertexLabels), |BlockKey(_, number)| {
            let block = self.read_vertex_labels(number)?;
            let labels = (0..1 << info.layout.vertex_block_bits).filter_map(|slot| block.get(slot));
            Result::Ok(labels.map(|label| label.marks().len() as u64).sum::<u64>())
        })?;
        let of_rules: u64 = info.pivots.iter().flatten().map(PivotLevel::rule_entries).sum();
        Ok(of_hyperedges.iter().chain(&of_vertices).sum::<u64>() + of_rules == info.label_entries)
    }

    /// The label of a hyperedge, if it has an s-neighbour.
    #[inline(always)]
    pub(crate) fn label(&self, s: u32, hyperedge: u32) -> Result<Option<Label<'_>>> {
        let (index, slot) = self.locate_label(s, hyperedge);
        let number = hyperedge >> self.info().layout.hyperedge_block_bits;
        Ok(self.labels.get(index, || self.kept(self.read_labels(s, number)))?.get(slot))
    }

    /// The label of a vertex, if it holds marks. Those are all of s = 1.
    #[inline(always)]
    pub(crate) fn vertex_label(&self, vertex: u32) -> Result<Option<Label<'_>>> {
        let (index, slot) = self.locate_vertex_label(vertex);
        Ok(self.vertex_labels.get(index, || self.kept(self.read_vertex_labels(index as u32)))?.get(slot))
    }

    /// The marks of a vertex that [`Label::via`] lists.
    #[inline(always)]
    pub(crate) fn vertex_marks(&self, vertex: u32) -> Result<Marks<'_>> {
        let missing = || Error::damaged(self.store.folder(), "a label lists a vertex that has no marks");
        Ok(self.vertex_label(vertex)?.ok_or_else(missing)?.marks())
    }

    /// For an oracle at a URL, fetches in two requests all blocks that an estimate between two hyperedges may read.
    #[cold]
    pub(super) fn fetch_labels_ahead(&self, hyperedges: [u32; 2], s: u32) -> Result<()> {
        let layout = self.info().layout;
        let is_read = |hyperedge| self.labels.peek(self.locate_label(s, hyperedge).0).is_some();
        if !hyperedges.into_iter().all(is_read) {
            let numbers = hyperedges.map(|hyperedge| hyperedge >> layout.hyperedge_block_bits);
            let levels = 1..=self.info().options.s_max;
            self.store
                .fetch_ahead(levels.flat_map(|s| numbers.map(|number| (Table::Labels, BlockKey(s, number)))));
        }
        let mut numbers = Vec::new();
        for hyperedge in hyperedges {
            let via = self.label(1, hyperedge)?.map_or(&[][..], |label| label.via());
            numbers.extend(via.iter().map(|vertex| vertex >> layout.vertex_block_bits));
        }
        numbers.retain(|&number| self.vertex_labels.peek(number as usize).is_none());
        if !numbers.is_empty() {
            self.store
                .fetch_ahead(numbers.into_iter().map(|number| (Table::VertexLabels, BlockKey(1, number))));
        }
        Ok(())
    }

    /// A label's block in `self.labels`, and its slot there.
    #[inline]
    pub(super) fn locate_label(&self, s: u32, hyperedge: u32) -> (usize, usize) {
        let (bits, id) = (self.info().layout.hyperedge_block_bits, hyperedge as usize);
        ((s as usize - 1) * self.hyperedges.blocks() + (id >> bits), id & ((1 << bits) - 1))
    }

    /// The same in `self.vertex_labels`.
    #[inline]
    pub(super) fn locate_vertex_label(&self, vertex: u32) -> (usize, usize) {
        let (bits, id) = (self.info().layout.vertex_block_bits, vertex as usize);
        (id >> bits, id & ((1 << bits) - 1))
    }

    /// Reads all labels of a level, on all cores, ahead of a pass over them.
    pub(crate) fn load_labels(&self, s: u32) -> Result<()> {
        let layout = self.info().layout;
        let blocks = 0..self.hyperedges.blocks() as u32;
        parallel::try_map(blocks, |block| self.label(s, block << layout.hyperedge_block_bits).map(drop))?;
        let blocks = 0..if s == 1 { self.vertex_labels.len() as u32 } else { 0 };
        parallel::try_map(blocks, |block| self.vertex_label(block << layout.vertex_block_bits).map(drop))?;
        Ok(())
    }

    /// Counts a block against the limit of the cache.
    fn kept(&self, block: Result<LabelBlock>) -> Result<LabelBlock> {
        block.inspect(|block| self.hold(block.bytes()))
    }

    fn place(&self, s: u32, number: u32, block_bits: u32) -> Place<'_> {
        let info = self.info();
        let first = number << block_bits;
        Place { s, first, len: 1 << block_bits, pivots: info.pivots_at(s), vertices: info.vertices }
    }

    fn read_labels(&self, s: u32, number: u32) -> Result<LabelBlock> {
        let place = self.place(s, number, self.info().layout.hyperedge_block_bits);
        let block = self.store.block(Table::Labels, BlockKey(s, number), |columns| {
            let _ = self.stored_components(columns)?;
            LabelBlock::of_hyperedges(columns, &place)
        })?;
        Ok(block.unwrap_or_default())
    }

    /// The component and the hyperedge of each row in a block of `labels`. It fails unless all are in range.
    pub(super) fn stored_components<'a>(
        &self,
        columns: &'a Columns,
    ) -> Result<impl Iterator<Item = (u32, u32)> + use<'a>, &'static str> {
        let pairs =
            columns.integers("component").iter().copied().zip(columns.integers("hyperedge").iter().copied());
        let is_valid = |(component, id): (u32, u32)| (component <= id) & (id < self.hyperedges.len());
        if !pairs.clone().fold(true, |valid, pair| valid & is_valid(pair)) {
            return Err("a label's hyperedge or component is out of range");
        }
        Ok(pairs)
    }

    fn read_vertex_labels(&self, number: u32) -> Result<LabelBlock> {
        let place = self.place(1, number, self.info().layout.vertex_block_bits);
        let key = BlockKey(1, number);
        let block =
            self.store.block(Table::VertexLabels, key, |columns| LabelBlock::of_vertices(columns, &place))?;
        Ok(block.unwrap_or_default())
    }
}
