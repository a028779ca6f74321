//! One Parquet file whose row groups are encoded on all cores.

use std::io::Write;

use arrow_array::RecordBatch;
use arrow_schema::{DataType, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;

use super::OutputFile;
use crate::base::parallel;

/// A row group ends with the batch that takes it to this many rows.
const GROUP_ROWS: usize = 1 << 18;

/// A batch counts as at least this many rows, for the memory that even the smallest takes.
const LEAST_ROWS: usize = 16;

/// Half of what Parquet allows a page.
const MAX_PAGE_BYTES: usize = 1 << 30;

pub(super) struct ParquetWriter {
    /// Encodes into memory, as the writer of shards does, so that it is compiled once.
    file: SerializedFileWriter<Vec<u8>>,
    out: OutputFile,
    encoders: ArrowRowGroupWriterFactory,
    /// The row groups that wait to be encoded, at most one for each core.
    groups: Vec<Vec<RecordBatch>>,
    /// The rows that the last of them still takes.
    room: usize,
}

impl ParquetWriter {
    pub(super) fn new(out: OutputFile, schema: SchemaRef) -> Result<Self> {
        let mut properties =
            WriterProperties::builder().set_compression(Compression::ZSTD(ZstdLevel::default()));
        for column in schema.fields().iter().filter(|column| column.data_type() == &DataType::Utf8) {
            // Past the limit of a dictionary the rest of a row group would be plain. fastparquet then loses the
            // strings before. The rows of a group are limit enough.
            properties = properties
                .set_column_dictionary_page_size_limit(column.name().as_str().into(), MAX_PAGE_BYTES);
        }
        let (file, encoders) =
            ArrowWriter::try_new(Vec::new(), schema, Some(properties.build()))?.into_serialized_writer()?;
        Ok(ParquetWriter { file, out, encoders, groups: Vec::new(), room: 0 })
    }

    pub(super) fn write(&mut self, batch: RecordBatch) -> Result<()> {
        if self.room == 0 {
            if self.groups.len() >= rayon::current_num_threads() {
                self.drain()?;
            }
            self.groups.push(Vec::new());
            self.room = GROUP_ROWS;
        }
        self.room = self.room.saturating_sub(batch.num_rows().max(LEAST_ROWS));
        self.groups.last_mut().expect("a group has room").push(batch);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<OutputFile> {
        self.drain()?;
        self.out.write_all(&self.file.into_inner()?)?;
        Ok(self.out)
    }

    fn drain(&mut self) -> Result<()> {
        let (first, encoders) = (self.file.flushed_row_groups().len(), &self.encoders);
        let groups = self.groups.drain(..).enumerate();
        for columns in parallel::try_map(groups, |(at, batches)| encode(encoders, first + at, &batches))? {
            let mut group = self.file.next_row_group()?;
            columns.into_iter().try_for_each(|column| column.append_to_row_group(&mut group))?;
            group.close()?;
            self.file.flush()?;
            self.out.write_all(self.file.inner_mut())?;
            self.file.inner_mut().clear();
        }
        Ok(())
    }
}

fn encode(
    encoders: &ArrowRowGroupWriterFactory,
    group: usize,
    batches: &[RecordBatch],
) -> Result<Vec<ArrowColumnChunk>> {
    // Each of our types has one leaf, so there is an encoder for each column.
    let columns = encoders.create_column_writers(group)?.into_iter().enumerate();
    parallel::try_map(columns, |(at, mut encoder)| {
        for batch in batches {
            for leaf in compute_leaves(batch.schema_ref().field(at), batch.column(at))? {
                encoder.write(&leaf)?;
            }
        }
        encoder.close()
    })
}
