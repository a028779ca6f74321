//! Runs the library's long calls away from the interpreter.
//!
//! The work runs in a rayon pool while the calling thread, without the GIL, wakes now and then to hear Ctrl-C and to
//! show progress. Rayon's global pool is never used: its threads would be gone in a child of `fork`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use hyperdist::Progress;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors;

/// How often the caller wakes.
const TICK: Duration = Duration::from_millis(100);
/// A call that ends sooner shows no progress.
const NOTICEABLE: Duration = Duration::from_millis(500);
/// How long Ctrl-C waits for the work to clear up. Work that is stuck, as in a read, ends later by itself.
const PATIENCE: Duration = Duration::from_millis(600);

/// A pool that no call is using, and the process that made it. Only threads that hold the GIL lock this, so it is
/// never locked at a `fork`.
static IDLE: Mutex<Option<(u32, ThreadPool)>> = Mutex::new(None);

/// What the work has reported, and whether it should stop.
#[derive(Default)]
struct Observer {
    stage: Mutex<(String, u64)>,
    done: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress for Observer {
    fn stage(&self, name: &str, total: u64) {
        *lock(&self.stage) = (name.to_owned(), total);
        self.done.store(0, Relaxed);
    }

    fn advance(&self, units: u64) {
        self.done.fetch_add(units, Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}

/// Runs `work` on all cores. `bar`, if there is one, is a `hyperdist._display.Bar`.
pub(crate) fn long<T: Send + 'static>(
    py: Python<'_>,
    bar: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(Arc<dyn Progress>) -> hyperdist::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = take_pool()?;
    let observer = Arc::new(Observer::default());
    let (sender, mut receiver) = mpsc::channel();
    let progress = Arc::clone(&observer);
    pool.spawn(move || {
        // Nobody listens if the caller has given up.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(progress))));
    });

    let outcome = watch(py, bar, &observer, &mut receiver);
    match outcome {
        Ok(_) => *lock(&IDLE) = Some((std::process::id(), pool)),
        Err(_) => {
            observer.cancelled.store(true, Relaxed);
            py.detach(move || drop(receiver.recv_timeout(PATIENCE)));
        }
    }
    if let Some(bar) = bar {
        bar.call_method0("clear")?;
    }
    outcome?.map_err(errors::from_panic)?.map_err(errors::from_library)
}

/// Runs `work`, which takes microseconds, on this thread, and gives `None` if it fails. Should it use rayon, it does so
/// on this thread too.
pub(crate) fn short<T>(work: impl FnOnce() -> hyperdist::Result<T>) -> Option<T> {
    thread_local! {
        static ALONE: Option<ThreadPool> = ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().ok();
    }
    ALONE.with(|_| ());
    catch_unwind(AssertUnwindSafe(work)).ok()?.ok()
}

/// Waits for the result. An error is the interpreter's: a signal's handler or the bar has raised.
fn watch<T: Send>(
    py: Python<'_>,
    bar: Option<&Bound<'_, PyAny>>,
    observer: &Observer,
    receiver: &mut Receiver<T>,
) -> PyResult<T> {
    let started = Instant::now();
    loop {
        let receiver = &mut *receiver;
        match py.detach(move || receiver.recv_timeout(TICK)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => unreachable!("the work sends even if it panics"),
        }
        if let Some(bar) = bar.filter(|_| started.elapsed() >= NOTICEABLE) {
            let (stage, total) = lock(&observer.stage).clone();
            bar.call_method1("update", (stage, observer.done.load(Relaxed), total))?;
        }
    }
}

/// A pool for one call alone, so that a quick call never waits for another thread's slow one.
fn take_pool() -> PyResult<ThreadPool> {
    match lock(&IDLE).take() {
        Some((process, pool)) if process == std::process::id() => return Ok(pool),
        // Dropping a parent's pool would signal threads that this process does not have.
        inherited => std::mem::forget(inherited),
    }
    let builder = ThreadPoolBuilder::new().thread_name(|number| format!("hyperdist-{number}"));
    builder.build().map_err(|error| errors::raise("HyperdistError", format!("cannot start threads: {error}")))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
