//! What the quotes in a text table mean, where no option says.
//!
//! A table's width is the judge. The sample shows a file's quoting if it has a row that has that width in only one
//! reading. A later row may still be the first to show it, so each row with quotes is held against the width too.
//! That looks at the row and the next line alone, so it comes out the same wherever a worker starts. Where two
//! readings fit, it is a question.

use super::sample::Sample;
use crate::base::ambiguity::Problem;
use crate::base::error::Result;
use crate::base::message::{Message, message, setting};
use crate::base::names::Names;
use crate::input::text::fields::{Quotes, Separator, UNCLOSED};
use crate::input::text::lines::Lines;
use crate::input::text::quoting::Quoting;
use crate::input::text::row::{Syntax, check_columns};

const ESCAPED: &str = "\\\"";

/// What else to try where quotes seem wrong.
pub(super) fn other_quotings() -> Message {
    let [none, backslash] = ["none", "backslash"].map(|quoting| setting("quoting", quoting));
    message!("or give {} if quotes are ordinary characters, or {} if they are written \\\"", none, backslash)
}

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) syntax: Syntax,
    /// The fields in a row.
    width: usize,
    /// Whether it is known that a quote opens a field, or that it does not.
    is_sure: bool,
    /// Whether the header is in quotes, so that the writer quotes even what would not need it.
    quotes_header: bool,
    /// Whether a row may yet show that quotes are written `\"`.
    may_escape: bool,
}

impl Dialect {
    /// One that is not to be doubted.
    pub(super) fn fixed(sample: &Sample, separator: Separator) -> Dialect {
        let quoting = sample.quoting.unwrap_or(Quoting::Double);
        let syntax = Syntax { separator, quoting, remarks: sample.comments.open("#") };
        Dialect { syntax, width: 0, is_sure: true, quotes_header: false, may_escape: false }
    }

    /// That of a table of `width` columns, whose header is on line `header` if it has one.
    pub(super) fn detect(
        sample: &Sample,
        separator: Separator,
        width: usize,
        header: Option<u64>,
    ) -> Dialect {
        let mut dialect = Dialect::fixed(sample, separator);
        if sample.quoting.is_some() {
            return dialect;
        }
        dialect.width = width;
        let rows: Vec<_> = sample.rows().filter(|row| Some(row.number) >= header).collect();
        let quoted = || rows.iter().map(|row| row.text.as_str()).filter(|text| text.contains('"'));
        let fits = |quoting, text: &str| separator.shape(quoting, text) == (Quotes::Sound, width);
        let holds_quote = |text: &str| text.contains("\"\"") && separator.fields(text).concat().contains('"');

        let doubles =
            quoted().any(|text| fits(Quoting::Double, text) && !text.contains(ESCAPED) && holds_quote(text));
        let escapes = quoted().any(|text| {
            fits(Quoting::Backslash, text) && !fits(Quoting::Double, text) && text.contains(ESCAPED)
        });
        let shields = quoted().any(|text| fits(Quoting::Double, text) && !dialect.is_plain_row(text));
        let quotes_header =
            rows.first().is_some_and(|row| Some(row.number) == header && fits(Quoting::Double, &row.text));
        let is_open = |text: &str| separator.shape(Quoting::Double, text).0 == Quotes::Open;
        let strays = rows
            .windows(2)
            .any(|pair| is_open(&pair[0].text) && pair.iter().all(|row| dialect.is_plain_row(&row.text)));

        dialect.is_sure = doubles || escapes || shields || quotes_header;
        dialect.quotes_header = quotes_header;
        dialect.may_escape = !doubles && !escapes;
        if escapes && !doubles {
            dialect.syntax.quoting = Quoting::Backslash;
        } else if strays && !dialect.is_sure && dialect.has_rare_separator() {
            dialect.syntax.quoting = Quoting::None;
        }
        dialect
    }

