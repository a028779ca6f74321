//! A dense incidence matrix as text: a row for each vertex and a column for each hyperedge.
//!
//! A header names the columns and a first column the rows. Without them, both go by position, from 0.

use std::collections::HashSet;

use super::columns::{self, Role};
use super::file::Portion;
use super::options::InputOptions;
use super::part::{Collector, IGNORED};
use super::reading::{Properties, Reading};
use super::sample::{self, Comments, Sample, excerpt, is_number};
use crate::base::ambiguity::{Alternative, Problem};
use crate::base::error::Result;
use crate::base::message::{message, option};
use crate::base::names::Names;
use crate::base::rows::Rows;
use crate::input::text::Separator;
use crate::input::text::lines::Lines;
use crate::input::text::quoting::Quoting;

#[derive(Clone)]
pub(super) struct Matrix {
    separator: Separator,
    quoting: Quoting,
    comments: Comments,
    /// The lines above the header, or above the first row.
    skip: u64,
    has_header: bool,
    has_row_names: bool,
    rows_are_hyperedges: bool,
    /// The sample has only 0 and 1, in a shape that no other format has.
    pub(super) is_evident: bool,
    /// Its header and the names of its rows show which side is which.
    pub(super) says_its_sides: bool,
}

/// What a cell says of an incidence: none if it is 0.
#[inline]
fn value(cell: &str) -> Option<f64> {
    let is_any = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    match cell {
        "0" | "" => Some(0.0),
        "1" => Some(1.0),
        _ if is_any(&["false", "no", "na", "nan"]) => Some(0.0),
        _ if is_any(&["true", "yes", "x"]) => Some(1.0),
        _ => cell.parse().ok().filter(|number: &f64| number.is_finite()),
    }
}

fn is_bit(cell: &str) -> bool {
    value(cell).is_some_and(|value| value == 0.0 || value == 1.0)
}

/// Whether most rows hold 0 or 1 again and again, as no list of names does.
pub(super) fn is_mostly_bits<'a>(rows: impl ExactSizeIterator<Item = &'a Vec<String>>) -> bool {
    let repeats_bits = |row: &&Vec<String>| {
        let count = |bit: f64| {
            row.iter().filter(|cell| cell.starts_with(['0', '1']) && value(cell) == Some(bit)).count()
        };
        count(0.0) > 1 || count(0.0) + count(1.0) > 2.max(row.len() / 2)
    };
    rows.len() > 1 && rows.len() <= 2 * rows.filter(repeats_bits).count()
}

