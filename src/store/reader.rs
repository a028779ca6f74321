//! Opens an oracle's shards and reads single blocks from them, each checked against its checksum.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use arrow_array::{Array, BinaryArray, RecordBatch, StringArray};
use bytes::{Buf, Bytes};
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::errors::ParquetError;
use parquet::file::metadata::ParquetMetaDataReader;
use parquet::file::reader::{ChunkReader, Length};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::manifest::{Info, Shard, hex};
use super::schema::{BLOCKS_KEY, BlockEntry, BlockKey, MAX_BLOCK_BITS, Table};
use crate::error::{Error, Result};

/// Up to this many shards stay open, so that an oracle in use outlives its replacement on disk.
const MAX_OPEN_FILES: usize = 256;

/// The shards of one oracle.
pub(crate) struct Store {
    folder: PathBuf,
    info: Info,
    shards: Vec<OpenShard>,
    /// The shard and row group of each block.
    blocks: HashMap<(Table, BlockKey), (usize, usize)>,
}

struct OpenShard {
    path: PathBuf,
    file: Option<Mutex<File>>,
    metadata: ArrowReaderMetadata,
    blocks: Vec<BlockEntry>,
}

impl Store {
    /// Reads the manifest and every shard's footer.
    pub(crate) fn open(folder: &Path) -> Result<Store> {
        let info = Info::read(folder)?;
        let missing = info.shards.iter().filter(|shard| !folder.join(&shard.path).is_file());
        let missing: Vec<String> = missing.map(|shard| shard.path.clone()).collect();
        if !missing.is_empty() {
            return Err(Error::MissingShards { path: folder.to_owned(), shards: missing });
        }
        let (mut shards, mut blocks) = (Vec::new(), HashMap::new());
        for (shard, table) in info.shards.iter().filter_map(|shard| Some((shard, shard.table()?))) {
            let open = OpenShard::new(folder, shard, table, info.shards.len() <= MAX_OPEN_FILES)?;
            for (group, entry) in open.blocks.iter().enumerate() {
                if blocks.insert((table, entry.0), (shards.len(), group)).is_some() {
                    return Err(Error::damaged(&open.path, "it repeats a block"));
                }
            }
            shards.push(open);
        }
        Ok(Store { folder: folder.to_owned(), info, shards, blocks })
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    #[inline]
    pub(crate) fn info(&self) -> &Info {
        &self.info
    }

    /// The blocks of a table, in order.
    pub(crate) fn keys(&self, table: Table) -> Vec<BlockKey> {
        let mut keys: Vec<_> = self.blocks.keys().filter(|key| key.0 == table).map(|key| key.1).collect();
        keys.sort_unstable();
        keys
    }

    /// Reads one block and hands its columns to `decode`, whose complaint is reported as damage.
    pub(crate) fn block<T>(
        &self,
        table: Table,
        key: BlockKey,
        decode: impl FnOnce(&Columns) -> Result<T, &'static str>,
    ) -> Result<Option<T>> {
        let Some(&(shard, group)) = self.blocks.get(&(table, key)) else { return Ok(None) };
        let shard = &self.shards[shard];
        let columns = Columns(shard.row_group(group)?);
        decode(&columns).map(Some).map_err(|problem| Error::damaged(&shard.path, problem))
    }

    /// Reads every shard whole and holds it against the manifest's checksum.
    pub(crate) fn verify_checksums(&self) -> Result<()> {
        const CHUNK: u64 = 1 << 20;
        for (open, shard) in self.shards.iter().zip(&self.info.shards) {
            let mut checksum = Xxh3Default::new();
            for offset in (0..shard.bytes).step_by(CHUNK as usize) {
                checksum.update(&read(&open.path, &open.file, offset, CHUNK.min(shard.bytes - offset))?);
            }
            if hex(checksum.digest()) != shard.checksum {
                return Err(Error::damaged(&open.path, "its checksum does not match"));
            }
        }
        Ok(())
    }
}

impl OpenShard {
    fn new(folder: &Path, shard: &Shard, table: Table, keep_open: bool) -> Result<OpenShard> {
        let path = folder.join(&shard.path);
        let damaged = |problem: String| Error::damaged(&path, problem);
        let file = File::open(&path).map_err(Error::io("read", &path))?;
        let bytes = file.metadata().map_err(Error::io("read", &path))?.len();
        if bytes != shard.bytes || shard.footer_bytes > bytes {
            let how = if bytes < shard.bytes { "it is truncated: " } else { "" };
            return Err(damaged(format!(
                "{how}it has {bytes} bytes where the manifest says {}",
                shard.bytes
            )));
        }
        let file = keep_open.then(|| Mutex::new(file));
        let start = bytes - shard.footer_bytes;
        let footer = read(&path, &file, start, shard.footer_bytes)?;
        if hex(xxh3_64(&footer)) != shard.footer_checksum {
            return Err(damaged("its footer's checksum does not match".into()));
        }
        let metadata = ParquetMetaDataReader::new()
            .parse_and_finish(&Window { start, bytes: footer })
            .and_then(|metadata| ArrowReaderMetadata::try_new(Arc::new(metadata), ArrowReaderOptions::new()))
            .map_err(|error| damaged(error.to_string()))?;
        if metadata.schema().fields() != table.schema().fields() {
            return Err(damaged(format!("it does not have the columns of {}", table.name())));
        }
        let groups = metadata.metadata().row_groups();
        let mut pairs = metadata.metadata().file_metadata().key_value_metadata().into_iter().flatten();
        let blocks = (pairs.find(|pair| pair.key == BLOCKS_KEY).and_then(|pair| pair.value.as_deref()))
            .and_then(|json| serde_json::from_str::<Vec<BlockEntry>>(json).ok())
            .filter(|blocks| blocks.len() == groups.len())
            .filter(|blocks| blocks.iter().all(|block| block.1.saturating_add(block.2) <= start))
            .filter(|_| groups.iter().all(|group| (1..=1 << MAX_BLOCK_BITS).contains(&group.num_rows())))
            .ok_or_else(|| damaged("its list of blocks is missing or wrong".into()))?;
        Ok(OpenShard { path, file, metadata, blocks })
    }

