//! Turns the columns of a block into compressed Parquet pages. The crate parquet adds their headers and the footer.
//!
//! Its own encoders take any type and any nesting, a value at a time, and spent a quarter of a large build. These
//! know only the few kinds of [`Column`] that an oracle has.

mod column;
mod delta;
mod levels;
#[cfg(test)]
mod tests;

use std::io;

use bytes::Bytes;
pub(crate) use column::{ByteRows, Column};
use column::{Cursor, PageSummary};
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;
use zstd::bulk::Compressor;
use zstd::zstd_safe::{CParameter, ParamSwitch};

/// The columns by whose least and greatest value a query engine can skip row groups.
const WITH_STATISTICS: [&str; 5] = ["s", "hyperedge", "vertex", "first_s", "last_s"];
/// The level of zstd for columns that have few repeats, and the size of its table for finding them.
const QUICK_LEVEL: i32 = -1000;
const QUICK_HASH_BITS: u32 = 6;

/// What is kept from one page to the next.
pub(super) struct Encoder {
    plain: Vec<u8>,
    compressor: Compressor<'static>,
}

/// The pages of one column, and what the footer says of them.
pub(super) struct Chunk {
    pub(super) bytes: Bytes,
    pub(super) summary: ColumnCloseResult,
}

impl Encoder {
    pub(super) fn new() -> io::Result<Encoder> {
        Ok(Encoder { plain: Vec::new(), compressor: Compressor::new(1)? })
    }

    pub(super) fn encode(&mut self, column: &Column, descriptor: ColumnDescPtr) -> Result<Chunk> {
        self.choose_effort(column)?;
        let mut sink = TrackedWrite::new(Vec::new());
        let mut cursor = Cursor::default();
        let mut values = 0;
        let mut plain_bytes = 0;
        let mut encodings = vec![Encoding::RLE];
        while cursor.row < column.rows() {
            let page = self.page(column, &mut cursor)?;
            encodings.push(page.encoding());
            let written = SerializedPageWriter::new(&mut sink).write_page(page)?;
            values += i64::from(written.num_values);
            plain_bytes += written.uncompressed_size as i64;
        }
        let bytes = Bytes::from(sink.into_inner()?);

        let has_statistics = WITH_STATISTICS.contains(&descriptor.name());
        let mut metadata = ColumnChunkMetaData::builder(descriptor)
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_encodings(encodings)
            .set_num_values(values)
            .set_total_compressed_size(bytes.len() as i64)
            .set_total_uncompressed_size(plain_bytes)
            .set_data_page_offset(0);
        if has_statistics && let Some(values) = column.extremes() {
            metadata = metadata.set_statistics(statistics(values));
        }
        let summary = ColumnCloseResult {
            bytes_written: bytes.len() as u64,
            rows_written: column.rows() as u64,
            metadata: metadata.build()?,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        Ok(Chunk { bytes, summary })
    }

    /// Packed ids and distances have few repeats, so looking hard for those takes time and saves little.
    /// Distances shrink because some bytes are far more frequent than others, and packed ids do not.
    fn choose_effort(&mut self, column: &Column) -> io::Result<()> {
        // 0 bits leave the size of the table to the level.
        let (level, hash_bits, by_frequency) = match column {
            Column::Lists(..) => (QUICK_LEVEL, QUICK_HASH_BITS, ParamSwitch::Disable),
            Column::Binary(_) => (QUICK_LEVEL, QUICK_HASH_BITS, ParamSwitch::Enable),
            _ => (1, 0, ParamSwitch::Enable),
        };
        self.compressor.set_compression_level(level)?;
        self.compressor.set_parameter(CParameter::HashLog(hash_bits))?;
        self.compressor.set_parameter(CParameter::LiteralCompressionMode(by_frequency))
    }

    fn page(&mut self, column: &Column, cursor: &mut Cursor) -> io::Result<CompressedPage> {
        self.plain.clear();
        let PageSummary { values, encoding } = column.encode_page(cursor, &mut self.plain);
        let page = Page::DataPage {
            buf: self.compressor.compress(&self.plain)?.into(),
            num_values: values as u32,
            encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        Ok(CompressedPage::new(page, self.plain.len()))
    }
}

fn statistics(values: &[u32]) -> Statistics {
    let values: &[i32] = bytemuck::cast_slice(values);
    let least = values.iter().copied().fold(i32::MAX, i32::min);
    let greatest = values.iter().copied().fold(i32::MIN, i32::max);
    Statistics::int32(Some(least), Some(greatest), None, Some(0), false)
}
