//! What one worker has read, and how the formats add to it.

use std::ops::RangeInclusive;

use super::interner::Interner;
use super::name::Name;
use crate::names::Names;
use crate::rows::{Bounds, Rows};
use crate::text::Separator;
use crate::text::numerals;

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
    /// The hyperedge of each row of the input that was a name and a whole list of vertices.
    pub(crate) listed: Vec<u32>,
    /// The sizes of the hyperedges to keep, if not all are. They are known once all parts are put together.
    pub(crate) sizes: Option<RangeInclusive<usize>>,
    /// Blank lines, comments, titles, repeated headers and empty rows.
    pub(crate) skipped_rows: u64,
    /// Other parts may have the same warnings, word for word; show each once.
    pub(crate) warnings: Vec<String>,
}

/// The one warning for all that a hypergraph here does not have.
pub(super) const IGNORED: &str = "the input has directions or weights, which are ignored";

const HOMELESS: &str = "some rows have a vertex and no hyperedge; each adds the vertex and no incidence";

/// A [`Part`] in the making. It takes either positional hyperedges or named ones, never both.
#[derive(Default)]
pub(super) struct Collector {
    named: bool,
    listed: Vec<u32>,
    /// An entry for each incidence.
    pub(super) vertices: Interner,
    /// An entry for each incidence, if hyperedges are named.
    pub(super) hyperedges: Interner,
    /// Where each positional hyperedge ends among `vertices`.
    ends: Bounds,
    runs: Vec<(u64, u32)>,
    in_runs: usize,
    pub(super) skipped: u64,
    warnings: Vec<String>,
}

impl Collector {
    pub(super) fn new(named: bool) -> Self {
        Collector { named, vertices: Interner::of_any_order(), ..Collector::default() }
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
            let number = self.hyperedges.fill(name, self.vertices.len());
            self.listed.push(number);
        } else if self.vertices.len() > self.hyperedges.len() {
            self.vertices.truncate(self.hyperedges.len());
            self.warn(HOMELESS);
        } else {
            self.skipped += 1;
        }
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
        if self.ends.rows() as u64 > crate::limits::MAX_IDS {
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

    pub(super) fn finish(self) -> Part {
        let (vertex_names, vertices) = self.vertices.finish();
        let (hyperedges, hyperedge_names) = if self.named {
            let (names, owners) = self.hyperedges.finish();
            (rows_by_owner(names.len(), &owners, vertices), Some(names))
        } else {
            (Rows::new(self.ends, vertices), None)
        };
        let Collector { runs, listed, skipped: skipped_rows, warnings, .. } = self;
        Part { vertex_names, hyperedges, hyperedge_names, runs, listed, sizes: None, skipped_rows, warnings }
    }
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
