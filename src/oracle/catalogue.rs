//! The `hyperedges` or the `vertices` table: names to ids and back, and each one's size or degree.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

use super::lazy::Lazy;
use super::numbers::{self, Numbers};
use crate::base::error::{Error, Result};
use crate::base::names::{self, Names};
use crate::base::parallel;
use crate::base::spelling::normal_form;
use crate::store::{BlockKey, Store, Table};

/// Up to this many names are all compared with one that is unknown.
const FEW_NAMES: u32 = 1 << 16;
/// Where there are more, only this many on either side of where a spelling of it would stand.
const NEARBY_NAMES: u32 = 1 << 10;
/// Comparing names takes quadratic time, and nobody types longer ones.
const LONGEST_TYPED_NAME: usize = 100;

/// One side of the hypergraph. Names rise with ids, so a single lookup reads only a few blocks.
pub(crate) struct Catalogue {
    table: Table,
    len: u32,
    block_bits: u32,
    named: bool,
    blocks: Lazy<Block>,
    /// The size of the blocks that have been read.
    bytes: AtomicUsize,
    /// Lookups by binary search so far. Once there have been many, `index` pays for itself.
    searches: AtomicU32,
    /// The index needs every block, so a cache with a limit has none.
    index: Option<Lazy<HashTable<u32>>>,
    /// Takes the place of `index` for integers. It holds `None` unless all names are integers that suit it.
    numbers: Lazy<Option<Numbers>>,
}

struct Block {
    names: Names,
    counts: Vec<u32>,
}

impl Catalogue {
    /// The catalogue of `table`, of which nothing has been read yet.
    pub(super) fn new(store: &Store, table: Table, indexed: bool) -> Result<Self> {
        let info = store.info();
        let (len, block_bits, named) = match table {
            Table::Hyperedges => {
                (info.hyperedges, info.layout.hyperedge_block_bits, info.layout.hyperedges_named)
            }
            _ if info.options.labels_only => (0, 0, false),
            _ => (info.vertices, info.layout.vertex_block_bits, info.layout.vertices_named),
        };
        let keys = store.keys(table);
        let complete = keys.iter().zip(0..).all(|(key, block)| *key == BlockKey(0, block));
        if !complete || keys.len() as u64 != len.div_ceil(1 << block_bits) {
            let problem = format!("its shards do not hold the {len} {} of its manifest", table.name());
            return Err(Error::damaged(store.folder(), problem));
        }
        Ok(Catalogue {
            table,
            len: len as u32,
            block_bits,
            named,
            blocks: Lazy::new(keys.len()),
            bytes: AtomicUsize::new(0),
            searches: AtomicU32::new(0),
            index: indexed.then(|| Lazy::new(1)),
            numbers: Lazy::new(1),
        })
    }

