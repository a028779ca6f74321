//! The `incidences` or the `contents` table: a rising list of ids for each vertex, or for each hyperedge.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::lazy::Lazy;
use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::rows::Rows;
use crate::store::{BlockKey, Columns, Store, Table};

/// On the word of the manifest alone, room is made for no more entries than this.
const MOST_RESERVED: u64 = 1 << 28;

/// A table of lists, of which a query reads and keeps only the blocks that it needs.
pub(super) struct Lists {
    table: Table,
    /// The column of ids, and the column of their lists.
    id_column: &'static str,
    list_column: &'static str,
    len: u32,
    block_bits: u32,
    /// Every entry of a list is below this.
    entry_limit: u64,
    blocks: Lazy<Rows>,
    /// The size of the blocks that have been kept.
    bytes: AtomicUsize,
}

impl Lists {
    /// The lists of `table`, of which nothing has been read yet.
    pub(super) fn new(store: &Store, table: Table) -> Lists {
        let info = store.info();
        let (id_column, len, block_bits) = match table {
            Table::Incidences => ("vertex", info.vertices, info.layout.vertex_block_bits),
            _ => ("hyperedge", info.hyperedges, info.layout.hyperedge_block_bits),
        };
        let (list_column, entry_limit) = match table {
            Table::Incidences => ("hyperedges", info.hyperedges),
            _ => ("vertices", info.vertices),
        };
        let len = if info.options.labels_only { 0 } else { len as u32 };
        let blocks = Lazy::new(len.div_ceil(1 << block_bits) as usize);
        let bytes = AtomicUsize::new(0);
        Lists { table, id_column, list_column, len, block_bits, entry_limit, blocks, bytes }
    }

    /// The size of the blocks that have been kept.
    pub(super) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// The list of a checked id.
    #[inline]
    pub(super) fn get(&self, store: &Store, id: u32) -> Result<&[u32]> {
        let number = id >> self.block_bits;
        let block = self.blocks.get(number as usize, || {
            let block = self.read(store, number)?;
            self.bytes.fetch_add(size_of_val(block.ids()) + block.len() * size_of::<u32>(), Relaxed);
            Ok(block)
        })?;
        Ok(block.row(id - (number << self.block_bits)))
    }

    /// All lists, read on all cores. No block is kept.
    pub(super) fn read_all(&self, store: &Store) -> Result<Rows> {
        let entries = store.info().incidences.min(MOST_RESERVED);
        let mut all = Rows::with_capacity(self.len as usize, entries as usize);
        let numbers: Vec<u32> = (0..self.blocks.len() as u32).collect();
        // A few blocks for each thread at a time, so that the lists are never in memory twice.
        for numbers in numbers.chunks(16 * rayon::current_num_threads()) {
            all.append_all(&parallel::try_map(numbers, |&number| self.read(store, number))?);
        }
        all.shrink_to_fit();
        Ok(all)
    }

    fn read(&self, store: &Store, number: u32) -> Result<Rows> {
        let first = number << self.block_bits;
        let ids = first..self.len.min(first + (1 << self.block_bits));
        let decode = |columns: &Columns| {
            if !columns.integers(self.id_column).iter().copied().eq(ids) {
                return Err("a block holds the wrong ids");
            }
            let lists = columns.lists(self.list_column, self.entry_limit)?;
            let mut block: Rows = lists.map(|list| list.iter().copied()).collect();
            block.shrink_to_fit();
            Ok(block)
        };
        let missing =
            || Error::damaged(store.folder(), format!("a block of {} is missing", self.table.name()));
        store.block(self.table, BlockKey(0, number), decode)?.ok_or_else(missing)
    }
}
