//! A sample as rows and columns, and what their shape suggests.

use std::collections::HashSet;

use crate::input::sample::{Sample, is_number};
use crate::input::separators::leading_mark;
use crate::sort_few::SortFew;
use crate::text::fields::Quotes;
use crate::text::{Quoting, Separator};

/// The sample's rows, split on their likeliest separator.
pub(super) struct Grid {
    pub(super) separator: Separator,
    /// The separator is `|` or `::`, and no option said so.
    pub(super) has_rare_separator: bool,
    pub(super) rows: Vec<Vec<String>>,
    /// The length of all rows, or of nearly all if not `is_even`.
    pub(super) width: Option<usize>,
    pub(super) is_even: bool,
}

impl Grid {
    /// `tries_rare` lets `|` and `::` be the separator.
    pub(super) fn new(sample: &Sample, tries_rare: bool) -> Self {
        let texts: Vec<_> = sample.rows().map(|row| row.text.as_str()).collect();
        let rare = (tries_rare && sample.separator.is_none()).then(|| sample.rare_separator()).flatten();
        let separator =
            sample.separator.or(rare).or_else(|| leading_mark(&texts)).unwrap_or(Separator::Space);
        // Which quoting a table has is settled later. Here each line is taken in the first way that it is sound in.
        let split = |text: &str| {
            let is_sound =
                |&way: &Quoting| !text.contains('"') || separator.shape(way, text).0 == Quotes::Sound;
            let sound = || [Quoting::Double, Quoting::Backslash].into_iter().find(is_sound);
            let unsound = if separator == Separator::Tab { Quoting::None } else { Quoting::Double };
            separator.fields_as(sample.quoting.or_else(sound).unwrap_or(unsound), text)
        };
        let strip = |text| if separator.merges() { sample.comments.strip(text, separator) } else { text };
        let rows: Vec<_> = texts.iter().map(|text| split(strip(text))).collect();
        // `e9,` is an empty hyperedge in a table of two columns.
        let of_two = rows.iter().all(|row| row.len() <= 2) && rows.iter().any(|row| row.len() == 2);
        let length = |(at, row): (usize, &Vec<String>)| match row.len() {
            1 if of_two => separator.count(strip(texts[at])).min(2),
            length => length,
        };
        let lengths: Vec<_> = rows.iter().enumerate().map(length).collect();
        let mut sorted = lengths.clone();
        sorted.sort_few();
        let usual = sorted.get(sorted.len() / 2).copied().unwrap_or(0);
        let odd = lengths.iter().filter(|&&length| length != usual).count();
        let only_a_title = odd == 1 && lengths[0] != usual && lengths.len() >= 8;
        let width = (usual > 1 && (only_a_title || 50 * odd <= lengths.len())).then_some(usual);
        Grid { separator, has_rare_separator: rare.is_some(), rows, width, is_even: odd == 0 }
    }

    pub(super) fn longest(&self) -> usize {
        self.rows.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// Whether no name is in two columns, though the first repeats its own: as in a table.
    pub(super) fn has_own_columns(&self) -> bool {
        let distinct: Vec<HashSet<_>> =
            (0..self.longest().min(8)).map(|at| self.column(at).collect()).collect();
        let all: HashSet<_> = distinct.iter().flatten().collect();
        distinct[0].len() < self.rows.len() && all.len() == distinct.iter().map(HashSet::len).sum::<usize>()
    }

    fn column(&self, at: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().filter_map(move |row| row.get(at)).map(String::as_str)
    }

    /// Whether the first two columns draw on one set of names, which numbers would do by chance.
    pub(super) fn shares_names(&self) -> bool {
        let first: HashSet<_> = self.column(0).filter(|name| !is_number(name)).collect();
        let second: HashSet<_> = self.column(1).collect();
        4 * first.intersection(&second).count() > first.len().min(second.len())
    }

    /// Whether a column past the second looks like weights or times, not like more vertices.
    pub(super) fn has_measures(&self) -> bool {
        let named = !self.column(0).chain(self.column(1)).all(is_number);
        (2..self.width.unwrap_or(0).min(8)).any(|at| {
            let mut cells = self.column(at);
            cells.clone().all(|cell| cell.parse::<f64>().is_ok())
                && (named
                    || !cells.clone().all(is_number)
                    || self.rows.len() >= 4 && cells.all(|cell| Some(cell) == self.column(at).next()))
        })
    }
}
