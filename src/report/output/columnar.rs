//! Parquet and Arrow IPC, with plain types: strings, 64-bit integers, doubles, timestamps and lists of names.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use arrow_array::builder::{Float64Builder, Int64Builder, ListBuilder, StringBuilder};
use arrow_array::types::{TimestampMicrosecondType, TimestampNanosecondType};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_ipc::writer::FileWriter;
use arrow_schema::ArrowError;
use arrow_schema::{Field, Schema, SchemaRef};
use parquet::errors::ParquetError;

use super::row_groups::ParquetWriter;
use super::{Cell, Column, Format, OutputFile, Type};
use crate::base::names::plain_integer;
use crate::base::time::TimeType;

/// The key of an Arrow field's metadata that marks a column of names. Its value is `hyperedge` or `vertex`.
pub const NAMES_KEY: &str = "hyperdist.names";

/// One column of a batch.
pub(crate) enum Builder {
    Text(StringBuilder),
    Integer(Int64Builder),
    Number(Float64Builder),
    Timestamp(Int64Builder, TimeType),
    List(Box<ListBuilder<StringBuilder>>),
    IntegerList(Box<ListBuilder<Int64Builder>>),
}

impl Builder {
    /// It reserves nothing, since a row group may hold many batches of a few rows each.
    pub(crate) fn new(column: &Column) -> Builder {
        match column.holds {
            Type::Text if column.integer_names => Builder::Integer(Int64Builder::with_capacity(0)),
            Type::List if column.integer_names => Builder::IntegerList(Box::default()),
            Type::Text => Builder::Text(StringBuilder::with_capacity(0, 0)),
            Type::Integer | Type::Time(TimeType::Integer) => Builder::Integer(Int64Builder::with_capacity(0)),
            Type::Number | Type::Time(TimeType::Number) => Builder::Number(Float64Builder::with_capacity(0)),
            Type::Time(time_type) => Builder::Timestamp(Int64Builder::with_capacity(0), time_type),
            Type::List => Builder::List(Box::default()),
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, cell: &Cell) {
        match (self, *cell) {
            (Builder::Text(column), Cell::Text(text)) => column.append_value(text),
            (Builder::Integer(column), Cell::Integer(value)) => column.append_value(value as i64),
            (Builder::Text(column), Cell::Numeral(name)) => {
                column.append_value(itoa::Buffer::new().format(name))
            }
            (Builder::Integer(column), Cell::Numeral(name)) => column.append_value(name),
            (Builder::Integer(column), Cell::Text(name)) => column.append_option(plain_integer(name)),
            (Builder::IntegerList(column), Cell::List(names)) => {
                column.append_value(names.iter().map(|name| plain_integer(name)));
            }
            (Builder::Number(column), Cell::Number(value)) => column.append_value(value),
            (Builder::Number(column), Cell::Integer(value)) => column.append_value(value as f64),
            (Builder::List(column), Cell::List(names)) => column.append_value(names.iter().map(Some)),
            (Builder::Number(column), Cell::Time(time, _)) => {
                column.append_option(time.to_decimal().parse().ok())
            }
            (Builder::Integer(column) | Builder::Timestamp(column, _), Cell::Time(&time, time_type)) => {
                column.append_option(time_type.to_integer(time))
            }
            (Builder::Text(column), Cell::Empty) => column.append_null(),
            (Builder::Integer(column) | Builder::Timestamp(column, _), Cell::Empty) => column.append_null(),
            (Builder::Number(column), Cell::Empty) => column.append_null(),
            (Builder::List(column), Cell::Empty) => column.append_null(),
            (Builder::IntegerList(column), Cell::Empty) => column.append_null(),
            (_, cell) => unreachable!("{cell:?} is not of its column's type"),
        }
    }

    pub(crate) fn finish(self) -> ArrayRef {
        match self {
            Builder::Text(mut column) => Arc::new(column.finish()),
            Builder::Integer(mut column) => Arc::new(column.finish()),
            Builder::Number(mut column) => Arc::new(column.finish()),
            Builder::Timestamp(mut column, TimeType::Nanoseconds) => {
                Arc::new(column.finish().reinterpret_cast::<TimestampNanosecondType>().with_timezone("UTC"))
            }
            Builder::Timestamp(mut column, _) => {
                Arc::new(column.finish().reinterpret_cast::<TimestampMicrosecondType>().with_timezone("UTC"))
            }
            Builder::List(mut column) => Arc::new(column.finish()),
            Builder::IntegerList(mut column) => Arc::new(column.finish()),
        }
    }
}

fn field(column: &Column) -> Field {
    Field::new(column.name, Builder::new(column).finish().data_type().clone(), true)
}

/// The schema of rows in memory, where [`NAMES_KEY`] marks the columns of names.
pub(crate) fn marked_schema(columns: &[Column]) -> SchemaRef {
    let marked = |column: &Column| {
        let mark = column.names_of.map(|noun| (NAMES_KEY.to_owned(), noun.to_owned()));
        field(column).with_metadata(mark.into_iter().collect::<HashMap<_, _>>())
    };
    Arc::new(Schema::new(columns.iter().map(marked).collect::<Vec<_>>()))
}

pub(super) fn record_batch(schema: &SchemaRef, columns: Vec<Builder>) -> io::Result<RecordBatch> {
    RecordBatch::try_new(schema.clone(), columns.into_iter().map(Builder::finish).collect()).map_err(of_arrow)
}

pub(super) struct ColumnarWriter {
    schema: SchemaRef,
    file: File,
}

enum File {
    Parquet(Box<ParquetWriter>),
    Arrow(Box<FileWriter<OutputFile>>),
}

impl ColumnarWriter {
    pub(super) fn new(out: OutputFile, format: Format, columns: &[Column]) -> io::Result<Self> {
        let schema = Arc::new(Schema::new(columns.iter().map(field).collect::<Vec<_>>()));
        let file = if format == Format::Parquet {
            File::Parquet(ParquetWriter::new(out, schema.clone()).map_err(of_parquet)?.into())
        } else {
            File::Arrow(FileWriter::try_new(out, &schema).map_err(of_arrow)?.into())
        };
        Ok(ColumnarWriter { schema, file })
    }

    pub(super) fn write(&mut self, columns: Vec<Builder>) -> io::Result<()> {
        let batch = record_batch(&self.schema, columns)?;
        match &mut self.file {
            File::Parquet(file) => file.write(batch).map_err(of_parquet),
            File::Arrow(file) => file.write(&batch).map_err(of_arrow),
        }
    }

    pub(super) fn finish(self) -> io::Result<OutputFile> {
        match self.file {
            File::Parquet(file) => file.finish().map_err(of_parquet),
            File::Arrow(file) => file.into_inner().map_err(of_arrow),
        }
    }
}

/// Unwraps what the operating system said, so that a full disk or a closed pipe is known as one.
fn of_parquet(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(inner) => inner.downcast().map_or_else(io::Error::other, |error| *error),
        error => io::Error::other(error),
    }
}

fn of_arrow(error: ArrowError) -> io::Error {
    match error {
        ArrowError::IoError(_, error) => error,
        error => io::Error::other(error),
    }
}
