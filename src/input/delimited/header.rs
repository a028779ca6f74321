//! A table's header: known by its names, or suspected from how it differs from the rows below.

use std::collections::HashMap;

use super::grid::{Grid, Row};
use crate::input::columns;
use crate::input::options::InputOptions;
use crate::input::sample::{Line, Sample, is_number};
use crate::input::text::Separator;

/// How many rows may stand above a header.
const MAX_TITLE: usize = 20;
/// The words that programs give to columns without a name, as [`word_and_number`] leaves them.
const MADE_UP: [&str; 10] = ["", "c", "col", "column", "f", "field", "unnamed", "v", "var", "x"];

pub(in crate::input) struct Header {
    pub(super) line: u64,
    pub(super) separator: Separator,
    pub(super) names: Vec<String>,
}

impl Header {
    pub(super) fn new(line: &Line, separator: Separator) -> Self {
        let text = line.text.trim_start_matches(' ');
        let text = if line.is_comment { text.trim_start_matches(|c| text.starts_with(c)) } else { text };
        Header { line: line.number, separator, names: separator.fields(text) }
    }

    /// The first line with the columns that the options or the usual names call for.
    pub(in crate::input) fn by_names(sample: &Sample, options: &InputOptions) -> Option<Header> {
        use Separator::{Comma, DoubleColon, Pipe, Semicolon, Space, Tab};
        let first_row = sample.rows().next().filter(|_| options.header != Some(false))?.number;
        let comments = sample.lines.iter().rev().filter(|line| line.number < first_row).take(MAX_TITLE);
        let separators =
            sample.separator.map_or(vec![Tab, Semicolon, Comma, Pipe, DoubleColon, Space], |one| vec![one]);
        let mut best = (0, None);
        for line in sample.rows().take(MAX_TITLE).chain(comments) {
            let has_marks = Semicolon.divides(&line.text) || Comma.divides(&line.text);
            for &separator in separators.iter().filter(|&&separator| separator != Space || !has_marks) {
                let header = Header::new(line, separator);
                let known = header.known_columns(options);
                // One usual word may be a name in the data, or a word of a title.
                let is_plain_first_row = line.number == first_row && !separator.merges();
                let is_known = known > 1 || known == 1 && is_plain_first_row;
                // Such a writer quotes every field, so the rows below may run over any number of lines.
                let is_quoted =
                    known > 1 && is_plain_first_row && line.text.starts_with('"') && line.text.ends_with('"');
                if is_known
                    && known > best.0
                    && header.names.len() > 1
                    && (is_quoted || header.fits(sample, line.is_comment))
                {
                    best = (known, Some(header));
                }
            }
        }
        // A row of the header's own shape is data, and then so is the line below it that looks like a header.
        best.1.filter(|header| {
            let above = sample.rows().take_while(|row| row.number < header.line);
            above.filter(|row| header.separator.fields(&row.text).len() >= header.names.len()).count() < 4
        })
    }

    /// The last comment above the rows, if it has a name for each column, as in SNAP and BioSNAP.
    pub(super) fn in_comment(sample: &Sample, separator: Separator) -> Option<Header> {
        let header = Header::new(sample.lines.iter().take_while(|line| line.is_comment).last()?, separator);
        (separator == Separator::Tab && header.names.len() > 1 && header.fits(sample, true)).then_some(header)
    }

    /// How many of its names are usual ones, up to two. One that the options ask for counts for two more.
    pub(in crate::input) fn known_columns(&self, options: &InputOptions) -> usize {
        let asked = options.column_names().filter(|name| columns::named(name, &self.names).is_some()).count();
        let usual = self.names.iter().filter(|name| columns::is_usual(name)).count();
        2 * asked + if columns::ends(&self.names).is_some() { 2 } else { usual.min(2) }
    }

    /// Whether the rows just below are a table with these columns.
    fn fits(&self, sample: &Sample, is_comment: bool) -> bool {
        let below = Grid::split(sample, self.separator, self.line, MAX_TITLE).rows;
        if !is_comment && !self.separator.merges() {
            return below.is_empty() || below.iter().any(|row| row.width > 1 || row.cells.is_empty());
        }
        // Prose has spaces too. So words must fit exactly, and be neither a sentence nor counts, as `Nodes: 6` is.
        let is_count = |name: &String| {
            name.ends_with(':') || is_number(name.rsplit([':', '=']).next().unwrap_or(name).trim())
        };
        let is_sentence = is_comment
            && self.separator.merges()
            && self.names.len() > 2
            && self
                .names
                .iter()
                .any(|name| ["and", "of", "a", "the", "per", "each"].contains(&name.as_str()));
        let fitting =
            below.iter().filter(|row| (row.cells.len()..=row.width).contains(&self.names.len())).count();
        let fits = 10 * fitting >= 9 * below.len() && !(is_comment && below.is_empty());
        (fits || self.lacks_index(sample)) && !is_sentence && !self.names.iter().any(is_count)
    }

