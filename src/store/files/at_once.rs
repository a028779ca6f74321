//! Requests side by side, so that many cost the time of one round trip.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The most requests that one call has under way.
const WIDTH: usize = 64;

/// The results of `request` for each number below `count`, in order. The threads mostly wait, so they are
/// not those of a pool that is sized for computing.
pub(crate) fn at_once<T: Send + Sync>(count: usize, request: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let results: Vec<OnceLock<T>> = (0..count).map(|_| OnceLock::new()).collect();
    for_each_at_once(count, &|at| {
        results[at].get_or_init(|| request(at));
    });
    let mut in_order = Vec::with_capacity(count);
    for result in results {
        in_order.push(result.into_inner().expect("each request was made"));
    }
    in_order
}

/// Not generic, so that the threads are compiled once.
fn for_each_at_once(count: usize, request: &(dyn Fn(usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let work = || {
        loop {
            let at = next.fetch_add(1, Relaxed);
            if at >= count {
                break;
            }
            request(at);
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..count.min(WIDTH) {
            // With fewer threads it only takes longer.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
}
