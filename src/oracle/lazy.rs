//! Blocks and graphs that are loaded when a query first needs them.

use std::fmt::Display;
use std::panic::resume_unwind;
use std::sync::{Mutex, OnceLock, PoisonError, TryLockError};
use std::thread;

use crate::base::error::{Error, Result};
use crate::base::message::message;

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

    /// Whether a thread is loading the value at `index` just now.
    pub(crate) fn is_loading(&self, index: usize) -> bool {
        matches!(self.loading[index].try_lock(), Err(TryLockError::WouldBlock))
    }

    /// The value at `index`. A load that fails is tried again by the next call.
    #[inline]
    pub(crate) fn get(&self, index: usize, load: impl FnOnce() -> Result<T>) -> Result<&T> {
        self.peek(index).map_or_else(|| self.load(index, load), Ok)
    }

    /// As [`Lazy::get`], for a `load` that uses rayon.
    #[inline]
    pub(crate) fn get_on_all_cores(&self, index: usize, load: impl FnOnce() -> Result<T> + Send) -> Result<&T>
    where
        T: Send,
    {
        self.get(index, || {
            let mut load = Some(load);
            let mut loaded = None;
            on_new_threads(&mut || loaded = load.take().map(|load| load()))?;
            loaded.expect("the work has run")
        })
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

/// Runs `work` in a pool of its own, as large as the current one, and sleeps until it is done.
///
/// The current pool cannot serve a load. Its other threads may all be waiting for that very value, and a
/// thread that waits for them takes up other tasks, which could need the lock that it holds.
fn on_new_threads(work: &mut (dyn FnMut() + Send)) -> Result<()> {
    let refused = |error: &dyn Display| Error::OutOfMemory(message!("cannot start a thread: {error}"));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
    let pool = pool.build().map_err(|error| refused(&error))?;
    thread::scope(|scope| {
        let waiter = thread::Builder::new().spawn_scoped(scope, || pool.install(work));
        waiter.map_err(|error| refused(&error))?.join().unwrap_or_else(|panic| resume_unwind(panic));
        Ok(())
    })
}
