//! A run of rows, encoded for one sink.

use std::sync::Arc;

use super::columnar::Builder;
use super::{Cell, Column, Format, text};

/// Rows that are ready to be written. [`Sink::batch`](super::Sink::batch) gives an empty one.
pub(crate) struct Batch {
    format: Format,
    columns: Arc<[Column]>,
    rows: usize,
    pub(super) body: Body,
}

pub(super) enum Body {
    Text(Vec<u8>),
    /// The cells of all rows. Only the writer knows how wide the columns are.
    Table(Vec<String>),
    Columnar(Vec<Builder>),
}

impl Batch {
    pub(super) fn new(format: Format, columns: Arc<[Column]>) -> Batch {
        let body = match format {
            Format::Table => Body::Table(Vec::new()),
            Format::Parquet | Format::Arrow => Body::Columnar(columns.iter().map(Builder::new).collect()),
            _ => Body::Text(Vec::new()),
        };
        Batch { format, columns, rows: 0, body }
    }

    /// Another batch for the same sink, without rows.
    pub(crate) fn empty(&self) -> Batch {
        Batch::new(self.format, self.columns.clone())
    }

    pub(crate) fn len(&self) -> usize {
        self.rows
    }

    /// Adds a row, with a cell for each column.
    #[inline]
    pub(crate) fn row(&mut self, cells: &[Cell]) {
        debug_assert_eq!(cells.len(), self.columns.len());
        self.rows += 1;
        match &mut self.body {
            Body::Text(bytes) => text::row(bytes, self.format, &self.columns, cells),
            Body::Table(all) => all.extend(cells.iter().map(super::table::spell)),
            Body::Columnar(columns) => columns.iter_mut().zip(cells).for_each(|(to, cell)| to.push(cell)),
        }
    }
}
