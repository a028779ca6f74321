//! Writes one shard, a block at a time, and checksums it on the way.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, BinaryArray, Int32Array, ListArray, RecordBatch, StringArray};
use arrow_buffer::OffsetBuffer;
use arrow_schema::SchemaRef;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::schema::types::ColumnPath;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::manifest::FORMAT_VERSION;
use super::schema::{BLOCKS_KEY, BlockEntry, BlockKey, MAX_BLOCK_BITS, Table, list_element};
use super::shard::{Block, Shard, hex};
use crate::error::{Error, Result};
use crate::storage::{Writer, failure};

/// A longer name is left out of the manifest, and a look-up reads its block instead.
const MAX_FIRST_NAME: usize = 256;

/// A shard that is being written.
pub(crate) struct ShardWriter {
    relative: String,
    schema: SchemaRef,
    /// Encodes into memory, from where each finished block moves to `out`.
    parquet: ArrowWriter<Vec<u8>>,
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
        let options = ArrowWriterOptions::new().with_properties(properties()).with_skip_arrow_metadata(true);
        let schema = table.schema(FORMAT_VERSION);
        let parquet = ArrowWriter::try_new_with_options(Vec::new(), schema.clone(), options)
            .map_err(|error| Error::io("write", &path)(io::Error::other(error)))?;
        let checksum = Xxh3Default::new();
        Ok(ShardWriter { relative, schema, parquet, blocks: Vec::new(), path, out, written: 0, checksum })
    }

    /// Appends one block, which has at least one row, with its columns in the schema's order.
    pub(crate) fn block(&mut self, key: BlockKey, columns: Vec<ArrayRef>) -> Result<()> {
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

    fn append(&mut self, key: BlockKey, columns: Vec<ArrayRef>) -> io::Result<()> {
        let batch = RecordBatch::try_new(self.schema.clone(), columns).map_err(io::Error::other)?;
        self.parquet.write(&batch)?;
        self.parquet.flush()?;
        self.parquet.sync()?;
        let offset = self.written;
        let checksum = self.drain()?;
        let entry = BlockEntry(key, offset, self.written - offset, checksum);
        let group = self.parquet.flushed_row_groups().get(self.blocks.len());
        let block = group.and_then(|group| Block::new(entry, group));
        let block = block.ok_or_else(|| io::Error::other("a block has no rows, or too many"))?;
        let names = batch.column_by_name("name").map(|names| names.as_string::<i32>());
        let first_name = names.and_then(|names| names.iter().next()?);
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

    /// A column of ids or counts.
    pub(crate) fn integers(values: impl IntoIterator<Item = u32>) -> ArrayRef {
        Arc::new(Int32Array::from_iter_values(values.into_iter().map(|value| value as i32)))
    }

    /// A column of names, or of `rows` nulls where ids are their own names.
    pub(crate) fn names<'a>(names: Option<impl Iterator<Item = &'a str>>, rows: usize) -> ArrayRef {
        Arc::new(names.map_or_else(|| StringArray::new_null(rows), StringArray::from_iter_values))
    }

    /// A column of lists of ids.
    pub(crate) fn lists<'a>(lists: impl Iterator<Item = &'a [u32]> + Clone) -> ArrayRef {
        let offsets = OffsetBuffer::from_lengths(lists.clone().map(<[u32]>::len));
        let mut values: Vec<i32> = Vec::with_capacity(offsets[offsets.len() - 1] as usize);
        lists.for_each(|list| values.extend_from_slice(bytemuck::cast_slice(list)));
        Arc::new(ListArray::new(list_element(), offsets, Arc::new(Int32Array::from(values)), None))
    }

    /// A column of byte strings that lie back to back in `bytes`.
    pub(crate) fn binary(lengths: impl IntoIterator<Item = usize>, bytes: Vec<u8>) -> ArrayRef {
        Arc::new(BinaryArray::new(OffsetBuffer::from_lengths(lengths), bytes.into(), None))
    }
}

/// Delta encodings under zstd, and statistics only where a query engine can skip row groups by them.
fn properties() -> WriterProperties {
    let mut builder = WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_dictionary_enabled(false)
        .set_encoding(Encoding::DELTA_BINARY_PACKED)
        .set_statistics_enabled(EnabledStatistics::None)
        .set_offset_index_disabled(true)
        .set_write_batch_size(1 << MAX_BLOCK_BITS)
        .set_max_row_group_row_count(None);
    for column in ["name", "distances", "marks", "via"] {
        builder = builder.set_column_encoding(ColumnPath::from(column), Encoding::DELTA_LENGTH_BYTE_ARRAY);
    }
    for column in ["s", "hyperedge", "vertex", "first_s", "last_s"] {
        builder = builder.set_column_statistics_enabled(ColumnPath::from(column), EnabledStatistics::Chunk);
    }
    builder.build()
}
