//! What one worker has read, and how the formats add to it.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::interner::{Declared, Interner};
use super::lists::ListSyntax;
use super::name::Name;
use super::times::{LastRow, TimeSyntax, Times};
use crate::base::ambiguity::Problem;
use crate::base::names::{Names, plain_integer};
use crate::base::rows::{Bounds, Rows};
use crate::base::time::Time;
use crate::input::text::Separator;
use crate::input::text::numerals;

/// One worker's share of the input.
#[derive(Debug, Default)]
pub(crate) struct Part {
    /// Distinct, in any order, isolated vertices included.
    pub(crate) vertex_names: Names,
    /// Indices into `vertex_names`. A row may be unsorted, hold repeats or be empty.
    pub(crate) hyperedges: Rows,
    /// One for each row and distinct, if the input names its hyperedges. Other parts may have the same name.
    pub(crate) hyperedge_names: Option<Names>,
    /// If it does not: the rows, in order, as runs of (sort key, row count). The runs of all parts,
    /// ordered by key, are in the order of the input.
    pub(crate) runs: Vec<(u64, u32)>,
    pub(crate) times: Times,
    /// The hyperedge of each row of the input that was a name and a whole list of vertices.
    pub(crate) listed: Vec<u32>,
    /// The sizes of the hyperedges to keep, if not all are. They are known once all parts are put together.
    pub(crate) sizes: Option<RangeInclusive<usize>>,
    /// Whether the input has the names of hyperedges, and of vertices, as strings, be they digits or not.
    pub(crate) has_strings: [bool; 2],
    /// Blank lines, comments, titles, repeated headers and empty rows.
    pub(crate) skipped_rows: u64,
    /// Whether a cell showed itself to be a list.
    pub(crate) has_lists: bool,
    /// Whether a name was put in its normal form.
    pub(crate) has_other_forms: bool,
    /// The share of the sources that have doubts, if the input also has others, such as an oracle.
    pub(crate) doubted: Option<Box<Part>>,
    /// Other parts may have the same warnings, word for word; show each once.
    pub(crate) warnings: Vec<String>,
}

impl Part {
    /// The names of its vertices and of its hyperedges.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.vertex_names.iter().chain(self.hyperedge_names.iter().flat_map(Names::iter))
    }

    /// Whether the names of hyperedges, and of vertices, are all integers. Positions are.
    ///
    /// In a format without types, such as CSV, the spelling decides, and one `007` makes all names text.
    pub(crate) fn has_integer_names(&self) -> [bool; 2] {
        let are_integers = |names: &Names, has_strings: bool| {
            !has_strings && names.iter().all(|name| plain_integer(name).is_some())
        };
        [
            self.hyperedge_names.as_ref().is_none_or(|names| are_integers(names, self.has_strings[0])),
            are_integers(&self.vertex_names, self.has_strings[1]),
        ]
    }
}

/// The one warning for all that a hypergraph here does not have.
pub(super) const IGNORED: &str = "the input has directions or weights, which are ignored";

const HOMELESS: &str = "some rows have a vertex and no hyperedge; each adds the vertex and no incidence";

/// A [`Part`] in the making. It takes either positional hyperedges or named ones, never both.
#[derive(Default)]
pub(super) struct Collector {
    named: bool,
    listed: Vec<Declared>,
    has_lists: bool,
    has_other_forms: bool,
    /// An entry for each incidence.
    pub(super) vertices: Interner,
    /// An entry for each incidence, if hyperedges are named.
    pub(super) hyperedges: Interner,
    /// Where each positional hyperedge ends among `vertices`.
    ends: Bounds,
    runs: Vec<(u64, u32)>,
    in_runs: usize,
    /// Until the end, an entry has a declared name in place of its row, unless hyperedges go by position.
    pub(super) times: Times,
    last_timed: LastRow,
    /// What was wrong with the first time that could not be read.
    pub(super) bad_time: Option<Problem>,
    pub(super) skipped: u64,
    /// As in a [`Part`].
    pub(super) has_strings: [bool; 2],
    warnings: Vec<String>,
}

impl Collector {
    pub(super) fn new(named: bool) -> Self {
        Collector { named, ..Collector::default() }
    }

    /// Puts the vertices that were pushed without a hyperedge into the one of this name.
    #[inline]
    pub(super) fn end_group(&mut self, name: &str) {
        self.hyperedges.push_until(name, self.vertices.len());
    }

