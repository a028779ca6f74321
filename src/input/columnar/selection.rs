//! The chosen columns of a table, and how a batch of them becomes incidences. Files and data in memory share it.

use arrow_array::RecordBatch;
use arrow_schema::{DataType, Schema};

use super::cells::{Cells, holds_strings};
use super::schema::{Fields, Origin};
use crate::base::ambiguity::Problem;
use crate::input::choice::Choice;
use crate::input::columns;
use crate::input::file::InputFile;
use crate::input::name::Name;
use crate::input::options::InputOptions;
use crate::input::part::{Collector, IGNORED, compound_name};
use crate::input::reading::{Doubts, Properties};

pub(in crate::input) struct Selection {
    pub(in crate::input) choice: Choice,
    fields: Fields,
    /// The columns to read, in rising order. A batch has these and no others.
    pub(in crate::input) columns: Vec<usize>,
}

impl Selection {
    /// `rows` is the table's length, if that is known.
    pub(in crate::input) fn new(
        schema: &Schema,
        rows: Option<u64>,
        file: &InputFile,
        options: &InputOptions,
    ) -> Result<Self, Problem> {
        let mut fields = Fields::new(schema, rows, file);
        if let [DataType::Null] = fields.types[..] {
            // A shard in which every list is missing.
            fields.list[0].is_list = true;
        }
        let choice = Choice::new(&fields.list, false, options)?;
        let mut selection = Selection { choice, fields, columns: Vec::new() };
        let time = selection.time_field();
        for at in [&selection.choice.hyperedge[..], &selection.choice.vertices, time.as_slice()].concat() {
            let kind = &selection.fields.types[at];
            if !holds_strings(kind) && !kind.is_numeric() && !kind.is_null() {
                let column = columns::describe(at, &selection.choice.names);
                let wanted = if time == Some(at) {
                    "numbers, dates or timestamps"
                } else {
                    "strings or whole numbers"
                };
                return Err(format!("{column} holds {kind}, not {wanted}; choose another").into());
            }
            selection.columns.extend(selection.column_of(at));
        }
        selection.columns.sort();
        selection.columns.dedup();
        Ok(selection)
    }

    pub(in crate::input) fn time_field(&self) -> Option<usize> {
        self.choice.time.as_ref().map(|&(at, _)| at)
    }

    /// The table's column that holds a field, if one does.
    pub(in crate::input) fn column_of(&self, field: usize) -> Option<usize> {
        match self.fields.origins[field] {
            Origin::Stored { column, .. } => Some(column),
            _ => None,
        }
    }

    /// Whether a name depends on the number of its row.
    pub(super) fn counts_rows(&self) -> bool {
        let mut chosen =
            self.choice.hyperedge.iter().chain(&self.choice.vertices).copied().chain(self.time_field());
        chosen.any(|at| matches!(self.fields.origins[at], Origin::Range { .. }))
    }

    /// Those of a source that holds this table, which `kind` describes.
    pub(in crate::input) fn properties(&self, kind: &str) -> Properties {
        let Choice { hyperedge, vertices, doubts, .. } = &self.choice;
        let has_strings =
            [hyperedge, vertices].map(|side| side.iter().any(|&at| holds_strings(&self.fields.types[at])));
        let described = Properties::new(format!("{kind}, {}", self.choice.describe()), !hyperedge.is_empty());
        Properties {
            has_strings,
            doubts: Doubts { lists: doubts.lists && has_strings[1], ..doubts.clone() },
            name_with_time: self.choice.name_with_time(),
            ..described
        }
    }

    /// Adds a batch, whose first row is the table's `first_row`.
    pub(in crate::input) fn read(
        &self,
        batch: &RecordBatch,
        first_row: u64,
        into: &mut Collector,
    ) -> Result<(), String> {
        let choice = &self.choice;
        let cells = |fields: &[usize]| -> Result<Vec<_>, _> {
            fields.iter().map(|&at| self.cells(at, batch, first_row)).collect()
        };
        let (hyperedges, vertices) = (cells(&choice.hyperedge)?, cells(&choice.vertices)?);
        if choice.has_unused_column() {
            into.warn(IGNORED);
        }
        let times = cells(self.time_field().as_slice())?;
        let read_time = |name: &str, row: usize, into: &mut Collector| {
            if let (Some((_, syntax)), [times]) = (&choice.time, &times[..]) {
                let buffer = &mut itoa::Buffer::new();
                into.read_time(name, times.row(row).first().map_or("", |time| time.spell(buffer)), syntax);
            }
        };
        if let ([hyperedges], false) = (&hyperedges[..], choice.is_whole) {
            (0..batch.num_rows())
                .for_each(|row| add_incidences(hyperedges.row(row), vertices[0].row(row), into));
            for row in (0..batch.num_rows()).filter(|_| choice.time.is_some()) {
                for name in hyperedges.row(row) {
                    read_time(name.spell(&mut itoa::Buffer::new()), row, into);
                }
            }
            return Ok(into.check()?);
        }
        let mut buffers = vec![itoa::Buffer::new(); hyperedges.len()];
        for row in 0..batch.num_rows() {
            let parts = hyperedges.iter().zip(&mut buffers);
            let name = compound_name(
                parts.map(|(cells, buffer)| cells.row(row).first().map_or("", |name| name.spell(buffer))),
            );
            if !choice.is_whole {
                into.rows(&[Name::from(&*name)], vertices[0].row(row));
                read_time(&name, row, into);
                continue;
            }
            for vertex in vertices.iter().flat_map(|cells| cells.row(row)) {
                match vertex {
                    Name::Text(text) => into.push_cell(text, choice.lists.as_ref())?,
                    number => into.vertices.push_name(number),
                }
            }
            into.end_list(&name);
            read_time(&name, row, into);
        }
        Ok(into.check()?)
    }

    fn cells<'a>(
        &'a self,
        field: usize,
        batch: &'a RecordBatch,
        first_row: u64,
    ) -> Result<Cells<'a>, String> {
        let rows = batch.num_rows();
        let cells = match &self.fields.origins[field] {
            Origin::Stored { column, path } => {
                let values = batch.column(self.columns.partition_point(|other| other < column));
                Cells::new(values, path, self.time_field() == Some(field))
            }
            Origin::Folder(name) => Ok(Cells::from_rows(rows, |_| name.clone())),
            &Origin::Range { len, .. } if first_row + rows as u64 > len => {
                Err("there are more rows than pandas gave this index".to_owned())
            }
            &Origin::Range { start, step, .. } => Ok(Cells::from_rows(rows, |row| {
                Some(Name::Integer(start.wrapping_add(step.wrapping_mul(first_row as i64 + row as i64))))
            })),
        };
        cells.map_err(|problem| {
            let column = columns::describe(field, &self.choice.names);
            format!("in {column}, {problem}; choose another column")
        })
    }
}

/// Adds a row that has a vertex and any number of hyperedges, or the other way round.
#[inline]
fn add_incidences(hyperedges: &[Name], vertices: &[Name], into: &mut Collector) {
    if let ([hyperedge], [vertex]) = (hyperedges, vertices) {
        into.hyperedges.push_name(hyperedge);
        into.vertices.push_name(vertex);
    } else {
        into.rows(hyperedges, vertices);
    }
}
