//! Parquet and Arrow IPC: a row for each (hyperedge, vertex), or a list column of vertices.

mod batches;
mod cells;

use std::fs::File;
use std::io::{self, Seek};

use arrow_array::RecordBatch;
use arrow_schema::Schema;

pub(super) use self::batches::Container;
use self::cells::{Cells, is_numeric, item_type};
use super::columns::{self, Columns};
use super::file::{InputFile, Meter, Piece};
use super::part::{Collector, IGNORED};
use super::{InputOptions, Layout};
use crate::error::{Error, Result};
use crate::text::fields::header_key;
use crate::text::source::read_error;

pub(super) struct Columnar {
    container: Container,
    /// A copy of what came through a pipe or compressed, since these formats are read from their end.
    copy: Option<File>,
    names: Vec<String>,
    /// `None` if hyperedges go by position, each with the vertices of one row.
    hyperedge: Option<usize>,
    vertices: Vec<usize>,
    /// Whether the names of hyperedges, and those of vertices, are numbers.
    pub(super) numeric: [Option<bool>; 2],
}

impl Columnar {
    pub(super) fn detect(file: &InputFile, container: Container, options: &InputOptions) -> Result<Self> {
        let mut copy = None;
        if !file.is_seekable() {
            let spool = tempfile::tempfile().map_err(Error::io("write to", &std::env::temp_dir()))?;
            io::copy(&mut file.stream(Meter::new(&()))?, copy.insert(spool))
                .map_err(|error| read_error(&file.path, error))?;
        }
        let schema = container.schema(file, open(file, &copy)?)?;
        let names: Vec<_> = schema.fields().iter().map(|field| field.name().clone()).collect();
        let (hyperedge, vertices) =
            choose(&schema, &names, options).map_err(|problem| file.error(None, problem))?;
        let numeric = [hyperedge, Some(vertices[0])].map(|at| is_numeric(schema.field(at?).data_type()));
        Ok(Columnar { container, copy, names, hyperedge, vertices, numeric })
    }

    fn read_batch(&self, batch: &RecordBatch, read: &[usize], into: &mut Collector) -> Result<(), String> {
        let cells = |column: &usize| {
            let at = read.iter().position(|other| other == column).expect("the column was read");
            Cells::new(batch.column(at)).map_err(|problem| {
                let column = columns::describe(*column, &self.names);
                format!("in {column}, {problem}; give another with --edge-column or --vertex-column")
            })
        };
        let hyperedges = self.hyperedge.as_ref().map(cells).transpose()?;
        let vertices = self.vertices.iter().map(cells).collect::<Result<Vec<_>, _>>()?;
        for row in 0..batch.num_rows() {
            let Some(hyperedges) = &hyperedges else {
                vertices
                    .iter()
                    .flat_map(|cells| cells.row(row))
                    .for_each(|vertex| into.vertices.push(vertex));
                into.end_hyperedge();
                continue;
            };
            for hyperedge in or_blank(hyperedges.row(row)) {
                or_blank(vertices[0].row(row)).for_each(|vertex| into.row(hyperedge, vertex));
            }
        }
        Ok(into.check()?)
    }
}

/// The names, or one empty name if there are none.
#[inline]
fn or_blank<'a>(mut names: impl Iterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    std::iter::once(names.next().unwrap_or_default()).chain(names)
}

fn open(file: &InputFile, copy: &Option<File>) -> Result<File> {
    let opened = match copy {
        Some(copy) => copy.try_clone().and_then(|mut copy| copy.rewind().map(|()| copy)),
        None => File::open(&file.path),
    };
    opened.map_err(Error::io("read", &file.path))
}

/// The column of hyperedges, if any, and those of vertices.
fn choose(
    schema: &Schema,
    names: &[String],
    options: &InputOptions,
) -> Result<(Option<usize>, Vec<usize>), String> {
    let is_list = |at: &usize| item_type(schema.field(*at).data_type()).is_some();
    let found = columns::find(names, names.len(), options)?;
    let mut lists = (0..names.len()).filter(|at| is_list(at) && Some(*at) != found[0]);
    let sole_list = lists.next().filter(|_| lists.next().is_none());
    let links = columns::ends(names).filter(|_| !options.names_columns());
    let (hyperedge, vertices) = match found[1].or(sole_list).filter(is_list) {
        Some(list) => {
            let id = names.iter().position(|name| ["id", "name"].contains(&header_key(name).as_str()));
            (found[0].or(id).filter(|&at| at != list), vec![list])
        }
        None => {
            match columns::complete(found, names, names.len()).or(links).ok_or_else(|| columns::ask(names))? {
                Columns::Incidences { hyperedge, vertex } => (Some(hyperedge), vec![vertex]),
                Columns::Pairs(first, second) => (None, vec![first, second]),
            }
        }
    };
    if hyperedge.as_ref().is_some_and(is_list) && is_list(&vertices[0]) {
        return Err(format!("both columns hold lists, so {}", columns::ask(names)));
    }
    match hyperedge.iter().chain(&vertices).find(|&&at| is_numeric(schema.field(at).data_type()).is_none()) {
        Some(&at) => Err(format!(
            "{} holds {}, not strings or whole numbers; give another with --edge-column or --vertex-column",
            columns::describe(at, names),
            schema.field(at).data_type()
        )),
        None => Ok((hyperedge, vertices)),
    }
}

impl Layout for Columnar {
    fn describe(&self) -> String {
        let columns = match (self.hyperedge, &self.vertices[..]) {
            (Some(hyperedge), &[vertex]) => Columns::Incidences { hyperedge, vertex }.describe(&self.names),
            (_, &[first, second]) => Columns::Pairs(first, second).describe(&self.names),
            _ => {
                format!("a hyperedge a row, vertices in {}", columns::describe(self.vertices[0], &self.names))
            }
        };
        format!("{}, {columns}", self.container.name())
    }

    fn names_hyperedges(&self) -> bool {
        self.hyperedge.is_some()
    }

    fn divides(&self) -> bool {
        self.container != Container::ArrowStream
    }

    fn read(&self, piece: &Piece, into: &mut Collector) -> Result<()> {
        if self.names.iter().any(|name| columns::is_unused(name)) {
            into.warn(IGNORED);
        }
        let mut read: Vec<_> = self.hyperedge.into_iter().chain(self.vertices.iter().copied()).collect();
        read.sort_unstable();
        self.container.read(piece, open(piece.file, &self.copy)?, &read, |batch| {
            self.read_batch(batch, &read, into).map_err(|problem| piece.file.error(None, problem))
        })
    }
}
