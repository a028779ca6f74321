//! Counts the overlaps of one hyperedge with many others, through the lists of its vertices.
//!
//! Each list adds one to the count of every hyperedge in it. Whatever is in s lists is in one that is not among the
//! s − 1 longest, so only the other lists bring *candidates*. If those are few, only their counts are raised and read.
//! Otherwise all lists are added, and all counts are read, 64 at a time.
//!
//! Counts are exact, and 0 between two calls. Time is in proportion to the lists at most. Memory is a byte for each
//! hyperedge, and four more once a call has had over 255 lists.

use std::ops::{AddAssign, Range};

use super::adjacency::Adjacency;
use crate::base::bits::{at_least, ones};

/// How many counts or ids in a row are read in the time that it takes to look for one.
///
/// Without passing over the longest lists, the line graph of threads-math-sx at s = 2 takes over 1.8 times as long.
const STRIDE: usize = 16;

/// The memory of a count, which one thread can use again and again.
#[derive(Default)]
pub(crate) struct Counter {
    small: Vec<u8>,
    large: Vec<u32>,
    found: Vec<(u32, u32)>,
}

impl Counter {
    /// The neighbours `among` some ids of the hyperedge whose vertices have these rising `lists`, each with its overlap.
    ///
    /// They come in a few rising stretches. A hyperedge that is in its own lists is among them.
    pub(crate) fn neighbours<'a>(
        &mut self,
        lists: impl ExactSizeIterator<Item = &'a [u32]>,
        among: Range<u32>,
        adjacency: Adjacency,
        size_of: impl Fn(u32) -> usize,
    ) -> &mut [(u32, u32)] {
        let size = lists.len();
        self.overlaps(lists, among, adjacency.least_overlap(size));
        if adjacency.is_relative() {
            self.found.retain(|&(id, overlap)| adjacency.holds(overlap, [size, size_of(id)]));
        }
        &mut self.found
    }

    /// The same for all that are in at `least` so many of the lists, whatever their sizes.
    pub(crate) fn overlaps<'a>(
        &mut self,
        lists: impl IntoIterator<Item = &'a [u32]>,
        among: Range<u32>,
        least: u32,
    ) -> &mut [(u32, u32)] {
        let mut lists = Vec::from_iter(lists.into_iter().map(|list| within(list, &among)));
        lists.retain(|list| !list.is_empty());
        self.found.clear();
        if lists.len() <= u8::MAX.into() {
            count(&mut self.small, &mut lists, among, least, &mut self.found);
        } else {
            count(&mut self.large, &mut lists, among, least, &mut self.found);
        }
        &mut self.found
    }
}

/// The part of a rising list that lies `among` some ids.
#[inline]
pub(crate) fn within<'a>(mut list: &'a [u32], among: &Range<u32>) -> &'a [u32] {
    if among.start > 0 {
        list = &list[list.partition_point(|&id| id < among.start)..];
    }
    if list.last().is_some_and(|&last| last >= among.end) {
        list = &list[..list.partition_point(|&id| id < among.end)];
    }
    list
}

/// A type that holds the number of lists.
trait Tally: Copy + Default + AddAssign + From<u8> + Into<u32> {
    /// A bit for each count that is at least `least`, which is no more than the number of lists.
    fn at_least(counts: &[Self; 64], least: u32) -> u64;
}

impl Tally for u8 {
    fn at_least(counts: &[u8; 64], least: u32) -> u64 {
        at_least(counts, least as u8)
    }
}

impl Tally for u32 {
    fn at_least(counts: &[u32; 64], least: u32) -> u64 {
        at_least(&counts.map(|count| u8::from(count >= least)), 1)
    }
}

