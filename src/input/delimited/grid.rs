//! A sample as rows and columns.

use std::collections::{HashMap, HashSet};

use crate::input::sample::{Line, Sample};
use crate::input::separators::{leading_mark, rare_separator};
use crate::input::text::fields::Quotes;
use crate::input::text::{Quoting, Separator};

/// How many lines of the sample a field in quotes may take.
const MOST_JOINED: usize = 64;

/// A line of the sample, or several that a quoted field joins.
pub(super) struct Row {
    pub(super) line: u64,
    /// Without the empty ones at its end.
    pub(super) cells: Vec<String>,
    /// The number of its fields, with those.
    pub(super) width: usize,
}

/// The rows of a sample.
pub(super) struct Grid {
    pub(super) separator: Separator,
    pub(super) rows: Vec<Row>,
}

impl Grid {
    /// Splits the rows as the options say, else at the mark that makes a table of them, else at the likeliest.
    pub(super) fn new(sample: &Sample) -> Grid {
        let texts = sample.first_rows();
        let split = |separator| Grid::split(sample, separator, 0, usize::MAX);
        if let Some(separator) = sample.separator.or_else(|| rare_separator(&texts)) {
            return split(separator);
        }
        let Some(likeliest) = leading_mark(&texts).map(split) else { return split(Separator::Space) };
        // Lists in the cells of a table may have more of their mark than the table has of its own.
        let marks = Separator::MARKS.into_iter().filter(|mark| mark.divides(texts[0]));
        let has_columns = |grid: &Grid| grid.rows.len() > 1 && grid.has_one_width();
        if has_columns(&likeliest) {
            likeliest
        } else {
            marks.map(split).find(has_columns).unwrap_or(likeliest)
        }
    }

    /// At `most` so many of the rows below line `above`, split at `separator`.
    pub(super) fn split(sample: &Sample, separator: Separator, above: u64, most: usize) -> Grid {
        let mut rows = Vec::new();
        let mut rest = &sample.lines[..];
        while let [first, ..] = rest
            && rows.len() < most
        {
            if first.number <= above || first.is_comment {
                rest = &rest[1..];
                continue;
            }
            let (text, quoting, taken) = first_row(rest, separator, sample.quoting);
            let text = if separator.merges() { sample.comments.strip(&text, separator) } else { &text };
            let (cells, width) = (separator.fields_as(quoting, text), separator.shape(quoting, text).1);
            rows.push(Row { line: first.number, cells, width });
            rest = &rest[taken..];
        }
        Grid { separator, rows }
    }

    pub(super) fn column(&self, at: usize) -> impl Iterator<Item = &String> + Clone {
        self.rows.iter().filter_map(move |row| row.cells.get(at)).filter(|cell| !cell.is_empty())
    }

    /// The most cells in a row.
    pub(super) fn longest(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
    }

    /// Whether nearly all rows have as many fields as the first, empty ones included.
    pub(super) fn has_one_width(&self) -> bool {
        let odd = self.rows.iter().filter(|row| row.width != self.rows[0].width).count();
        self.rows.first().is_some_and(|first| first.width > 1) && 10 * odd <= self.rows.len()
    }

    /// The number of columns, if all rows fill them but for a title and one in fifty. Also the rows of that title.
    pub(super) fn even_width(&self) -> Option<(usize, usize)> {
        // `e9,` is an empty hyperedge in a table of two columns.
        let is_of_two = self.longest() == 2;
        let length = |row: &Row| if is_of_two { row.width.min(2) } else { row.cells.len() };
        let mut lengths: Vec<_> = self.rows.iter().map(length).collect();
        lengths.sort();
        let usual = *lengths.get(lengths.len() / 2).filter(|&&usual| usual > 1)?;
        let title = self.rows.iter().take_while(|row| length(row) != usual || row.cells.len() == 1).count();
        let odd = self.rows[title..].iter().filter(|row| length(row) != usual).count();
        let may_be_title =
            title == 0 || self.rows.len() >= title + if self.separator.merges() { 7 } else { 3 };
        (may_be_title && title < self.rows.len() && 50 * odd <= self.rows.len()).then_some((usual, title))
    }

    /// Whether every column has a name that another has too.
    pub(super) fn columns_share_names(&self) -> bool {
        let mut first_column = HashMap::new();
        let mut sharing = HashSet::new();
        for (at, cell) in self.rows.iter().flat_map(|row| row.cells.iter().enumerate()) {
            let other = *first_column.entry(cell).or_insert(at);
            if other != at && !cell.is_empty() {
                sharing.extend([at, other]);
            }
        }
        sharing.len() >= self.longest()
    }

    /// Whether one column holds only numbers, and another none.
    pub(super) fn mixes_numbers_and_words(&self) -> bool {
        let holds_only = |are_numbers: bool| {
            (0..self.longest().min(64)).any(|at| {
                self.column(at).next().is_some()
                    && self.column(at).all(|cell| cell.parse::<f64>().is_ok() == are_numbers)
            })
        };
        holds_only(true) && holds_only(false)
    }

    /// Whether a row has an empty cell before a filled one.
    pub(super) fn has_gaps(&self) -> bool {
        self.rows.iter().any(|row| row.cells.iter().any(String::is_empty))
    }
}

/// The text of the row that starts the `lines`, a quoting in which it is sound, and the number of its lines.
/// Within quotes no line is a comment. Which quoting a table has is settled later.
fn first_row(lines: &[Line], separator: Separator, given: Option<Quoting>) -> (String, Quoting, usize) {
    let ways = given.map_or(vec![Quoting::Double, Quoting::Backslash], |way| vec![way]);
    let is_unquoted = given.is_none() && separator == Separator::Tab;
    let most = if is_unquoted || separator.merges() { 1 } else { MOST_JOINED };
    let mut text = String::new();
    for (line, taken) in lines.iter().take(most).zip(1..) {
        if taken > 1 {
            text += &line.blanks_above;
        }
        text += &line.text;
        let quotes: Vec<_> = ways.iter().map(|&way| separator.shape(way, &text).0).collect();
        if let Some(at) = quotes.iter().position(|quotes| matches!(quotes, Quotes::Absent | Quotes::Sound)) {
            return (text, ways[at], taken);
        } else if !quotes.contains(&Quotes::Open) {
            break;
        }
        text.push('\n');
    }
    (lines[0].text.clone(), if is_unquoted { Quoting::None } else { ways[0] }, 1)
}
