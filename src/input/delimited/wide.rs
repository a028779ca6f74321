//! Headers that only number their columns: `item1, item2`, or what R, pandas, Polars, DuckDB and Spark make up.
//!
//! A word such as `item` says that all columns hold the same, so each row is a hyperedge. A made-up word says
//! nothing, and then the rows must show it.

use std::collections::{HashMap, HashSet};

use crate::input::columns;
use crate::input::sample::is_number;

/// The words that programs give to columns without a name, as [`word`] leaves them.
const MADE_UP: [&str; 10] = ["", "c", "col", "column", "f", "field", "unnamed", "v", "var", "x"];

/// A first row that numbers the columns.
pub(super) struct Numbering {
    /// A column of ids comes first, which is not numbered.
    pub(super) has_ids: bool,
    /// Each row lists the vertices of a hyperedge, beyond doubt.
    pub(super) holds_lists: bool,
}

impl Numbering {
    pub(super) fn of(rows: &[Vec<String>]) -> Option<Numbering> {
        let (names, below) = rows.split_first()?;
        let first = names.first()?;
        let is_index = columns::is_unnamed_index(first);
        let are_distinct =
            || below.iter().filter_map(|row| row.first()).collect::<HashSet<_>>().len() == below.len();
        let may_have_ids = || is_index || !columns::is_unused(first) && !is_number(first) && are_distinct();
        let (has_ids, word) = match numbered_word(names, below, 0) {
            Some(word) => (false, word),
            None => (true, numbered_word(names, below, 1).filter(|_| may_have_ids())?),
        };
        let cells: Vec<_> = below.iter().map(|row| row.get(has_ids.into()..).unwrap_or_default()).collect();
        let width = names.len() - usize::from(has_ids);
        // Bare numbers are a row like any other, unless something sets them apart.
        if word.is_empty() && !is_index && !(0..width).any(|at| kind(&cells, at) == Some(Kind::Words)) {
            return None;
        }
        let holds_lists = !MADE_UP.contains(&word.as_str()) || width > 2 && are_alike(&cells, width);
        Some(Numbering { has_ids, holds_lists })
    }
}

/// Whether a row is 0, 1, 2 and so on, as pandas heads the columns of a frame that has no names for them.
pub(super) fn counts_from_zero(row: &[String]) -> bool {
    row.len() > 1 && row.iter().zip(0u32..).all(|(name, at)| *name == at.to_string())
}

/// A name without its number, in lower case and without punctuation around it.
fn word(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.trim_matches(['_', '.', ':', ' ']).to_lowercase()
}

/// The one word that the `names` from `start` on number, if no name below starts with it.
fn numbered_word(names: &[String], below: &[Vec<String>], start: usize) -> Option<String> {
    let names = &names[start..];
    let first = word(names.first()?);
    let number =
        |name: &str| name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse::<u32>().ok();
    let counts_from =
        |from| names.iter().zip(from..).all(|(name, at)| word(name) == first && number(name) == Some(at));
    let is_header = match first.as_str() {
        "" => counts_from_zero(names),
        _ => (counts_from(0) || counts_from(1)) && below.iter().flatten().all(|name| word(name) != first),
    };
    (names.len() > 1 && !below.is_empty() && is_header).then_some(first)
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Numbers,
    Words,
}

/// What a column holds, if it holds just one of these.
fn kind(rows: &[&[String]], column: usize) -> Option<Kind> {
    let cells = rows.iter().filter_map(|row| row.get(column)).filter(|cell| !cell.is_empty());
    let mut kinds = cells.map(|cell| if cell.parse::<f64>().is_ok() { Kind::Numbers } else { Kind::Words });
    let first = kinds.next()?;
    kinds.all(|kind| kind == first).then_some(first)
}

/// Whether the columns hold the same sort of thing: rows end early without gaps, or each column shares words.
fn are_alike(rows: &[&[String]], width: usize) -> bool {
    let has = |wanted| (0..width).any(|at| kind(rows, at) == Some(wanted));
    if has(Kind::Numbers) && has(Kind::Words) {
        return false;
    }
    let short = rows.iter().filter(|row| row.len() < width).count();
    let has_gaps = rows.iter().any(|row| row.iter().any(String::is_empty));
    let mut homes = HashMap::new();
    let mut sharing = HashSet::new();
    for (column, name) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        let home = *homes.entry(name).or_insert(column);
        if home != column && name.parse::<f64>().is_err() && !name.is_empty() {
            sharing.extend([home, column]);
        }
    }
    let lengths: HashSet<_> = rows.iter().map(|row| row.len()).collect();
    let is_ragged = !has_gaps && 4 * short >= rows.len() && (lengths.len() > 2 || !sharing.is_empty());
    is_ragged || sharing.len() >= width
}
