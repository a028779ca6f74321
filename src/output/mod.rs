//! Rows on their way out: one [`Sink`] for every command and every format.
//!
//! Rows are encoded in a [`Batch`], on any thread, and a sink writes batches in the order that it gets them.
//! No format holds more than a bounded number of rows.

mod batch;
mod columnar;
mod destination;
mod row_groups;
#[cfg(feature = "cli")]
mod table;
mod text;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use batch::Batch;
use batch::Body;
use columnar::ColumnarWriter;
pub(crate) use destination::Destination;
use rayon::prelude::*;
#[cfg(feature = "cli")]
pub(crate) use table::{printable, render};

use crate::error::{Error, Result};

/// The rows that a sink gathers before it writes them.
const BATCH_ROWS: usize = 8192;

/// How rows are spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Format {
    #[cfg(feature = "cli")]
    Table,
    Tsv,
    Csv,
    Json,
    // Separated by spaces, without a header, as the HypED authors' program prints them.
    #[cfg_attr(feature = "cli", value(hide = true))]
    Hyped,
    #[cfg_attr(feature = "cli", value(skip))]
    Parquet,
    #[cfg_attr(feature = "cli", value(skip))]
    Arrow,
}

/// A column's name and type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(crate) name: &'static str,
    pub(crate) holds: Type,
}

/// Which kind of [`Cell`] a column holds, beside [`Cell::Empty`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Text,
    Integer,
    Number,
    List,
}

impl Column {
    pub(crate) const fn text(name: &'static str) -> Column {
        Column { name, holds: Type::Text }
    }

    pub(crate) const fn integer(name: &'static str) -> Column {
        Column { name, holds: Type::Integer }
    }

    /// For fractions, and for anything that can be infinite. It takes integers too.
    pub(crate) const fn number(name: &'static str) -> Column {
        Column { name, holds: Type::Number }
    }

    pub(crate) const fn list(name: &'static str) -> Column {
        Column { name, holds: Type::List }
    }
}

/// One value of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Text(&'a str),
    Integer(u64),
    /// Infinity is `inf` in text and `null` in JSON.
    Number(f64),
    /// Names: a list in JSON and Parquet, and otherwise one field with commas between them.
    List(&'a [Cow<'a, str>]),
    /// Nothing in text, and null in JSON and Parquet.
    Empty,
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Cell::Text(text)
    }
}

impl From<u32> for Cell<'_> {
    fn from(integer: u32) -> Self {
        Cell::Integer(integer.into())
    }
}

impl From<u64> for Cell<'_> {
    fn from(integer: u64) -> Self {
        Cell::Integer(integer)
    }
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        Cell::Number(number)
    }
}

/// Writes rows to standard output or to a file. The file appears only at [`Sink::finish`].
pub(crate) struct Sink {
    /// What errors call the destination.
    path: PathBuf,
    pending: Batch,
    writer: Writer,
}

enum Writer {
    Text(text::TextWriter),
    #[cfg(feature = "cli")]
    Table(table::TableWriter),
    Columnar(ColumnarWriter),
}

impl Sink {
    /// Starts rows of `columns` in `file`, or else on standard output.
    pub(crate) fn open(file: Option<&Path>, format: Format, columns: &[Column]) -> Result<Sink> {
        let out = Destination::open(file)?;
        let path = out.path().to_owned();
        let writer = match format {
            #[cfg(feature = "cli")]
            Format::Table => Writer::Table(table::TableWriter::new(out, columns)),
            Format::Parquet | Format::Arrow => Writer::Columnar(
                ColumnarWriter::new(out, format, columns).map_err(Error::io("write", &path))?,
            ),
            _ => Writer::Text(text::TextWriter::new(out, format, columns)),
        };
        Ok(Sink { path, pending: Batch::new(format, Arc::from(columns)), writer })
    }

