//! The flag that stops every worker, and the first cause that raised it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};
use crate::base::progress::Progress;

/// How often a waiting thread looks at the alarm.
pub(super) const TICK: Duration = Duration::from_millis(20);

/// Goes off when any worker of any process fails, or when the build is cancelled. Clones share one state.
#[derive(Clone)]
pub(crate) struct Alarm(Arc<State>);

struct State {
    raised: AtomicBool,
    cause: Mutex<Option<Error>>,
    progress: Arc<dyn Progress>,
    /// This process's name, if it is one of a cluster.
    process: Option<String>,
}

impl Alarm {
    pub(super) fn new(progress: Arc<dyn Progress>, process: Option<String>) -> Self {
        Alarm(Arc::new(State { raised: AtomicBool::new(false), cause: Mutex::new(None), progress, process }))
    }

    /// Fails if the worker should stop. The error only unwinds the job: the first cause is what is reported.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if !self.is_raised() && self.is_cancelled() {
            self.raise(Error::Interrupted);
        }
        if self.is_raised() { Err(Error::Interrupted) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn is_raised(&self) -> bool {
        self.0.raised.load(Ordering::Acquire)
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.0.progress.cancelled()
    }

    /// Stops the workers for a failure of this process.
    #[cold]
    pub(super) fn raise(&self, cause: Error) {
        match &self.0.process {
            Some(process) if !matches!(cause, Error::Interrupted) => {
                self.report(message!("{process} failed: {}", Message::from(&cause)));
            }
            _ => self.keep(cause),
        }
    }

    /// Stops the workers, with a message that already names the process at fault.
    pub(super) fn report(&self, message: Message) {
        self.keep(Error::Cluster(message));
    }

    /// What to tell the other processes, once the alarm is raised.
    pub(super) fn message(&self) -> Message {
        match (&*self.cause(), &self.0.process) {
            (Some(Error::Interrupted), Some(process)) => {
                message!("{process} was interrupted; run the build again to start over")
            }
            (cause, _) => cause.as_ref().map(Message::from).unwrap_or_default(),
        }
    }

    /// The first cause, once the alarm is raised.
    pub(super) fn take(&self) -> Error {
        self.cause().take().unwrap_or(Error::Interrupted)
    }

    /// Only the first cause is kept, since the later ones follow from it.
    fn keep(&self, cause: Error) {
        self.cause().get_or_insert(cause);
        self.0.raised.store(true, Ordering::Release);
    }

    fn cause(&self) -> MutexGuard<'_, Option<Error>> {
        self.0.cause.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