impl Matrix {
    /// The matrix that a sample would be. `rows` are its rows, split at `separator`.
    pub(super) fn new(
        sample: &Sample,
        separator: Separator,
        mut rows: Vec<&[String]>,
        options: &InputOptions,
    ) -> Result<Matrix, Problem> {
        // The last cell of a sample may be cut short.
        if let Some(last) = rows.last_mut().filter(|_| !sample.is_whole) {
            *last = &last[..last.len().saturating_sub(1)];
        }
        let mut skip = sample.skip;
        if gives_size(&rows, sample.is_whole) {
            rows.remove(0);
            skip = sample.rows().next().map_or(skip, |row| row.number);
        }
        let first = rows.first().copied().unwrap_or_default();
        let corner = first.first().map_or("", String::as_str);
        let after_corner = |row: &[String]| row.iter().skip(1).all(|cell| is_bit(cell));
        let below_is_binary = rows.len() > 1 && rows[1..].iter().all(|row| after_corner(row));
        let has_header = options.header.unwrap_or(
            columns::is_unnamed_index(corner)
                || first.iter().skip(1).any(|cell| value(cell).is_none())
                || below_is_binary && !after_corner(first),
        );
        let body = rows.get(usize::from(has_header)..).unwrap_or_default();
        let heads: Vec<_> = body.iter().filter_map(|row| row.first()).collect();
        let are_distinct = || heads.iter().collect::<HashSet<_>>().len() == heads.len();
        let has_row_names = heads.iter().any(|head| value(head).is_none())
            || has_header
                && (columns::is_unnamed_index(corner) || columns::is_usual(corner) || body.is_empty())
            || has_header && below_is_binary && are_distinct() && !heads.iter().all(|head| is_bit(head));

        let cells = || body.iter().flat_map(|row| row.iter().skip(has_row_names.into()));
        let width = body.iter().map(|row| row.len()).max().unwrap_or(0).max(first.len());
        let has_usual_column = first.iter().skip(1).any(|name| columns::is_usual(name));
        let is_table =
            columns::ends(first).is_some() || has_usual_column && (width <= 4 || columns::is_usual(corner));
        let has_only_bits = cells().all(|cell| is_bit(cell)) && cells().any(|cell| value(cell) == Some(1.0));
        let is_large_enough = width >= 3 && (has_header || body.len() > 1);
        let is_evident = has_only_bits && is_large_enough && !is_table && (!has_row_names || are_distinct());
        let has_blank_corner = columns::is_unnamed_index(corner) || first.len() < width;
        // Rows that are merely numbered may be the records of a one-hot table.
        let has_own_names = has_row_names && !heads.iter().all(|head| is_number(head));
        let by_corner = has_header && columns::role(corner) == Some(Role::Hyperedges);
        Ok(Matrix {
            separator,
            quoting: sample.quoting.unwrap_or(Quoting::Double),
            comments: sample.comments,
            skip,
            has_header,
            has_row_names,
            rows_are_hyperedges: columns::first_holds_hyperedges(["row", "column"], options)?
                .unwrap_or(by_corner),
            is_evident,
            says_its_sides: has_header && (columns::is_usual(corner) || has_blank_corner && has_own_names),
        })
    }

    /// Asks about rows that are, or may be, this matrix.
    pub(super) fn ask(&self) -> Problem {
        let matrix = |meaning: &str| Alternative::new(meaning).with("input_format", "matrix");
        let mut alternatives = vec![
            matrix("it is a matrix with a row for each vertex"),
            matrix("it is a matrix with a row for each hyperedge").with("edge_column", "1"),
        ];
        if self.is_evident {
            return Problem::ask("this matrix does not say which side is which", alternatives);
        }
        let padded =
            Alternative::new("each line is a hyperedge, filled up with zeros").with("input_format", "hg");
        alternatives.push(padded.with("null", vec!["0"]));
        let cause = message!(
            "many of its cells are 0 or 1; an incidence matrix must have no totals or notes, and names only in its \
             first row and column, and a table needs {} and {}",
            option("edge_column"),
            option("vertex_column")
        );
        Problem::ask(cause, alternatives)
    }

    /// Splits the next line that holds anything into `cells`, and returns how many there are up to the last filled.
    fn next_row(&self, lines: &mut Lines, cells: &mut Names, into: &mut Collector) -> Result<Option<usize>> {
        while lines.advance()? {
            cells.clear();
            if !self.comments.cover(lines.line()) {
                self.separator.split_as(self.quoting, lines.line(), |cell| cells.push(cell));
            }
            match (0..cells.len()).rfind(|&at| !cells.get(at as u32).is_empty()) {
                Some(last) => return Ok(Some(last + 1)),
                None => into.skipped += 1,
            }
        }
        Ok(None)
    }

