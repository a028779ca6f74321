//! Rows of ids stored back to back: the one shape of hyperedges, the vertex index and junctions.
//!
//! These are the compressed sparse rows of a matrix of zeros and ones. The rows of a command are `report::output`'s.

mod bounds;
mod grouping;

use std::hint::select_unpredictable;
use std::ops::Range;

pub(crate) use bounds::Bounds;
use grouping::BucketSizes;
use rayon::prelude::*;

/// How many ids [`Rows::transpose_as`] takes at a time.
const BATCH: usize = 256;

/// A list of rows, each a list of ids.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows {
    bounds: Bounds,
    ids: Vec<u32>,
}

impl Default for Rows {
    fn default() -> Self {
        Rows::with_capacity(0, 0)
    }
}

impl Rows {
    pub(crate) fn with_capacity(rows: usize, ids: usize) -> Self {
        Rows { bounds: Bounds::with_capacity(rows), ids: Vec::with_capacity(ids) }
    }

    /// Rows that end at `bounds`. Any ids after the last are dropped.
    #[cfg(feature = "build")]
    pub(crate) fn new(bounds: Bounds, mut ids: Vec<u32>) -> Self {
        ids.truncate(bounds.end());
        Rows { bounds, ids }
    }

    /// Row `i` is `ids[bounds[i]..bounds[i + 1]]`.
    #[cfg(feature = "build")]
    pub(crate) fn from_bounds(bounds: Vec<usize>, ids: Vec<u32>) -> Self {
        debug_assert!(bounds.first() == Some(&0) && bounds.last() == Some(&ids.len()));
        let mut compact = Bounds::with_capacity(bounds.len() - 1);
        for &end in &bounds[1..] {
            compact.push(end);
        }
        Rows { bounds: compact, ids }
    }

    /// Groups `(row, id)` pairs into `rows` rows, keeping their order. `pairs` is called twice.
    pub(crate) fn group<I: Iterator<Item = (u32, u32)>>(rows: usize, pairs: impl Fn() -> I) -> Self {
        let mut sizes = BucketSizes::new(rows);
        pairs().for_each(|(row, _)| sizes.count(row));
        let mut buckets = sizes.allot();
        pairs().for_each(|(row, id)| buckets.add(row, id));
        let (bounds, ids) = buckets.finish();
        Rows { bounds, ids }
    }

    /// The number of rows.
    pub(crate) fn len(&self) -> usize {
        self.bounds.rows()
    }

    #[inline]
    pub(crate) fn row(&self, row: u32) -> &[u32] {
        &self.ids[self.span(row)]
    }

    /// Where a row lies in [`Rows::ids`].
    #[inline]
    pub(crate) fn span(&self, row: u32) -> Range<usize> {
        self.bounds.span(row as usize)
    }

