//! Where each row starts, in four bytes for each.
//!
//! Most rows have two or three ids, so their bounds would be half of all memory if each took a word. Bounds only
//! rise, so the few places where their high bits change can be kept aside.

use std::ops::Range;

/// A rising list of positions that starts with 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    /// The low 32 bits of each.
    low: Vec<u32>,
    /// For each multiple of 2³², the first bound that reaches it. Nearly always empty.
    carries: Vec<usize>,
}

impl Default for Bounds {
    fn default() -> Self {
        Bounds::with_capacity(0)
    }
}

impl Bounds {
    pub(super) fn with_capacity(rows: usize) -> Bounds {
        let mut low = Vec::with_capacity(rows + 1);
        low.push(0);
        Bounds { low, carries: Vec::new() }
    }

    /// The number of rows, which is one less than that of bounds.
    #[inline]
    pub(crate) fn rows(&self) -> usize {
        self.low.len() - 1
    }

    /// Where the last row ends.
    #[cfg(feature = "build")]
    pub(crate) fn end(&self) -> usize {
        self.rows().checked_sub(1).map_or(0, |last| self.span(last).end)
    }

    /// Adds a row that ends at `end`.
    #[inline]
    pub(crate) fn push(&mut self, end: usize) {
        if end > u32::MAX as usize {
            self.carry(end);
        }
        self.low.push(end as u32);
    }

    #[cold]
    fn carry(&mut self, end: usize) {
        self.carries.resize((end as u64 >> 32) as usize, self.low.len());
    }

    #[inline]
    pub(super) fn span(&self, row: usize) -> Range<usize> {
        if self.carries.is_empty() {
            self.low[row] as usize..self.low[row + 1] as usize
        } else {
            self.carried_span(row)
        }
    }

    #[cold]
    fn carried_span(&self, row: usize) -> Range<usize> {
        let bound = |at: usize| {
            let high = self.carries.partition_point(|&first| first <= at) as u64;
            (high << 32 | u64::from(self.low[at])) as usize
        };
        bound(row)..bound(row + 1)
    }

    /// The row that holds a position.
    #[cfg(feature = "build")]
    pub(super) fn row_at(&self, position: usize) -> usize {
        let high = (position as u64 >> 32) as usize;
        let first = high.checked_sub(1).map_or(0, |before| self.carries[before]);
        let end = self.carries.get(high).copied().unwrap_or(self.low.len());
        first + self.low[first..end].partition_point(|&low| low <= position as u32) - 1
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.low.shrink_to_fit();
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use super::Bounds;

    #[test]
    fn bounds_beyond_four_bytes_keep_their_high_bits() {
        let all = [0, 5, (1 << 32) - 1, 1 << 32, (3 << 32) + 7, (3 << 32) + 9];
        let mut bounds = Bounds::with_capacity(0);
        for &end in &all[1..] {
            bounds.push(end);
        }
        for (row, pair) in all.windows(2).enumerate() {
            assert_eq!(bounds.span(row), pair[0]..pair[1]);
            assert_eq!([bounds.row_at(pair[0]), bounds.row_at(pair[1] - 1)], [row, row]);
        }
        assert_eq!(bounds.row_at(2 << 32), 3);
    }
}
