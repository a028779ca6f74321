//! Finding a table's header: by its names, or by how it differs from the rows below.

use std::collections::{HashMap, HashSet};

use crate::input::columns;
use crate::input::options::InputOptions;
use crate::input::sample::{Line, Sample, is_number};
use crate::text::Separator;
use crate::text::quoting::{Quoting, has_odd_quotes};

/// How many rows may stand above a header.
const MAX_TITLE: usize = 20;

pub(super) struct Header {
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

    /// Whether it is a count or a sentence, such as `Nodes: 6 Edges: 3`, that has as many words as a row by chance.
    fn is_remark(&self, is_comment: bool) -> bool {
        let is_count = |name: &String| {
            let value = name.rsplit([':', '=']).next().unwrap_or(name);
            name.ends_with(':') || is_number(value.trim().trim_end_matches([',', '.', ';']))
        };
        let is_prose = |name: &String| {
            ["of", "the", "and", "each", "per", "with", "a", "is", "are"].contains(&name.as_str())
        };
        self.names.iter().any(is_count)
            || is_comment
                && self.separator.merges()
                && self.names.len() > 2
                && self.names.iter().any(is_prose)
    }

    /// Whether the rows just below are a table with these columns.
    pub(super) fn fits(&self, sample: &Sample, is_comment: bool) -> bool {
        if (is_comment || self.separator.merges()) && self.is_remark(is_comment) {
            return false;
        }
        let below: Vec<_> = sample.rows().filter(|row| row.number > self.line).take(20).collect();
        let widths = below.iter().map(|row| {
            let text = sample.comments.strip(&row.text, self.separator);
            (self.separator.fields(text).len(), self.separator.count(text))
        });
        // Prose has spaces and commas too, so a comment or words between spaces must fit exactly.
        if is_comment || self.separator.merges() {
            let exact = widths.filter(|&(filled, all)| (filled..=all).contains(&self.names.len())).count();
            return if below.is_empty() { !is_comment } else { 10 * exact >= 9 * below.len() };
        }
        // A line hides its row's width if a field runs on past it, or has quotes that are written `\"`.
        let may_be_wide = |row: &&Line| {
            has_odd_quotes(row.text.as_bytes())
                || row.text.contains("\\\"") && self.separator.shape(Quoting::Backslash, &row.text).1 > 1
        };
        below.is_empty() || widths.into_iter().any(|(_, all)| all > 1) || below.iter().any(may_be_wide)
    }
}

/// The first line with the columns that the options or the usual names call for.
pub(super) fn by_names(sample: &Sample, options: &InputOptions) -> Option<Header> {
    if options.header == Some(false) {
        return None;
    }
    let wanted = [&options.edge_column, &options.vertex_column].into_iter().flatten();
    let wanted: Vec<_> = wanted.filter(|column| !is_number(column)).collect();
    let all = [
        Separator::Tab,
        Separator::Semicolon,
        Separator::Comma,
        Separator::Pipe,
        Separator::DoubleColon,
        Separator::Space,
    ];
    let first_row = sample.rows().next()?.number;
    let comments = sample.lines.iter().rev().filter(|line| line.number < first_row).take(MAX_TITLE);
    let mut best = (0, None);
    for line in sample.rows().take(MAX_TITLE).chain(comments) {
        for separator in all.into_iter().filter(|&one| sample.separator.is_none_or(|given| given == one)) {
            if separator == Separator::Space && Separator::MARKS[1..].iter().any(|m| m.divides(&line.text)) {
                continue;
            }
            let header = Header::new(line, separator);
            let names = &header.names;
            let found = wanted.iter().filter(|column| columns::named(column, names).is_some()).count();
            let usual = names.iter().filter(|name| columns::is_usual(name)).count();
            let score = match columns::ends(names) {
                Some(_) => 2 * found + 2,
                // One usual word is weak: it may be a name in the data, or a word of a title.
                None if usual == 1 && (line.is_comment || separator.merges() || line.number > first_row) => {
                    2 * found
                }
                None => 2 * found + usual.min(2),
            };
            let fits = || {
                header.fits(sample, line.is_comment)
                    || lacks_index(sample, line.number, separator, names.len())
            };
            if score > best.0 && names.len() > 1 && fits() {
                best = (score, Some(header));
            }
        }
    }
    // A row of the header's own shape is data, and then so is the line below it that looks like a header.
    best.1.filter(|header| {
        let above = sample.rows().take_while(|row| row.number < header.line);
        above.filter(|row| header.separator.fields(&row.text).len() >= header.names.len()).count() < 4
    })
}

