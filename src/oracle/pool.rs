//! Memory that searches borrow, so that none allocates or clears in proportion to the hypergraph.

use std::sync::{Mutex, PoisonError};

/// Idle values: as many as have ever been in use at once.
#[derive(Default)]
pub(super) struct Pool<T>(Mutex<Vec<Box<T>>>);

impl<T: Default> Pool<T> {
    /// Lends `work` an idle value, or a new one.
    pub(super) fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut value = idle().pop().unwrap_or_default();
        let result = work(&mut value);
        idle().push(value);
        result
    }
}
