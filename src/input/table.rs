//! A text table with a row for each (hyperedge, vertex), or for each link of a graph.

use super::columns::{self, Columns};
use super::dialect::{Dialect, OTHER_QUOTING};
use super::file::Portion;
use super::hg::split_list;
use super::part::{Collector, IGNORED};
use super::reading::Reading;
use super::sample::{self, Comments};
use crate::error::Result;
use crate::names::Names;
use crate::text::{Quoting, Separator};

#[derive(Clone)]
pub(super) struct Table {
    /// What the summary calls it.
    pub(super) kind: &'static str,
    pub(super) dialect: Dialect,
    /// Between the vertices in one field, if it lists many.
    pub(super) list_separator: Option<Separator>,
    pub(super) comments: Comments,
    pub(super) columns: Columns,
    /// The header's fields, if this file or the shard before it has one.
    pub(super) names: Vec<String>,
    /// The header's line, if this file has one.
    pub(super) header: Option<u64>,
    /// The lines above the first row.
    pub(super) skip: u64,
    /// The most fields in a row. More would mean a separator within a name.
    pub(super) width: usize,
    /// The last fields of every row, which are not in the file: its folders stand for them.
    pub(super) folders: Vec<String>,
    /// Whether the format says that there are weights or directions.
    pub(super) weighted: bool,
}

impl Table {
    /// Whether a comment line has all the looks of a row whose first name starts with the mark.
    fn may_be_row(&self, line: &str) -> bool {
        let separator = self.dialect.syntax.separator;
        if self.comments.chosen || separator.merges() || !self.comments.open_a_word(line) {
            return false;
        }
        let fields = separator.fields(line);
        let repeats =
            |at: &usize| self.names.get(*at).is_some_and(|name| columns::named(name, &fields).is_some());
        fields.len() == self.width - self.folders.len()
            && !fields[0].contains(' ')
            && !self.columns.positions().iter().all(repeats)
    }

    /// Adds to a row the fields that the folders stand for.
    fn add_folders(&self, row: &mut Names) {
        while row.len() + self.folders.len() < self.width {
            row.push("");
        }
        for value in &self.folders {
            row.push(value);
        }
    }

    fn read_row(&self, row: &Names, into: &mut Collector) -> Result<(), String> {
        let [first, second] = self.columns.positions();
        if row.len() <= first.max(second) || row.len() > self.width {
            let filled =
                (0..row.len()).rfind(|&at| !row.get(at as u32).is_empty()).map_or(0, |last| last + 1);
            if filled == 0 {
                into.skipped += 1;
                return Ok(());
            }
            self.check_width(row.len(), filled)?;
        }
        let cells = (row.get(first as u32), row.get(second as u32));
        if let (Some(a), Some(b)) = (self.names.get(first), self.names.get(second)) {
            if cells.0.eq_ignore_ascii_case(a) && cells.1.eq_ignore_ascii_case(b) {
                into.skipped += 1;
                return Ok(());
            }
            if cells.0 == b && cells.1 == a {
                return Err(
                    "the header comes again in another order; give the parts as separate files".into()
                );
            }
        }
        match (self.columns, self.list_separator) {
            (Columns::Pairs(..), _) if cells == ("", "") => into.skipped += 1,
            (Columns::Pairs(..), _) => {
                [cells.0, cells.1]
                    .into_iter()
                    .filter(|end| !end.is_empty())
                    .for_each(|v| into.vertices.push(v));
                into.end_hyperedge();
            }
            (_, None) => into.row(cells.0, cells.1),
            (_, Some(separator)) => {
                split_list(cells.1, separator, true, |vertex| into.vertices.push(vertex))?;
                into.end_list(cells.0);
            }
        }
        Ok(into.check()?)
    }

    fn check_width(&self, fields: usize, filled: usize) -> Result<(), String> {
        let separator = self.dialect.syntax.separator.name();
        match self.columns.positions().into_iter().find(|&at| at >= fields) {
            Some(missing) => Err(format!(
                "this row has no {}; mend it, or give `separator` if fields are not separated by {separator}s, \
                 or `input_format = hg` if each line is a hyperedge",
                columns::describe(missing, &self.names)
            )),
            None if filled > self.width => Err(format!(
                "this row has {filled} fields, and the table {}; put a name that holds a {separator} in quotes, \
                 {OTHER_QUOTING}, or `input_format = hg` if each line is a hyperedge",
                self.width
            )),
            None => Ok(()),
        }
    }
}

impl Reading for Table {
    fn describe(&self) -> String {
        let header = self.header.map_or("no header".to_owned(), |line| format!("header on line {line}"));
        let lists = self.list_separator.map(|mark| format!(" as lists separated by {}s", mark.name()));
        let columns = self.columns.describe(&self.names) + &lists.unwrap_or_default();
        let separator = self.dialect.syntax.separator.name();
        format!("{}, separated by {separator}s{}, {columns}, {header}", self.kind, self.dialect.describe())
    }

    fn names_hyperedges(&self) -> bool {
        matches!(self.columns, Columns::Incidences { .. })
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        if self.weighted || self.names.iter().any(|name| columns::is_unused(name)) {
            into.warn(IGNORED);
        }
        portion.lines(self.dialect.syntax.quoting != Quoting::None, into, |lines, into| {
            if portion.is_first() {
                into.skipped += sample::skip(lines, self.skip)? - u64::from(self.header.is_some());
            }
            let mut row = Names::default();
            while lines.advance()? {
                let number = lines.number();
                if self.comments.cover(lines.line()) {
                    if self.may_be_row(lines.line()) {
                        return Err(lines.error(Comments::doubt(lines.line())));
                    }
                    into.skipped += 1;
                    continue;
                }
                self.dialect.read_row(lines, &mut row)?;
                if !self.folders.is_empty() {
                    self.add_folders(&mut row);
                }
                self.read_row(&row, into).map_err(|problem| lines.error_at(number, problem))?;
            }
            Ok(())
        })
    }
}
