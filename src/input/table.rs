//! A text table: a row for each (hyperedge, vertex), or for each hyperedge.

use super::choice::Choice;
use super::columns;
use super::dialect::{Dialect, other_quotings};
use super::file::Portion;
use super::part::{Collector, IGNORED, compound_name};
use super::reading::{Doubts, Properties, Reading};
use super::sample::{self, Comments};
use crate::base::ambiguity::Problem;
use crate::base::error::Result;
use crate::base::message::{message, option};
use crate::base::names::Names;
use crate::input::text::Quoting;

#[derive(Clone)]
pub(super) struct Table {
    /// What the summary calls it, if it is a format of its own.
    pub(super) kind: Option<&'static str>,
    pub(super) dialect: Dialect,
    pub(super) comments: Comments,
    pub(super) choice: Choice,
    /// The header's line, if this file has one.
    pub(super) header: Option<u64>,
    /// Whether a row that is the names of the columns is the header once more, as where files were concatenated.
    pub(super) may_repeat_header: bool,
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
    fn chosen(&self) -> impl Iterator<Item = usize> {
        self.choice.hyperedge.iter().chain(&self.choice.vertices).copied()
    }

    /// Whether a comment line has all the looks of a row whose first name starts with the mark.
    fn may_be_row(&self, line: &str) -> bool {
        let separator = self.dialect.syntax.separator;
        if self.comments.chosen || separator.merges() || !self.comments.open_a_word(line) {
            return false;
        }
        let fields = separator.fields(line);
        let is_header = self.chosen().all(|at| columns::named(&self.choice.names[at], &fields).is_some());
        let has_row_width = separator.count(line) == self.width - self.folders.len();
        has_row_width && fields.len() > 1 && !is_header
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

    /// `last` is the last of the chosen columns.
    #[inline]
    fn read_row(&self, row: &Names, last: usize, into: &mut Collector) -> Result<(), Problem> {
        let is_odd = row.len() <= last || row.len() > self.width;
        if is_odd && !self.check_odd_row(row)? || self.may_repeat_header && self.repeats_header(row)? {
            into.skipped += 1;
            return Ok(());
        }
        let Choice { hyperedge, vertices, is_whole, lists, .. } = &self.choice;
        let cell = |at: usize| self.dialect.syntax.separator.name_in(row.get(at as u32));
        let name = || compound_name(hyperedge.iter().map(|&at| cell(at)));
        match (&hyperedge[..], is_whole) {
            (&[at], false) => into.row(cell(at), cell(vertices[0])),
            (_, false) => into.row(&name(), cell(vertices[0])),
            _ if self.chosen().all(|at| cell(at).is_empty())
                && (lists.is_none() || row.iter().all(str::is_empty)) =>
            {
                into.skipped += 1;
                return Ok(());
            }
            (_, true) => {
                for &at in vertices {
                    into.push_cell(cell(at), lists.as_ref())?;
                }
                into.end_list(&name());
            }
        }
        if let Some((at, syntax)) = &self.choice.time {
            into.read_time(&name(), if *at < row.len() { cell(*at) } else { "" }, syntax);
            into.bad_time.take().map_or(Ok(()), Err)?;
        }
        Ok(into.check()?)
    }

    #[inline]
    fn repeats_header(&self, row: &Names) -> Result<bool, Problem> {
        let names = &self.choice.names;
        let cell = |at: usize| row.get(at as u32);
        if self.chosen().all(|at| cell(at).eq_ignore_ascii_case(&names[at])) {
            return Ok(true);
        }
        if self.chosen().all(|at| self.chosen().any(|other| other != at && cell(at) == names[other])) {
            return Err("the header comes again in another order; give the parts as separate files".into());
        }
        Ok(false)
    }

    /// Refuses a row that is too short or too long. Returns whether it holds anything.
    #[cold]
    fn check_odd_row(&self, row: &Names) -> Result<bool, Problem> {
        let Some(last_filled) = (0..row.len()).rfind(|&at| !row.get(at as u32).is_empty()) else {
            return Ok(false);
        };
        let separator = self.dialect.syntax.separator.name();
        let cause = match self.chosen().find(|&at| at >= row.len()) {
            Some(missing) => message!(
                "this row has no {}; mend it, or give {} if fields are not separated by {separator}s",
                columns::describe(missing, &self.choice.names),
                option("separator")
            ),
            None if last_filled >= self.width => message!(
                "this row has {} fields, and the table {}; put a name that holds a {separator} in quotes, {}",
                last_filled + 1,
                self.width,
                other_quotings()
            ),
            None => return Ok(true),
        };
        Err(cause.into())
    }
}

impl Reading for Table {
    fn properties(&self) -> Properties {
        let kind =
            self.kind.unwrap_or(if self.choice.is_whole { "a table" } else { "a table of incidences" });
        let header = self.header.map_or("no header".to_owned(), |line| format!("header on line {line}"));
        let separator = self.dialect.syntax.separator.name();
        let description = format!(
            "{kind}, separated by {separator}s{}, {}, {header}",
            self.dialect.describe(),
            self.choice.describe()
        );
        Properties {
            doubts: Doubts { spelling: true, ..self.choice.doubts.clone() },
            name_with_time: self.choice.name_with_time(),
            ..Properties::new(description, !self.choice.hyperedge.is_empty())
        }
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        if self.weighted || self.choice.has_unused_column() {
            into.warn(IGNORED);
        }
        let last = self.chosen().max().unwrap_or(0);
        portion.lines(self.dialect.syntax.quoting != Quoting::None, into, |lines, into| {
            if portion.file.is_exact {
                lines.keep_all_in_quotes();
            }
            if portion.is_first() {
                into.skipped += sample::skip(lines, self.skip)? - u64::from(self.header.is_some());
            }
            let mut row = Names::default();
            while lines.advance()? {
                let number = lines.number();
                if self.comments.cover(lines.line()) {
                    if self.may_be_row(lines.line()) {
                        return Err(lines.error(Comments::ask(lines.line())));
                    }
                    into.skipped += 1;
                    continue;
                }
                self.dialect.read_row(lines, &mut row)?;
                if !self.folders.is_empty() {
                    self.add_folders(&mut row);
                }
                self.read_row(&row, last, into).map_err(|problem| lines.error_at(number, problem))?;
            }
            Ok(())
        })
    }
}
