//! The rows of a pair file or a label file, streamed without an allocation for each.

use std::path::Path;

use super::fields::{self, Separator, header_key};
use super::lines::Lines;
use super::numerals::{self, Numeral, Start};
use super::quoting::Quoting;
use super::row::Syntax;
use crate::base::error::{Error, Result};
use crate::base::names::Names;
use crate::base::spelling::SPREADSHEET_ERRORS;

/// How many lines may stand above a header.
const MAX_TITLE: usize = 20;

/// A cursor over the rows of a file. Blank lines, comments, a title and the header are passed over.
///
/// A line that starts with `#` or `%` is a comment, unless it starts with a name that the caller knows.
pub(crate) struct Records {
    lines: Lines<'static>,
    separator: Option<Separator>,
    header: Vec<String>,
    row: Names,
    /// The fields of `row`, without the empty ones at its end.
    len: usize,
}

impl Records {
    /// Opens a file, or standard input for `-`.
    ///
    /// `columns` has, for each column that the caller knows, the names that a header may give it: in lower
    /// case, with only letters and digits. A line that names two of these columns is the header.
    pub(crate) fn open(path: &Path, columns: &[&[&str]]) -> Result<Self> {
        Records::new(Lines::open(path)?.keeping_all_in_quotes_after_lf(), columns)
    }

    pub(super) fn new(mut lines: Lines<'static>, columns: &[&[&str]]) -> Result<Self> {
        let mut separator = lines.ahead()?.lines().next().and_then(fields::announced);
        if separator.is_some() {
            lines.advance()?;
        }
        let mut header = Vec::new();
        if let Some((above, found, keys)) = find_header(lines.ahead()?, columns) {
            (separator, header) = (Some(found), keys);
            for _ in 0..=above {
                lines.advance()?;
            }
        }
        Ok(Records { lines, separator, header, row: Names::default(), len: 0 })
    }

    /// The rows of a table whose first line is its header, whatever that calls the columns.
    pub(crate) fn below_header(mut lines: Lines<'static>) -> Result<Self> {
        lines.advance()?;
        let separator = separator_of(lines.line());
        let header = separator.fields(lines.line()).iter().map(|name| header_key(name)).collect();
        Ok(Records { lines, separator: Some(separator), header, row: Names::default(), len: 0 })
    }

    /// Whether the file has a header.
    pub(crate) fn has_header(&self) -> bool {
        !self.header.is_empty()
    }

    /// The position of the column that the header calls one of `names`.
    pub(crate) fn column(&self, names: &[&str]) -> Option<usize> {
        self.header.iter().position(|key| names.contains(&key.as_str()))
    }

    /// Takes about `bytes` of the rows that have already arrived, for another thread to go through.
    /// It waits for no more than one line.
    pub(crate) fn next_chunk(&mut self, bytes: usize) -> Result<Option<Records>> {
        if self.separator.is_none() {
            self.separator = self.lines.ahead()?.lines().find(|line| !is_remark(line)).map(separator_of);
        }
        let (separator, header) = (self.separator, self.header.clone());
        Ok(self.lines.split_off(bytes)?.map(|lines| Records {
            lines,
            separator,
            header,
            row: Names::default(),
            len: 0,
        }))
    }

