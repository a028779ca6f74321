//! Rows of ids stored back to back: the one shape of hyperedges, the vertex index and junctions.

use std::ops::Range;

use crate::prefetch::prefetch;

/// How many pairs [`Rows::group`] places at a time.
const BATCH: usize = 256;

/// A list of rows, each a list of ids.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows {
    /// Row `i` is `ids[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    ids: Vec<u32>,
}

impl Default for Rows {
    fn default() -> Self {
        Rows::with_capacity(0, 0)
    }
}

impl Rows {
    pub(crate) fn with_capacity(rows: usize, ids: usize) -> Self {
        let mut bounds = Vec::with_capacity(rows + 1);
        bounds.push(0);
        Rows { bounds, ids: Vec::with_capacity(ids) }
    }

    /// Row `i` is `ids[bounds[i]..bounds[i + 1]]`.
    pub(crate) fn from_bounds(bounds: Vec<usize>, ids: Vec<u32>) -> Self {
        debug_assert!(bounds.first() == Some(&0) && bounds.last() == Some(&ids.len()));
        Rows { bounds, ids }
    }

    /// Groups `(row, id)` pairs into `rows` rows, keeping their order. `pairs` is called twice.
    pub(crate) fn group<I: Iterator<Item = (u32, u32)>>(rows: usize, pairs: impl Fn() -> I) -> Self {
        // Counting two places ahead lets `bounds[row + 1]` serve as the row's write cursor.
        let mut bounds = vec![0; rows + 2];
        in_batches(pairs(), |batch| batch.iter().for_each(|&(row, _)| bounds[row as usize + 2] += 1));
        (2..rows + 2).for_each(|at| bounds[at] += bounds[at - 1]);
        let mut ids = vec![0; bounds[rows + 1]];
        let mut places = [0; BATCH];
        in_batches(pairs(), |batch| {
            for (&(row, _), place) in batch.iter().zip(&mut places) {
                *place = bounds[row as usize + 1];
                bounds[row as usize + 1] += 1;
                prefetch(&ids[*place]);
            }
            batch.iter().zip(&places).for_each(|(&(_, id), &place)| ids[place] = id);
        });
        bounds.pop();
        Rows { bounds, ids }
    }

    /// The number of rows.
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub(crate) fn row(&self, row: u32) -> &[u32] {
        &self.ids[self.span(row)]
    }

    /// Where a row lies in [`Rows::ids`].
    #[inline]
    pub(crate) fn span(&self, row: u32) -> Range<usize> {
        self.bounds[row as usize]..self.bounds[row as usize + 1]
    }

    /// The row that holds a position of [`Rows::ids`], and the position within that row.
    #[inline]
    pub(crate) fn locate(&self, position: usize) -> (usize, usize) {
        let row = self.bounds.partition_point(|&start| start <= position) - 1;
        (row, position - self.bounds[row])
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.bounds.windows(2).map(|bounds| &self.ids[bounds[0]..bounds[1]])
    }

    /// The ids of all rows, in order.
    pub(crate) fn ids(&self) -> &[u32] {
        &self.ids
    }

    pub(crate) fn ids_mut(&mut self) -> &mut [u32] {
        &mut self.ids
    }

    /// Adds a whole row.
    #[inline]
    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = u32>) {
        self.ids.extend(row);
        self.end_row();
    }

    #[inline]
    pub(crate) fn end_row(&mut self) {
        self.bounds.push(self.ids.len());
    }

    /// Makes room for so many more rows and ids.
    pub(crate) fn reserve(&mut self, rows: usize, ids: usize) {
        self.bounds.reserve(rows);
        self.ids.reserve(ids);
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.bounds.shrink_to_fit();
        self.ids.shrink_to_fit();
    }

    /// Sorts the rows that consist of several rising runs.
    pub(crate) fn merge_runs(&mut self) {
        for bounds in self.bounds.windows(2) {
            self.ids[bounds[0]..bounds[1]].sort();
        }
    }

    /// Sorts each row and drops its repeats.
    pub(crate) fn normalise(&mut self) {
        self.normalise_below(u32::MAX);
    }

    /// Sorts each row, and drops its repeats and its ids from `limit` up.
    pub(crate) fn normalise_below(&mut self, limit: u32) {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.bounds[1..] {
            self.ids[start..*end].sort_unstable();
            let first = kept;
            for at in start..*end {
                if self.ids[at] < limit && (kept == first || self.ids[kept - 1] != self.ids[at]) {
                    self.ids[kept] = self.ids[at];
                    kept += 1;
                }
            }
            start = std::mem::replace(end, kept);
        }
        self.ids.truncate(kept);
    }

    /// For each id below `columns`, the rows that hold it, in rising order.
    pub(crate) fn transpose(&self, columns: usize) -> Rows {
        Rows::group(columns, || {
            self.iter().zip(0..).flat_map(|(ids, row)| ids.iter().map(move |&id| (id, row)))
        })
    }
}

/// Hands `pairs` on in slices. Short rows end in mispredicted branches, and a plain loop over a slice keeps
/// those from cutting short the cache misses that could wait side by side.
#[inline]
fn in_batches(pairs: impl Iterator<Item = (u32, u32)>, mut take: impl FnMut(&[(u32, u32)])) {
    let mut batch = [(0, 0); BATCH];
    let len = pairs.fold(0, |len, pair| {
        batch[len % BATCH] = pair;
        if len + 1 == BATCH {
            take(&batch);
        }
        (len + 1) % BATCH
    });
    take(&batch[..len]);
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
    fn transposing_lists_the_rows_of_each_id() {
        let rows = Rows::from_iter([vec![0, 2], vec![], vec![2]]);
        assert_eq!(rows.transpose(4), Rows::from_iter([vec![0], vec![], vec![0, 2], vec![]]));
    }
}