fn count<T: Tally>(
    counts: &mut Vec<T>,
    lists: &mut [&[u32]],
    among: Range<u32>,
    least: u32,
    found: &mut Vec<(u32, u32)>,
) {
    let Some(last_short) = lists.len().checked_sub(least as usize) else { return };
    if least > 1 {
        lists.select_nth_unstable_by_key(last_short, |list| list.len());
    }
    let (short, long) = lists.split_at(last_short + 1);
    counts.resize(counts.len().max((among.end as usize).next_multiple_of(64)), T::default());

    let entries: usize = short.iter().map(|list| list.len()).sum();
    if entries * STRIDE < among.len() {
        found.resize(entries, (0, 0));
        count_candidates(counts, short, long, found);
    } else {
        add_all(counts, lists);
        let runs = counts.as_chunks_mut().0;
        for number in among.start / 64..among.end.div_ceil(64) {
            let run = &mut runs[number as usize];
            found.extend(
                ones(T::at_least(run, least)).map(|bit| (64 * number + bit, run[bit as usize].into())),
            );
            run.fill(T::default());
        }
    }
    found.retain(|&(_, overlap)| overlap >= least);
}

/// Leaves in `found`, which has room for all entries of the `short` lists, each id in those with its overlap.
fn count_candidates<T: Tally>(
    counts: &mut [T],
    short: &[&[u32]],
    long: &[&[u32]],
    found: &mut Vec<(u32, u32)>,
) {
    let mut len = 0;
    for list in short {
        for &id in *list {
            found[len].0 = id;
            len += usize::from(counts[id as usize].into() == 0);
            counts[id as usize] += 1.into();
        }
    }
    found.truncate(len);
    for list in long {
        if list.len() > STRIDE * len {
            for &(id, _) in found.iter() {
                counts[id as usize] += u8::from(list.binary_search(&id).is_ok()).into();
            }
        } else {
            for &id in *list {
                let is_candidate = counts[id as usize].into() > 0;
                counts[id as usize] += u8::from(is_candidate).into();
            }
        }
    }
    for (id, overlap) in found {
        *overlap = std::mem::take(&mut counts[*id as usize]).into();
    }
}

/// Adds 1 to the count of each id in each list. Most of the build of congress-bills goes here, so it takes four at a time.
#[inline(never)]
fn add_all<T: Tally>(counts: &mut [T], lists: &[&[u32]]) {
    let mut add = |&id: &u32| counts[id as usize] += 1.into();
    for list in lists {
        let (fours, rest) = list.as_chunks::<4>();
        for four in fours {
            four.iter().for_each(&mut add);
        }
        rest.iter().for_each(&mut add);
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;
    use crate::base::rows::Rows;

    #[test]
    fn a_count_gives_the_true_overlaps_whatever_the_lists() {
        const HYPEREDGES: u32 = 3000;
        let mut random = Pcg64::seed_from_u64(0);
        let mut counter = Counter::default();
        let mut greatest = 0;
        for case in 0..90 {
            // Some vertices are in most hyperedges, and the others in a few. Hyperedge 1500 has them all.
            let vertices = [2, 5, 12, 255, 256, 300][case % 6];
            let popular_share = [0.0, 0.2, 0.2, 0.01, 1.0][case % 5];
            let mut rows = Rows::default();
            for _ in 0..vertices {
                let degree = if random.random_bool(popular_share) { 1000 } else { 3 };
                rows.push((0..degree).map(|_| random.random_range(0..HYPEREDGES)).chain([1500]));
            }
            rows.normalise();
            let mut overlaps = vec![0; HYPEREDGES as usize];
            rows.ids().iter().for_each(|&id| overlaps[id as usize] += 1);

            let among = [0..HYPEREDGES, 1001..HYPEREDGES, 0..1501, 0..0][case % 4].clone();
            for s in [1, 2, 3, 90, 255, 256, 300] {
                let found = counter.overlaps(rows.iter(), among.clone(), s);
                found.sort_unstable();
                let all = among.clone().map(|id| (id, overlaps[id as usize]));
                assert_eq!(
                    found,
                    Vec::from_iter(all.filter(|&(_, overlap)| overlap >= s)),
                    "case {case} at {s}"
                );
                greatest = found.iter().fold(greatest, |most, &(_, overlap)| most.max(overlap));
            }
        }
        assert_eq!(greatest, 300);
    }
}
