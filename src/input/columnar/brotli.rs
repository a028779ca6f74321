//! Parquet pages that are compressed with Brotli. parquet's own feature for them would compile an encoder too.

use std::io::Read;
use std::sync::Arc;

use brotli_decompressor::Decompressor;
use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use crate::input::ranges::Ranges;
use crate::store::Decompressed;

/// A page's header gives its length in 31 bits.
const LONGEST_PAGE: usize = i32::MAX as usize;
const BUFFER_BYTES: usize = 1 << 12;

/// The pages of a chunk of so many rows, however they are compressed.
pub(super) fn pages(
    file: Arc<Ranges>,
    chunk: &ColumnChunkMetaData,
    rows: usize,
) -> Result<Box<dyn PageReader>> {
    if !matches!(chunk.compression(), Compression::BROTLI(_)) {
        return Ok(Box::new(SerializedPageReader::new(file, chunk, rows, None)?));
    }
    let as_stored = chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
    let compressed = Box::new(SerializedPageReader::new(file, &as_stored, rows, None)?);
    Ok(Box::new(Decompressed { compressed, decompress }))
}

fn decompress(page: &mut Page) -> Result<()> {
    // A page of version 2 starts with its levels, which are never compressed.
    let (bytes, levels) = match page {
        Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, 0),
        Page::DataPageV2 { is_compressed: false, .. } => return Ok(()),
        Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
            (buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)
        }
    };
    let damaged = |problem: &str| ParquetError::General(problem.into());
    let (levels, values) = bytes.split_at_checked(levels).ok_or_else(|| damaged("a page is cut short"))?;
    let mut whole = levels.to_vec();
    // A page of nothing but nulls may have no values at all.
    if !values.is_empty() {
        Decompressor::new(values, BUFFER_BYTES).take(LONGEST_PAGE as u64 + 1).read_to_end(&mut whole)?;
    }
    if whole.len() > LONGEST_PAGE {
        return Err(damaged("a page is longer than Parquet allows"));
    }
    *bytes = Bytes::from(whole);
    Ok(())
}
