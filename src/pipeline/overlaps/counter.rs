//! Counts the overlaps of a wide hyperedge with one worker's hyperedges, through an index of their vertices.
//!
//! So that a link between two wide hyperedges is found once, they have an [`Order`], and only the hyperedges
//! after a class are counted. Narrow ones come after all. Each row of the index is in that order, so the
//! hyperedges to count are its tail.

use crate::engine::id_set::{IdSet, ones};
use crate::engine::shared::{NEVER, Shared};
use crate::pipeline::twins::fingerprint;
use crate::rows::Rows;

/// How many counts are scanned at once, where a class has touched many.
const RUN: usize = 16;

/// What wide hyperedges are ordered by. Twins are equal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Order<'a> {
    wide_from: u8,
    /// Evens out the sizes of the stars.
    fingerprint: u64,
    ranks: &'a [u32],
}

/// One of this worker's wide hyperedges.
#[derive(Clone, Copy)]
struct Wide {
    fingerprint: u64,
    row: u32,
}

impl Wide {
    fn order(self, shared: &Shared) -> Order<'_> {
        let wide_from = shared.wide_from[self.row as usize];
        Order { wide_from, fingerprint: self.fingerprint, ranks: shared.rows.row(self.row) }
    }
}

pub(super) struct Counter<'a> {
    shared: &'a Shared,
    /// The ranks that any wide hyperedge has.
    wanted: IdSet,
    /// This worker's wide hyperedges, in order.
    wide: Vec<Wide>,
    /// The place of each row in `wide`, or `u32::MAX`.
    places: Vec<u32>,
    /// The rows of each wanted rank, by rising place.
    index: Rows,
    /// The overlap of each row so far. All 0 between two calls.
    counts: Vec<u8>,
    by_overlap: Vec<Vec<u32>>,
}

impl<'a> Counter<'a> {
    pub(super) fn new(shared: &'a Shared, wanted: IdSet, s_max: u32) -> Self {
        let mut wide = Vec::new();
        let mut narrow = Vec::new();
        for (ranks, row) in shared.rows.iter().zip(0u32..) {
            if shared.wide_from[row as usize] != NEVER {
                wide.push(Wide { fingerprint: fingerprint(ranks), row });
            } else if ranks.iter().filter(|&&rank| wanted.contains(rank)).nth(1).is_some() {
                narrow.push(row);
            }
        }
        wide.sort_unstable_by_key(|wide| wide.order(shared));
        let mut places = vec![u32::MAX; shared.rows.len()];
        for (wide, place) in wide.iter().zip(0..) {
            places[wide.row as usize] = place;
        }
        let index = Rows::group(wanted.len(), || {
            let rows = wide.iter().map(|wide| wide.row).chain(narrow.iter().copied());
            let incidences = rows.flat_map(|row| shared.rows.row(row).iter().map(move |&rank| (rank, row)));
            incidences.filter(|&(rank, _)| wanted.contains(rank)).map(|(rank, row)| (wanted.rank(rank), row))
        });
        let counts = vec![0; places.len().next_multiple_of(RUN)];
        Counter {
            shared,
            wanted,
            wide,
            places,
            index,
            counts,
            by_overlap: vec![Vec::new(); s_max as usize + 1],
        }
    }

    /// The rows that come after a class and share at least `first_s` of its `ranks`: a list for each overlap
    /// from `first_s` up, the last of which stands for s-max and more.
    pub(super) fn neighbours(&mut self, first_s: u8, ranks: &[u32]) -> &[Vec<u32>] {
        let order = Order { wide_from: first_s, fingerprint: fingerprint(ranks), ranks };
        let first_after = self.wide.partition_point(|wide| wide.order(self.shared) <= order) as u32;
        let tail = |&rank: &u32| {
            let rows = self.index.row(self.wanted.rank(rank));
            &rows[rows.partition_point(|&row| self.places[row as usize] < first_after)..]
        };
        let tails: Vec<&[u32]> = ranks.iter().map(tail).collect();
        let counts = &mut self.counts[..];
        for tail in &tails {
            for &row in *tail {
                counts[row as usize] = counts[row as usize].saturating_add(1);
            }
        }

        for rows in &mut self.by_overlap {
            rows.clear();
        }
        let s_max = self.by_overlap.len() - 1;
        let keep = |row: u32, count: u8| self.by_overlap[s_max.min(count.into())].push(row);
        let increments: usize = tails.iter().map(|tail| tail.len()).sum();
        if increments * RUN < counts.len() {
            drain_listed(counts, &tails, first_s, keep);
        } else {
            drain_all(counts, first_s, keep);
        }
        &self.by_overlap[first_s as usize..]
    }
}

/// Clears the counts of the rows in `lists`, and shows `keep` those that were at least `least`.
fn drain_listed(counts: &mut [u8], lists: &[&[u32]], least: u8, mut keep: impl FnMut(u32, u8)) {
    for &row in lists.iter().copied().flatten() {
        let count = std::mem::take(&mut counts[row as usize]);
        if count >= least {
            keep(row, count);
        }
    }
}

/// The same in one pass over all counts, which the compiler turns into vector instructions.
fn drain_all(counts: &mut [u8], least: u8, mut keep: impl FnMut(u32, u8)) {
    for (run, first) in counts.as_chunks_mut::<RUN>().0.iter_mut().zip((0..).step_by(RUN)) {
        if run.iter().fold(0, |most, &count| count.max(most)) >= least {
            let hits =
                run.iter().zip(0..).fold(0, |hits, (&count, at)| hits | u64::from(count >= least) << at);
            for at in ones(hits) {
                keep(first + at, run[at as usize]);
            }
        }
        *run = [0; RUN];
    }
}
