//! MatrixMarket: an incidence matrix, in which an entry that is not zero puts a vertex in a hyperedge.
//!
//! Rows are vertices and columns hyperedges, unless the options say otherwise. Both are named by their
//! numbers in the file, from 1.

use super::columns;
use super::file::{InputFile, Portion};
use super::numbered;
use super::options::InputOptions;
use super::part::{Collector, IGNORED};
use super::reading::{Properties, Reading};
use super::sample::{self, Comments, Sample, excerpt};
use crate::base::error::Result;
use crate::input::text::Separator;

pub(super) struct Mtx {
    /// The line that gives the size.
    header: u64,
    rows: u64,
    columns: u64,
    entries: u64,
    /// Every entry is listed, column by column, without its place.
    dense: bool,
    /// Each entry stands for its mirror image too.
    symmetric: bool,
    /// The diagonal is zero, and a dense matrix does not list it.
    skew: bool,
    rows_are_hyperedges: bool,
    comments: Comments,
}

impl Mtx {
    /// The words of the first line, if it is MatrixMarket's.
    pub(super) fn banner(sample: &Sample) -> Option<Vec<String>> {
        let line = sample.lines.first()?.text.trim().to_lowercase();
        Some(
            Separator::Space
                .fields(line.strip_prefix('%')?.trim_start_matches('%').strip_prefix("matrixmarket")?),
        )
    }

    pub(super) fn detect(file: &InputFile, sample: &Sample, options: &InputOptions) -> Result<Self> {
        let by_rows = columns::first_holds_hyperedges(["row", "column"], options)
            .map_err(|problem| file.error(None, problem))?;
        let line = sample.rows().next().map(|row| row.number);
        Mtx::new(sample, by_rows == Some(true)).map_err(|problem| file.error(line, problem))
    }

    fn new(sample: &Sample, rows_are_hyperedges: bool) -> Result<Self, String> {
        let words = Mtx::banner(sample).unwrap_or_default();
        let says = |word: &str| words.iter().any(|other| other == word);
        let (dense, symmetric) =
            (says("array"), says("symmetric") || says("skew-symmetric") || says("hermitian"));
        let row =
            sample.rows().next().ok_or("it has no line that gives the matrix's size; is it cut short?")?;
        let size = Separator::Any.fields(&row.text);
        if size.len() != if dense { 2 } else { 3 } {
            let expected = if dense { "rows and columns" } else { "rows, columns and entries" };
            return Err(format!("{} should be the numbers of {expected}; mend it", excerpt(&row.text)));
        }
        let (rows, columns) = (numbered::count(&size[0], "rows")?, numbered::count(&size[1], "columns")?);
        if symmetric && rows != columns {
            return Err("a symmetric matrix must be square; save it as general".to_owned());
        }
        let skew = says("skew-symmetric");
        let entries = match size.get(2) {
            Some(text) => {
                text.parse().map_err(|_| format!("{} is not a number of entries", excerpt(text)))?
            }
            None if skew => rows * rows.saturating_sub(1) / 2,
            None if symmetric => rows * (rows + 1) / 2,
            None => rows * columns,
        };
        let (header, comments) = (row.number, sample.comments);
        Ok(Mtx { header, rows, columns, entries, dense, symmetric, skew, rows_are_hyperedges, comments })
    }

    /// The row at which a dense matrix starts to list a column. A symmetric one lists its lower triangle.
    fn first_row(&self, column: u64) -> u64 {
        if self.symmetric { column + u64::from(self.skew) } else { 1 }
    }

    /// `place` is the row and the column that a dense matrix has come to.
    fn read_entry(&self, line: &str, place: (u64, u64), into: &mut Collector) -> Result<(), String> {
        let mut fields = line.split([' ', '\t', ',']).filter(|field| !field.is_empty());
        let mut index = |count, what| numbered::index(fields.next().unwrap_or_default(), count, what);
        let (row, column) = match self.dense {
            true => place,
            false => (index(self.rows, "row")?, index(self.columns, "column")?),
        };
        let mut weight = None;
        for field in fields {
            let value: f64 =
                field.parse().map_err(|_| format!("{} is not a number; mend it", excerpt(field)))?;
            weight = Some(weight.map_or(value, |real: f64| real.hypot(value)));
        }
        match weight {
            Some(0.0) => return Ok(()),
            None | Some(1.0) => {}
            Some(_) => into.warn(IGNORED),
        }
        let mut buffers = [itoa::Buffer::new(); 2];
        let [first, second] = &mut buffers;
        let (row, column) = (first.format(row), second.format(column));
        if self.rows_are_hyperedges || self.symmetric {
            into.incidence(row, column);
        }
        if !self.rows_are_hyperedges || self.symmetric {
            into.incidence(column, row);
        }
        Ok(())
    }
}

impl Reading for Mtx {
    fn properties(&self) -> Properties {
        let (hyperedges, vertices) =
            if self.rows_are_hyperedges { ("rows", "columns") } else { ("columns", "rows") };
        let description = format!(
            "MatrixMarket, hyperedges in {hyperedges}, vertices in {vertices}, header on line {}",
            self.header
        );
        Properties::new(description, true)
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let (share, before) = (portion.share(self.entries), into.vertices.len());
        portion.all_lines(into, |lines, into| {
            let mut skipped = sample::skip(lines, self.header)?.saturating_sub(1);
            let mut entry = 0;
            let mut place = (self.first_row(1), 1);
            while (entry < share.end || portion.is_last()) && lines.advance()? {
                if self.comments.cover(lines.line()) {
                    skipped += 1;
                    continue;
                }
                if entry == self.entries {
                    return Err(lines.error(format!("the header declares only {entry} entries; correct it")));
                } else if share.contains(&entry) {
                    self.read_entry(lines.line(), place, into).map_err(|problem| lines.error(problem))?;
                }
                entry += 1;
                let (row, column) = place;
                place = if row < self.rows {
                    (row + 1, column)
                } else {
                    (self.first_row(column + 1), column + 1)
                };
            }
            if portion.is_last() && entry < self.entries {
                let problem =
                    format!("it declares {} entries, and {entry} follow; is it cut short?", self.entries);
                return Err(lines.error_at(self.header, problem));
            }
            into.skipped += if portion.is_last() { skipped } else { 0 };
            Ok(())
        })?;
        let evidence = portion.file.len.max(2 * (into.vertices.len() - before) as u64);
        numbered::check_implied(self.rows + self.columns, evidence)
            .map_err(|problem| portion.file.error(Some(self.header), problem))?;
        let (hyperedges, vertices) =
            if self.rows_are_hyperedges { (self.rows, self.columns) } else { (self.columns, self.rows) };
        numbered::declare(portion.share(hyperedges), &mut into.hyperedges);
        numbered::declare(portion.share(vertices), &mut into.vertices);
        Ok(())
    }
}
