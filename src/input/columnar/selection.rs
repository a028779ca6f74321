//! The chosen columns of a table, and how a batch of them becomes incidences. Files and data in memory share it.

use arrow_array::RecordBatch;
use arrow_schema::{DataType, Schema};

use super::cells::{Cells, Naming};
use super::schema::{Offer, Origin};
use crate::ids::NameType;
use crate::input::choice::Choice;
use crate::input::columns;
use crate::input::file::InputFile;
use crate::input::hg::split_list;
use crate::input::name::Name;
use crate::input::options::InputOptions;
use crate::input::part::{Collector, IGNORED};
use crate::sort_few::SortFew;
use crate::text::Separator;

/// How many rows are searched for lists that were joined into strings.
const LOOKED_AT: usize = 100;

pub(in crate::input) struct Selection {
    pub(in crate::input) choice: Choice,
    offer: Offer,
    list_separator: Option<Separator>,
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
    ) -> Result<Self, String> {
        let choose = |folders| {
            let mut offer = Offer::new(schema, rows, file, folders);
            if let [DataType::Null] = offer.types[..] {
                // A shard in which every list is missing.
                offer.fields[0].is_list = true;
            }
            Choice::new(&offer.fields, options).map(|choice| (offer, choice))
        };
        // A folder such as `year=2020` must not make a table unclear that is clear without it.
        let (offer, choice) = match choose(true) {
            Ok(with) if columns::wants_folders(&file.partition, options) => with,
            Ok(with) => choose(false).unwrap_or(with),
            Err(problem) => {
                let without =
                    choose(false).ok().filter(|_| !columns::wants_folders(&file.partition, options));
                let (offer, choice) = without.ok_or(problem)?;
                (offer, Choice { warning: columns::folders_ignored(&file.partition), ..choice })
            }
        };
        let mut selection =
            Selection { choice, offer, list_separator: options.list_separator, columns: Vec::new() };
        for at in selection.choice.hyperedge.into_iter().chain(selection.choice.vertices.clone()) {
            if Naming::of(&selection.offer.types[at]).is_none() {
                return Err(format!(
                    "{} holds {}, not strings or whole numbers; give another with `edge_column` or `vertex_column`",
                    columns::describe(at, &selection.choice.names),
                    selection.offer.types[at]
                ));
            }
            selection.columns.extend(selection.column_of(at));
        }
        selection.columns.sort_few();
        selection.columns.dedup();
        Ok(selection)
    }

    /// The table's column that holds a field, if one does.
    pub(in crate::input) fn column_of(&self, field: usize) -> Option<usize> {
        match self.offer.origins[field] {
            Origin::Stored { column, .. } => Some(column),
            _ => None,
        }
    }

    /// Whether a name depends on the number of its row.
    pub(super) fn counts_rows(&self) -> bool {
        let mut chosen = self.choice.hyperedge.iter().chain(&self.choice.vertices);
        chosen.any(|&at| matches!(self.offer.origins[at], Origin::Range { .. }))
    }

    /// What names hyperedges and vertices. `are_integers` is asked of a field whose type leaves that open.
    pub(in crate::input) fn name_types(&self, are_integers: &dyn Fn(usize) -> bool) -> [Option<NameType>; 2] {
        let of_field = |&at: &usize| match Naming::of(&self.offer.types[at])? {
            Naming::Always(name_type) => Some(name_type),
            Naming::Numbers => Some(if are_integers(at) { NameType::Integer } else { NameType::Text }),
            Naming::Nothing => None,
        };
        let vertices = self.choice.vertices.iter().filter_map(of_field);
        let common = vertices.reduce(|one, other| if one == other { one } else { NameType::Text });
        [self.choice.hyperedge.as_ref().and_then(of_field), common]
    }

    /// Whether all names of a field are integers in this batch.
    pub(in crate::input) fn has_only_integers(&self, field: usize, batch: &RecordBatch) -> bool {
        let cells = self.cells(field, batch, 0);
        cells.is_ok_and(|cells| cells.all().iter().all(|name| matches!(name, Name::Integer(_))))
    }

    /// Adds a batch, whose first row is the table's `first_row`.
    pub(in crate::input) fn read(
        &self,
        batch: &RecordBatch,
        first_row: u64,
        into: &mut Collector,
    ) -> Result<(), String> {
        let choice = &self.choice;
        let hyperedges = choice.hyperedge.map(|at| self.cells(at, batch, first_row)).transpose()?;
        let vertices = choice.vertices.iter().map(|&at| self.cells(at, batch, first_row));
        let vertices = vertices.collect::<Result<Vec<_>, _>>()?;
        if first_row == 0 {
            self.warn(&vertices[0], into);
        }
        match &hyperedges {
            Some(hyperedges) if !choice.is_whole => {
                for row in 0..batch.num_rows() {
                    add_incidences(hyperedges.row(row), vertices[0].row(row), into);
                }
            }
            _ => {
                for row in 0..batch.num_rows() {
                    for cells in &vertices {
                        self.add_vertices(cells.row(row), into)?;
                    }
                    let name = hyperedges.as_ref().and_then(|cells| cells.row(row).first());
                    into.end_list(name.unwrap_or(&"".into()).spell(&mut itoa::Buffer::new()));
                }
            }
        }
        Ok(into.check()?)
    }

    #[inline]
    fn add_vertices(&self, names: &[Name], into: &mut Collector) -> Result<(), &'static str> {
        for name in names {
            match (name, self.list_separator) {
                (Name::Text(text), Some(separator)) => {
                    split_list(text, separator, true, |vertex| into.vertices.push(vertex))?;
                }
                _ => into.vertices.push_name(name),
            }
        }
        Ok(())
    }

    /// Says what there is to say of the table, given its first vertices.
    fn warn(&self, vertices: &Cells, into: &mut Collector) {
        if self.choice.names.iter().any(|name| columns::is_unused(name)) {
            into.warn(IGNORED);
        }
        if let Some(warning) = &self.choice.warning {
            into.warn(warning);
        }
        let texts = vertices.all().iter().take(LOOKED_AT).filter_map(|name| match name {
            Name::Text(text) if !self.choice.is_whole => Some(text.as_ref()),
            _ => None,
        });
        let heading = &self.choice.names[self.choice.vertices[0]];
        if let Some(warning) = columns::joined_lists(&texts.collect::<Vec<_>>(), heading) {
            into.warn(&warning);
        }
    }

    fn cells<'a>(
        &'a self,
        field: usize,
        batch: &'a RecordBatch,
        first_row: u64,
    ) -> Result<Cells<'a>, String> {
        let rows = batch.num_rows();
        let cells = match &self.offer.origins[field] {
            Origin::Stored { column, path } => {
                Cells::new(batch.column(self.columns.partition_point(|other| other < column)), path)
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
            format!("in {column}, {problem}; give another with `edge_column` or `vertex_column`")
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
