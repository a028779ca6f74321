//! From lines to the rows of a table, in which a quoted field may hold line breaks.

use super::fields::{Quotes, Separator, UNCLOSED, without_remark};
use super::lines::Lines;
use super::quoting::{Quoting, may_turn_quotes};
use crate::base::error::Result;
use crate::base::limits::MAX_COLUMNS;
use crate::base::names::Names;

/// How far a quoted field may run on past the end of its line.
const MAX_RUN_ON_BYTES: usize = 1 << 20;
/// How many lines it may pass that looked as if they closed it.
const MAX_RUN_ON_TRIES: u32 = 64;

/// How a row is written.
#[derive(Clone, Copy)]
pub(crate) struct Syntax {
    pub(crate) separator: Separator,
    pub(crate) quoting: Quoting,
    /// A line that is separated by spaces may end in a comment.
    pub(crate) remarks: bool,
}

impl Syntax {
    /// Reads the row that starts at the current line.
    #[inline]
    pub(crate) fn read_row(self, lines: &mut Lines, row: &mut Names) -> Result<()> {
        let first = lines.number();
        if self.split(lines.line(), row) == Quotes::Open && self.run_on(lines, row)?.is_none() {
            return Err(lines.error_at(first, UNCLOSED));
        }
        check_columns(row).map_err(|problem| lines.error_at(first, problem))
    }

    /// Puts the fields of one line in `row`.
    #[inline]
    pub(crate) fn split(self, line: &str, row: &mut Names) -> Quotes {
        let has_remarks = self.remarks && self.separator.merges();
        self.split_text(if has_remarks { without_remark(line, self.separator) } else { line }, row)
    }

    /// Reads on from a line that leaves a quote open, and returns all lines of the row. `None` if it never closes.
    pub(crate) fn run_on(self, lines: &mut Lines, row: &mut Names) -> Result<Option<String>> {
        let mut joined = lines.line().to_owned();
        let mut tries = 0;
        while joined.len() <= MAX_RUN_ON_BYTES && tries <= MAX_RUN_ON_TRIES && lines.advance()? {
            joined.extend(["\n", lines.line()]);
            if may_turn_quotes(lines.line().as_bytes()) {
                match self.split_text(&joined, row) {
                    Quotes::Absent | Quotes::Sound => return Ok(Some(joined)),
                    Quotes::Stray => break,
                    Quotes::Open => tries += 1,
                }
            }
        }
        Ok(None)
    }

    #[inline]
    fn split_text(self, text: &str, row: &mut Names) -> Quotes {
        row.clear();
        self.separator.split_as(self.quoting, text, |field| {
            if row.len() <= MAX_COLUMNS {
                row.push(field);
            }
        })
    }
}

/// Refuses a row that is over the limit.
#[inline]
pub(crate) fn check_columns(row: &Names) -> Result<(), String> {
    if row.len() > MAX_COLUMNS {
        return Err(format!("it has more than the limit of {MAX_COLUMNS} columns"));
    }
    Ok(())
}
