//! Groups `(row, id)` pairs by row, keeping their order: a counting sort in two steps.
//!
//! Writing each id straight to its row would miss the cache twice. So the pairs first go to a few hundred *buckets*
//! of consecutive rows, whose ends all stay in the cache, and then each bucket is sorted by itself. On millions of
//! rows that is twice as quick. Time is linear, and memory is two bytes for each pair beyond the result.

use super::bounds::Bounds;

/// The base-2 logarithm of the number of buckets, unless a bucket would then have more than `1 << 16` rows.
const BUCKET_BITS: u32 = 8;

/// The first pass over the pairs: how many each bucket gets.
pub(super) struct BucketSizes {
    rows: usize,
    /// A bucket has `1 << shift` rows.
    shift: u32,
    sizes: Vec<usize>,
}

impl BucketSizes {
    pub(super) fn new(rows: usize) -> BucketSizes {
        let shift = rows.next_power_of_two().ilog2().saturating_sub(BUCKET_BITS).min(u16::BITS);
        BucketSizes { rows, shift, sizes: vec![0; rows.div_ceil(1 << shift)] }
    }

    #[inline]
    pub(super) fn count(&mut self, row: u32) {
        self.sizes[(row >> self.shift) as usize] += 1;
    }

    pub(super) fn allot(self) -> Buckets {
        let BucketSizes { rows, shift, sizes: mut ends } = self;
        let total = to_starts(&mut ends, 0);
        Buckets { rows, shift, ends, ids: vec![0; total], places: vec![0; total] }
    }
}

/// The second pass, which must add the very pairs that the first counted.
pub(super) struct Buckets {
    rows: usize,
    shift: u32,
    /// Where each bucket goes on, and so at last where it ends.
    ends: Vec<usize>,
    ids: Vec<u32>,
    /// For each id, the place of its row within the bucket.
    places: Vec<u16>,
}

impl Buckets {
    #[inline]
    pub(super) fn add(&mut self, row: u32, id: u32) {
        let end = &mut self.ends[(row >> self.shift) as usize];
        self.ids[*end] = id;
        self.places[*end] = (row & ((1 << self.shift) - 1)) as u16;
        *end += 1;
    }

    /// Returns where each row lies, and the ids of all rows.
    pub(super) fn finish(self) -> (Bounds, Vec<u32>) {
        let Buckets { rows, shift, ends, mut ids, places } = self;
        let mut bounds = Bounds::with_capacity(rows);
        let mut row_ends = Vec::new();
        let mut unsorted = Vec::new();
        let mut start = 0;
        for end in ends {
            let places = &places[start..end];
            row_ends.clear();
            row_ends.resize((rows - bounds.rows()).min(1 << shift), 0);
            for &place in places {
                row_ends[usize::from(place)] += 1;
            }
            to_starts(&mut row_ends, start);
            unsorted.clear();
            unsorted.extend_from_slice(&ids[start..end]);
            for (&place, &id) in places.iter().zip(&unsorted) {
                let row_end = &mut row_ends[usize::from(place)];
                ids[*row_end] = id;
                *row_end += 1;
            }
            for &row_end in &row_ends {
                bounds.push(row_end);
            }
            start = end;
        }
        (bounds, ids)
    }
}

/// Turns the sizes of things that lie back to back from `first` on into their starts. Returns the end of the last.
fn to_starts(sizes: &mut [usize], first: usize) -> usize {
    let mut next = first;
    for size in sizes {
        next += std::mem::replace(size, next);
    }
    next
}