    /// Moves to the next row, if there is one. What looks like a comment is a row if its first field `is_name`.
    #[inline]
    pub(crate) fn advance_keeping(&mut self, is_name: impl Fn(&str) -> bool) -> Result<bool> {
        while self.lines.advance()? {
            let line = self.lines.line();
            let fields = || self.separator.unwrap_or_else(|| separator_of(line)).fields(line);
            if is_remark(line) && !fields().first().is_some_and(|first| is_name(first)) {
                continue;
            }
            let separator = *self.separator.get_or_insert_with(|| separator_of(line));
            syntax(separator).read_row(&mut self.lines, &mut self.row)?;
            if self.row.len() == 1 && separator_of(self.lines.line()) != separator {
                // Files that were typed or concatenated change their separator.
                let separator = separator_of(self.lines.line());
                syntax(separator).read_row(&mut self.lines, &mut self.row)?;
            }
            self.len = self.row.len();
            while self.len > 0 && self.row.get(self.len as u32 - 1).is_empty() {
                self.len -= 1;
            }
            if self.len > 0 && !self.repeats_header() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Shows `take` the next rows, for as long as each has only up to three numerals, with one separator between two,
    /// and `take` accepts it. That is quicker than [`Records::advance_keeping`], which must follow.
    #[inline]
    pub(crate) fn take_numerals(&mut self, mut take: impl FnMut(&[Numeral]) -> bool) -> Result<()> {
        let Some(separator) = self.separator else { return Ok(()) };
        let text = self.lines.ahead()?;
        let mut row = [Numeral::default(); 3];
        let mut len = 0;
        let (mut line_start, mut lines) = (0, 0);
        let mut at = 0;
        while len < row.len()
            && let Some([word @ .., _]) = text.as_bytes()[at..].first_chunk::<9>()
            && let Start { len: digits, value: Some(value) } = numerals::at_start(u64::from_le_bytes(*word))
        {
            row[len] = Numeral { value, text: &text[at..at + digits] };
            len += 1;
            let next = text.as_bytes()[at + digits];
            at += digits + 1;
            if next == b'\n' && take(&row[..len]) {
                len = 0;
                line_start = at;
                lines += 1;
            } else if !separator.matches(next) {
                break;
            }
        }
        self.lines.pass(line_start, lines);
        Ok(())
    }

    /// The number of fields in the current row, without the empty ones at its end.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// A field of the current row, unless it is missing or empty.
    #[inline]
    pub(crate) fn get(&self, column: usize) -> Option<&str> {
        let field = (column < self.len).then(|| self.row.get(column as u32))?;
        Some(self.separator?.name_in(field)).filter(|name| !name.is_empty())
    }

    /// The number of the current row's line, from 1.
    #[inline]
    pub(crate) fn line(&self) -> u64 {
        self.lines.number()
    }

    /// A problem with the row at `line`.
    pub(crate) fn error_at(&self, line: u64, problem: impl Into<crate::Message>) -> Error {
        self.lines.error_at(line, problem.into())
    }

    #[inline]
    fn repeats_header(&self) -> bool {
        self.len == self.header.len()
            && self.row.iter().zip(&self.header).all(|(field, key)| field.eq_ignore_ascii_case(key))
    }
}

#[inline]
fn is_remark(line: &str) -> bool {
    let line = line.trim_ascii_start();
    line.is_empty() || is_comment(line)
}

/// Whether a line of a file of names, which starts with no space, is a comment. A failed formula is none.
#[inline]
pub(crate) fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%']) && !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))
}

fn syntax(separator: Separator) -> Syntax {
    Syntax { separator, quoting: Quoting::Double, remarks: true }
}

fn separator_of(line: &str) -> Separator {
    let marks = Separator::MARKS.into_iter().chain([Separator::Space]);
    marks.into_iter().find(|mark| mark.divides(line)).unwrap_or(Separator::Any)
}

/// The number of lines above the header, its separator and its keys.
fn find_header(text: &str, columns: &[&[&str]]) -> Option<(usize, Separator, Vec<String>)> {
    text.lines().take(MAX_TITLE).take_while(|line| line.len() < 1 << 16).enumerate().find_map(|(at, line)| {
        let separator = separator_of(line);
        let keys: Vec<_> = separator.fields(line).iter().map(|name| header_key(name)).collect();
        let named = columns.iter().filter(|names| keys.iter().any(|key| names.contains(&key.as_str())));
        // A line of the header's own shape is a row, and then so is the line that looks like a header.
        let is_title = |above: &str| is_remark(above) || separator.fields(above).len() != keys.len();
        (!is_remark(line) && named.count() >= 2 && text.lines().take(at).all(is_title))
            .then_some((at, separator, keys))
    })
}
