//! The flag that stops every worker, and the first cause that raised it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};
use crate::progress::Progress;

/// Goes off when any worker of any process fails, or when the build is cancelled. Clones share one state.
#[derive(Clone)]
pub(crate) struct Alarm(Arc<State>);

struct State {
    raised: AtomicBool,
    cause: Mutex<Option<Error>>,
    progress: Arc<dyn Progress>,
}

impl Alarm {
    pub(super) fn new(progress: Arc<dyn Progress>) -> Self {
        Alarm(Arc::new(State { raised: AtomicBool::new(false), cause: Mutex::new(None), progress }))
    }

    /// Fails if the worker should stop. The error only unwinds the job: the first cause is what is reported.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if self.0.raised.load(Ordering::Acquire) {
            return Err(Error::Interrupted);
        }
        if self.0.progress.cancelled() {
            self.raise(Error::Interrupted);
            return Err(Error::Interrupted);
        }
        Ok(())
    }

    /// Stops the workers. Only the first cause is kept, since the later ones follow from it.
    #[cold]
    pub(super) fn raise(&self, cause: Error) {
        self.cause().get_or_insert(cause);
        self.0.raised.store(true, Ordering::Release);
    }

    /// The first cause, once the alarm is raised.
    pub(super) fn take(&self) -> Error {
        self.cause().take().unwrap_or(Error::Interrupted)
    }

    fn cause(&self) -> MutexGuard<'_, Option<Error>> {
        self.0.cause.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