    /// Ends a row that is a name and the vertices just pushed. Where rows are numbered, the name is dropped.
    pub(super) fn end_list(&mut self, name: &str) {
        if !self.named {
            self.end_hyperedge();
        } else if !name.is_empty() {
            let name = self.hyperedges.declare(name);
            self.hyperedges.fill(name, self.vertices.len());
            self.listed.push(name);
        } else if self.vertices.len() > self.hyperedges.len() {
            self.vertices.truncate(self.hyperedges.len());
            self.warn(HOMELESS);
        } else {
            self.skipped += 1;
        }
    }

    /// Pushes the vertex in a cell, or all of them if cells are `lists`.
    #[inline]
    pub(super) fn push_cell(&mut self, cell: &str, lists: Option<&ListSyntax>) -> Result<(), &'static str> {
        match lists {
            Some(lists) => self.has_lists |= lists.split(cell, |vertex| self.vertices.push(vertex))?,
            None if cell.is_empty() => {}
            None => self.vertices.push(cell),
        }
        Ok(())
    }

    /// Gives the time in a `cell` to the hyperedge of this name, or to the last one if they go by position.
    pub(super) fn read_time(&mut self, hyperedge: &str, cell: &str, syntax: &TimeSyntax) {
        if self.bad_time.is_some() || self.named && hyperedge.is_empty() {
            return;
        }
        let last = &mut self.last_timed;
        if last.cell != cell {
            let read = syntax.read(cell).unwrap_or_else(|problem| {
                self.bad_time = Some(problem);
                None
            });
            read.iter().for_each(|&(_, time_type)| self.times.note_type(time_type));
            last.time = read.map(|(time, _)| time);
            cell.clone_into(&mut last.cell);
        } else if self.named && last.hyperedge == hyperedge {
            return;
        }
        hyperedge.clone_into(&mut last.hyperedge);
        if let Some(time) = last.time {
            self.set_time(hyperedge, time);
        }
    }

    /// The same for a time whose type has been noted.
    pub(super) fn set_time(&mut self, hyperedge: &str, time: Time) {
        let row = if self.named { self.hyperedges.declare(hyperedge) } else { self.ends.rows() as u32 - 1 };
        self.times.entries.push((row, time));
    }

    /// Adds all that another collector has made.
    pub(super) fn add(&mut self, part: &Part) {
        let rows_before = self.ends.rows() as u32;
        self.times.append(&part.times, |row| match &part.hyperedge_names {
            Some(names) => self.hyperedges.declare(names.get(row)),
            None => rows_before + row,
        });
        let first = self.vertices.declare_all(part.vertex_names.iter()).start;
        for (row, vertices) in (0..).zip(part.hyperedges.iter()) {
            vertices.iter().for_each(|&vertex| self.vertices.push_declared(first + vertex));
            match &part.hyperedge_names {
                Some(names) => self.end_group(names.get(row)),
                None => self.end_hyperedge(),
            }
        }
        if let Some(names) = &part.hyperedge_names {
            self.listed.extend(self.hyperedges.declare_all(part.listed.iter().map(|&row| names.get(row))));
        }
        part.warnings.iter().for_each(|warning| self.warn(warning));
        self.skipped += part.skipped_rows;
        self.has_lists |= part.has_lists;
        self.has_other_forms |= part.has_other_forms;
        self.has_strings = [0, 1].map(|side| self.has_strings[side] || part.has_strings[side]);
    }

    /// Makes the vertices pushed since the last call the next positional hyperedge.
    #[inline]
    pub(super) fn end_hyperedge(&mut self) {
        self.ends.push(self.vertices.len());
    }

    /// Makes a positional hyperedge of each line at the start of `text` that has only numerals between separators, for
    /// as long as all vertices are numerals. Returns the bytes and the number of those lines.
    pub(super) fn take_lines_of_numerals(&mut self, text: &[u8], separator: Separator) -> (usize, u64) {
        let Some(values) = self.vertices.values() else { return (0, 0) };
        let (mut line_start, mut lines) = (0, 0);
        let mut of_whole_lines = values.len();
        let mut at = 0;
        while let Some([word @ .., _]) = text[at..].first_chunk::<9>() {
            let start = numerals::at_start(u64::from_le_bytes(*word));
            match start.value {
                Some(value) => values.push(value),
                None if start.len == 0 => {}
                None => break,
            }
            let next = text[at + start.len];
            at += start.len + 1;
            if next == b'\n' && values.len() > of_whole_lines {
                of_whole_lines = values.len();
                self.ends.push(of_whole_lines);
                line_start = at;
                lines += 1;
            } else if !separator.matches(next) {
                break;
            }
        }
        values.truncate(of_whole_lines);
        (line_start, lines)
    }

    /// Adds a vertex to a named hyperedge.
    #[inline]
    pub(super) fn incidence(&mut self, hyperedge: &str, vertex: &str) {
        self.hyperedges.push(hyperedge);
        self.vertices.push(vertex);
    }

    /// Adds a row of a table. Without a vertex it is an empty hyperedge, and without a hyperedge an isolated
    /// vertex.
    #[inline]
    pub(super) fn row(&mut self, hyperedge: &str, vertex: &str) {
        match (hyperedge, vertex) {
            ("", "") => self.skipped += 1,
            (_, "") => _ = self.hyperedges.declare(hyperedge),
            ("", _) => {
                self.vertices.declare(vertex);
                self.warn(HOMELESS);
            }
            _ => self.incidence(hyperedge, vertex),
        }
    }

    /// [`Collector::row`] for each of `hyperedges` with each of `vertices`. Either may be empty.
    pub(super) fn rows(&mut self, hyperedges: &[Name], vertices: &[Name]) {
        let blank = [Name::from("")];
        let [mut first, mut second] = [itoa::Buffer::new(); 2];
        for hyperedge in if hyperedges.is_empty() { &blank } else { hyperedges } {
            for vertex in if vertices.is_empty() { &blank } else { vertices } {
                self.row(hyperedge.spell(&mut first), vertex.spell(&mut second));
            }
        }
    }

    /// Whether all so far is within the limits.
    #[inline]
    pub(super) fn check(&self) -> Result<(), &str> {
        if self.ends.rows() as u64 > crate::base::limits::MAX_IDS {
            return Err("there are more hyperedges than the limit of 2147483647");
        }
        self.vertices.check().and(self.hyperedges.check())
    }

    pub(super) fn warn(&mut self, warning: &str) {
        if !self.warnings.iter().any(|known| known == warning) {
            self.warnings.push(warning.to_owned());
        }
    }

    /// Makes the positional hyperedges since the last call a run.
    pub(super) fn end_run(&mut self, key: u64) {
        let count = self.ends.rows() - std::mem::replace(&mut self.in_runs, self.ends.rows());
        if count > 0 {
            self.runs.push((key, count as u32));
        }
    }

    /// Drops the vertices of a hyperedge in the middle of which the reading stopped.
    pub(super) fn drop_unfinished(&mut self) {
        self.vertices.truncate(if self.named { self.hyperedges.len() } else { self.ends.end() });
    }

    pub(super) fn finish(mut self) -> Part {
        let vertices = self.vertices.finish();
        let owners = self.hyperedges.finish();
        if self.times.of_vertices || self.named {
            let declared = if self.times.of_vertices { &vertices.declared } else { &owners.declared };
            self.times.entries.iter_mut().for_each(|(name, _)| *name = declared[*name as usize]);
        }
        Part {
            times: self.times,
            vertex_names: vertices.names,
            hyperedges: match self.named {
                true => rows_by_owner(owners.names.len(), &owners.entries, vertices.entries),
                false => Rows::new(self.ends, vertices.entries),
            },
            hyperedge_names: self.named.then_some(owners.names),
            runs: self.runs,
            listed: self.listed.iter().map(|&name| owners.declared[name as usize]).collect(),
            has_strings: self.has_strings,
            has_lists: self.has_lists,
            has_other_forms: self.has_other_forms,
            skipped_rows: self.skipped,
            warnings: self.warnings,
            ..Part::default()
        }
    }
}