    /// The row that holds a position of [`Rows::ids`], and the position within that row.
    #[inline]
    #[cfg(feature = "build")]
    pub(crate) fn locate(&self, position: usize) -> (usize, usize) {
        let row = self.bounds.row_at(position);
        (row, position - self.bounds.span(row).start)
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.len()).map(|row| &self.ids[self.bounds.span(row)])
    }

    /// The ids of all rows, in order.
    pub(crate) fn ids(&self) -> &[u32] {
        &self.ids
    }

    #[cfg(feature = "build")]
    pub(crate) fn ids_mut(&mut self) -> &mut [u32] {
        &mut self.ids
    }

    /// Adds a whole row.
    #[inline]
    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = u32>) {
        self.ids.extend(row);
        self.end_row();
    }

    /// Adds all rows of `other`.
    pub(crate) fn append(&mut self, other: &Rows) {
        let before = self.ids.len();
        for row in 0..other.len() {
            self.bounds.push(before + other.bounds.span(row).end);
        }
        self.ids.extend_from_slice(&other.ids);
    }

    /// [`Rows::append`] for each of some `parts`, whose ids are copied on all cores.
    pub(crate) fn append_all(&mut self, parts: &[Rows]) {
        let before = self.ids.len();
        self.ids.par_extend(rayon::iter::repeat_n(0, parts.iter().map(|part| part.ids.len()).sum()));
        let mut start = before;
        let mut room = &mut self.ids[before..];
        let mut copies = Vec::new();
        for part in parts {
            for row in 0..part.len() {
                self.bounds.push(start + part.bounds.span(row).end);
            }
            start += part.ids.len();
            copies.extend(room.split_off_mut(..part.ids.len()).map(|own| (own, &part.ids)));
        }
        copies.into_par_iter().for_each(|(own, ids)| own.copy_from_slice(ids));
    }

    /// The rows of all `parts`. A few for each thread are copied at a time, and then freed.
    pub(crate) fn concat(parts: Vec<Rows>) -> Rows {
        let rows = parts.iter().map(Rows::len).sum();
        let mut all = Rows::with_capacity(rows, parts.iter().map(|part| part.ids.len()).sum());
        let mut parts = parts.into_iter();
        while parts.len() > 0 {
            all.append_all(&Vec::from_iter(parts.by_ref().take(16 * rayon::current_num_threads())));
        }
        all
    }

    #[inline]
    pub(crate) fn end_row(&mut self) {
        self.bounds.push(self.ids.len());
    }

    /// Makes room for so many more ids.
    #[cfg(feature = "build")]
    pub(crate) fn reserve(&mut self, ids: usize) {
        self.ids.reserve(ids);
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.bounds.shrink_to_fit();
        self.ids.shrink_to_fit();
    }

    /// Sorts the rows that consist of several rising runs.
    #[cfg(feature = "build")]
    pub(crate) fn merge_runs(&mut self) {
        for row in 0..self.len() {
            self.ids[self.bounds.span(row)].sort();
        }
    }

    /// Sorts each row and drops its repeats.
    pub(crate) fn normalise(&mut self) {
        self.normalise_below(u32::MAX);
    }

    /// Sorts each row, and drops its repeats and its ids from `limit` up.
    pub(crate) fn normalise_below(&mut self, limit: u32) {
        let mut bounds = Bounds::with_capacity(self.len());
        let mut kept = 0;
        for row in 0..self.len() {
            let span = self.bounds.span(row);
            let mut before = limit;
            if let Some(four) = self.ids[span.start..].first_chunk().filter(|_| span.len() <= 4) {
                // What lies past a short row is put back as it was, so that no branch depends on its length.
                for (id, at) in sort_four(four, span.len()).into_iter().zip(0..) {
                    let is_kept = (at < span.len()) & (id < limit) & (id != before);
                    self.ids[kept] = select_unpredictable(is_kept, id, self.ids[kept]);
                    kept += usize::from(is_kept);
                    before = id;
                }
            } else {
                self.ids[span.clone()].sort_unstable();
                for at in span {
                    let id = self.ids[at];
                    self.ids[kept] = id;
                    kept += usize::from(id < limit && id != before);
                    before = id;
                }
            }
            bounds.push(kept);
        }
        self.bounds = bounds;
        self.ids.truncate(kept);
    }

    /// Tells `take` of each row, in order, how many of its ids `pass`. No branch depends on the length of a row.
    pub(crate) fn count_each(&self, pass: impl Fn(u32) -> bool, mut take: impl FnMut(u32)) {
        let mut passed_before = Vec::new();
        for first in (0..self.len()).step_by(BATCH) {
            let rows = first..self.len().min(first + BATCH);
            let start = self.bounds.span(first).start;
            let mut passed = 0u32;
            passed_before.clear();
            passed_before.push(0);
            passed_before.extend(self.ids[start..self.bounds.span(rows.end - 1).end].iter().map(|&id| {
                passed = passed.wrapping_add(pass(id).into());
                passed
            }));
            for span in rows.map(|row| self.bounds.span(row)) {
                take(passed_before[span.end - start].wrapping_sub(passed_before[span.start - start]));
            }
        }
    }

    /// The same rows with only the ids that `pass`.
    pub(crate) fn filter(&self, pass: impl Fn(u32) -> bool) -> Rows {
        let mut bounds = Bounds::with_capacity(self.len());
        let mut total = 0;
        self.count_each(&pass, |count| {
            total += count as usize;
            bounds.push(total);
        });
        let mut ids = vec![0; total + 1];
        let mut kept = 0;
        for &id in &self.ids {
            ids[kept] = id;
            kept += usize::from(pass(id));
        }
        ids.truncate(total);
        Rows { bounds, ids }
    }

    /// The rows that have any id.
    #[cfg(feature = "build")]
    pub(crate) fn without_empty(&self) -> Rows {
        let mut bounds = Bounds::with_capacity(self.len());
        for span in (0..self.len()).map(|row| self.bounds.span(row)).filter(|span| !span.is_empty()) {
            bounds.push(span.end);
        }
        Rows { bounds, ids: self.ids.clone() }
    }

    /// For each id below `columns`, the rows that hold it, in rising order.
    pub(crate) fn transpose(&self, columns: usize) -> Rows {
        self.transpose_as(0, columns, |id| id)
    }

    /// As [`Rows::transpose`], where the rows are numbered from `first_row` and an id stands for its `column`.
    pub(crate) fn transpose_as(&self, first_row: u32, columns: usize, column: impl Fn(u32) -> u32) -> Rows {
        let mut sizes = BucketSizes::new(columns);
        for &id in &self.ids {
            sizes.count(column(id));
        }
        let mut buckets = sizes.allot();
        let mut ends = (0..self.len()).map(|row| self.bounds.span(row).end).peekable();
        let mut row = first_row;
        for (ids, start) in self.ids.chunks(BATCH).zip((0..).step_by(BATCH)) {
            // A loop for each row would end in a mispredicted branch. So count the rows that end before each id.
            let mut ended = [0; BATCH];
            while let Some(end) = ends.next_if(|&end| end < start + ids.len()) {
                ended[end - start] += 1;
            }
            for (&id, ended) in ids.iter().zip(ended) {
                row += ended;
                buckets.add(column(id), row);
            }
        }
        let (bounds, ids) = buckets.finish();
        Rows { bounds, ids }
    }
}

