//! From a portion of a Parquet or Arrow file to batches of its rows.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{Read, Seek, SeekFrom};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_ipc::reader::{FileReader, read_footer_length};
use arrow_ipc::root_as_footer;
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder, RowSelection, RowSelector,
};
use parquet::file::metadata::ParquetMetaData;
use parquet::file::reader::Length;

use super::streams::Streams;
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};
use crate::base::panics::catch_panic;
use crate::input::file::{InputFile, Portion};
use crate::input::ranges::Ranges;

/// How many rows are turned into names at a time.
pub(in crate::input) const BATCH_ROWS: usize = 4096;

type Batches = Box<dyn Iterator<Item = Result<RecordBatch, ArrowError>>>;

/// What a file says of its table.
pub(super) struct Outline {
    pub(super) schema: SchemaRef,
    /// Arrow does not say, so there it is known only if it is 0.
    pub(super) rows: Option<u64>,
}

/// The batches of one portion.
struct Share {
    batches: Batches,
    /// About how many they are.
    count: u64,
    first_row: u64,
}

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

    pub(super) fn outline(self, input: &InputFile, file: &Ranges) -> Result<Outline> {
        self.guard(input, file, || {
            let (schema, mut batches): (_, Batches) = match self {
                Container::Parquet => return Ok(parquet_outline(&parquet_metadata(file)?)),
                Container::ArrowFile => {
                    let reader = FileReader::try_new(check_footer(file.clone())?, None)?;
                    (reader.schema(), Box::new(FileReader::try_new(file.clone(), Some(Vec::new()))?))
                }
                Container::ArrowStream => {
                    let streams = Streams::new(Box::new(file.clone()), Vec::new())?;
                    (streams.schema.clone(), Box::new(streams))
                }
            };
            let is_empty = batches.all(|batch| batch.is_ok_and(|batch| batch.num_rows() == 0));
            Ok(Outline { schema, rows: is_empty.then_some(0) })
        })
    }

    /// Calls `take` with each batch of the portion's rows and the number of its first row. `columns` are in
    /// rising order. In a divided Arrow file that number is only known to be 0 or not.
    pub(super) fn read(
        self,
        portion: &Portion,
        file: &Ranges,
        columns: &[usize],
        take: &mut dyn FnMut(&RecordBatch, u64) -> Result<()>,
    ) -> Result<()> {
        let Share { mut batches, count, mut first_row } =
            self.guard(portion.file, file, || self.share(portion, file.clone(), columns))?;
        let mut left = portion.bytes.end - portion.bytes.start;
        let step = left / count.max(1);
        while let Some(batch) = self.guard(portion.file, file, || batches.next().transpose())? {
            // Arrow files may hold batches of any size, and these should stay in the cache.
            for start in (0..batch.num_rows()).step_by(BATCH_ROWS) {
                let rows = BATCH_ROWS.min(batch.num_rows() - start);
                take(&batch.slice(start, rows), first_row)?;
                first_row += rows as u64;
            }
            portion.meter.advance(step.min(left))?;
            left -= step.min(left);
        }
        portion.meter.advance(left)
    }

    fn share(self, portion: &Portion, file: Ranges, columns: &[usize]) -> Result<Share, ArrowError> {
        match self {
            Container::Parquet => parquet_share(portion, file, columns),
            Container::ArrowFile => {
                file.expect(vec![portion.bytes.clone()], 1);
                let mut reader = FileReader::try_new(file, Some(columns.to_vec()))?;
                let share = portion.share(reader.num_batches() as u64);
                if !share.is_empty() {
                    reader.set_index(share.start as usize)?;
                }
                let count = share.end - share.start;
                Ok(Share { batches: Box::new(reader.take(count as usize)), count, first_row: share.start })
            }
            Container::ArrowStream => {
                let all = 0..file.len();
                file.expect(vec![all], 1);
                let batches = Box::new(Streams::new(Box::new(file), columns.to_vec())?);
                Ok(Share { batches, count: u64::MAX, first_row: 0 })
            }
        }
    }

    /// Turns a decoder's failure into a message. The decoders panic on some kinds of damage.
    fn guard<T>(
        self,
        input: &InputFile,
        file: &Ranges,
        decode: impl FnOnce() -> Result<T, ArrowError>,
    ) -> Result<T> {
        let damaged = |cause: &dyn Display| -> Error {
            if let Some(failure) = file.failure() {
                return failure;
            }
            let name = self.name();
            input.error(
                None,
                message!(
                    "it cannot be read as {name} ({cause}); write it again, or give {}",
                    option("input_format")
                ),
            )
        };
        match catch_panic(decode) {
            Ok(result) => result.map_err(|error| damaged(&error)),
            Err(_) => Err(damaged(&"it is damaged")),
        }
    }
}