    /// For the build summary.
    pub(super) fn describe(&self) -> &'static str {
        match self.syntax.quoting {
            Quoting::Double => "",
            Quoting::Backslash => ", with \\\" for a quote",
            Quoting::None => ", without quoting",
        }
    }

    /// Reads the row that starts at the current line.
    #[inline]
    pub(super) fn read_row(&self, lines: &mut Lines, row: &mut Names) -> Result<()> {
        let first = lines.number();
        let problem = match self.syntax.split(lines.line(), row) {
            Quotes::Absent => None,
            Quotes::Sound if self.is_sure && !self.may_escape => None,
            quotes => self.settle(quotes, lines, row)?,
        };
        problem.map_or_else(|| Ok(check_columns(row)?), Err).map_err(|problem| lines.error_at(first, problem))
    }

    /// Makes sure of a row that was split with these `quotes`. Returns what is wrong with it.
    fn settle(&self, mut quotes: Quotes, lines: &mut Lines, row: &mut Names) -> Result<Option<Problem>> {
        let mut syntax = self.syntax;
        let line = lines.line();
        let fits = quotes == Quotes::Sound && row.len() == self.width;
        if self.may_escape && line.contains('\\') && line.contains(ESCAPED) {
            let escaped = Syntax { quoting: Quoting::Backslash, ..syntax };
            let mut rival = Names::default();
            let rival_quotes = escaped.split(line, &mut rival);
            let rival_fits = rival_quotes == Quotes::Sound && rival.len() == self.width;
            if fits && rival_fits && rival != *row {
                let answers = [("it stands for a quote", "backslash"), ("it ends a field", "double")];
                return Ok(Some(Problem::ask_for("quoting", "this line has \\\" in it", answers)));
            }
            if !fits && rival_fits || quotes == Quotes::Stray && rival_quotes != Quotes::Stray {
                syntax = escaped;
                quotes = rival_quotes;
                *row = rival;
            }
        }
        let is_doubted = !self.is_sure && self.has_rare_separator();
        let is_plain = match quotes {
            Quotes::Absent => false,
            Quotes::Sound => is_doubted && row.len() < self.width && self.is_plain_row(line),
            Quotes::Stray => row.len() < self.width && self.is_plain_row(line),
            Quotes::Open => is_doubted && self.is_plain_row(line),
        };
        let plain = Syntax { quoting: Quoting::None, ..syntax };
        if quotes != Quotes::Open {
            if is_plain {
                plain.split(line, row);
            }
            return Ok(None);
        }
        if is_plain {
            plain.split(line, row);
            if lines.peek()?.is_none_or(|next| self.is_plain_row(next)) {
                return Ok(None);
            }
        }
        Ok(match syntax.run_on(lines, row)? {
            None => Some(message!("{UNCLOSED}, {}", other_quotings()).into()),
            Some(joined) if self.may_be_rows(&joined, row) => {
                let answers =
                    [("the lines up to the next are one field", "double"), ("they are rows", "none")];
                Some(Problem::ask_for("quoting", "a quote opens here", answers))
            }
            Some(_) => None,
        })
    }

    /// Whether the lines that were `joined` into one `row` would do as rows of their own.
    fn may_be_rows(&self, joined: &str, row: &Names) -> bool {
        let separator = self.syntax.separator;
        if self.is_sure {
            // Text that was written without quoting may hold a field that looks quoted by chance.
            let may_be_chance = self.has_rare_separator() && !self.quotes_header;
            return may_be_chance && joined.lines().all(|line| self.is_plain_row(line));
        }
        if self.has_rare_separator() {
            return separator.shape(Quoting::None, joined).1 > row.len();
        }
        let is_prose = joined.contains(", ") || joined.contains("; ");
        let mut lines = joined.lines().filter(|line| !line.trim().is_empty());
        (!is_prose || lines.clone().count() > 3) && lines.all(|line| self.is_plain_row(line))
    }

    /// Whether a line is a whole row if its quotes mean nothing.
    fn is_plain_row(&self, line: &str) -> bool {
        self.syntax.separator.shape(Quoting::None, line).1 == self.width
    }

    /// Whether the separator is one that text hardly holds, so that its writers often use no quoting.
    fn has_rare_separator(&self) -> bool {
        matches!(self.syntax.separator, Separator::Tab | Separator::Pipe)
    }
}
