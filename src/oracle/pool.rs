//! Memory that searches borrow, so that none allocates or clears in proportion to the hypergraph.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Up to so many threads can each keep to a place of their own.
const PLACES: usize = 32;

/// The number of threads that have used any pool.
static THREADS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static OWN_PLACE: usize = THREADS.fetch_add(1, Relaxed) % PLACES;
}

/// Idle values: about as many as have ever been in use at once.
///
/// A short search takes no longer than a lock takes to pass between two cores. So a thread leaves its value in a place
/// of its own, and looks in the others only if that is empty.
#[derive(Default)]
pub(crate) struct Pool<T>(Box<[Place<T>; PLACES]>);

/// No two share a cache line.
#[derive(Default)]
#[repr(align(128))]
struct Place<T>(Mutex<Vec<Box<T>>>);

impl<T: Default> Pool<T> {
    /// Lends `work` an idle value, or a new one.
    pub(crate) fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let idle = |place: usize| self.0[place % PLACES].0.lock().unwrap_or_else(PoisonError::into_inner);
        let own = OWN_PLACE.with(|&place| place);
        let mut value = (own..own + PLACES).find_map(|place| idle(place).pop()).unwrap_or_default();
        let result = work(&mut value);
        idle(own).push(value);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_that_take_turns_share_one_value() {
        let pool = Pool::<u32>::default();
        for _ in 0..5 {
            std::thread::scope(|scope| drop(scope.spawn(|| pool.with(|uses| *uses += 1))));
        }
        assert_eq!(pool.with(|uses| *uses), 5);
    }
}
