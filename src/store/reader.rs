//! Reads single blocks from an oracle's shards, each checked against its checksum.
//!
//! The manifest says where each block lies, so a block costs one read. Format 1 says so only in the shards'
//! footers, which are then read at the start.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use arrow_schema::SchemaRef;
use bytes::Bytes;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::ahead::{Ahead, BlockId};
use super::columns::Columns;
use super::decode;
use super::in_use::InUse;
use super::manifest::Info;
use super::schema::{BlockKey, Table};
use super::shard::{Block, Shard, hex};
use crate::base::error::{Error, Result};
use crate::store::files::{Object, at_once};

/// The shards of one oracle.
pub(crate) struct Store {
    /// What messages call it.
    folder: PathBuf,
    /// What opens it again from anywhere. An oracle in memory has none.
    location: Option<PathBuf>,
    /// What an oracle in memory was read from.
    pub(crate) built_from: InUse,
    info: Info,
    /// One for each of the manifest's shards.
    shards: Vec<OpenShard>,
    blocks: HashMap<BlockId, Spot>,
    /// Only an oracle at a URL fetches ahead.
    ahead: Option<Ahead>,
}

struct OpenShard {
    object: Object,
    table: Table,
    schema: SchemaRef,
    blocks: Vec<Block>,
}

/// Which row group of which shard a block is.
#[derive(Clone, Copy)]
struct Spot {
    shard: usize,
    group: usize,
}

impl Store {
    /// `objects` are the manifest's shards, in its order.
    pub(super) fn new(
        folder: PathBuf,
        location: Option<PathBuf>,
        info: Info,
        objects: Vec<Object>,
    ) -> Result<Store> {
        let is_remote = objects.iter().any(Object::is_remote);
        let open = |at: usize| OpenShard::new(objects[at].clone(), &info.shards[at], &info);
        let shards: Vec<OpenShard> = if is_remote && info.shards.iter().any(|shard| shard.blocks.is_none()) {
            at_once(objects.len(), &open).into_iter().collect::<Result<_>>()?
        } else {
            (0..objects.len()).map(open).collect::<Result<_>>()?
        };
        let mut blocks = HashMap::new();
        for (shard, open) in shards.iter().enumerate() {
            for (group, block) in open.blocks.iter().enumerate() {
                if blocks.insert((open.table, block.key), Spot { shard, group }).is_some() {
                    return Err(open.damaged("it repeats a block"));
                }
            }
        }
        let ahead = is_remote.then(Ahead::default);
        Ok(Store { folder, location, built_from: InUse::default(), info, shards, blocks, ahead })
    }

    /// What messages call the oracle.
    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// Its absolute path or its URL, unless it is in memory.
    pub(crate) fn location(&self) -> Option<&Path> {
        self.location.as_deref()
    }

    #[inline]
    pub(crate) fn info(&self) -> &Info {
        &self.info
    }

    /// Whether each block costs a request over the network.
    #[inline]
    pub(crate) fn is_remote(&self) -> bool {
        self.ahead.is_some()
    }

    /// The blocks of a table, in order.
    pub(crate) fn keys(&self, table: Table) -> Vec<BlockKey> {
        let mut keys: Vec<_> = self.blocks.keys().filter(|key| key.0 == table).map(|key| key.1).collect();
        keys.sort();
        keys
    }

    /// The first name in a block of `hyperedges` or `vertices`, if the manifest has it.
    pub(crate) fn first_name(&self, table: Table, number: u32) -> Option<&str> {
        let spot = self.blocks.get(&(table, BlockKey(0, number)))?;
        self.shards[spot.shard].blocks[spot.group].first_name.as_deref()
    }

    /// Reads one block and hands its columns to `decode`, whose complaint is reported as damage.
    pub(crate) fn block<T>(
        &self,
        table: Table,
        key: BlockKey,
        decode: impl FnOnce(&Columns) -> Result<T, &'static str>,
    ) -> Result<Option<T>> {
        let Some(&spot) = self.blocks.get(&(table, key)) else { return Ok(None) };
        let columns = self.columns((table, key), spot)?;
        decode(&columns).map(Some).map_err(|problem| self.shards[spot.shard].damaged(problem))
    }

