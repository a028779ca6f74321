//! Blocks that are decoded when a query first needs them.

use std::sync::{Mutex, OnceLock, PoisonError};

use crate::error::Result;

/// A fixed number of values, each loaded once, on first use, by whichever thread comes first.
pub(crate) struct Lazy<T> {
    values: Box<[OnceLock<T>]>,
    /// Held while a value loads, so that other threads wait for it and don't load it again.
    loading: Box<[Mutex<()>]>,
}

impl<T> Lazy<T> {
    pub(crate) fn new(len: usize) -> Self {
        Lazy {
            values: (0..len).map(|_| OnceLock::new()).collect(),
            loading: (0..len).map(|_| Mutex::new(())).collect(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// The value at `index`, if it has been loaded.
    #[inline]
    pub(crate) fn peek(&self, index: usize) -> Option<&T> {
        self.values.get(index)?.get()
    }

    /// The value at `index`. A load that fails is tried again by the next call.
    #[inline]
    pub(crate) fn get(&self, index: usize, load: impl FnOnce() -> Result<T>) -> Result<&T> {
        self.peek(index).map_or_else(|| self.load(index, load), Ok)
    }

    /// As [`Lazy::get`], with work on all cores first. That must not be part of `load`: a thread that waits
    /// for the others takes up other tasks, and one of those could need the lock that it holds.
    #[inline]
    pub(crate) fn get_after(
        &self,
        index: usize,
        prepare: impl FnOnce() -> Result<()>,
        load: impl FnOnce() -> Result<T>,
    ) -> Result<&T> {
        self.peek(index).map_or_else(|| prepare().and_then(|()| self.load(index, load)), Ok)
    }

    #[cold]
    fn load(&self, index: usize, load: impl FnOnce() -> Result<T>) -> Result<&T> {
        let _turn = self.loading[index].lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = self.peek(index) {
            return Ok(value);
        }
        let value = load()?;
        Ok(self.values[index].get_or_init(|| value))
    }
}