    /// Whether the rows below start with their numbers in quotes, which R writes no name for.
    pub(super) fn lacks_index(&self, sample: &Sample) -> bool {
        let below = || sample.rows().filter(|row| row.number > self.line).take(MAX_TITLE);
        let is_numbered = |(row, number): (&Line, u32)| {
            row.text.starts_with(&format!("\"{number}\""))
                && self.separator.count(&row.text) == self.names.len() + 1
        };
        below().count() > 1 && below().zip(1..).all(is_numbered)
    }
}

/// Whether the first of `rows` looks like a header. `None` if nothing speaks for or against that.
pub(super) fn looks_like_one(rows: &[Row]) -> Option<bool> {
    let (first, below) = rows.split_first()?;
    let column =
        |at: usize| below.iter().filter_map(move |row| row.cells.get(at)).filter(|cell| !cell.is_empty());
    let filled = || first.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()).take(100);
    let stands_out = |(at, cell): (usize, &String)| {
        let is_above_codes = !has_digit(cell) && column(at).all(|other| has_digit(other));
        column(at).next().is_some() && (is_above_codes || column(at).all(|other| is_number(other)))
    };
    if filled().any(|(at, cell)| is_number(cell) || column(at).any(|other| other == cell)) {
        Some(false)
    } else if filled().any(stands_out) {
        Some(true)
    } else if filled().any(|(_, cell)| has_digit(cell)) {
        Some(false)
    } else {
        is_only_stranger(rows).then_some(true)
    }
}

/// Whether the first of `rows` shares no name with another, though nearly all the others do.
pub(super) fn is_only_stranger(rows: &[Row]) -> bool {
    let mut counts = HashMap::new();
    for cell in rows.iter().flat_map(|row| &row.cells).filter(|cell| !cell.is_empty()) {
        *counts.entry(cell).or_insert(0) += 1;
    }
    let shares = |row: &&Row| row.cells.iter().any(|cell| counts.get(cell) > Some(&1));
    rows.len() > 3 && !shares(&&rows[0]) && 10 * rows.iter().filter(shares).count() >= 9 * (rows.len() - 1)
}

pub(super) fn has_digit(text: &str) -> bool {
    text.contains(|letter: char| letter.is_ascii_digit())
}

/// A first row that only numbers the columns: `item1, item2`, or what R, pandas, Polars, DuckDB and Spark make up.
pub(super) struct Numbering {
    /// A column of ids comes first, which is not numbered.
    pub(super) has_ids: bool,
    /// The word says nothing. Any other, such as `item`, says that all columns hold the same.
    pub(super) is_made_up: bool,
}

impl Numbering {
    pub(super) fn of(grid: &Grid) -> Option<Numbering> {
        let (Row { cells: names, .. }, below @ [_, ..]) = grid.rows.split_first()? else { return None };
        let numbered_word = |names: &[String]| {
            let (word, start) = word_and_number(names.first()?);
            let start = start.filter(|&start| start <= u32::from(!word.is_empty()))?;
            let counts =
                names.iter().zip(start..).all(|(name, at)| word_and_number(name) == (word.clone(), Some(at)));
            (counts && names.len() > 1).then_some(word)
        };
        let has_ids = numbered_word(names).is_none();
        let word = numbered_word(names.get(has_ids.into()..)?)?;
        let mut cells = below.iter().flat_map(|row| &row.cells);
        // Bare numbers are a row like any other, unless something sets them apart.
        let is_header = match word.is_empty() {
            true if has_ids => columns::is_unnamed_index(&names[0]),
            true => cells.any(|cell| !cell.is_empty() && cell.parse::<f64>().is_err()),
            false => !is_number(&names[0]) && cells.all(|cell| word_and_number(cell).0 != word),
        };
        is_header.then(|| Numbering { has_ids, is_made_up: MADE_UP.contains(&word.as_str()) })
    }
}

/// The number at the end of a name, and the rest in lower case without punctuation around it.
pub(super) fn word_and_number(name: &str) -> (String, Option<u32>) {
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (stem.trim_matches(['_', '.', ':', ' ']).to_lowercase(), name[stem.len()..].parse().ok())
}
