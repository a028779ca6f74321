//! From checked bytes to what they hold: a footer's list of blocks, and a block's columns.

use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::Schema;
use bytes::Bytes;
use parquet::arrow::ArrowSchemaConverter;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{
    ColumnChunkMetaData, FileMetaData, ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData,
};

use super::schema::{BLOCKS_KEY, BlockEntry};
use super::shard::Block;

/// The blocks that the footer of a shard with this schema lists.
pub(super) fn footer(bytes: &Bytes, schema: &Schema) -> Result<Vec<Block>> {
    let metadata = Arc::new(ParquetMetaDataReader::new().parse_and_finish(bytes)?);
    let found = ArrowReaderMetadata::try_new(Arc::clone(&metadata), ArrowReaderOptions::new())?;
    if found.schema().fields() != schema.fields() {
        return Err(ParquetError::General("it does not have the columns of its table".into()));
    }
    let groups = metadata.row_groups();
    let mut pairs = metadata.file_metadata().key_value_metadata().into_iter().flatten();
    let json = pairs.find(|pair| pair.key == BLOCKS_KEY).and_then(|pair| pair.value.as_deref());
    json.and_then(|json| serde_json::from_str::<Vec<BlockEntry>>(json).ok())
        .filter(|entries| entries.len() == groups.len())
        .and_then(|entries| {
            entries.into_iter().zip(groups).map(|(entry, group)| Block::new(entry, group)).collect()
        })
        .ok_or_else(|| ParquetError::General("its list of blocks is missing or wrong".into()))
}

/// The columns that `bytes`, which are those of `block`, hold.
pub(super) fn block(bytes: Bytes, block: &Block, schema: &Schema) -> Result<RecordBatch> {
    let footer = ArrowReaderMetadata::try_new(Arc::new(describe(block, schema)?), ArrowReaderOptions::new())?;
    let reader = ParquetRecordBatchReaderBuilder::new_with_metadata(bytes, footer);
    let batch = reader.with_batch_size(block.rows as usize).build()?.next().transpose()?;
    batch.ok_or_else(|| ParquetError::General("a row group is empty".into()))
}

/// The footer that the block would have if it were a file of its own.
fn describe(block: &Block, schema: &Schema) -> Result<ParquetMetaData> {
    let descriptor = Arc::new(ArrowSchemaConverter::new().convert(schema)?);
    let mut offset = block.length - block.columns.iter().sum::<u64>();
    let mut chunks = Vec::new();
    for (column, &length) in descriptor.columns().iter().zip(&block.columns) {
        let chunk = ColumnChunkMetaData::builder(Arc::clone(column))
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_data_page_offset(offset as i64)
            .set_total_compressed_size(length as i64);
        chunks.push(chunk.build()?);
        offset += length;
    }
    let rows = i64::from(block.rows);
    let group =
        RowGroupMetaData::builder(Arc::clone(&descriptor)).set_num_rows(rows).set_column_metadata(chunks);
    let file = FileMetaData::new(1, rows, None, None, descriptor, None);
    Ok(ParquetMetaData::new(file, vec![group.build()?]))
}