/// The name that several columns give a hyperedge: their cells as one row of CSV. It is empty if one of them is.
#[inline]
pub(super) fn compound_name<'a>(mut cells: impl ExactSizeIterator<Item = &'a str>) -> Cow<'a, str> {
    if cells.len() < 2 {
        return cells.next().unwrap_or_default().into();
    }
    let field = |cell: &'a str| match cell.contains([',', '"']) {
        true => Some(Cow::from(format!("\"{}\"", cell.replace('"', "\"\"")))),
        false => (!cell.is_empty()).then_some(cell.into()),
    };
    cells.map(field).collect::<Option<Vec<_>>>().unwrap_or_default().join(",").into()
}

/// The `vertices` of each of so many `hyperedges`, given the hyperedge that owns each.
fn rows_by_owner(hyperedges: usize, owners: &[u32], mut vertices: Vec<u32>) -> Rows {
    if !owners.is_sorted() {
        return Rows::group(hyperedges, || owners.iter().copied().zip(vertices.iter().copied()));
    }
    // Most files list one hyperedge after another, so that the vertices can stay where they are.
    let mut bounds = vec![0; hyperedges + 1];
    for (end, &owner) in (1..).zip(owners) {
        bounds[owner as usize + 1] = end;
    }
    for row in 0..hyperedges {
        bounds[row + 1] = bounds[row + 1].max(bounds[row]);
    }
    vertices.truncate(owners.len());
    Rows::from_bounds(bounds, vertices)
}