    /// For an oracle at a URL, fetches in one round those of these blocks that exist and were never read.
    /// A failure is left for [`Store::block`] to meet.
    pub(crate) fn fetch_ahead(&self, blocks: impl IntoIterator<Item = (Table, BlockKey)>) {
        let Some(ahead) = &self.ahead else { return };
        let is_wanted = |id: &BlockId| self.blocks.contains_key(id) && ahead.is_new(*id);
        let wanted: Vec<BlockId> = blocks.into_iter().filter(is_wanted).collect();
        if !wanted.is_empty() {
            self.fetch(ahead, &wanted);
        }
    }

    /// Reads every shard whole, and holds it against the manifest.
    pub(crate) fn verify_checksums(&self) -> Result<()> {
        for (at, (open, shard)) in self.shards.iter().zip(&self.info.shards).enumerate() {
            self.read_shard(at, &mut |_| Ok(()))?;
            let listed = open.blocks.iter().map(|block| Block { first_name: None, ..block.clone() });
            if !listed.eq(open.read_footer(shard)?) {
                return Err(open.damaged("its footer and the manifest list different blocks"));
            }
        }
        Ok(())
    }

    /// Hands all of the manifest's shard number `at` to `take`, and then holds it against its checksum.
    pub(super) fn read_shard(&self, at: usize, take: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let open = &self.shards[at];
        let chunk: u64 = if self.is_remote() { 8 << 20 } else { 1 << 20 };
        let mut checksum = Xxh3Default::new();
        for offset in (0..open.object.len()).step_by(chunk as usize) {
            let bytes = open.object.read(offset..open.object.len().min(offset + chunk))?;
            checksum.update(&bytes);
            take(&bytes)?;
        }
        if hex(checksum.digest()) != self.info.shards[at].checksum {
            return Err(open.damaged("its checksum does not match"));
        }
        Ok(())
    }

    /// The table of the manifest's shard number `at`.
    #[cfg(feature = "build")]
    pub(super) fn table_of(&self, at: usize) -> Table {
        self.shards[at].table
    }

    fn fetch(&self, ahead: &Ahead, wanted: &[BlockId]) {
        let fetched = at_once(wanted.len(), &|at| self.bytes(self.blocks[&wanted[at]]).ok());
        ahead.keep(wanted.iter().zip(fetched).filter_map(|(&id, bytes)| Some((id, bytes?))));
    }

    fn bytes(&self, spot: Spot) -> Result<Bytes> {
        let shard = &self.shards[spot.shard];
        shard.object.read(shard.blocks[spot.group].range())
    }

    fn columns(&self, id: BlockId, spot: Spot) -> Result<Columns> {
        let shard = &self.shards[spot.shard];
        let block = &shard.blocks[spot.group];
        let waiting = self.ahead.as_ref().and_then(|ahead| ahead.take(id));
        let bytes = waiting.map_or_else(|| self.bytes(spot), Ok)?;
        if xxh3_64(&bytes) != block.checksum {
            return Err(shard.damaged(format!("the checksum of row group {} does not match", spot.group)));
        }
        decode::block(bytes, block, &shard.schema).map(Columns).map_err(|error| shard.damaged(error))
    }
}

impl OpenShard {
    fn new(object: Object, shard: &Shard, info: &Info) -> Result<OpenShard> {
        let table = shard.table().ok_or_else(|| Error::damaged(object.path(), "it is in no table"))?;
        let schema = table.schema(info.format_version, info.layout.has_coordinates);
        let mut open = OpenShard { object, table, schema, blocks: Vec::new() };
        let bytes = open.object.len();
        if bytes != shard.bytes || shard.footer_bytes > bytes {
            let how = if bytes < shard.bytes { "it is truncated: " } else { "" };
            let problem = format!("{how}it has {bytes} bytes where the manifest says {}", shard.bytes);
            return Err(open.damaged(problem));
        }
        open.blocks = shard.blocks.clone().map_or_else(|| open.read_footer(shard), Ok)?;
        if !open.blocks.iter().all(|block| block.fits_within(bytes - shard.footer_bytes)) {
            return Err(open.damaged("its list of blocks is wrong"));
        }
        Ok(open)
    }

    fn read_footer(&self, shard: &Shard) -> Result<Vec<Block>> {
        let footer = self.object.read(shard.bytes - shard.footer_bytes..shard.bytes)?;
        if hex(xxh3_64(&footer)) != shard.footer_checksum {
            return Err(self.damaged("its footer's checksum does not match"));
        }
        decode::footer(&footer, &self.schema).map_err(|error| self.damaged(error))
    }

    fn damaged(&self, problem: impl ToString) -> Error {
        Error::damaged(self.object.path(), problem)
    }
}