    /// Reads the header and the rows into `table`.
    fn read_rows(&self, lines: &mut Lines, table: &mut Entries, into: &mut Collector) -> Result<()> {
        into.skipped += sample::skip(lines, self.skip)?;
        let mut cells = Names::default();
        let mut header: Vec<String> = Vec::new();
        if self.has_header
            && let Some(filled) = self.next_row(lines, &mut cells, into)?
        {
            header.extend(cells.iter().take(filled).map(str::to_owned));
        }
        let start = usize::from(self.has_row_names);
        while let Some(filled) = self.next_row(lines, &mut cells, into)? {
            if table.rows.len() == 0 {
                // R's header has no cell above the names of the rows.
                let has_corner = self.has_row_names
                    && (filled <= header.len() || header.first().is_some_and(String::is_empty));
                table.column_names = match self.has_header {
                    true => header.iter().skip(has_corner.into()).collect(),
                    false => (0..cells.len() - start)
                        .take(if start == 0 { filled } else { usize::MAX })
                        .map(|at| at.to_string())
                        .collect(),
                };
            }
            let width = start + table.column_names.len();
            if filled > width || cells.len() < width {
                let problem = format!("this row has {} cells, and the matrix {width}; mend it", cells.len());
                return Err(lines.error(problem));
            }
            let mut members = Vec::new();
            for (column, cell) in (0..).zip(cells.iter().take(filled).skip(start)) {
                match value(cell) {
                    Some(0.0) => continue,
                    Some(1.0) => {}
                    Some(_) => into.warn(IGNORED),
                    None => {
                        return Err(lines.error(format!("{} is not a number; mend it", excerpt(cell))));
                    }
                }
                members.push(column);
            }
            match self.has_row_names {
                true => table.row_names.push(cells.get(0)),
                false => table.row_names.push(itoa::Buffer::new().format(table.rows.len())),
            }
            table.rows.push(members);
        }
        Ok(())
    }
}

/// Whether the first row is the numbers of the rows and the columns below it.
fn gives_size(rows: &[&[String]], is_whole: bool) -> bool {
    let [[height, width], below, ..] = rows else { return false };
    below.len() > 2 && width.parse() == Ok(below.len()) && (!is_whole || height.parse() == Ok(rows.len() - 1))
}

/// The cells of a matrix that are not 0.
#[derive(Default)]
struct Entries {
    row_names: Names,
    column_names: Names,
    /// The columns of each row.
    rows: Rows,
}

impl Reading for Matrix {
    fn properties(&self) -> Properties {
        let rows = if self.has_row_names { "rows named by the first column" } else { "rows by position" };
        let columns = if self.has_header { "columns named by the header" } else { "columns by position" };
        let (hyperedges, vertices) = if self.rows_are_hyperedges { (rows, columns) } else { (columns, rows) };
        let description = format!("an incidence matrix, hyperedges in {hyperedges}, vertices in {vertices}");
        let is_named = if self.rows_are_hyperedges { self.has_row_names } else { self.has_header };
        Properties::new(description, is_named).of_text().read_whole()
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let mut table = Entries::default();
        // What was read before a stop is added too, for an inspection to show.
        let outcome = portion.all_lines(into, |lines, into| self.read_rows(lines, &mut table, into));
        let Entries { row_names, column_names, rows } = table;
        for (names, side) in [(&row_names, "row"), (&column_names, "column")] {
            let mut seen = HashSet::new();
            if let Some(name) = names.iter().find(|name| name.is_empty() || !seen.insert(*name)) {
                let problem = format!(
                    "each {side} of a matrix needs a name of its own, and {} is none; mend it",
                    excerpt(name)
                );
                return Err(portion.file.error(None, problem));
            }
        }
        let is_named = self.properties().names_hyperedges;
        let (hyperedge_names, hyperedges, vertex_names) = match self.rows_are_hyperedges {
            true => (&row_names, rows, &column_names),
            false => (&column_names, rows.transpose(column_names.len()), &row_names),
        };
        for (name, vertices) in hyperedge_names.iter().zip(hyperedges.iter()) {
            for &vertex in vertices {
                into.vertices.push(vertex_names.get(vertex));
            }
            if is_named { into.end_group(name) } else { into.end_hyperedge() }
        }
        for name in vertex_names.iter() {
            into.vertices.declare(name);
        }
        outcome
    }
}
