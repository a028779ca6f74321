//! Work on all cores of rayon's current pool, with the results in order.
//!
//! Of several errors the earliest is given, whatever the threads. All of these go through one call of rayon, whose
//! iterators would otherwise be compiled anew for every use.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::error::Result;

/// How many runs for each thread [`collect`] holds at a time, beside its result.
const RUNS_AT_A_TIME: usize = 64;

/// Does each of so many tasks, except that those after one that returns `false` may be left out.
fn run(tasks: usize, task: &(dyn Fn(usize) -> bool + Sync)) {
    let first_failure = AtomicUsize::new(usize::MAX);
    (0..tasks).into_par_iter().with_max_len(1).for_each(|number| {
        if number < first_failure.load(Relaxed) && !task(number) {
            first_failure.fetch_min(number, Relaxed);
        }
    });
}

/// Makes a task of each item, and ends at the first that fails.
pub(crate) fn try_map<Item: Send, T: Send, E: Send>(
    items: impl IntoIterator<Item = Item>,
    work: impl Fn(Item) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let mut waiting = Vec::new();
    for item in items {
        waiting.push(Mutex::new(Some(item)));
    }
    try_each(waiting.len(), &|number| work(replace(&waiting[number], None).expect("a task runs once")))
}

/// The values of so many tasks, or the error of the first that fails. It does not know the type of the items, so
/// callers with the same result share one compiled copy.
fn try_each<T: Send, E: Send>(
    tasks: usize,
    task: &(dyn Fn(usize) -> Result<T, E> + Sync),
) -> Result<Vec<T>, E> {
    let mut outcomes = Vec::with_capacity(tasks);
    for _ in 0..tasks {
        outcomes.push(Mutex::new(None));
    }
    run(tasks, &|number| {
        let outcome = task(number);
        let is_ok = outcome.is_ok();
        replace(&outcomes[number], Some(outcome));
        is_ok
    });
    let mut values = Vec::with_capacity(tasks);
    for outcome in &outcomes {
        values.push(replace(outcome, None).expect("no earlier task has failed")?);
    }
    Ok(values)
}

fn replace<T>(slot: &Mutex<Option<T>>, value: Option<T>) -> Option<T> {
    std::mem::replace(&mut slot.lock().unwrap_or_else(PoisonError::into_inner), value)
}

/// Makes a task of each item.
pub(crate) fn map<Item: Send, T: Send>(
    items: impl IntoIterator<Item = Item>,
    work: impl Fn(Item) -> T + Sync,
) -> Vec<T> {
    let Ok(values) = try_map(items, |item| Ok::<T, std::convert::Infallible>(work(item)));
    values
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