    /// The size of the blocks that have been read.
    pub(super) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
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
            return Ok(numbers::parse(name).filter(|&id| id < self.len.into()).map(|id| id as u32));
        }
        let pays =
            |index: &&Lazy<_>| index.peek(0).is_some() || self.searches.fetch_add(1, Relaxed) > self.len / 16;
        let Some(index) = self.index.as_ref().filter(pays) else {
            let id = self.place(store, name)?;
            return Ok((id < self.len && self.stored_name(store, id)? == name).then_some(id));
        };
        let index = index.get_on_all_cores(0, || self.hash_all(store))?;
        let is_named = |&id: &u32| self.stored_name(store, id).is_ok_and(|stored| stored == name);
        Ok(index.find(xxh3_64(name.as_bytes()), is_named).copied())
    }

    /// The id of a name as it is spelt, or else of its normal form, which is how a build stores names from text.
    #[inline]
    pub(super) fn find_in_any_form(&self, store: &Store, name: &str) -> Result<Option<u32>> {
        match self.find(store, name)? {
            None if !name.is_ascii() => self.find(store, &normal_form(name)),
            found => Ok(found),
        }
    }

    /// The id whose name is `number` in decimal.
    #[inline]
    pub(super) fn find_number(&self, store: &Store, number: i64) -> Result<Option<u32>> {
        if !self.named {
            return Ok(u32::try_from(number).ok().filter(|&id| id < self.len));
        }
        // This is due well before the index of `find`, so that integers never pay for that.
        if self.index.is_some()
            && self.searches.load(Relaxed) >= self.len / 32
            && let Some(numbers) = self.numbers.get_on_all_cores(0, || self.number_all(store))?
        {
            return Ok(numbers.find(number));
        }
        self.find(store, itoa::Buffer::new().format(number))
    }

    /// The name that an unknown one most likely stands for: the same but for case, space around it, and a slip
    /// or two of the keyboard. A number is never a slip for another.
    pub(super) fn similar(&self, store: &Store, unknown: &str) -> Result<Option<String>> {
        let trimmed = unknown.trim();
        if trimmed != unknown && self.find(store, trimmed)?.is_some() {
            return Ok(Some(trimmed.to_owned()));
        }
        if !self.named || trimmed.len() > LONGEST_TYPED_NAME || trimmed.parse::<i64>().is_ok() {
            return Ok(None);
        }
        let wanted = trimmed.to_lowercase();
        let most_slips = ((wanted.chars().count() + 1) / 4).min(2);
        let mut best = None;
        for id in self.ids_near(store, trimmed)?.into_iter().flatten() {
            let name = self.stored_name(store, id)?;
            if name.len().abs_diff(trimmed.len()) <= most_slips * size_of::<char>() {
                let slips = strsim::osa_distance(&name.to_lowercase(), &wanted);
                if slips <= most_slips && best.is_none_or(|best| (slips, id, name) < best) {
                    best = Some((slips, id, name));
                }
            }
        }
        Ok(best.map(|(_, _, name)| name.to_owned()))
    }

    /// A bounded number of ids among which names like `name` are likely to be.
    fn ids_near(&self, store: &Store, name: &str) -> Result<Vec<Range<u32>>> {
        if self.len <= FEW_NAMES {
            return Ok(Vec::from_iter(Some(0..self.len)));
        }
        let mut shorter = name.to_owned();
        shorter.pop();
        let spellings =
            [name.to_owned(), name.to_lowercase(), name.to_uppercase(), shorter, format!("{name} ")];
        let around = |spelling: &String| {
            let id = self.place(store, spelling)?;
            Ok(id.saturating_sub(NEARBY_NAMES)..self.len.min(id + NEARBY_NAMES))
        };
        spellings.iter().map(around).collect()
    }

    /// The first id whose name does not come before `name`.
    fn place(&self, store: &Store, name: &str) -> Result<u32> {
        let mut ids = self.ids_that_may_have(store, name);
        while !ids.is_empty() {
            let middle = ids.start.midpoint(ids.end);
            match names::order(self.stored_name(store, middle)?, name) {
                Ordering::Less => ids.start = middle + 1,
                Ordering::Equal => return Ok(middle),
                Ordering::Greater => ids.end = middle,
            }
        }
        Ok(ids.start)
    }

    /// The ids of the one block where `name` belongs, or all ids if the manifest doesn't tell which that is.
    fn ids_that_may_have(&self, store: &Store, name: &str) -> Range<u32> {
        let mut blocks = 0..self.blocks.len() as u32;
        while blocks.len() > 1 {
            let middle = blocks.start.midpoint(blocks.end);
            match store.first_name(self.table, middle) {
                Some(first) if names::order(first, name).is_le() => blocks.start = middle,
                Some(_) => blocks.end = middle,
                None => break,
            }
        }
        blocks.start << self.block_bits..self.len.min(blocks.end << self.block_bits)
    }

    fn number_all(&self, store: &Store) -> Result<Option<Numbers>> {
        let number = |id: usize| Ok(numbers::parse(self.stored_name(store, id as u32)?));
        // Where names are text the last nearly always is, which saves the pass.
        if self.len > 0 && number(self.len as usize - 1)?.is_none() {
            return Ok(None);
        }
        let numbers = parallel::collect(self.len as usize, 1 << self.block_bits, number)?;
        Ok((numbers.len() == self.len as usize).then(|| Numbers::new(&numbers)).flatten())
    }

    fn hash_all(&self, store: &Store) -> Result<HashTable<u32>> {
        let hash = |id: usize| Ok(Some(xxh3_64(self.stored_name(store, id as u32)?.as_bytes())));
        let hashes = parallel::collect(self.len as usize, 1 << self.block_bits, hash)?;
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
        let block = block.expect("`new` saw every block");
        let names: usize = block.names.iter().map(|name| name.len() + size_of::<usize>()).sum();
        self.bytes.fetch_add(names + size_of_val(&block.counts[..]), Relaxed);
        Ok(block)
    }
}
