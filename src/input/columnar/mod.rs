//! Parquet and Arrow IPC: a row for each (hyperedge, vertex), or a list column of vertices.

mod batches;
mod brotli;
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
use super::reading::Reading;
use crate::error::Result;
use crate::ids::NameType;

pub(super) struct Columnar {
    container: Container,
    /// These formats are read from their end.
    spool: Option<Spool>,
    selection: Selection,
    name_types: [Option<NameType>; 2],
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
        let are_integers = |field| selection.column_of(field).is_some_and(|at| outline.signed.contains(&at));
        let name_types = selection.name_types(&are_integers);
        Ok(Some(Columnar { container, spool, selection, name_types }))
    }
}

impl Reading for Columnar {
    fn describe(&self) -> String {
        format!("{}, {}", self.container.name(), self.selection.choice.describe())
    }

    fn names_hyperedges(&self) -> bool {
        self.selection.choice.hyperedge.is_some()
    }

    fn name_types(&self) -> [Option<NameType>; 2] {
        self.name_types
    }

    fn divides(&self) -> bool {
        match self.container {
            Container::Parquet => true,
            Container::ArrowFile => !self.selection.counts_rows(),
            Container::ArrowStream => false,
        }
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let file = &Ranges::new(portion.file, self.spool.as_ref())?;
        self.container.read(portion, file, &self.selection.columns, &mut |batch, first_row| {
            self.selection.read(batch, first_row, into).map_err(|problem| portion.file.error(None, problem))
        })
    }
}
