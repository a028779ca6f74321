//! Parquet and Arrow IPC: a row for each (hyperedge, vertex), or a list column of vertices.

mod batches;
mod cells;
mod schema;
mod selection;
mod streams;

pub(super) use self::batches::{BATCH_ROWS, Container};
pub(super) use self::selection::Selection;
use super::file::{InputFile, Portion};
use super::options::InputOptions;
use super::part::Collector;
use super::ranges::{Ranges, Spool};
use super::reading::{Properties, Reading};
use crate::base::error::Result;

pub(super) struct Columnar {
    container: Container,
    /// These formats are read from their end.
    spool: Option<Spool>,
    selection: Selection,
}

impl Columnar {
    /// `None` for a table without rows, whose columns may be of any type.
    pub(super) fn detect(
        file: &InputFile,
        container: Container,
        options: &InputOptions,
    ) -> Result<Option<Self>> {
        let spool = Spool::of(file)?;
        let outline = container.outline(file, &Ranges::new(file, spool.as_ref())?)?;
        if outline.rows == Some(0) {
            return Ok(None);
        }
        let selection = Selection::new(&outline.schema, outline.rows, file, options)
            .map_err(|problem| file.error(None, problem))?;
        Ok(Some(Columnar { container, spool, selection }))
    }
}

impl Reading for Columnar {
    fn properties(&self) -> Properties {
        let is_read_whole = match self.container {
            Container::Parquet => false,
            Container::ArrowFile => self.selection.counts_rows(),
            Container::ArrowStream => true,
        };
        Properties { is_read_whole, ..self.selection.properties(self.container.name()) }
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let file = &Ranges::new(portion.file, self.spool.as_ref())?;
        self.container.read(portion, file, &self.selection.columns, &mut |batch, first_row| {
            self.selection.read(batch, first_row, into).map_err(|problem| portion.file.error(None, problem))
        })
    }
}
