//! The `hyperedges` or the `vertices` table: names to ids and back, and each one's size or degree.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

use super::lazy::Lazy;
use crate::error::{Error, Result};
use crate::names::{self, Names};
use crate::store::{BlockKey, Store, Table};

/// One side of the hypergraph. Names rise with ids, so a single lookup reads only a few blocks.
pub(crate) struct Catalogue {
    table: Table,
    len: u32,
    block_bits: u32,
    named: bool,
    blocks: Lazy<Block>,
    /// Lookups by binary search so far. Once there have been many, `index` pays for itself.
    searches: AtomicU32,
    index: Lazy<HashTable<u32>>,
}

struct Block {
    names: Names,
    counts: Vec<u32>,
}

impl Catalogue {
    pub(crate) fn new(store: &Store, table: Table, len: u64, block_bits: u32, named: bool) -> Result<Self> {
        let keys = store.keys(table);
        let complete = keys.iter().zip(0..).all(|(key, block)| *key == BlockKey(0, block));
        if !complete || keys.len() as u64 != len.div_ceil(1 << block_bits) {
            let problem = format!("its shards do not hold the {len} {} of its manifest", table.name());
            return Err(Error::damaged(store.folder(), problem));
        }
        let (blocks, searches, index) = (Lazy::new(keys.len()), AtomicU32::new(0), Lazy::new(1));
        Ok(Catalogue { table, len: len as u32, block_bits, named, blocks, searches, index })
    }

    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub(crate) fn blocks(&self) -> usize {
        self.blocks.len()
    }

    /// The size of a hyperedge, or the degree of a vertex.
    #[inline]
    pub(crate) fn count(&self, store: &Store, id: u32) -> Result<u32> {
        self.locate(store, id).map(|(block, row)| block.counts[row as usize])
    }

    pub(crate) fn name(&self, store: &Store, id: u32) -> Result<Cow<'_, str>> {
        Ok(if self.named { self.stored_name(store, id)?.into() } else { id.to_string().into() })
    }

    #[inline]
    pub(crate) fn find(&self, store: &Store, name: &str) -> Result<Option<u32>> {
        if !self.named {
            let canonical = name == "0" || name.starts_with(|first| ('1'..='9').contains(&first));
            return Ok(name.parse().ok().filter(|&id| canonical && id < self.len));
        }
        if self.index.peek(0).is_none() && self.searches.fetch_add(1, Relaxed) <= self.len / 16 {
            return self.search(store, name);
        }
        let index = self.index.get(0, || self.hash_all(store))?;
        let is_named = |&id: &u32| self.stored_name(store, id).is_ok_and(|stored| stored == name);
        Ok(index.find(xxh3_64(name.as_bytes()), is_named).copied())
    }

    fn search(&self, store: &Store, name: &str) -> Result<Option<u32>> {
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = low.midpoint(high);
            match names::order(self.stored_name(store, middle)?, name) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(Some(middle)),
                Ordering::Greater => high = middle,
            }
        }
        Ok(None)
    }

    fn hash_all(&self, store: &Store) -> Result<HashTable<u32>> {
        let hashes = (0..self.len).map(|id| Ok(xxh3_64(self.stored_name(store, id)?.as_bytes())));
        let hashes = hashes.collect::<Result<Vec<u64>>>()?;
        let mut index = HashTable::with_capacity(hashes.len());
        for (&hash, id) in hashes.iter().zip(0..) {
            index.insert_unique(hash, id, |&id| hashes[id as usize]);
        }
        Ok(index)
    }

    #[inline]
    fn stored_name(&self, store: &Store, id: u32) -> Result<&str> {
        self.locate(store, id).map(|(block, row)| block.names.get(row))
    }

    #[inline]
    fn locate(&self, store: &Store, id: u32) -> Result<(&Block, u32)> {
        let number = id >> self.block_bits;
        let block = self.blocks.get(number as usize, || self.read(store, number))?;
        Ok((block, id - (number << self.block_bits)))
    }

    fn read(&self, store: &Store, number: u32) -> Result<Block> {
        let first = number << self.block_bits;
        let ids = first..self.len.min(first + (1 << self.block_bits));
        let (id, count) =
            if self.table == Table::Hyperedges { ("hyperedge", "size") } else { ("vertex", "degree") };
        let block = store.block(self.table, BlockKey(0, number), |columns| {
            if !columns.integers(id).iter().copied().eq(ids) {
                return Err("a block holds the wrong ids");
            }
            let names = match columns.names() {
                _ if !self.named => Names::default(),
                Some(names) => names.iter().flatten().collect(),
                None => return Err("a name is missing"),
            };
            Ok(Block { names, counts: columns.integers(count).to_vec() })
        })?;
        Ok(block.expect("`new` saw every block"))
    }
}
