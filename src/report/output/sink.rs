//! Takes rows in order, from one thread or from all cores, to a file, to standard output or to memory.

use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;

use super::batch::Body;
use super::columnar::{self, ColumnarWriter};
use super::table::TableWriter;
use super::text::TextWriter;
use super::{Batch, Cell, Column, Format, OutputFile};
use crate::base::error::Result;
use crate::base::parallel;
use crate::store::files::failure;

/// The rows that a sink gathers before it writes them.
const BATCH_ROWS: usize = 8192;

/// Writes rows to standard output or to a file, or keeps them. A file appears only at [`Sink::finish`].
pub(crate) struct Sink {
    /// What errors call the destination.
    path: PathBuf,
    pending: Batch,
    writer: Writer,
}

enum Writer {
    Text(TextWriter),
    Table(TableWriter),
    Columnar(ColumnarWriter),
    Memory(SchemaRef, Vec<RecordBatch>),
}

impl Sink {
    /// Starts rows of `columns`.
    pub(crate) fn new(out: OutputFile, format: Format, columns: &[Column]) -> Result<Sink> {
        format.check(columns)?;
        let path = out.path().to_owned();
        let writer = match format {
            Format::Table => Writer::Table(TableWriter::new(out, columns)),
            Format::Parquet | Format::Arrow => {
                Writer::Columnar(ColumnarWriter::new(out, format, columns).map_err(failure("write", &path))?)
            }
            _ => Writer::Text(TextWriter::new(out, format, columns)),
        };
        Ok(Sink { path, pending: Batch::new(format, Arc::from(columns)), writer })
    }

    /// Starts rows that are kept for [`Sink::into_batches`].
    pub(crate) fn in_memory(columns: &[Column]) -> Sink {
        let writer = Writer::Memory(columnar::marked_schema(columns), Vec::new());
        Sink { path: "memory".into(), pending: Batch::new(Format::Arrow, Arc::from(columns)), writer }
    }

    /// Marks a table of incidences as exact, if a build would not otherwise read its names back as they are.
    /// It must come before the first row. `is_called_for` is asked only where the format leaves room for doubt.
    pub(crate) fn mark_exact_if(&mut self, is_called_for: impl FnOnce() -> Result<bool>) -> Result<()> {
        if let Writer::Text(writer) = &mut self.writer
            && writer.is_read_as_text()
            && is_called_for()?
        {
            writer.mark_exact();
        }
        Ok(())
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
        self.writer.write(batch).map_err(failure("write", &self.path))
    }

    /// Adds the rows that `fill` gives for each index below `count`, in order, calling it on all cores.
    /// An index may give as many as `width` rows.
    pub(crate) fn fill_wide(
        &mut self,
        count: usize,
        width: usize,
        fill: impl Fn(usize, &mut Batch) -> Result<()> + Sync,
    ) -> Result<()> {
        let run = BATCH_ROWS.div_ceil(width.max(1));
        self.fill_runs(count, run, &|mut indexes, batch| indexes.try_for_each(|index| fill(index, batch)))
    }

    /// [`Sink::fill`] with one call for each `run` of indexes. Of several errors it gives the first.
    pub(crate) fn fill_runs(
        &mut self,
        count: usize,
        run: usize,
        fill: &(dyn Fn(Range<usize>, &mut Batch) -> Result<()> + Sync),
    ) -> Result<()> {
        let empty = self.batch();
        let encode = |start: usize| {
            let mut batch = empty.empty();
            fill(start..count.min(start + run), &mut batch).map(|()| batch)
        };
        if count <= run {
            return self.write(encode(0)?);
        }
        // Each window is written while the next is encoded. The last is past the end, and so empty.
        let window = 4 * run * rayon::current_num_threads();
        let mut ready: Vec<Result<Batch>> = Vec::new();
        for start in (0..count + window).step_by(window) {
            let starts = (start..count.min(start + window)).step_by(run);
            let (written, next) = rayon::join(
                || ready.into_iter().try_for_each(|batch| self.write(batch?)),
                || parallel::map(starts, encode),
            );
            written?;
            ready = next;
        }
        Ok(())
    }

    /// Lets a reader at the other end of a pipe see the rows so far.
    #[cfg(feature = "build")]
    pub(crate) fn flush(&mut self) -> Result<()> {
        self.write_pending()?;
        match &mut self.writer {
            Writer::Text(writer) => writer.out.flush(),
            Writer::Table(writer) => writer.flush(),
            Writer::Columnar(_) | Writer::Memory(..) => Ok(()),
        }
        .map_err(failure("write", &self.path))
    }

    /// Ends the rows, and puts the file in its place.
    pub(crate) fn finish(self) -> Result<()> {
        self.close()?.commit()
    }

    /// Ends the rows, and leaves it to the caller to commit the file.
    pub(crate) fn close(mut self) -> Result<OutputFile> {
        self.write_pending()?;
        match self.writer {
            Writer::Text(writer) => writer.finish(),
            Writer::Table(writer) => writer.finish(),
            Writer::Columnar(writer) => writer.finish(),
            Writer::Memory(..) => unreachable!("rows in memory have no destination"),
        }
        .and_then(|mut out| out.flush().map(|()| out))
        .map_err(failure("write", &self.path))
    }

    /// Ends the rows of [`Sink::in_memory`].
    pub(crate) fn into_batches(mut self) -> Result<Vec<RecordBatch>> {
        self.write_pending()?;
        let Writer::Memory(_, batches) = self.writer else { unreachable!("these rows have been written") };
        Ok(batches)
    }

    fn write_pending(&mut self) -> Result<()> {
        if self.pending.len() == 0 {
            return Ok(());
        }
        let empty = self.batch();
        let pending = std::mem::replace(&mut self.pending, empty);
        self.writer.write(pending).map_err(failure("write", &self.path))
    }
}

impl Writer {
    fn write(&mut self, batch: Batch) -> io::Result<()> {
        if batch.len() == 0 {
            return Ok(());
        }
        match (self, batch.body) {
            (Writer::Text(writer), Body::Text(bytes)) => writer.write(&bytes),
            (Writer::Table(writer), Body::Table(cells)) => writer.write(cells),
            (Writer::Columnar(writer), Body::Columnar(columns)) => writer.write(columns),
            (Writer::Memory(schema, batches), Body::Columnar(columns)) => {
                batches.push(columnar::record_batch(schema, columns)?);
                Ok(())
            }
            _ => unreachable!("a batch goes to the sink that it came from"),
        }
    }
}
