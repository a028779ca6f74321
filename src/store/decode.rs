//! From checked bytes to what they hold: a footer's list of blocks, and a block's columns.

use std::cell::RefCell;
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::Schema;
use bytes::Bytes;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader};
use parquet::arrow::{ArrowSchemaConverter, ProjectionMask, parquet_to_arrow_field_levels};
use parquet::column::page::{Page, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{
    ColumnChunkMetaData, FileMetaData, ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData,
};
use parquet::file::serialized_reader::SerializedPageReader;
use zstd::bulk::Decompressor;

use super::pages::{Decompressed, Pages};
use super::schema::{BLOCKS_KEY, BlockEntry};
use super::shard::Block;

thread_local! {
    /// parquet would make a context of zstd for each column of each block. Making one asks the processor for its
    /// features, which in a virtual machine takes longer than a small column does to decompress.
    static DECOMPRESSOR: RefCell<Decompressor<'static>> = RefCell::default();
}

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
    let bytes = Arc::new(bytes);
    let open = move |chunk: &ColumnChunkMetaData, rows: usize| -> Result<Box<dyn PageReader>> {
        let compressed = Box::new(SerializedPageReader::new(Arc::clone(&bytes), chunk, rows, None)?);
        Ok(Box::new(Decompressed { compressed, decompress }))
    };
    let pages = Pages { footer: Arc::new(describe(block, schema)?), groups: vec![0], open: Arc::new(open) };
    let columns = pages.footer.file_metadata().schema_descr();
    let fields = parquet_to_arrow_field_levels(columns, ProjectionMask::all(), None)?;
    let mut reader =
        ParquetRecordBatchReader::try_new_with_row_groups(&fields, &pages, block.rows as usize, None)?;
    let batch = reader.next().transpose()?;
    batch.ok_or_else(|| ParquetError::General("a row group is empty".into()))
}

/// Every format has a page as one frame that says how long it is.
fn decompress(page: &mut Page) -> Result<()> {
    let Page::DataPage { buf: frame, .. } = page else {
        return Err(ParquetError::General("a page is of a kind that no oracle has".into()));
    };
    let length = zstd::zstd_safe::get_frame_content_size(frame).ok().flatten();
    let length = length.filter(|&length| length <= i32::MAX as u64);
    let length = length.ok_or_else(|| ParquetError::General("a page has no valid length".into()))?;
    *frame = DECOMPRESSOR.with_borrow_mut(|zstd| zstd.decompress(frame, length as usize))?.into();
    Ok(())
}

/// The footer that the block would have if it were a file of its own, with no word of compression.
fn describe(block: &Block, schema: &Schema) -> Result<ParquetMetaData> {
    let descriptor = Arc::new(ArrowSchemaConverter::new().convert(schema)?);
    let mut offset = block.length - block.columns.iter().sum::<u64>();
    let mut chunks = Vec::new();
    for (column, &length) in descriptor.columns().iter().zip(&block.columns) {
        let chunk = ColumnChunkMetaData::builder(Arc::clone(column))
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
