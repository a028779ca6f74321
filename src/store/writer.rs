//! Writes one shard, a block at a time, and checksums it on the way.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use parquet::arrow::ArrowSchemaConverter;
use parquet::file::metadata::KeyValue;
use parquet::file::writer::SerializedFileWriter;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::encode::{Column, Encoder};
use super::manifest::FORMAT_VERSION;
use super::schema::{BLOCKS_KEY, BlockEntry, BlockKey, Table};
use super::shard::{Block, Shard, hex};
use crate::base::error::{Error, Result};
use crate::store::files::{Writer, failure};

/// A longer name is left out of the manifest, and a look-up reads its block instead.
const MAX_FIRST_NAME: usize = 256;

/// A shard that is being written.
pub(crate) struct ShardWriter {
    relative: String,
    encoder: Encoder,
    /// Encodes into memory, from where each finished block moves to `out`.
    parquet: SerializedFileWriter<Vec<u8>>,
    blocks: Vec<Block>,
    /// What errors call `out`.
    path: PathBuf,
    out: Box<dyn Writer>,
    written: u64,
    checksum: Xxh3Default,
}

impl ShardWriter {
    /// Starts a shard of `table`. The manifest will know it as `relative`, and errors as `path`.
    pub(super) fn new(table: Table, relative: String, path: PathBuf, out: Box<dyn Writer>) -> Result<Self> {
        let start = || -> io::Result<_> {
            let schema = ArrowSchemaConverter::new().convert(&table.schema(FORMAT_VERSION, true))?;
            let parquet = SerializedFileWriter::new(Vec::new(), schema.root_schema_ptr(), Arc::default())?;
            Ok((parquet, Encoder::new()?))
        };
        let (parquet, encoder) = start().map_err(Error::io("write", &path))?;
        let checksum = Xxh3Default::new();
        Ok(ShardWriter { relative, encoder, parquet, blocks: Vec::new(), path, out, written: 0, checksum })
    }

    /// Appends one block, which has at least one row, with its columns in the schema's order.
    pub(crate) fn block(&mut self, key: BlockKey, columns: &[Column]) -> Result<()> {
        self.append(key, columns).map_err(failure("write", &self.path))
    }

    /// Writes the footer.
    pub(crate) fn finish(mut self) -> Result<Shard> {
        let entry = |block: &Block| BlockEntry(block.key, block.offset, block.length, block.checksum);
        let entries: Vec<BlockEntry> = self.blocks.iter().map(entry).collect();
        let json = serde_json::to_string(&entries).expect("numbers are valid JSON");
        self.parquet.append_key_value_metadata(KeyValue::new(BLOCKS_KEY.into(), json));
        let offset = self.written;
        let footer_checksum = (self.parquet.finish().map_err(io::Error::other))
            .and_then(|_| self.drain())
            .map_err(failure("write", &self.path))?;
        self.out.finish()?;
        Ok(Shard {
            path: self.relative,
            bytes: self.written,
            checksum: hex(self.checksum.digest()),
            footer_bytes: self.written - offset,
            footer_checksum: hex(footer_checksum),
            blocks: Some(self.blocks),
        })
    }

    fn append(&mut self, key: BlockKey, columns: &[Column]) -> io::Result<()> {
        let descriptors = self.parquet.schema_descr().columns().to_vec();
        let mut group = self.parquet.next_row_group()?;
        for (column, descriptor) in columns.iter().zip(descriptors) {
            let chunk = self.encoder.encode(column, descriptor)?;
            group.append_column(&chunk.bytes, chunk.summary)?;
        }
        group.close()?;
        self.parquet.flush()?;
        let offset = self.written;
        let checksum = self.drain()?;
        let entry = BlockEntry(key, offset, self.written - offset, checksum);
        let group = self.parquet.flushed_row_groups().get(self.blocks.len());
        let block = group.and_then(|group| Block::new(entry, group));
        let block = block.ok_or_else(|| io::Error::other("a block has no rows, or too many"))?;
        let first_name = columns.iter().find_map(Column::first_name);
        let first_name = first_name.filter(|name| name.len() <= MAX_FIRST_NAME).map(str::to_owned);
        self.blocks.push(Block { first_name, ..block });
        Ok(())
    }

    /// Moves what has been encoded to `out`, and returns its checksum.
    fn drain(&mut self) -> io::Result<u64> {
        let bytes = self.parquet.inner_mut();
        self.out.write_all(bytes)?;
        self.checksum.update(bytes);
        self.written += bytes.len() as u64;
        let checksum = xxh3_64(bytes);
        bytes.clear();
        Ok(checksum)
    }
}
