//! Counts the overlaps of a wide hyperedge with one worker's hyperedges, through an index of their vertices.
//!
//! So that a link between two wide hyperedges is found once, they have an order, and only the hyperedges after a
//! class are counted. Narrow ones come after all. The index lists hyperedges by their *places* in that order, so
//! those to count are the tail of each row.
//!
//! A class takes time in proportion to those tails. Memory is four bytes for each incidence that can overlap one.

use std::cmp::Ordering;

use crate::bits::at_least;
use crate::engine::shared::{NEVER, Shared};
use crate::id_set::IdSet;
use crate::pipeline::twins::fingerprint;
use crate::rows::Rows;
use crate::sort_few::SortFew;

/// How many counts are scanned at once, where a class has touched many.
const RUN: usize = 64;
/// How many counts in a row can be scanned in the time that one at random takes.
const STRIDE: usize = 16;

/// What wide hyperedges are ordered by, before their ranks. Twins are equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    wide_from: u8,
    /// Evens out the sizes of the stars.
    fingerprint: u32,
}

impl Key {
    fn new(wide_from: u8, ranks: &[u32]) -> Key {
        Key { wide_from, fingerprint: fingerprint(ranks) as u32 }
    }
}

pub(super) struct Counter<'a> {
    shared: &'a Shared,
    /// The ranks that any wide hyperedge has.
    wanted: IdSet,
    /// The row at each place.
    rows: Vec<u32>,
    /// The key at each place that has a wide hyperedge.
    keys: Vec<Key>,
    /// The places of each wanted rank, rising.
    index: Rows,
    /// The overlap at each place so far. All 0 between two calls.
    counts: Vec<u8>,
    /// Room for all places, and one more.
    found: Vec<u32>,
    by_overlap: Vec<Vec<u32>>,
}

impl<'a> Counter<'a> {
    pub(super) fn new(shared: &'a Shared, wanted: IdSet, s_max: u32) -> Self {
        let mut wide = Vec::new();
        let mut narrow = Vec::new();
        let mut row = 0;
        let sort_in = |wanted_ranks: u32| {
            match shared.wide_from[row as usize] {
                NEVER if wanted_ranks > 1 => narrow.push(row),
                NEVER => {}
                wide_from => wide.push((Key::new(wide_from, shared.rows.row(row)), row)),
            }
            row += 1;
        };
        shared.rows.count_each(|rank| wanted.contains(rank), sort_in);
        wide.sort_few_by(|a, b| a.0.cmp(&b.0).then_with(|| shared.rows.row(a.1).cmp(shared.rows.row(b.1))));
        let (keys, mut rows): (Vec<Key>, Vec<u32>) = wide.into_iter().unzip();
        rows.extend(narrow);

        let index = Rows::group(wanted.len(), || {
            let ranks_at = |(&row, place)| shared.rows.row(row).iter().map(move |&rank| (rank, place));
            let incidences = rows.iter().zip(0..).flat_map(ranks_at);
            incidences
                .filter(|&(rank, _)| wanted.contains(rank))
                .map(|(rank, place)| (wanted.rank(rank), place))
        });
        Counter {
            shared,
            index,
            counts: vec![0; rows.len().next_multiple_of(RUN)],
            found: vec![0; rows.len() + 1],
            by_overlap: vec![Vec::new(); s_max as usize + 1],
            wanted,
            rows,
            keys,
        }
    }

    /// The rows that come after a class and share at least `first_s` of its `ranks`: a list for each overlap
    /// from `first_s` up, the last of which stands for s-max and more.
    pub(super) fn neighbours(&mut self, first_s: u8, ranks: &[u32]) -> &[Vec<u32>] {
        let first = self.first_after(Key::new(first_s, ranks), ranks);
        // Finding all rows before any is searched lets their cache misses overlap.
        let mut tails: Vec<&[u32]> =
            ranks.iter().map(|&rank| self.index.row(self.wanted.rank(rank))).collect();
        for tail in &mut tails {
            *tail = &tail[tail.partition_point(|&place| (place as usize) < first)..];
        }
        let counts = &mut self.counts[..];
        if tails.len() <= u8::MAX.into() {
            count(counts, &tails, u8::wrapping_add);
        } else {
            count(counts, &tails, u8::saturating_add);
        }

        for rows in &mut self.by_overlap {
            rows.clear();
        }
        let s_max = self.by_overlap.len() - 1;
        let keep = |place: usize, count: u8| self.by_overlap[s_max.min(count.into())].push(self.rows[place]);
        let increments: usize = tails.iter().map(|tail| tail.len()).sum();
        if increments * STRIDE < counts.len() - first {
            drain_listed(counts, &tails, first_s, keep);
        } else {
            drain_from(first, counts, first_s, &mut self.found, keep);
        }
        &self.by_overlap[first_s as usize..]
    }

    /// The first place that comes after a class and its twins.
    fn first_after(&self, key: Key, ranks: &[u32]) -> usize {
        let start = self.keys.partition_point(|&other| other < key);
        let len = self.keys[start..].iter().take_while(|&&other| other == key).count();
        let is_not_after = |&row: &u32| self.shared.rows.row(row).cmp(ranks) != Ordering::Greater;
        start + self.rows[start..start + len].partition_point(is_not_after)
    }
}

/// Adds 1 to the count of each place in each list. Most of a dense build goes here, so it takes four at a time.
#[inline(never)]
fn count(counts: &mut [u8], lists: &[&[u32]], add: impl Fn(u8, u8) -> u8) {
    let mut add_one = |place: u32| counts[place as usize] = add(counts[place as usize], 1);
    for list in lists {
        let (fours, rest) = list.as_chunks::<4>();
        for &[a, b, c, d] in fours {
            add_one(a);
            add_one(b);
            add_one(c);
            add_one(d);
        }
        for &place in rest {
            add_one(place);
        }
    }
}

/// Clears the counts of the places in `lists`, and shows `keep` those that were at least `least`.
fn drain_listed(counts: &mut [u8], lists: &[&[u32]], least: u8, mut keep: impl FnMut(usize, u8)) {
    for &place in lists.iter().copied().flatten() {
        let count = std::mem::take(&mut counts[place as usize]);
        if count >= least {
            keep(place as usize, count);
        }
    }
}

/// The same for all places from `first` on. `found` is room for them.
fn drain_from(
    first: usize,
    counts: &mut [u8],
    least: u8,
    found: &mut [u32],
    mut keep: impl FnMut(usize, u8),
) {
    let mut len = 0;
    for (number, run) in counts.as_chunks::<RUN>().0.iter().enumerate().skip(first / RUN) {
        let mut enough = at_least(run, least);
        // Few runs have more than four, and listing four of every run saves a mispredicted branch.
        loop {
            for _ in 0..4 {
                found[len] = (RUN * number) as u32 + enough.trailing_zeros();
                len += usize::from(enough != 0);
                enough &= enough.wrapping_sub(1);
            }
            if enough == 0 {
                break;
            }
        }
    }
    for &place in &found[..len] {
        keep(place as usize, counts[place as usize]);
    }
    counts[first..].fill(0);
}
