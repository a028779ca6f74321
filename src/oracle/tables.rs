//! The stored labels as the queries see them. Ids and levels here have already been checked.

use rayon::prelude::*;

use super::{Label, LabelBlock, Oracle};
use crate::error::Result;
use crate::store::{BlockKey, Table};

impl Oracle {
    /// Decodes every block of labels, and says whether they hold as many entries as the manifest counts.
    pub(super) fn verify_labels(&self) -> Result<bool> {
        let info = self.info();
        let entries = self.store.keys(Table::Labels).into_par_iter().map(|BlockKey(s, number)| {
            let (block, slots) = (self.read_labels(s, number)?, 1 << info.layout.hyperedge_block_bits);
            Ok((0..slots).filter_map(|slot| block.get(slot)).map(|label| label.lanes() as u64).sum::<u64>())
        });
        Ok(entries.sum::<Result<u64>>()? == info.label_entries)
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
}
