//! Parquet and Arrow IPC: a row for each (hyperedge, vertex), or a list column of vertices.

mod batches;
mod cells;
mod schema;
mod selection;
mod streams;

use std::fs::File;
use std::io::{self, Seek};

pub(super) use self::batches::{BATCH_ROWS, Container};
pub(super) use self::selection::Selection;
use super::file::{InputFile, Meter, Portion};
use super::options::InputOptions;
use super::part::Collector;
use super::reading::Reading;
use crate::error::{Error, Result};
use crate::ids::NameType;
use crate::text::source::read_error;

pub(super) struct Columnar {
    container: Container,
    /// A copy of what came through a pipe or compressed, since these formats are read from their end.
    copy: Option<File>,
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
        let mut copy = None;
        if !file.is_seekable() {
            let spool = tempfile::tempfile().map_err(Error::io("write to", &std::env::temp_dir()))?;
            io::copy(&mut file.stream(Meter::new(&()))?, copy.insert(spool))
                .map_err(|error| read_error(&file.path, error))?;
        }
        let outline = container.outline(file, open(file, &copy)?)?;
        if outline.rows == Some(0) {
            return Ok(None);
        }
        let selection = Selection::new(&outline.schema, outline.rows, file, options)
            .map_err(|problem| file.error(None, problem))?;
        let are_integers = |field| selection.column_of(field).is_some_and(|at| outline.signed.contains(&at));
        let name_types = selection.name_types(&are_integers);
        Ok(Some(Columnar { container, copy, selection, name_types }))
    }
}

fn open(file: &InputFile, copy: &Option<File>) -> Result<File> {
    let opened = match copy {
        Some(copy) => copy.try_clone().and_then(|mut copy| copy.rewind().map(|()| copy)),
        None => File::open(&file.path),
    };
    opened.map_err(Error::io("read", &file.path))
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
        let file = open(portion.file, &self.copy)?;
        self.container.read(portion, file, &self.selection.columns, &mut |batch, first_row| {
            self.selection.read(batch, first_row, into).map_err(|problem| portion.file.error(None, problem))
        })
    }
}