/// Holds the lengths that an Arrow file gives for its footer and its blocks against the file's, since the decoder
/// allocates them.
fn check_footer(mut file: Ranges) -> Result<Ranges, ArrowError> {
    let too_long = |what: &str| Err(ArrowError::IpcError(format!("{what} is longer than the file")));
    let mut end = [0; 10];
    let before = file.seek(SeekFrom::End(-10))?;
    file.read_exact(&mut end)?;
    let footer_len = read_footer_length(end)?;
    let Some(start) = before.checked_sub(footer_len as u64) else { return too_long("its footer") };

    let mut footer = vec![0; footer_len];
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(&mut footer)?;
    // The decoder says what is wrong with a footer that cannot be parsed.
    let Ok(footer) = root_as_footer(&footer) else { return Ok(file) };
    for blocks in [footer.dictionaries(), footer.recordBatches()].into_iter().flatten() {
        for block in blocks {
            if block.bodyLength().saturating_add(block.metaDataLength().into()) as u64 > start {
                return too_long("a batch");
            }
        }
    }
    Ok(file)
}

/// A Parquet file's footer. The Arrow types that its writer noted there are dropped if one is unknown, or is a
/// dictionary, whose keys may be too narrow for the values of all row groups together.
fn parquet_metadata(file: &Ranges) -> Result<ArrowReaderMetadata, ArrowError> {
    let plain = ArrowReaderMetadata::load(file, ArrowReaderOptions::new().with_skip_arrow_metadata(true))?;
    let noted =
        catch_panic(|| ArrowReaderMetadata::try_new(plain.metadata().clone(), ArrowReaderOptions::new()));
    let is_dictionary = |field: &&Field| matches!(field.data_type(), DataType::Dictionary(..));
    Ok(match noted {
        Ok(Ok(noted)) if !noted.schema().flattened_fields().iter().any(is_dictionary) => noted,
        _ => plain,
    })
}

fn parquet_outline(metadata: &ArrowReaderMetadata) -> Outline {
    let groups = metadata.metadata().row_groups();
    let notes = metadata.metadata().file_metadata().key_value_metadata().into_iter().flatten();
    let notes: HashMap<_, _> =
        notes.filter_map(|note| Some((note.key.clone(), note.value.clone()?))).collect();
    let schema = Schema::new_with_metadata(metadata.schema().fields().clone(), notes);
    let rows = groups.iter().map(|group| group.num_rows().max(0) as u64).fold(0, u64::saturating_add);
    Outline { schema: schema.into(), rows: Some(rows) }
}

/// Tells `file` which chunks of which row groups will be read.
fn expect_chunks(file: &Ranges, metadata: &ParquetMetaData, groups: &[usize], mask: &ProjectionMask) {
    let mut needed = Vec::new();
    for &group in groups {
        let chunks = metadata.row_group(group).columns().iter().enumerate();
        for (_, chunk) in chunks.filter(|&(leaf, _)| mask.leaf_included(leaf)) {
            let (start, len) = chunk.byte_range();
            needed.push(start..start.saturating_add(len));
        }
    }
    let leaves = needed.len() / groups.len().max(1);
    file.expect(needed, leaves);
}

/// Workers take equal numbers of rows, so even a single row group is divided.
fn parquet_share(portion: &Portion, file: Ranges, columns: &[usize]) -> Result<Share, ArrowError> {
    let metadata = parquet_metadata(&file)?;
    let footer = Arc::clone(metadata.metadata());
    let sizes = footer.row_groups().iter().map(|group| group.num_rows().max(0) as u64);
    let rows = portion.share(sizes.clone().fold(0, u64::saturating_add));
    let mut groups = Vec::new();
    let (mut start, mut offset) = (0u64, 0);
    for (group, size) in sizes.enumerate() {
        if start.saturating_add(size) > rows.start && start < rows.end {
            offset = offset.max(rows.start.saturating_sub(start));
            groups.push(group);
        }
        start = start.saturating_add(size);
    }
    let mask = ProjectionMask::roots(metadata.parquet_schema(), columns.iter().copied());
    expect_chunks(&file, &footer, &groups, &mask);
    let count = rows.end - rows.start;
    let mut reader = ParquetRecordBatchReaderBuilder::new_with_metadata(file, metadata);
    // Of a whole file, even a row group that claims to be empty is read.
    if !portion.is_whole() {
        let own_rows = vec![RowSelector::skip(offset as usize), RowSelector::select(count as usize)];
        reader = reader.with_row_groups(groups).with_row_selection(RowSelection::from(own_rows));
    }
    let reader = reader.with_projection(mask).with_batch_size(BATCH_ROWS).build()?;
    Ok(Share { batches: Box::new(reader), count: count.div_ceil(BATCH_ROWS as u64), first_row: rows.start })
}
