//! Work on all cores of rayon's current pool, with the results in order.
//!
//! Of several errors the earliest is given, whatever the threads. rayon's own `collect` gives any of them.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::base::error::Result;

/// How many runs for each thread [`collect`] holds at a time, beside its result.
const RUNS_AT_A_TIME: usize = 64;
/// The fewest values that a task of [`filled`] writes.
const FILLED_AT_A_TIME: usize = 1 << 14;

/// Makes a task of each item.
pub(crate) fn map<Item: Send, T: Send>(
    items: impl IntoIterator<Item = Item>,
    work: impl Fn(Item) -> T + Sync,
) -> Vec<T> {
    Vec::from_iter(items).into_par_iter().with_max_len(1).map(&work).collect()
}

/// Makes a task of each item, and leaves out those after the first that fails.
pub(crate) fn try_map<Item: Send, T: Send, E: Send>(
    items: impl IntoIterator<Item = Item>,
    work: impl Fn(Item) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let first_failure = AtomicUsize::new(usize::MAX);
    let outcomes = map(items.into_iter().enumerate(), |(number, item)| {
        let outcome = (number < first_failure.load(Relaxed)).then(|| work(item));
        if let Some(Err(_)) = outcome {
            first_failure.fetch_min(number, Relaxed);
        }
        outcome
    });
    outcomes.into_iter().flatten().collect()
}

/// The values that `work` gives for the positions below `count`. A task is so long a `run` of them.
pub(crate) fn collect<T: Send>(
    count: usize,
    run: usize,
    work: impl Fn(usize) -> Result<Option<T>> + Sync,
) -> Result<Vec<T>> {
    let of_run = |positions: Range<usize>| {
        let mut values = Vec::with_capacity(positions.len());
        for position in positions {
            if let Some(value) = work(position)? {
                values.push(value);
            }
        }
        Result::Ok(values)
    };
    let mut all = Vec::with_capacity(count);
    for window in runs(0..count, run * RUNS_AT_A_TIME * rayon::current_num_threads()) {
        for mut values in try_map(runs(window, run), of_run)? {
            all.append(&mut values);
        }
    }
    Ok(all)
}

/// So many copies of a value. Fresh memory is slow to touch, so all cores share that.
pub(crate) fn filled<T: Clone + Send>(value: T, count: usize) -> Vec<T> {
    rayon::iter::repeat_n(value, count).with_min_len(FILLED_AT_A_TIME).collect()
}

/// The same with a `value` that is quick to find for each position.
pub(crate) fn of_each<T: Send>(count: usize, value: impl Fn(usize) -> T + Sync) -> Vec<T> {
    (0..count).into_par_iter().with_min_len(FILLED_AT_A_TIME).map(&value).collect()
}

/// Cuts a range into runs of one length, and a last that may be shorter.
pub(crate) fn runs(range: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    range.step_by(length).map(move |start| start..end.min(start + length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_come_in_order_across_windows_and_the_earliest_error_wins() {
        let odd = collect(10_000, 3, |position| Ok((position % 2 == 1).then_some(position))).unwrap();
        assert!(odd.into_iter().eq((1..10_000).step_by(2)));
        assert_eq!(try_map(0..1000, |item| if item % 400 == 399 { Err(item) } else { Ok(()) }), Err(399));
    }
}