    fn row_group(&self, group: usize) -> Result<RecordBatch> {
        let BlockEntry(_, start, length, checksum) = self.blocks[group];
        let bytes = read(&self.path, &self.file, start, length)?;
        if xxh3_64(&bytes) != checksum {
            return Err(Error::damaged(
                &self.path,
                format!("the checksum of row group {group} does not match"),
            ));
        }
        let rows = self.metadata.metadata().row_group(group).num_rows() as usize;
        ParquetRecordBatchReaderBuilder::new_with_metadata(Window { start, bytes }, self.metadata.clone())
            .with_row_groups(vec![group])
            .with_batch_size(rows)
            .build()
            .and_then(|mut batches| Ok(batches.next().transpose()?))
            .map_err(|error| Error::damaged(&self.path, error))?
            .ok_or_else(|| Error::damaged(&self.path, format!("row group {group} is empty")))
    }
}

/// Reads a range that is known to lie within the file.
fn read(path: &Path, file: &Option<Mutex<File>>, start: u64, length: u64) -> Result<Bytes> {
    let mut bytes = vec![0; length as usize];
    let mut fill = |file: &mut File| -> io::Result<()> {
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut bytes)
    };
    match file {
        Some(file) => fill(&mut file.lock().unwrap_or_else(PoisonError::into_inner)),
        None => File::open(path).and_then(|mut file| fill(&mut file)),
    }
    .map_err(Error::io("read", path))?;
    Ok(bytes.into())
}

/// The checked bytes of a file from `start` on: all of it that the Parquet decoder gets to see.
struct Window {
    start: u64,
    bytes: Bytes,
}

impl Length for Window {
    fn len(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }
}

impl ChunkReader for Window {
    type T = bytes::buf::Reader<Bytes>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        Ok(self.get_bytes(start, self.len().saturating_sub(start) as usize)?.reader())
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        match start.checked_sub(self.start) {
            Some(from) if start.saturating_add(length as u64) <= self.len() => {
                Ok(self.bytes.slice(from as usize..from as usize + length))
            }
            _ => Err(ParquetError::General("an offset points outside its block".into())),
        }
    }
}

/// The columns of one block, whose schema is its table's.
pub(crate) struct Columns(RecordBatch);

impl Columns {
    pub(crate) fn rows(&self) -> usize {
        self.0.num_rows()
    }

    pub(crate) fn integers(&self, column: &str) -> &[u32] {
        bytemuck::cast_slice(self.0[column].as_primitive::<Int32Type>().values())
    }

    /// The `name` column, if every row has one.
    pub(crate) fn names(&self) -> Option<&StringArray> {
        Some(self.0["name"].as_string()).filter(|names: &&StringArray| names.null_count() == 0)
    }

    pub(crate) fn distances(&self) -> &BinaryArray {
        self.0["distances"].as_binary()
    }

    /// A column of lists of hyperedges, if each list rises and stays below `hyperedges`.
    pub(crate) fn lists(
        &self,
        column: &str,
        hyperedges: u64,
    ) -> Result<impl Iterator<Item = &[u32]> + use<'_>, &'static str> {
        let lists = self.0[column].as_list::<i32>();
        let ids: &[u32] = bytemuck::cast_slice(lists.values().as_primitive::<Int32Type>().values());
        let rows = lists.value_offsets().windows(2).map(|ends| &ids[ends[0] as usize..ends[1] as usize]);
        let valid = |row: &[u32]| {
            row.is_sorted_by(|a, b| a < b) && row.last().is_none_or(|&last| u64::from(last) < hyperedges)
        };
        if rows.clone().all(valid) { Ok(rows) } else { Err("a list of hyperedges is out of order or range") }
    }
}