/// Whether the first of `rows` is a header, if the rows tell.
pub(super) fn by_looks(rows: &[Vec<String>]) -> Option<bool> {
    let (first, below) = rows.split_first()?;
    let has_digit = |text: &String| text.contains(|c: char| c.is_ascii_digit());
    let column = |at: usize| below.iter().filter_map(move |row| row.get(at)).filter(|cell| !cell.is_empty());
    let filled = || first.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    if filled().any(|(at, cell)| is_number(cell) || column(at).any(|other| other == cell)) {
        return Some(false);
    }
    let stands_out = |(at, cell): (usize, &String)| {
        column(at).next().is_some()
            && (column(at).all(|other| is_number(other)) || !has_digit(cell) && column(at).all(has_digit))
    };
    if filled().take(100).any(stands_out) {
        return Some(true);
    }
    if filled().any(|(_, cell)| has_digit(cell)) {
        return Some(false);
    }
    // In a table of incidences nearly every row shares a name with another. The first does not.
    let mut counts = HashMap::new();
    below
        .iter()
        .flat_map(|row| row.iter().enumerate())
        .for_each(|cell| *counts.entry(cell).or_insert(0) += 1);
    let shares = below.iter().filter(|row| row.iter().enumerate().any(|cell| counts[&cell] > 1)).count();
    (below.len() >= 3 && 10 * shares >= 9 * below.len()).then_some(true)
}

/// Whether the first of `rows` is all words, above nothing but codes with digits.
pub(super) fn heads_codes(rows: &[Vec<String>]) -> bool {
    let has_digit = |text: &String| text.contains(|c: char| c.is_ascii_digit());
    rows.len() > 2 && !rows[0].iter().any(has_digit) && rows[1..].iter().flatten().all(has_digit)
}

/// Whether the rows below a header of `width` names start with their numbers, which R writes no name for.
pub(super) fn lacks_index(sample: &Sample, header: u64, separator: Separator, width: usize) -> bool {
    let below = || sample.rows().filter(|row| row.number > header).take(20);
    let is_numbered = |(row, number): (&Line, u32)| {
        let fields = separator.fields(&row.text);
        fields.len() == width + 1 && fields[0] == number.to_string()
    };
    below().count() > 1 && row_names_are_quoted(below()) && below().zip(1..).all(is_numbered)
}

fn row_names_are_quoted<'a>(mut rows: impl Iterator<Item = &'a Line>) -> bool {
    rows.all(|row| row.text.starts_with('"'))
}

/// Whether the first of uneven `rows` looks like the header of a table whose last fields may be empty.
pub(super) fn heads_all(rows: &[Vec<String>]) -> bool {
    let Some((first, below)) = rows.split_first() else { return false };
    below.len() >= 3
        && below.iter().all(|row| (2..=first.len()).contains(&row.len()))
        && !below.iter().flatten().any(|name| first.contains(name))
        && by_looks(rows) == Some(true)
}

/// A field that looks like a list of vertices, if the table has one row for each hyperedge.
pub(super) fn listed_vertices<'a>(
    rows: &'a [Vec<String>],
    hyperedge: usize,
    vertex: usize,
    heading: Option<&String>,
) -> Option<&'a str> {
    let mut seen = HashSet::new();
    let is_plural = heading.is_some_and(|name| name.ends_with(['s', 'S']));
    let is_list = |cell: &&String| {
        let words = Separator::Any.fields(&cell.replace('|', " "));
        words.len() > 1 && (is_plural || cell.starts_with('[') || words.iter().all(|word| is_number(word)))
    };
    let once_each = rows.iter().filter_map(|row| row.get(hyperedge)).all(|name| seen.insert(name));
    rows.iter().filter_map(|row| row.get(vertex)).find(is_list).filter(|_| once_each).map(String::as_str)
}

/// Whether the first row is set off as a title is: by the only empty line, and with names all its own.
pub(super) fn stands_apart(sample: &Sample, rows: &[Vec<String>]) -> bool {
    let mut lines = sample.lines.iter().skip_while(|line| line.is_comment).map(|line| line.number);
    let (Some(first), Some(second)) = (lines.next(), lines.next()) else { return false };
    rows.len() > 3
        && second > first + 1
        && lines.zip(second + 1..).all(|(number, expected)| number == expected)
        && !rows[1..].iter().flatten().any(|name| rows[0].contains(name))
}
