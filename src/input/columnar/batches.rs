//! From a piece of a Parquet or Arrow file to batches of its rows.

use std::fmt::Display;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use arrow_array::RecordBatch;
use arrow_ipc::reader::{FileReader, StreamReader, read_footer_length};
use arrow_schema::ArrowError;
use arrow_schema::SchemaRef;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use crate::error::{Error, Result};
use crate::input::file::{InputFile, Piece};
use crate::panics::catch_panic;

const BATCH_ROWS: usize = 4096;

type Batches = Box<dyn Iterator<Item = Result<RecordBatch, ArrowError>>>;

/// What holds the columns.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::input) enum Container {
    Parquet,
    ArrowFile,
    ArrowStream,
}

impl Container {
    /// By a file's first bytes.
    pub(in crate::input) fn of(head: &[u8]) -> Option<Self> {
        match head {
            // A page header or a footer follows, and a line of text that starts with the gene PAR1 has neither.
            [b'P', b'A', b'R', b'1', 0x15, ..] => Some(Container::Parquet),
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] => Some(Container::ArrowFile),
            [0xff, 0xff, 0xff, 0xff, ..] => Some(Container::ArrowStream),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        if self == Container::Parquet { "Parquet" } else { "Arrow IPC" }
    }

    pub(super) fn schema(self, input: &InputFile, file: File) -> Result<SchemaRef> {
        self.guard(input, || match self {
            Container::Parquet => Ok(ParquetRecordBatchReaderBuilder::try_new(file)?.schema().clone()),
            Container::ArrowFile => Ok(FileReader::try_new(check_footer(file)?, None)?.schema()),
            Container::ArrowStream => Ok(StreamReader::try_new(file, None)?.schema()),
        })
    }

    /// Calls `take` with each batch of the piece's rows. `columns` are in rising order.
    pub(super) fn read(
        self,
        piece: &Piece,
        file: File,
        columns: &[usize],
        mut take: impl FnMut(&RecordBatch) -> Result<()>,
    ) -> Result<()> {
        let (mut batches, count) = self.guard(piece.file, || self.batches(piece, file, columns))?;
        let mut left = piece.bytes.end - piece.bytes.start;
        let step = left / count.max(1);
        while let Some(batch) = self.guard(piece.file, || batches.next().transpose())? {
            take(&batch)?;
            piece.meter.advance(step.min(left))?;
            left -= step.min(left);
        }
        piece.meter.advance(left)
    }

    /// The piece's batches, and about how many they are.
    fn batches(self, piece: &Piece, file: File, columns: &[usize]) -> Result<(Batches, u64), ArrowError> {
        match self {
            Container::Parquet => {
                let builder = ParquetRecordBatchReaderBuilder::try_new(file)?;
                let sizes =
                    builder.metadata().row_groups().iter().map(|group| group.num_rows().max(0) as u64);
                let rows = piece.share(sizes.clone().fold(0, u64::saturating_add));
                // Workers take equal numbers of rows, so even a single row group is divided.
                let (mut groups, mut start, mut offset) = (Vec::new(), 0u64, 0);
                for (group, size) in sizes.enumerate() {
                    if start.saturating_add(size) > rows.start && start < rows.end {
                        offset = offset.max(rows.start.saturating_sub(start));
                        groups.push(group);
                    }
                    start = start.saturating_add(size);
                }
                let mask = ProjectionMask::roots(builder.parquet_schema(), columns.iter().copied());
                let mut builder = builder.with_projection(mask).with_batch_size(BATCH_ROWS);
                let count = rows.end - rows.start;
                if !piece.is_whole() {
                    builder = builder
                        .with_row_groups(groups)
                        .with_offset(offset as usize)
                        .with_limit(count as usize);
                }
                Ok((Box::new(builder.build()?), count.div_ceil(BATCH_ROWS as u64)))
            }
            Container::ArrowFile => {
                let mut reader = FileReader::try_new_buffered(file, Some(columns.to_vec()))?;
                let share = piece.share(reader.num_batches() as u64);
                if !share.is_empty() {
                    reader.set_index(share.start as usize)?;
                }
                Ok((Box::new(reader.take((share.end - share.start) as usize)), share.end - share.start))
            }
            Container::ArrowStream => {
                Ok((Box::new(StreamReader::try_new_buffered(file, Some(columns.to_vec()))?), u64::MAX))
            }
        }
    }

    /// Turns a decoder's failure into a message. The decoders panic on some kinds of damage.
    fn guard<T>(self, input: &InputFile, decode: impl FnOnce() -> Result<T, ArrowError>) -> Result<T> {
        let damaged = |cause: &dyn Display| -> Error {
            let name = self.name();
            input.error(
                None,
                format!("it cannot be read as {name} ({cause}); write it again, or give --input-format"),
            )
        };
        match catch_panic(decode) {
            Ok(result) => result.map_err(|error| damaged(&error)),
            Err(_) => Err(damaged(&"it is damaged")),
        }
    }
}

/// Holds the length that an Arrow file gives for its footer against the file's, since the decoder allocates it.
fn check_footer(mut file: File) -> Result<File, ArrowError> {
    let mut end = [0; 10];
    let before = file.seek(SeekFrom::End(-10))?;
    file.read_exact(&mut end)?;
    if read_footer_length(end)? as u64 > before {
        return Err(ArrowError::IpcError("its footer is longer than the file".to_owned()));
    }
    Ok(file)
}