    /// Adds a row, with a cell for each column.
    pub(crate) fn row(&mut self, cells: &[Cell]) -> Result<()> {
        self.pending.row(cells);
        if self.pending.len() < BATCH_ROWS { Ok(()) } else { self.write_pending() }
    }

    /// An empty batch, to fill on any thread and hand to [`Sink::write`].
    pub(crate) fn batch(&self) -> Batch {
        self.pending.empty()
    }

    /// Adds the rows of a batch.
    pub(crate) fn write(&mut self, batch: Batch) -> Result<()> {
        self.write_pending()?;
        self.writer.write(batch).map_err(Error::io("write", &self.path))
    }

    /// Adds the rows that `fill` gives for each index below `count`, in order, calling it on all cores.
    pub(crate) fn fill(
        &mut self,
        count: usize,
        fill: impl Fn(usize, &mut Batch) -> Result<()> + Sync,
    ) -> Result<()> {
        self.fill_wide(count, 1, fill)
    }

    /// [`Sink::fill`] where an index may give as many as `width` rows.
    pub(crate) fn fill_wide(
        &mut self,
        count: usize,
        width: usize,
        fill: impl Fn(usize, &mut Batch) -> Result<()> + Sync,
    ) -> Result<()> {
        let chunk = BATCH_ROWS.div_ceil(width.max(1));
        let (empty, window) = (self.batch(), 4 * chunk * rayon::current_num_threads());
        let encode = |start: usize| {
            let mut batch = empty.empty();
            (start..count.min(start + chunk)).try_for_each(|index| fill(index, &mut batch))?;
            Ok(batch)
        };
        // Each window is written while the next is encoded. The last is past the end, and so empty.
        let mut ready = Vec::new();
        for start in (0..count + window).step_by(window) {
            let starts = (start..count.min(start + window)).into_par_iter().step_by(chunk);
            let (written, next) = rayon::join(
                || ready.into_iter().try_for_each(|batch| self.write(batch)),
                || starts.map(encode).collect::<Result<Vec<Batch>>>(),
            );
            ready = written.and(next)?;
        }
        Ok(())
    }

    /// Lets a reader at the other end of a pipe see the rows so far.
    pub(crate) fn flush(&mut self) -> Result<()> {
        self.write_pending()?;
        match &mut self.writer {
            Writer::Text(writer) => writer.out.flush(),
            #[cfg(feature = "cli")]
            Writer::Table(writer) => writer.flush(),
            Writer::Columnar(_) => Ok(()),
        }
        .map_err(Error::io("write", &self.path))
    }

    /// Ends the rows, and puts the file in its place.
    pub(crate) fn finish(self) -> Result<()> {
        self.close()?.commit()
    }

    /// Ends the rows, and leaves it to the caller to commit the file.
    pub(crate) fn close(mut self) -> Result<Destination> {
        self.write_pending()?;
        match self.writer {
            Writer::Text(writer) => writer.finish(),
            #[cfg(feature = "cli")]
            Writer::Table(writer) => writer.finish(),
            Writer::Columnar(writer) => writer.finish(),
        }
        .and_then(|mut out| out.flush().map(|()| out))
        .map_err(Error::io("write", &self.path))
    }

    fn write_pending(&mut self) -> Result<()> {
        let empty = self.batch();
        let pending = std::mem::replace(&mut self.pending, empty);
        self.writer.write(pending).map_err(Error::io("write", &self.path))
    }
}

impl Writer {
    fn write(&mut self, batch: Batch) -> io::Result<()> {
        if batch.len() == 0 {
            return Ok(());
        }
        match (self, batch.body) {
            (Writer::Text(writer), Body::Text(bytes)) => writer.write(&bytes),
            #[cfg(feature = "cli")]
            (Writer::Table(writer), Body::Table(cells)) => writer.write(cells),
            (Writer::Columnar(writer), Body::Columnar(columns)) => writer.write(columns),
            _ => unreachable!("a batch goes to the sink that it came from"),
        }
    }
}