/// The first `len` of four ids in order, without a branch. `u32::MAX` fills the rest.
#[inline(always)]
fn sort_four(ids: &[u32; 4], len: usize) -> [u32; 4] {
    let mut ids: [u32; 4] = std::array::from_fn(|at| select_unpredictable(at < len, ids[at], u32::MAX));
    for (a, b) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
        (ids[a], ids[b]) = (ids[a].min(ids[b]), ids[a].max(ids[b]));
    }
    ids
}

impl<R: IntoIterator<Item = u32>> FromIterator<R> for Rows {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut all = Rows::default();
        rows.into_iter().for_each(|row| all.push(row));
        all
    }
}

#[cfg(test)]
mod tests {
    use super::Rows;

    #[test]
    fn normalising_sorts_and_drops_repeats_within_a_row_only() {
        let mut rows = Rows::from_iter([vec![2, 1, 2], vec![], vec![2, 2], vec![3, 2]]);
        rows.normalise();
        assert_eq!(rows, Rows::from_iter([vec![1, 2], vec![], vec![2], vec![2, 3]]));
    }

    #[test]
    #[cfg(feature = "build")]
    fn normalising_and_filtering_agree_with_doing_so_row_by_row() {
        let row = |row: u32| (0..row % 7).map(move |at| (row * 31 + at * at * (row % 5)) % 9);
        let mut rows: Rows = (0..700).map(row).collect();
        assert_eq!(
            rows.filter(|id| id % 3 > 0),
            (0..700).map(|at| row(at).filter(|id| id % 3 > 0)).collect()
        );
        rows.normalise_below(6);
        assert_eq!(rows, (0..700).map(|at| (0..6).filter(move |&id| row(at).any(|own| own == id))).collect());
    }

    #[test]
    fn transposing_lists_the_rows_of_each_id() {
        let rows = Rows::from_iter([vec![0, 2], vec![], vec![2]]);
        assert_eq!(rows.transpose(4), Rows::from_iter([vec![0], vec![], vec![0, 2], vec![]]));
    }

    #[test]
    fn transposing_twice_gives_the_rows_back_across_batches() {
        let rows: Rows = (0..900).map(|row| 0..row % 5 * (row % 3) + 600 * u32::from(row == 400)).collect();
        assert_eq!(rows.transpose(700).transpose(900), rows);
    }
}
